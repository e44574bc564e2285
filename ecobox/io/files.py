"""Read and write whole files, with errors that a user can act on."""

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from ecobox.errors import EcoboxError, Problem
from ecobox.limits import MAX_FILE_BYTES
from ecobox.text import did_you_mean

PathLike = str | os.PathLike[str]
FileContents = Mapping[Path, bytes | str]
# The tables that `ecobox run` writes, which must not be mistaken for inputs.
RESULT_TABLES = (
    "groups",
    "mortality",
    "fishing_mortality",
    "predation_mortality",
    "detritus",
    "fleets",
    "flows",
    "origins",
    "boxes",
)
NO_SUCH_FILE = "there is no such file."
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


def read_bytes(path: Path, max_bytes: int = -1) -> bytes:
    """Read the whole file, or its first `max_bytes`. A file that is too large is always refused."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise file_error(path, "this is not an ordinary file. Give the name of a file to read.")
        if size > MAX_FILE_BYTES:
            limit = f"the limit is {MAX_FILE_BYTES // 10**6} MB"
            raise file_error(path, f"the file is {size / 1e6:,.0f} MB, and {limit}.")
        with path.open("rb") as file:
            return file.read(max_bytes)
    except FileNotFoundError:
        beside = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
        hint = did_you_mean(path.name, beside[:2000], "Check the name and the folder.")
        raise file_error(path, f"{NO_SUCH_FILE} {hint}") from None
    except OSError as error:
        raise file_error(path, f"the file cannot be read ({error.strerror}).") from None


def refuse_to_overwrite(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise an error if one of the files to write is also one of the files that were read."""
    sources = [source for source in inputs if os.path.exists(source)]  # noqa: PTH110 (never raises)
    for target in targets:
        if os.path.exists(target) and any(map(target.samefile, sources)):  # noqa: PTH110
            text = "the model was read from this file. Choose another name or folder to write to."
            raise file_error(target, text)


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write one file, so that a failure leaves the old file as it was."""
    write_together({path: content})


def write_together(contents: FileContents) -> None:
    """Write a draft of every file, and only then rename the drafts to replace the old files."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                text = "this is not an ordinary file. Give the name of a file to write."
                raise file_error(path, text)
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = target.with_name(f".ecobox-{secrets.token_hex(6)}.tmp")
            _write_draft(drafts[path], target, content)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        fix = "Check the folder, and that no other program has the file open."
        raise file_error(path, f"the file cannot be written ({error.strerror}). {fix}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, target: Path, content: bytes | str) -> None:
    with draft.open("xb") as file:
        file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)
