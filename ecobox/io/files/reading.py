"""Read a whole file, with errors that a user can act on."""

from pathlib import Path

from ecobox.io.files.paths import file_error
from ecobox.limits import MAX_FILE_BYTES
from ecobox.text import did_you_mean

NO_SUCH_FILE = "there is no such file."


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
