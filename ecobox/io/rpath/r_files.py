"""Recognise and unpack R's data files: .RData and .rda from save(), and .rds from saveRDS()."""

import re
from importlib import import_module
from pathlib import Path

from ecobox.io.files import file_error, read_bytes
from ecobox.limits import MAX_FILE_BYTES

R_SUFFIXES = (".rdata", ".rda", ".rds")
SEVERAL_MODELS = "the file holds several Rpath models"
_START = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d")
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}


def split_object_name(path: Path) -> tuple[Path, str | None]:
    """Split "bay.RData#north" into the file and the object. A file's own name can hold # too."""
    if "#" in path.name and not path.exists():
        for mark in re.finditer("(?<=.)#", path.name):
            file = path.parent / path.name[: mark.start()]
            if file.suffix.lower() in R_SUFFIXES or (file.is_file() and is_r_file(file)):
                return file, path.name[mark.end() :]
    return path, None


def is_r_file(path: Path) -> bool:
    """Tell from its content whether a file is R's. If it cannot be unpacked, its name decides."""
    start = _unpack(path, 16)
    return path.suffix.lower() in R_SUFFIXES if start is None else bool(_START.match(start))


def unpack_r_file(path: Path) -> bytes:
    """Read the whole content of a file, without its compression."""
    data = _unpack(path, MAX_FILE_BYTES + 1)
    if data is None:
        raise file_error(path, "the file is incomplete or damaged. Save it again in R.")
    if len(data) > MAX_FILE_BYTES:
        text = f"the file unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB."
        raise file_error(path, f"{text} In R, save the parameter object alone, with saveRDS().")
    return data


def _unpack(path: Path, max_bytes: int) -> bytes | None:
    """Read up to `max_bytes` of the content. Return None if the compression is damaged."""
    start = read_bytes(path, 16)
    if start.startswith(b"\x28\xb5\x2f\xfd") and path.suffix.lower() in R_SUFFIXES:
        text = "the file is compressed with zstd, which ecobox cannot unpack."
        raise file_error(path, f'{text} In R, save it again with compress = "gzip".')
    module = next((name for mark, name in _COMPRESSIONS.items() if re.match(mark, start)), None)
    if module is None:
        return read_bytes(path, max_bytes)
    try:
        with import_module(module).open(path) as file:
            return bytes(file.read(max_bytes))
    except MemoryError:
        raise
    except Exception:  # each of the three modules has its own kinds of error
        return None
