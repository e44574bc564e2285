import errno
import hashlib
import json
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

import ecobox
from ecobox.io.files.results_folder import is_result_file, replace_results
from tests.support import allow_warnings, chain, problems_of

MANIFEST = ".ecobox-results.json"
FIRST = {"groups.csv": b"g1", "flows.csv": b"f1", "yearly_catch.csv": b"y1", "report.html": b"r1"}
SECOND = {"groups.csv": b"g2", "flows.csv": b"f2", "fleets.csv": b"t2", "report.html": b"r2"}


@pytest.fixture
def out(tmp_path):
    replace_results(tmp_path / "out", FIRST, ())
    return tmp_path / "out"


def read_folder(folder, skip=(MANIFEST,)):
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.is_file() and p.name not in skip}


def test_a_folder_holds_one_run_and_the_users_files(out):
    (out / "scenario_notes.csv").write_bytes(b"mine")
    replace_results(out, SECOND, ())
    assert read_folder(out) == SECOND | {"scenario_notes.csv": b"mine"}


def test_a_users_file_or_an_edited_result_is_never_lost(out):
    for name in ("fleets.csv", "groups.csv", "yearly_catch.csv"):
        (out / name).write_bytes(b"my " + name.encode())
    with pytest.warns(ecobox.InputWarning) as caught:
        replace_results(out, SECOND, ())
    assert str(caught[0].message).endswith('kept as "groups.csv.bak" and "fleets.csv.bak".')
    assert "not from this run" in str(caught[1].message)
    mine = {"groups.csv.bak": b"my groups.csv", "fleets.csv.bak": b"my fleets.csv"}
    assert read_folder(out) == SECOND | mine | {"yearly_catch.csv": b"my yearly_catch.csv"}
    replace_results(out, SECOND, ())
    assert len(read_folder(out)) == len(SECOND) + 3


def test_an_earlier_result_that_is_now_an_input_stays(out):
    replace_results(out, SECOND, [out / "yearly_catch.csv"])
    assert read_folder(out) == SECOND | {"yearly_catch.csv": b"y1"}


def test_a_read_only_result_is_neither_removed_nor_replaced(out):
    (out / "yearly_catch.csv").chmod(0o444)
    with pytest.warns(ecobox.InputWarning, match='read-only: "yearly_catch.csv"'):
        replace_results(out, SECOND, ())
    assert "read-only" in problems_of(replace_results, out, FIRST, ())[0]
    assert read_folder(out) == SECOND | {"yearly_catch.csv": b"y1"}


def test_a_folder_with_the_name_of_a_table_stops_the_run(out):
    (out / "fleets.csv").mkdir()
    assert "fleets.csv: this is not an ordinary" in problems_of(replace_results, out, SECOND, ())[0]
    assert read_folder(out) == FIRST


@pytest.mark.parametrize("name", [*FIRST, "fleets.csv", MANIFEST])
def test_a_file_that_is_open_in_excel_leaves_the_folder_as_it_was(out, monkeypatch, name):
    def lock(action):
        def locked(*paths, **options):
            if name in (Path(path).name for path in paths):
                raise PermissionError(errno.EACCES, "The file is used by another process")
            return action(*paths, **options)

        return locked

    (out / "fleets.csv").write_bytes(b"mine")
    before = read_folder(out, skip=())
    for action in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, action, lock(getattr(os, action)))
    (problem,) = problems_of(replace_results, out, SECOND, ())
    assert problem.startswith(f"{out / name}: the file cannot be written")
    assert read_folder(out, skip=()) == before


@allow_warnings
@pytest.mark.parametrize("is_done", [False, True])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_fault_at_any_step_leaves_the_folder_as_it_was(out, fault, is_done):
    (out / "fleets.csv").write_bytes(b"mine")
    before = read_folder(out, skip=())

    def fail_at(action, calls, step):
        def failing(*arguments):
            fails = next(calls) == step
            if is_done or not fails:
                action(*arguments)
            if fails:
                raise fault

        return failing

    for step in count():
        with pytest.MonkeyPatch.context() as patch:
            calls = count()
            patch.setattr(os, "fsync", fail_at(lambda _: None, calls, step))
            patch.setattr(os, "replace", fail_at(os.replace, calls, step))
            try:
                replace_results(out, SECOND, ())
                break
            except (KeyboardInterrupt, ecobox.EcoboxError):
                assert read_folder(out, skip=()) == before
    assert step == 5 + 1 + 6 + 5  # drafts, the backup, old files and new files
    assert read_folder(out) == SECOND | {"fleets.csv.bak": b"mine"}


def test_a_second_ctrl_c_does_not_stop_the_rollback(out, monkeypatch):
    calls = count()

    def interrupt(action):
        def interrupted(*paths):
            if next(calls) in (7, 9):
                raise KeyboardInterrupt
            action(*paths)

        return interrupted

    for action in ("replace", "rename"):
        monkeypatch.setattr(os, action, interrupt(getattr(os, action)))
    with pytest.raises(KeyboardInterrupt):
        replace_results(out, SECOND, ())
    assert read_folder(out) == FIRST


def test_a_file_that_cannot_be_put_back_is_kept_and_named(out, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EIO, "Input/output error")

    calls, replace = count(), os.replace
    monkeypatch.setattr(os, "replace", lambda *paths: (refuse if next(calls) else replace)(*paths))
    monkeypatch.setattr(shutil, "move", refuse)
    first, second = problems_of(replace_results, out, SECOND, ())
    assert "nothing was changed" not in first
    assert Path(second.split("It is ")[1][:-1]).read_bytes() == b"r1"


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    assert problems_of(replace_results, tmp_path / "a" / "b", FIRST | {"x" * 300: b""}, ())
    assert problems_of(replace_results, tmp_path / ("x" * 300), FIRST, ())
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
@allow_warnings
def test_neither_the_manifest_nor_a_link_reaches_outside_the_folder(out):
    outside = out.parent / "outside.csv"
    for path in (outside, out / "bay.toml"):
        path.write_bytes(b"mine")
    for name in ("link.csv", "fleets.csv"):
        (out / name).symlink_to(outside)
    manifest = json.loads((out / MANIFEST).read_text())
    names = ["../outside.csv", str(outside), "link.csv", "fleets.csv", "bay.toml"]
    manifest["sha256"] |= dict.fromkeys(names, hashlib.sha256(b"mine").hexdigest())
    (out / MANIFEST).write_text(json.dumps(manifest))
    replace_results(out, SECOND, ())
    assert outside.read_bytes() == b"mine"
    mine = dict.fromkeys(["link.csv", "fleets.csv.bak", "bay.toml"], b"mine")
    assert read_folder(out) == SECOND | mine
    assert (out / "fleets.csv.bak").is_symlink()


@allow_warnings
@pytest.mark.parametrize("text", [b"", b"\xff", b"[]", b"{}", b'{"sha256": 1}', b"[" * 5000])
def test_a_damaged_manifest_loses_nothing(out, text):
    (out / MANIFEST).write_bytes(text)
    replace_results(out, SECOND, ())
    assert set(read_folder(out).values()) == {*FIRST.values(), *SECOND.values()}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    ecobox.write_report(ecobox.balance(chain()), folder)
    return folder


@pytest.fixture
def unlisted(written, tmp_path):
    """A folder as the first release left it: no manifest, and tables of an earlier run too."""
    folder = shutil.copytree(written, tmp_path / "out", ignore=shutil.ignore_patterns(".*"))
    (folder / "yearly_biomass.csv").write_bytes(b"scenario,year,Cod\nBaseline,1,2.0\n")
    shutil.copy(folder / "prebal.svg", folder / "scenario_biomass_2.svg")
    for path in folder.iterdir():
        os.utime(path, (1e9, 1e9 - 3600 * path.name.startswith(("yearly", "scenario"))))
    return folder


def test_a_folder_without_a_manifest_is_known_by_its_report(unlisted):
    replace_results(unlisted, SECOND, ())
    assert read_folder(unlisted) == SECOND


def test_the_report_of_a_study_is_known_without_its_manifest(cli):
    cli("run", ecobox.example_path("larkin"), "-o", "out", "--plot-format", "pdf")
    Path("out", MANIFEST).unlink()
    for path in Path("out").iterdir():
        os.utime(path, (1e9, 1e9))
    replace_results(Path("out"), SECOND, ())
    assert read_folder(Path("out")) == SECOND


@allow_warnings
def test_the_users_files_in_a_folder_without_a_manifest_are_kept(unlisted):
    before = read_folder(unlisted)
    mine = {
        "species.csv": b"species,l_inf\nCod,120\n",
        "trajectory.csv": b"year,Cod\n1,2.0\n",
        "yearly_catch.csv": b"year,Cod\n1990,2\n",
        "scenario_map.svg": before["prebal.svg"],
        "curves.svg": before["prebal.svg"],
        "diagram.png": b"\x89PNG a photograph",
        "origins.csv": before["origins.csv"] + b"my note\n",
        "flows.csv": before["flows.csv"].replace(b"\n", b"\r\n"),
        "groups.csv": before["groups.csv"].replace(b"Cod", b"Eel"),
    }
    for name, content in mine.items():
        (unlisted / name).write_bytes(content)
        os.utime(unlisted / name, (1e9, 1e9 + 60 * (name == "groups.csv")))
    replace_results(unlisted, SECOND, ())
    kept = {name + ".bak" * (name in SECOND): content for name, content in mine.items()}
    assert read_folder(unlisted) == SECOND | kept


@allow_warnings
def test_without_a_report_by_ecobox_every_file_is_the_users(unlisted):
    (unlisted / "report.html").write_text("<html>My report</html>")
    before = read_folder(unlisted)
    replace_results(unlisted, SECOND, ())
    assert set(read_folder(unlisted).values()) == {*before.values(), *SECOND.values()}


def test_a_result_is_told_from_a_users_table_of_the_same_name(written, unlisted, tmp_path):
    listed = shutil.copytree(written, tmp_path / "listed")
    for folder in (listed, unlisted):
        assert all(map(is_result_file, folder.glob("*.csv")))
        groups = folder / "groups.csv"
        groups.write_bytes(groups.read_bytes().replace(b",", b";"))
        assert is_result_file(groups)
        groups.write_text("Group,Biomass,P/B,Q/B,EE\nCod,2,0.5,3,\n")
        assert not is_result_file(groups)
    assert not is_result_file(Path(shutil.copy(written / "groups.csv", tmp_path)))
