"""A folder that holds the results of one run, and knows which of its files they are.

A hidden manifest has the digest of each file that the run wrote. Anyone can edit it, so it only
confirms files that are found in the folder, and no path is ever built from it.
"""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from ecobox.errors import warn
from ecobox.io.files.backups import has_content, is_worth_keeping, warn_of_backups
from ecobox.io.files.paths import file_error
from ecobox.io.files.result_recognition import REPORT, has_result_headings, recognise_results
from ecobox.io.files.writing import (
    is_one_of,
    is_read_only,
    refuse_to_overwrite,
    to_bytes,
    write_together,
)
from ecobox.text import list_names

_MANIFEST = ".ecobox-results.json"
_MAX_MANIFEST_BYTES = 10**6
_RESULT_SUFFIXES = (".csv", ".html", ".svg", ".png", ".pdf", ".tex")


def replace_results(
    folder: Path, files: Mapping[str, bytes | str], inputs: Collection[Path]
) -> None:
    """Replace the results in a folder with `files`, by name, whole or not at all.

    Earlier results are removed, unless they are `inputs`, read-only or edited. Any other file
    stays, and is kept as a backup if a result needs its name.
    """
    if os.path.lexists(folder) and not folder.is_dir():
        raise file_error(folder, "this is not a folder. Give the name of a folder for the results.")
    contents = {folder / name: to_bytes(content) for name, content in files.items()}
    refuse_to_overwrite(contents, inputs)
    try:
        earlier = _find_earlier_results(folder)
    except OSError as error:
        raise file_error(folder, f"the folder cannot be read ({error.strerror}).") from None
    unedited = {path for path in earlier if earlier[path]}
    stale = [path for path in earlier if path not in contents and not is_one_of(path, inputs)]
    remove = [path for path in stale if path in unedited and not is_read_only(path)]
    back_up = [
        path
        for path, content in contents.items()
        if path not in unedited and is_worth_keeping(path)
        if path.is_symlink() or not has_content(path, content)
    ]
    digests = {path.name: hashlib.sha256(data).hexdigest() for path, data in contents.items()}
    manifest = json.dumps({"format": 1, "sha256": digests}, indent=1) + "\n"
    warn_of_backups(write_together({folder / _MANIFEST: manifest, **contents}, remove, back_up))
    if kept := [path.name for path in stale if path not in remove]:
        text = "these files are not from this run, and were kept because they were edited or are"
        warn(f"{folder}: {text} read-only: {list_names(kept)}.")


def is_result_file(path: Path) -> bool:
    """Tell whether a file is one of the results that `ecobox run` wrote to its folder.

    A table of results that the user has edited still counts, while it keeps its headings. A table
    of the user's own does not count, whatever its name.
    """
    if _is_as_written(path, _read_manifest(path.parent) or {}):
        return True
    marks = (path.parent / name for name in (_MANIFEST, REPORT, "origins.csv"))
    return has_result_headings(path) and any(map(os.path.exists, marks))


def _find_earlier_results(folder: Path) -> dict[Path, bool]:
    """Find the results that are in a folder, each with whether it is still as it was written."""
    files = [path for path in sorted(folder.glob("*")) if path.is_file() and not path.is_symlink()]
    if (digests := _read_manifest(folder)) is None:
        return recognise_results(files)
    listed = [path for path in files if path.name in digests and path.suffix in _RESULT_SUFFIXES]
    return {path: _is_as_written(path, digests) for path in listed}


def _read_manifest(folder: Path) -> dict[str, object] | None:
    """Read the digest of each file by its name. Return None if there is no usable manifest."""
    path = folder / _MANIFEST
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        if path.is_file() and path.stat().st_size <= _MAX_MANIFEST_BYTES:
            digests = json.loads(path.read_bytes())["sha256"]
            return digests if isinstance(digests, dict) else None
    return None


def _is_as_written(path: Path, digests: Mapping[str, object]) -> bool:
    with suppress(OSError):
        if path.name in digests and path.suffix in _RESULT_SUFFIXES and path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == digests[path.name]
    return False
