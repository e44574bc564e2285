"""The compiled engine's cache on disk. A cache that cannot be read or written is ignored."""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

import numba
from numba.core import caching, serialize


def enable_disk_cache(dispatcher: Any, function: Any) -> None:
    """Make the dispatcher of a compiled function keep its machine code on disk, if it can."""
    with suppress(RuntimeError, OSError):  # there is no writable folder for the cache
        dispatcher._cache = _TolerantCache(function)


class _TolerantCache(caching.FunctionCache):
    """numba's cache, except that any fault in it only makes the function compile again."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # unpickling a damaged file can raise any error
            with suppress(OSError):
                self._cache_file.flush()  # a damaged index would stop the new code being saved
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full or read-only, or the index is still damaged
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


class _CheckedFiles:
    """numba's index and data files, with a checksum and a label on the data.

    numba would run damaged machine code, which could crash or give wrong numbers. And since it
    writes the index first, a full disk can leave the index pointing to older code for other types.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps(((numba.__version__, key), data))  # type: ignore[no-untyped-call]
        self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        checksum, content = self._files.load(key) or (None, b"")
        if checksum != hashlib.sha256(content).digest():
            return None
        label, data = pickle.loads(content)
        return data if label == (numba.__version__, key) else None

    def flush(self) -> None:
        self._files.flush()
