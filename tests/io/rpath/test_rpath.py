import re
import shutil

import pytest
from pytest import approx

import ecobox
from tests.support import DATA, allow_warnings, in_corpus, problems_of

pytestmark = allow_warnings


@pytest.fixture
def lagoon(tmp_path):
    return shutil.copytree(DATA / "rpath_lagoon", tmp_path / "lagoon")


def edit(folder, role, change):
    for path in folder.glob(f"lagoon_{role}.csv"):
        path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")


def replacing(old, new):
    return lambda text: text.replace(old, new)


def as_clean(folder):
    return ecobox.load(folder) == ecobox.load(DATA / "rpath_lagoon")


@pytest.mark.parametrize("folder", [DATA / "rpath_lagoon", *in_corpus("rpath/*/model")])
def test_any_file_opens_the_set(folder):
    model = ecobox.load(folder)
    assert all(ecobox.load(file) == model for file in folder.iterdir())


def numbered(text):
    lines = text.splitlines()
    return "\n".join(f'"{number or ""}",{line}' for number, line in enumerate(lines))


@pytest.mark.parametrize(
    "change",
    [
        numbered,
        lambda text: numbered(text).removeprefix('"",'),
        lambda text: text.replace("\n1,", "\n1.0,", 1),
        lambda text: "\n".join(",".join(row.split(",")[::-1]) for row in text.splitlines()),
        lambda text: text.replace("\n", ",see text\n").replace(",see text", ",Remarks", 1),
        replacing("NA", ""),
        replacing("NA", "-9999"),
        replacing(",", "\t"),
        replacing(",", " , "),
        replacing("\n", ",,\n"),
        replacing("\n", "\n\n"),
        lambda text: re.sub(r"(?<=[,]\d)\.(?=\d)", "·", text).replace(",", ";").replace("·", ","),
        lambda text: "Table 2. Inputs\n\n" + text,
        lambda text: "\ufeff" + text,
        lambda text: text.replace("Group,Type,Biomass,PB,QB", "GROUP,type,B (g/m2),P/B_yr,Q/B"),
    ],
)
def test_files_as_people_save_them(lagoon, change):
    edit(lagoon, "*", change)
    assert as_clean(lagoon)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Oiseaux côtiers", "cp1252"),
        ("Морские птицы", "cp1251"),
        ("海鳥とカモメ", "cp932"),
        ("바닷새 무리", "cp949"),
        ("食鱼海鸟", "gbk"),  # some short Chinese names are valid Korean too, and cannot be told
        ("Θαλασσοπούλια", "utf-16"),
    ],
)
def test_names_in_a_legacy_encoding(lagoon, name, encoding):
    for path in lagoon.iterdir():
        path.write_bytes(re.sub("Sea.birds", name, path.read_text()).encode(encoding))
    assert name in ecobox.load(lagoon).groups


def test_two_sets_in_one_folder_are_told_apart(lagoon):
    for path in list(lagoon.iterdir()):
        if "stanza" not in path.name:
            text = path.read_text().replace("0.02,0.2,60", "0.04,0.2,60")
            path.with_name(path.name.replace("lagoon", "lagoon2")).write_text(text)
    second = ecobox.load(lagoon / "lagoon2_diet.csv")
    assert (second.groups["Sea birds"].biomass, second.stanzas) == (0.04, {})
    assert as_clean(lagoon / "lagoon_stanzas.csv")
    assert "holds several models" in problems_of(ecobox.load, lagoon)[0]


def test_a_copy_of_the_model_file_keeps_the_stanzas(lagoon):
    copy = shutil.copy(lagoon / "lagoon_model.csv", lagoon / "lagoon_model_v2.csv")
    with pytest.warns(ecobox.InputWarning, match="was read with lagoon_diet.csv"):
        assert list(ecobox.load(copy).stanzas) == ["Bream"]


def test_another_set_s_diet_is_not_borrowed(lagoon):
    other = shutil.copy(lagoon / "lagoon_model.csv", lagoon / "lake_model.csv")
    assert "diet file is missing" in problems_of(ecobox.load, other)[0]


def test_results_written_beside_a_set_are_no_part_of_it(lagoon):
    (lagoon / "lagoon_diet.csv").rename(lagoon / "dc.csv")
    ecobox.write_report(ecobox.balance(ecobox.load(lagoon)), lagoon)
    assert as_clean(lagoon)


def test_a_transposed_diet_is_named(lagoon):
    def transposed(text):
        rows = [line.split(",") for line in text.splitlines()[:-1]]
        return "\n".join(map(",".join, zip(*rows, strict=True)))

    edit(lagoon, "diet", transposed)
    (problem,) = problems_of(ecobox.load, lagoon)
    assert "Put prey in rows" in problem


def test_values_that_rpath_ignores_are_no_errors(lagoon):
    edit(lagoon, "model", replacing("1.5,40,150,NA,NA", "1.5,40,150,1.05,0"))
    assert as_clean(lagoon)


def test_stanza_files_of_na_are_no_stanzas(lagoon):
    edit(lagoon, "stanza*", lambda text: text.splitlines()[0] + "\n" + ",".join(["NA"] * 8))
    assert ecobox.load(lagoon).stanzas == {}


def test_diet_rows_in_another_order_go_by_name(lagoon):
    edit(lagoon, "diet", lambda t: "\n".join([t.splitlines()[0], *t.splitlines()[:0:-1]]))
    assert as_clean(lagoon)


def test_a_misspelt_row_in_its_right_place_is_taken_as_rpath_takes_it(lagoon):
    edit(lagoon, "diet", replacing("\nMud", "\nMudd"))
    with pytest.warns(ecobox.InputWarning, match='"Mudd" to "Mud" by position'):
        assert as_clean(lagoon)


def test_a_diet_that_is_off_keeps_rpath_s_answer(lagoon):
    edit(lagoon, "diet", replacing("Offal,0.2", "Offal,0.25"))
    with pytest.warns(ecobox.InputWarning, match="sums to 1.05 and was not rescaled"):
        web = ecobox.balance(ecobox.load(lagoon))
    assert web.groups.loc["Offal", "predation"] == approx(0.02 * 60 * 0.25)


def test_a_mixotroph_s_diet_that_sums_to_one_minus_its_type(lagoon):
    edit(lagoon, "diet", lambda t: t.replace("0.58", "0.48").replace("0.2,0.3,0.85", "0.2,0,0.85"))
    web = ecobox.balance(ecobox.load(lagoon))
    assert web.graph.edges["Zooplankton", "Soft corals"]["flow"] == approx(6 * 5 * 0.48 * 0.6)


def test_every_problem_names_its_own_file(lagoon):
    edit(lagoon, "model", lambda t: t.replace("0.02,0.2,60", "few,0.2,60").replace(",40,", ",-4,"))
    edit(lagoon, "diet", lambda t: t.replace("0.85", "0.2") + "Muds,0.1\n")
    problems = "\n".join(problems_of(ecobox.load, lagoon))
    assert problems.count("\n") == 3
    assert 'model.csv: group "Sea birds": line 2, column "Biomass" holds "few"' in problems
    assert 'model.csv: group "Zooplankton": PB is -4' in problems
    assert 'diet.csv: group "Zooplankton": diet sums to 0.35' in problems
    assert 'diet.csv: the row "Muds" is not a group. Did you mean "Mud"?' in problems


@pytest.mark.parametrize(
    ("role", "old", "new", "expected"),
    [
        ("model", ",40,150", ',40,"1,500"', "could mean 1500 or 1.500"),
        ("model", "Zooplankton,0,", "Zooplankton,7,", 'has "7" for its Type'),
        ("model", "Soft corals,", "Zooplankton,", "the name is used twice"),
        ("model", "\nNets,3", "\nPots,3\nNets,3", "columns after DetInput"),
        ("model", "Crabs/shrimps", "Crabs, shrimps", "line 5 has more cells than the header"),
        ("model", "Unassim,", "Other,", 'lacks the column "Unassim"'),
        ("diet", ",Microalgae", ",Import", "Put prey in rows"),
        ("stanzas", "StGroupNum", "Number", "no header row was found"),
        ("stanzas", "FALSE", "TRUE", "Mark exactly one"),
        ("stanzas", "Adult bream", "Adult breem", 'Did you mean "Adult bream"?'),
    ],
)
def test_a_bad_set_is_refused_with_its_cause(lagoon, role, old, new, expected):
    edit(lagoon, role, replacing(old, new))
    problems = problems_of(ecobox.load, lagoon)
    assert any(expected in problem and f"lagoon_{role}.csv" in problem for problem in problems)


@pytest.mark.parametrize(
    ("role", "expected"), [("diet", "diet file is missing"), ("stanzas", "stanzas file is missing")]
)
def test_a_missing_file_is_named(lagoon, role, expected):
    (lagoon / f"lagoon_{role}.csv").unlink()
    assert expected in problems_of(ecobox.load, lagoon)[0]
