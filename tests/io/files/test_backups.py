import os
import re
import stat
import zipfile
from pathlib import Path

import openpyxl
import pytest

import ecobox
from tests.support import allow_warnings, chain, problems_of

HEAVIER = chain(Cod={"biomass": 3})
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and file modes")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read_folder(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("m.toml", chain(), HEAVIER),
        ("m [2].xlsx", chain(), HEAVIER),
        ("s.toml", ecobox.Scenario(years=3), ecobox.Scenario(years=4)),
    ],
)
def test_only_a_different_file_is_kept(name, first, second):
    ecobox.save(first, name)
    ecobox.save(first, name)
    before = read_folder()
    assert list(before) == [name]
    with pytest.warns(ecobox.InputWarning, match=re.escape(f"kept as {name}.bak.")):
        ecobox.save(second, name)
    assert read_folder().keys() == {name, f"{name}.bak"}
    assert Path(f"{name}.bak").read_bytes() == before[name] != Path(name).read_bytes()


def test_a_workbook_saved_on_another_day_is_the_same():
    ecobox.save(chain(), "m.xlsx")
    with zipfile.ZipFile("m.xlsx") as book:
        parts = {name: book.read(name) for name in book.namelist()}
    core = "docProps/core.xml"
    parts[core], stamps = re.subn(rb"\d{4}-\d\d-\d\dT", b"2001-02-03T", parts[core])
    assert stamps == 2
    with zipfile.ZipFile("m.xlsx", "w") as book:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name, (2001, 2, 3, 0, 0, 0))
            book.writestr(entry, content, zipfile.ZIP_DEFLATED)
    ecobox.save(chain(), "m.xlsx")
    assert list(read_folder()) == ["m.xlsx"]


@allow_warnings
def test_what_the_user_added_to_the_same_model_is_kept():
    for name in ("m.xlsx", "m.toml"):
        ecobox.save(chain(), name)
    book = openpyxl.load_workbook("m.xlsx")
    book.create_sheet("My notes")
    book.save("m.xlsx")
    Path("m.toml").write_bytes(b"# checked in May\n" + Path("m.toml").read_bytes())
    Path("other.xlsx").write_bytes(b"PK\x03\x04 damaged")
    for name, content in read_folder().items():
        ecobox.save(chain(), name)
        assert Path(f"{name}.bak").read_bytes() == content


def test_an_empty_file_needs_no_backup():
    Path("m.toml").touch()
    ecobox.save(chain(), "m.toml")
    assert list(read_folder()) == ["m.toml"]


def test_a_loop_is_told_where_its_backups_go(tmp_path):
    with pytest.warns(ecobox.InputWarning) as caught:  # noqa: PT031
        for biomass in (1, 2, 3, 4):
            ecobox.save(chain(Cod={"biomass": biomass}), "m.toml")
    names = ["m.toml.bak", "m.toml.bak2", "m.toml.bak3", "m.toml"]
    assert [ecobox.load(name).groups["Cod"].biomass for name in names] == [1, 2, 3, 4]
    assert f"3 backups of m.toml in {tmp_path.resolve()}" in str(caught[2].message)
    Path("m.toml.bak").unlink()
    with pytest.warns(ecobox.InputWarning, match="kept as m.toml.bak4"):
        ecobox.save(chain(), "m.toml")


@pytest.mark.parametrize(("to", "name"), [("rpath", "m_model.csv"), ("grids", "m-Basic input.csv")])
def test_the_changed_files_of_a_set_are_kept(to, name):
    ecobox.save(chain(), "m", to)
    ecobox.save(chain(), "m", to)
    before = read_folder("m")
    with pytest.warns(ecobox.InputWarning, match=f"kept as {name}.bak"):
        ecobox.save(HEAVIER, "m", to)
    assert read_folder("m").keys() - before.keys() == {f"{name}.bak"}
    assert Path("m", f"{name}.bak").read_bytes() == before[name]
    assert ecobox.load("m").groups["Cod"].stated_biomass == 3


def test_a_grid_of_the_earlier_set_is_not_read_with_the_new_one():
    ecobox.save(chain(), "m", "grids")
    Path("m/m-Model.csv").write_text("Key,Value\nauthors,Ann\n")
    ecobox.save(chain(), "m", "grids")
    assert ecobox.load("m").authors == "Ann"
    with pytest.warns(ecobox.InputWarning, match="m-Model.csv.bak"):
        ecobox.save(HEAVIER, "m", "grids")
    assert not ecobox.load("m").authors
    assert Path("m/m-Model.csv.bak").read_text().endswith("Ann\n")


def test_another_set_in_the_folder_stays_and_is_named():
    ecobox.save(chain(), "m", "rpath")
    before = read_folder("m")
    with pytest.warns(ecobox.InputWarning, match='another set of CSV files, with "m_model.csv"'):
        ecobox.save(HEAVIER, "m", "grids")
    ecobox.save(HEAVIER, "m", "grids")
    assert before.items() <= read_folder("m").items()


def test_one_read_only_file_stops_the_whole_set():
    ecobox.save(chain(), "m", "rpath")
    Path("m/m_stanzas.csv").chmod(0o444)
    before = read_folder("m")
    (problem,) = problems_of(ecobox.save, HEAVIER, "m", "rpath")
    assert "m_stanzas.csv: the file is read-only" in problem
    assert read_folder("m") == before


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("repair m.toml -o", "other.toml"),
        ("convert m.toml", "other.xlsx"),
        ("convert m.toml", "other.graphml"),
        ("merge m.toml Cod Shrimp --into Animals -o", "other.toml"),
        ("diagram m.toml -o", "other.dot"),
        ("check m.toml --plot", "other.svg"),
    ],
)
def test_a_command_never_replaces_a_read_only_file(cli, command, name):
    ecobox.save(chain(), "m.toml")
    Path(name).write_text("mine")
    Path(name).chmod(0o444)
    before, result = read_folder(), cli(*command.split(), name)
    assert (result.status, read_folder()) == (2, before)
    assert f"error: {name}: the file is read-only" in result.err


def test_a_command_names_the_backup_in_one_line(cli):
    ecobox.save(chain(), "m.toml")
    Path("other.toml").write_text("mine")
    assert cli("repair", "m.toml", "-o", "other.toml").err.splitlines() == [
        "warning: other.toml: the earlier file of this name is kept as other.toml.bak.",
        "Wrote other.toml.",
    ]
    assert cli("repair", "m.toml", "-o", "other.toml").err == "Wrote other.toml.\n"


def test_a_picture_is_replaced_without_a_backup_and_the_command_says_so(cli):
    ecobox.save(chain(), "m.toml")
    assert "replaced" not in cli("diagram", "m.toml", "-o", "m.dot").err
    assert "replaced" in cli("diagram", "m.toml", "-o", "m.dot", "--focus", "Cod").err
    assert read_folder().keys() == {"m.toml", "m.dot"}


def test_new_says_which_of_the_users_files_the_example_will_use(cli):
    Path("bay.toml").write_text("mine")
    assert 'in place of its own: "bay.toml"' in cli("new", ".", "--example", "trawling").err
    assert Path("bay.toml").read_text() == "mine"


@needs_posix
@allow_warnings
def test_a_link_stays_a_link_and_a_private_file_stays_private():
    ecobox.save(chain(), "real/m.toml")
    Path("real/m.toml").chmod(0o600)
    Path("link.toml").symlink_to("real/m.toml")
    Path("real/m.toml.bak").symlink_to("../trap")
    ecobox.save(HEAVIER, "link.toml")
    assert Path("link.toml").is_symlink()
    assert not Path("trap").exists()
    assert (ecobox.load("real/m.toml"), ecobox.load("real/m.toml.bak2")) == (HEAVIER, chain())
    for name in ("real/m.toml", "real/m.toml.bak2"):
        assert stat.S_IMODE(Path(name).stat().st_mode) == 0o600
    Path("real/m.toml").chmod(0o400)
    assert "read-only" in problems_of(ecobox.save, chain(), "link.toml")[0]


@pytest.mark.parametrize("is_replaced", [False, True])
def test_ctrl_c_at_the_moment_of_replacing_loses_nothing(monkeypatch, is_replaced):
    Path("m.toml").write_text("mine")

    def interrupt(draft, path):
        if is_replaced:
            os.replace(draft, path)  # noqa: PTH105
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        ecobox.save(chain(), "m.toml")
    assert read_folder()["m.toml.bak" if is_replaced else "m.toml"] == b"mine"
    assert len(read_folder()) == 1 + is_replaced


@pytest.mark.parametrize("to", ["toml", "rpath", "grids"])
def test_a_name_that_is_too_long_is_a_plain_error(to):
    assert "cannot be written" in problems_of(ecobox.save, chain(), "x" * 300, to)[0]
