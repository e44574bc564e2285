"""Reading and writing whole files, with errors that a user can act on."""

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
# The tables that a run writes, which are never to be taken for inputs.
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
_is_flat = ContextVar("files are found by name alone", default=False)


def is_result_table(name: str) -> bool:
    return name in RESULT_TABLES or name.startswith(("yearly_", "scenario_", "sampled_"))


def file_error(path: Path, text: str) -> EcoboxError:
    return EcoboxError(Problem(text, file=str(path)))


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise EcoboxError(f"{path!r} is not the path of a file.")
    if re.search("[\b\t\n\f\r]", str(path)):
        text = "has a control character, as when a \\ stands in quotes. Write / between folders."
        raise EcoboxError(f"the path {str(path)!r} {text}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on "~$lock")


def resolve_reference(folder: Path, name: str) -> Path:
    """The file that a file in `folder` refers to."""
    path = as_path(name)
    if not _is_flat.get():
        return folder / path
    return folder / (PureWindowsPath(path).name.strip(".") or "_")


@contextmanager
def ignore_folders() -> Iterator[None]:
    """For files that a browser hands over: they lose their folders, and may name no others."""
    token = _is_flat.set(True)
    try:
        yield
    finally:
        _is_flat.reset(token)


def read_bytes(path: Path, most: int = -1) -> bytes:
    """The whole file, or its first `most` bytes. A file past the limit is refused either way."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise file_error(path, "it is not an ordinary file.")
        if size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise file_error(path, f"it is {size / 1e6:,.0f} MB, and the limit is {limit} MB.")
        with path.open("rb") as file:
            return file.read(most)
    except FileNotFoundError:
        beside = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
        hint = did_you_mean(path.name, beside[:2000], "Check the name and the folder.")
        raise file_error(path, f"there is no such file. {hint}") from None
    except OSError as error:
        raise file_error(path, f"it cannot be read ({error.strerror}).") from None


def refuse_to_overwrite(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    sources = [source for source in inputs if os.path.exists(source)]  # noqa: PTH110 (never raises)
    for target in targets:
        if os.path.exists(target) and any(map(target.samefile, sources)):  # noqa: PTH110
            raise file_error(
                target, "the model was read from this file; choose another place to write."
            )


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write beside the target and then rename, so that the file is either the old or the new."""
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes | str]) -> None:
    """No file of a set is replaced until all of them have been written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise file_error(
                    path, "it is not an ordinary file; give the name of a file to write."
                )
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = target.with_name(f".ecobox-{secrets.token_hex(6)}.tmp")
            _write_draft(drafts[path], target, content)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        hint = "Check the folder, and that no other program has the file open."
        raise file_error(path, f"it cannot be written ({error.strerror}). {hint}") from None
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
