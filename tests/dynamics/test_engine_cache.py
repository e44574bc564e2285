"""The engine's cache on disk, tried on a function that is quick to compile."""

import errno
import tempfile

import numba
import pytest
from numba.core import caching

from ecobox.dynamics.engine.compilation import compile_entry_point


def start():
    """The compiled function, as a new process would have it."""

    def double(x):
        return 2 * x

    return compile_entry_point(double)


def is_loaded(number=21):
    """Check a new process's answer, and tell whether its code came from the cache."""
    double = start()
    assert double(number) == 2 * number
    return bool(double.stats.cache_hits)


def fail(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    # numba reads its settings again when it first compiles.
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: b"garbage" * 99,
        lambda content: content[:400] + bytes(len(content[400:1400])) + content[1400:-1],
    ],
    ids=["emptied", "truncated", "garbage", "zeroed"],
)
def test_a_damaged_cache_is_healed(cache, files, damage):
    assert not is_loaded()
    (path,) = cache.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_damaged_machine_code_is_not_run_even_if_its_file_can_be_read(cache):
    assert not is_loaded()
    (path,) = cache.rglob("*.nbc")
    content = bytearray(path.read_bytes())
    content[len(content) // 4] ^= 1
    path.write_bytes(content)
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_damaged_cache_that_cannot_be_written_is_ignored(cache, monkeypatch):
    assert not is_loaded()
    next(cache.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", fail)
    assert [is_loaded(), is_loaded()] == [False, False]


def test_a_full_disk_does_not_leave_code_for_other_types_in_use(cache, monkeypatch):
    assert not is_loaded(21)
    next(cache.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", fail)
    assert [is_loaded(0.25), is_loaded(0.25)] == [False, False]


def test_without_any_writable_folder_nothing_is_cached(cache, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", fail)  # how numba tries each folder
    assert [is_loaded(), is_loaded()] == [False, False]
