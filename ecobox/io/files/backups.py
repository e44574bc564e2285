"""Decide which files would be lost by a save, keep them as NAME.bak, and say so."""

import re
import zipfile
import zlib
from collections.abc import Collection, Mapping
from io import BytesIO
from pathlib import Path

from ecobox.errors import warn
from ecobox.io.files.writing import (
    FileContents,
    follow_link,
    list_backup_numbers,
    to_bytes,
    write_together,
)
from ecobox.text import list_names

_MANY_BACKUPS = 3
_TIME_STAMP = re.compile(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>")


def write_with_backups(contents: FileContents, leftovers: Collection[Path] = ()) -> bool:
    """Write the files, through any symbolic links, and keep each different one as a backup.

    `leftovers` belong to an earlier set of files, and become backups too unless the set is the
    same. Return whether any file is new or different.
    """
    contents = {follow_link(path): content for path, content in contents.items()}
    changed = [path for path in contents if not has_content(path, contents[path])]
    remove = leftovers if changed else ()
    back_up = [path for path in changed if is_worth_keeping(path)]
    warn_of_backups(write_together(contents, remove, [*back_up, *remove]))
    return bool(changed)


def is_worth_keeping(path: Path) -> bool:
    """Tell whether there is a file that is not empty, as a new temporary file is."""
    try:
        return path.lstat().st_size > 0 or path.is_symlink()
    except OSError:
        return False


def has_content(path: Path, content: bytes | str) -> bool:
    """Tell whether a file already holds `content`, apart from the time stamps of a workbook."""
    content = to_bytes(content)
    try:
        if not path.is_file():
            return False
        if content.startswith(b"PK\x03\x04"):
            return _is_same_workbook(path, content)
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _is_same_workbook(path: Path, content: bytes) -> bool:
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(BytesIO(content)) as new:
        # The sizes come first, so that nothing larger than the new workbook is ever unpacked.
        return _list_parts(old) == _list_parts(new) and all(
            _TIME_STAMP.sub(b"", old.read(name)) == _TIME_STAMP.sub(b"", new.read(name))
            for name in new.namelist()
        )


def _list_parts(book: zipfile.ZipFile) -> list[tuple[str, int, int]]:
    return [(part.filename, part.file_size, part.compress_type) for part in book.infolist()]


def warn_of_backups(backups: Mapping[Path, Path]) -> None:
    """Say in one line where the earlier files are kept, and whether backups are piling up."""
    if not backups:
        return
    path, backup = next(iter(backups.items()))
    if len(backups) == 1:
        text = f"{path}: the earlier file of this name is kept as {backup.name}."
    else:
        names = (one.name if one.parent == path.parent else str(one) for one in backups.values())
        text = f"{path.parent}: the earlier files are kept as {list_names(names, most=50)}."
    number, path = max((len(list_backup_numbers(path)), path) for path in backups)
    if number >= _MANY_BACKUPS:
        text += (
            f" There are now {number} backups of {path.name} in {path.parent.resolve()}, and "
            "ecobox never deletes them. To save without a backup, delete the file first."
        )
    warn(text)
