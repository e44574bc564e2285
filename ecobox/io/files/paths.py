"""Check and resolve the paths that users give, and name a file in an error."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from ecobox.errors import EcoboxError, Problem

PathLike = str | os.PathLike[str]
_ignores_folders = ContextVar("files are found by name alone", default=False)


def file_error(path: Path, text: str) -> EcoboxError:
    """Build the error for one problem in the file at `path`."""
    return EcoboxError(Problem(text, file=str(path)))


@contextmanager
def name_file_in_errors(path: Path) -> Iterator[None]:
    """Add `path` to each problem that is raised inside the block and names no file."""
    try:
        yield
    except EcoboxError as error:
        raise error.in_file(path) from None


def as_path(path: PathLike) -> Path:
    """Check a path that the user gave, and expand a leading ~ to the home folder."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise EcoboxError(f"{path!r} is not the path of a file.")
    if re.search("[\b\t\n\f\r]", str(path)):
        fix = "A backslash inside quotes can cause this. Write / between folders."
        raise EcoboxError(f"the path {str(path)!r} contains a control character. {fix}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on "~$lock")


def resolve_reference(folder: Path, name: str) -> Path:
    """Return the path of the file that a file in `folder` refers to as `name`."""
    path = as_path(name)
    if not _ignores_folders.get():
        return folder / path
    return folder / (PureWindowsPath(path).name.strip(".") or "_")


@contextmanager
def ignore_folders() -> Iterator[None]:
    """Make `resolve_reference` use file names only, inside the block.

    Files uploaded by a browser lose their folders, and must not refer to files elsewhere.
    """
    token = _ignores_folders.set(True)
    try:
        yield
    finally:
        _ignores_folders.reset(token)
