"""Change a set of files whole or not at all, and never change a read-only file."""

import errno
import os
import re
import secrets
import shutil
import stat
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files.paths import file_error

FileContents = Mapping[Path, bytes | str]
_FIXES = {
    errno.ENOSPC: "Free some space on the disk.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}
_MAX_ATTEMPTS = 3
_USUAL_FIX = "Check the folder, and that no other program, such as Excel, has the file open."


def to_bytes(content: bytes | str) -> bytes:
    """Return the bytes that are written for a file's content."""
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def follow_link(path: Path) -> Path:
    """Return the file that a symbolic link leads to, or else `path` itself."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114


def is_read_only(path: Path) -> bool:
    """Tell whether a file is protected. Its mode counts too, since root may write to any file."""
    try:
        return path.is_file() and not (
            path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)
        )
    except OSError:
        return False


def is_one_of(path: Path, files: Iterable[Path]) -> bool:
    """Tell whether `path` is one of `files`, under any name."""
    exists = os.path.exists  # unlike Path.exists, it never raises
    return exists(path) and any(map(path.samefile, filter(exists, files)))


def refuse_to_overwrite(targets: Iterable[Path], inputs: Collection[Path] = ()) -> None:
    """Raise an error if one of the files to write is read-only, or is a file that was read."""
    for target in targets:
        if is_one_of(target, inputs):
            text = "the model was read from this file. Choose another name or folder to write to."
            raise file_error(target, text)
        if is_read_only(target):
            fix = "Choose another name or folder, or make the file writable."
            raise file_error(target, f"the file is read-only, so nothing was written. {fix}")


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write one file, through any symbolic link. A failure leaves the old file as it was."""
    write_together({follow_link(path): content})


def write_together(
    contents: FileContents, remove: Collection[Path] = (), back_up: Iterable[Path] = ()
) -> dict[Path, Path]:
    """Write and remove files, all or none. Return the backup made of each file in `back_up`.

    A symbolic link is itself replaced. The old files all leave before the first new one arrives, so
    that even a power cut cannot mix them. The last file of `contents` leaves first and arrives
    last, and the first file leaves last and arrives first.
    """
    refuse_to_overwrite([*contents, *remove])
    change, drafts, backups = _Change(), {}, {}
    try:
        for path, content in contents.items():
            drafts[path] = change.write_draft(path, to_bytes(content))
        for path in back_up:
            backups[path] = change.back_up(path)
        if len(contents) == 1 and not remove:
            ((path, draft),) = drafts.items()
            change.replace_only_file(draft, path)
        else:
            old = [*contents]
            old[1:1] = remove
            for path in filter(os.path.lexists, reversed(old)):
                change.set_aside(path)
            for path, draft in drafts.items():
                change.put_in_place(draft, path)
        change.is_complete = True
    except OSError as error:
        change.finish()
        fix = _FIXES.get(error.errno or 0, _USUAL_FIX)
        outcome = "" if change.problems else ", so nothing was changed"
        text = f"the file cannot be written ({error.strerror or error}){outcome}. {fix}"
        raise EcoboxError(*file_error(path, text).problems, *change.problems) from None
    finally:
        change.finish()
    return backups


class _Change:
    """The steps of a change to some files, each with the way to undo it.

    Ctrl+C can come between any two lines. So the undoing of a step is recorded before the step is
    taken, and is harmless if the step was never taken or is already undone.
    """

    def __init__(self) -> None:
        self.is_complete = False
        self.problems: list[str] = []
        self._undo_steps: list[Callable[[], object]] = []
        self._clean_up_steps: list[Callable[[], object]] = []

    def write_draft(self, path: Path, content: bytes) -> Path:
        """Write a hidden file beside `path`, with the mode and owner of any file that is there."""
        if os.path.lexists(path) and not (path.is_file() or path.is_symlink()):
            text = "this is not an ordinary file, so nothing was written."
            raise file_error(path, f"{text} Move it, or choose another name or folder.")
        for folder in reversed([folder for folder in path.parents if not folder.exists()]):
            self._undo_steps.append(folder.rmdir)
            folder.mkdir(exist_ok=True)
        draft = _name_temporary_file(path, "new")
        self._undo_steps.append(draft.unlink)
        with draft.open("xb") as file:
            if path.is_file() and not path.is_symlink():
                _copy_permissions(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        return draft

    def back_up(self, path: Path) -> Path:
        """Copy a file to NAME.bak, or to NAME.bak2 and so on. The highest number is the newest."""
        numbers = count(max(list_backup_numbers(path), default=0) + 1)
        while True:
            number = next(numbers)
            backup = path.with_name(f"{path.name}.bak{number if number > 1 else ''}")
            if os.path.lexists(backup):
                continue
            self._undo_steps.append(partial(self._discard_backup, backup))
            try:
                _copy_to_new_file(path, backup)
            except FileExistsError:  # another process has just taken the name
                self._undo_steps.pop()
            else:
                return backup

    def replace_only_file(self, draft: Path, path: Path) -> None:
        """Replace a file in one step, so that it is never missing. This cannot be undone."""

        def keep_backup_if_replaced() -> None:
            self.is_complete = not draft.exists()

        self._undo_steps.append(keep_backup_if_replaced)
        draft.replace(path)

    def set_aside(self, path: Path) -> None:
        """Hide an old file until the change is complete. This fails if the file is locked."""
        hidden = _name_temporary_file(path, "old")
        self._undo_steps.append(partial(self._restore, hidden, path))
        self._clean_up_steps.append(hidden.unlink)
        path.replace(hidden)

    def put_in_place(self, draft: Path, path: Path) -> None:
        """Give a draft its name, which the old file has left."""
        self._undo_steps.append(partial(path.unlink, missing_ok=True))
        draft.replace(path)

    def finish(self) -> None:
        """Delete the old files if the change is complete, and otherwise undo it."""
        interruption = None
        while steps := self._clean_up_steps if self.is_complete else self._undo_steps:
            for _ in range(_MAX_ATTEMPTS):
                try:
                    with suppress(OSError):
                        steps[-1]()
                    break
                except KeyboardInterrupt as error:  # another Ctrl+C must wait for the end
                    interruption = error
            steps.pop()
        if interruption:
            raise interruption

    def _restore(self, hidden: Path, path: Path) -> None:
        try:
            if os.path.lexists(hidden):
                shutil.move(hidden, path)
        except OSError:
            self.problems.append(f"{path}: the earlier file could not be put back. It is {hidden}.")

    def _discard_backup(self, backup: Path) -> None:
        if not self.problems:  # or else it may be the only copy that the user can see
            backup.unlink()


def list_backup_numbers(path: Path) -> list[int]:
    """List the numbers of a file's backups. NAME.bak is number 1."""
    pattern = re.compile(re.escape(path.name) + r"\.bak([0-9]{0,9})")
    matches = (pattern.fullmatch(entry.name) for entry in path.parent.glob("*.bak*"))
    return [int(match[1] or 1) for match in matches if match]


def _name_temporary_file(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name[:40]}.{secrets.token_hex(6)}.{ending}")


def _copy_to_new_file(path: Path, copy: Path) -> None:
    if path.is_symlink():
        copy.symlink_to(path.readlink())
        return
    with path.open("rb") as source, copy.open("xb") as file:
        _copy_permissions(path, copy)
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copystat(path, copy)


def _copy_permissions(path: Path, copy: Path) -> None:
    """Copy the owner and the mode, as far as the user's rights and the file system allow."""
    status = path.stat()
    if hasattr(os, "chown"):
        for owner in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(copy, *owner)
    with suppress(OSError):
        shutil.copymode(path, copy)
