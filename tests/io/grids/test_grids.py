import csv
import io

import pytest
from pytest import approx

import ecobox
from tests.support import CORPUS, allow_warnings, chain, problems_of

BASIC = """Group,B,P/B,Q/B,EE
Cod,2,0.5,3,
Shrimp,5,2,10,
Algae,2,50,,
Detritus,20,,,
"""
DIET = "Prey,Cod,Shrimp\nShrimp,1,\nAlgae,,0.8\nDetritus,,0.2\n"
LANDINGS = "Group,Trawl\nCod,0.4\n"


def load(folder, basic=BASIC, diet=DIET, landings=LANDINGS, encoding="utf-8", **others):
    for name, text in {"Basic input": basic, "Diet": diet, "Landings": landings, **others}.items():
        (folder / f"Chain-{name}.csv").write_text(text, encoding=encoding)
    return ecobox.load(folder)


def continental(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"encoding": "utf-16"},
        {"basic": continental(BASIC), "diet": continental(DIET), "landings": continental(LANDINGS)},
        {"basic": BASIC.replace(",", "\t"), "diet": DIET.replace("\n", ",,\r\n")},
        {"basic": "Table 1, inputs\n\n" + BASIC.replace(",\n", ",NA\n").replace(",,", ",-,")},
        {"basic": BASIC.replace("Group,B,P/B", "FUNCTIONAL GROUP,Biomass (t/km^2),PB (/year)")},
        {"basic": BASIC.replace("EE\n", "EE\n,t/km²,/year,/year,\n") + "Total,29,,,\n"},
        {"basic": BASIC.replace("P/B", "Z").replace("Cod,", " Cod ,")},
        {"diet": "Table 2, diets\n" + DIET + "Sum,1,1\n"},
        {"diet": ",Prey \\ predator,1,2\n2,shrimp,1,0\n3,ALGAE,0,0.8\n4,Détritus,0,0.2\n"},
        {"diet": "Prey,Cod,Shrimp,Total\nShrimp,100%,,1\nAlgae,,80%,0.8\nDetritus,,20%,0.2\n"},
        {"diet": "Predator,Shrimp,Algae,Detritus\nCod,1,,\nShrimp,,0.8,0.2\n"},
        {"diet": "predator,prey,share\nCod,Shrimp,1\nShrimp,Algae,0.8\n,Detritus,0.2\n"},
        {"diet": "Prey,Diet (%),Consumer\nShrimp,100,Cod\nAlgae,80,Shrimp\nDetritus,20,Shrimp\n"},
        {"landings": ",Group name,Trawl (t/km²/year),Total,\n1,Cod,0.4,0.4,\n5,Sum,0.4,0.4,\n"},
        {"landings": "Trawl,Group\n0.4,Cod\n"},
        {"diet": "Shrimp,Cod,Prey\n,1,Shrimp\n0.8,,Algae\n0.2,,Detritus\n"},
        {"basic": "Q/B,P/B,B,Name\n3,0.5,2,Cod\n10,2,5,Shrimp\n,50,2,Algae\n,,20,Detritus\n"},
        {"landings": "Group,Trawl landings,Total catch\nCod,0.4,0.4\nTotal catch,0.4,0.4\n"},
        {"diet": "Prey,Predator,\n,Cod,Shrimp\n" + DIET.partition("\n")[2]},
        {"diet": "Prey,1,2\n2,1,\n3,,0.8\n4,,0.2\n"},
        {"basic": BASIC.replace("B,P/B,Q/B,EE", "Bi (1990),(P/B)i,(Q/B)i,EEi")},
        {"Detritus fate": "Source,Detritus,Export,Sum\nCod,1,0,1\nDetritus,0,1,1\n"},
    ],
)
def test_each_way_to_save_the_grids_gives_the_same_model(tmp_path, files):
    assert load(tmp_path, **files) == chain()
    assert ecobox.load(tmp_path / "Chain-Diet.csv") == chain()


def test_a_matrix_whose_rows_are_the_diets_is_turned_with_a_warning(tmp_path):
    with pytest.warns(ecobox.InputWarning, match="each row was read as a predator"):
        assert load(tmp_path, diet=",Shrimp,Algae,Detritus\nCod,1,,\nShrimp,,0.8,0.2\n") == chain()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"diet": DIET.replace("0.2", "some")},
            'Diet.csv: group "Shrimp": line 4, column "Shrimp"',
        ),
        ({"basic": BASIC.replace("20", '"1,234"')}, "could mean 1234 or 1.234"),
        (
            {"diet": ",Cod,Shrimp,Algae\nCod,0,1,0\nShrimp,0,0,1\nAlgae,1,0,0\n"},
            "could be transposed",
        ),
        ({"diet": "Prey,Shrimp,Algae,Detritus\nCod,1,,\nShrimp,,0.8,0.2\n"}, "seems transposed"),
        ({"landings": "Group,Trawl\nCodd,0.4\nShrimp,1\n"}, 'Did you mean "Cod"?'),
        ({"landings": "Group,Trawl (g C/m2)\nCod,400\n"}, "cannot be converted to t/km²/year"),
        ({"landings": "Group,1990,1991\nCod,1,2\n"}, "one column for each fleet"),
        ({"Prices": "Group,Trawll\nCod,3\n"}, 'Did you mean "Trawl"?'),
        ({"landings": ""}, "the file is empty"),
        ({"landings": LANDINGS + "Cod,1\n"}, "a second time"),
        ({"basic": BASIC.replace("Q/B", "Q/B (/season)")}, "not a unit that ecobox knows"),
        ({"basic": BASIC.replace("EE", "PB")}, "give the same input"),
        ({"basic": BASIC + "Cod,1,1,1,\n"}, "used twice"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, files, words):
    assert words in problems_of(lambda: load(tmp_path, **files))[0]


def test_landings_and_discards_side_by_side_and_one_price_for_all(tmp_path):
    catches = "Group,Landings,Discards,Total\nCod,0.3,0.1,0.4\n"
    (fleet,) = load(tmp_path, landings=catches, Prices="Group,Price\nCod,7\n").fleets.values()
    assert [fleet.landings, fleet.discards, fleet.prices] == [{"Cod": x} for x in (0.3, 0.1, 7)]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"Table3": LANDINGS}, '"Chain-Table3.csv" was not read'),
        ({"basic": BASIC + "Total,99,,,\n"}, "is named as a summary"),
        ({"landings": "Group,Trawl,TL\nCod,0.4,3\n"}, '"TL" of Chain-Landings.csv was not read'),
    ],
)
def test_what_is_not_read_is_named(tmp_path, files, words):
    with pytest.warns(ecobox.InputWarning, match=words):
        assert load(tmp_path, **files) == chain()


def test_an_accumulation_per_year_alone_is_a_rate(tmp_path):
    model = load(tmp_path, **{"Other production": "Group,BA (/yr)\nCod,0.1\n"})
    assert model == chain(Cod={"accumulation_rate": 0.1})


def test_stages_without_ages_keep_their_stored_values(tmp_path):
    basic = """,Group name,Biomass in habitat area,Hab area,Total mortality,P/B,Q/B,EE
,Cod,,,,,,
1,Young cod,1,0.5,1.5,,9,
2,Old cod,2,1,0.5,,3,
3,Shrimp,50,1,,2,,
"""
    diet = ",Prey \\ predator,1,2\n3,Shrimp,1,1\n"
    other = ",Name,Biomass accumulation\n2,Old cod,0.2\n3,Shrimp,10\n"
    with pytest.warns(
        ecobox.InputWarning, match='no ages are given for the multi-stanza group "Cod"'
    ):
        model = load(
            tmp_path, basic, diet, "Group,Total\nOld cod,0.4\n", **{"Other production": other}
        )
    groups = ecobox.balance(model).groups
    assert list(groups["biomass"]) == [0.5, 2, 50]
    assert list(groups["ee"]) == approx([0, 0.4, (4.5 + 6 + 10) / 100])


def test_two_sets_in_one_folder_are_kept_apart(tmp_path):
    load(tmp_path)
    (tmp_path / "Other-Basic input.csv").write_text(BASIC)
    (tmp_path / "Other-Diet.csv").write_text(DIET)
    assert not ecobox.load(tmp_path / "Other-Diet.csv").fleets
    assert "several models" in problems_of(ecobox.load, tmp_path)[0]


@pytest.mark.corpus
@allow_warnings
def test_nwacs_gives_ewe_s_basic_estimates():
    groups = ecobox.balance(ecobox.load(CORPUS / "grids/nwacs/model")).groups
    (file,) = (CORPUS / "grids/nwacs").glob("*Basic estimates.csv")
    rows = [row for row in csv.reader(io.StringIO(file.read_text())) if row[0].isdigit()]
    assert len(rows) == len(groups) == 17
    for _, name, level, _, _, biomass, _, _, _, ee, *_ in rows:
        found = groups.loc[name, ["trophic_level", "biomass", "ee"]]
        assert list(found) == approx([float(level), float(biomass), float(ee)], rel=1e-3)


@pytest.mark.corpus
@allow_warnings
@pytest.mark.parametrize(
    ("pattern", "culprits"),
    [
        ("black_sea/model", ["Mnemiopsis"]),  # its row is empty
        ("black_sea/*.xlsx", ["Mnemiopsis"]),
    ],
)
def test_typed_grids_open_and_name_the_groups_that_lack_a_biomass(pattern, culprits):
    (path,) = (CORPUS / "grids").glob(pattern)
    problems = problems_of(ecobox.balance, ecobox.load(path))
    assert [problem.split('"')[1] for problem in problems] == culprits


@pytest.mark.parametrize(
    ("row", "biomass"), [("Seal,0,0.1,9,", 0), ("Seal,0,0.1,9,0", 0), ("Seal,0,0.1,9,0.5", None)]
)
@allow_warnings
def test_a_biomass_of_0_is_unknown_only_where_an_ee_can_solve_it(tmp_path, row, biomass):
    diet = "Prey,Cod,Shrimp,Seal\nCod,,,1\nShrimp,1,,\nAlgae,,0.8,\nDetritus,,0.2,\n"
    assert load(tmp_path, basic=BASIC + row, diet=diet).groups["Seal"].biomass == biomass
