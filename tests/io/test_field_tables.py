import json
import math
import warnings
from pathlib import Path

import pytest
from hypothesis import given, strategies as st
from pytest import approx

import ecobox
from tests.support import problems_of

YEARS = "year,catch,effort\n2001,40,100\n2002,61.5,200\n2003,72,310\n2004,64,420\n2005,51,500\n"


def load(folder, text, method):
    (folder / "data.csv").write_text(text, encoding="utf-8")
    return ecobox.load_data(folder / "data.csv", method)


@pytest.mark.parametrize(
    "header",
    [
        "catch (tonnes),hours,speed_knots,width_m",
        "catch_tonnes,Duration [h],Speed (kt),Width (metres)",
        "CatchTonnes,duration,speed,wing spread",
        '"Catch, t",hours,speed,width',
        "catch（t）,hours,speed,width",
        '"catch (t, tonnes)",hours,speed,width',
        "catch..t.,hours,speed,width",
        "Catch,Duration,Speed,Width\nt,h,knots,m",
        "t,h,knots,m\nCatch,Duration,Speed,Width",
    ],
)
def test_hauls_in_tonnes(tmp_path, header):
    hauls = load(tmp_path, f"{header}\n0.4,1,3,10\n0.6,1,3,10\n", "swept_area_biomass")
    # 0.5 t from 3 × 1.852 km × 0.01 km.
    result = ecobox.estimators.estimate("swept_area_biomass", data=hauls, retained=1)
    assert result.value == approx(0.5 / 0.05556)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Linf (mm TL),K,Temperature", "500,0.3,20"),
        ('"L∞ (TL, mm)",K (/month),T (°F)', "500,0.025,68"),
        ("l_inf_m,k (yr-1),temp (K)", "0.5,0.3,293.15"),
    ],
)
def test_species_in_other_units(tmp_path, header, row):
    species = load(tmp_path, f"species,{header}\nBream,{row}\n", "pauly1980")
    logs = -0.279 * math.log10(50) + 0.6543 * math.log10(0.3) + 0.4634 * math.log10(20)
    table = ecobox.estimators.estimate_table("pauly1980", species)
    assert table["pauly1980"][0] == approx(10 ** (logs - 0.0066))


@pytest.mark.parametrize("heading", ["catch (kg/h)", "catch (quintals)", "catch (numbers)"])
def test_a_unit_that_does_not_fit_is_refused_by_its_column(tmp_path, heading):
    text = f"{heading},hours\n4,1\n6,1\n"
    assert f'the column "{heading}"' in problems_of(load, tmp_path, text, "swept_area_biomass")[0]


@pytest.mark.parametrize(
    ("columns", "values", "absent"),
    [
        ("a,b", "0.019,3.01", "aspect_ratio"),
        ("A,B", "0.019,3.01", "aspect_ratio"),
        ("a,k", "1.5,0.3", "aspect_ratio"),
        ("t,k", "3,0.3", "temperature"),
        ("d,k", "35,0.3", "detritivore"),
        ("H,k", "1,0.3", "herbivore"),
    ],
)
def test_a_letter_with_another_meaning_is_not_an_input(tmp_path, columns, values, absent):
    with pytest.warns(ecobox.InputWarning, match=f'"{columns[0]}" .* several meanings'):
        assert absent not in load(tmp_path, f"Species,Winf,{columns}\nBream,2780,{values}\n", "qb")


def test_a_paper_s_symbol_with_likely_values_is_read_with_a_warning(tmp_path):
    with pytest.warns(ecobox.InputWarning, match='"A" of data.csv was read as aspect_ratio'):
        assert load(tmp_path, "Species,Winf,A\nBream,2780,1.7\n", "qb")["aspect_ratio"] == [1.7]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (",288.5,1530", "is the sum"),
        ("Total 2001-05,288.5,1530", "is the sum"),
        ("10015,288.5,1530", "is the sum"),
        ("合计,288.5,1530", "is the sum"),
        ("2001-05,288.5,1530", "is the sum"),
        ("2001-2005,58,306", "is the mean"),
        ("Mean,57.7,306", "is the mean"),
        ("2003,57.7,306", "is the mean"),
        ("SD,12.4,162", "is named as a summary"),
        ("Forecast,50,600", "has no year"),
    ],
)
def test_a_summary_row_is_not_a_year(cli, row, reason):
    def run(text):
        Path("data.csv").write_text(text, encoding="utf-8")
        return cli("yield", "curve", "data.csv", "samples=0", "--format", "csv")

    plain, extended = run(YEARS), run(YEARS + row)
    assert (extended.status, extended.out) == (0, plain.out)
    assert "line 7 of data.csv" in extended.err
    assert f"it {reason}" in extended.err


@pytest.mark.parametrize("label", ["R2", "", "SE", "All Saints", "Extra"])
def test_a_haul_with_an_odd_label_is_data(tmp_path, label):
    text = f"haul,catch,hours,speed\n1,40,1,3\n2,60,1,3\nNE,55,1,3\n{label},900,1,3\n"
    assert load(tmp_path, text, "swept_area_biomass")["catch_kg"] == [40, 60, 55, 900]


@pytest.mark.parametrize("footer", ["Jumlah,157,3,3", "Jumlah,157,3,9\nRata-rata,52.3,1,3"])
def test_summaries_in_any_language_are_not_hauls(tmp_path, footer):
    text = f"haul,catch,hours,speed\nA,41,1,3\nB,60,1,3\nC,56,1,3\n{footer}\n"
    with pytest.warns(ecobox.InputWarning, match="of the others"):
        assert load(tmp_path, text, "swept_area_biomass")["catch_kg"] == [41, 60, 56]


@pytest.mark.parametrize("title", ["Catch in tonnes", "Units: tonnes", "All in metric tons, 2019"])
def test_a_title_gives_the_unit_of_the_catch(tmp_path, title):
    with pytest.warns(ecobox.InputWarning, match="as a title says"):
        hauls = load(tmp_path, f"{title}\ncatch,hours\n0.4,1\n0.6,1\n", "swept_area_biomass")
    assert hauls["catch_kg"] == [400, 600]


def test_the_unit_of_a_number_in_a_title_is_not_the_table_s(tmp_path):
    text = "Mesh size in mm: 40\ncatch,width\n4,10\n6,12\n"
    assert load(tmp_path, text, "swept_area_biomass")["width_m"] == [10, 12]


@pytest.mark.parametrize("heading", ["catch (kg/day)", "catch per day", "catch (t/boat)"])
def test_a_catch_per_effort_is_not_fitted_as_the_catch(cli, heading):
    Path("data.csv").write_text(YEARS.replace("catch", heading), encoding="utf-8")
    result = cli("yield", "curve", "data.csv")
    assert (result.status, "multiply it by the effort" in result.err) == (2, True)


def test_a_last_year_that_happens_to_be_the_sum_is_data(cli):
    Path("data.csv").write_text("year,catch,effort\n2001,15,100\n2002,25,200\n2003,40,300\n")
    rows = json.loads(cli("inspect", "data.csv", "--format", "json").out)
    assert [row["meaning"] for row in rows if row["part"] != "column"] == [
        "catch and effort (3 rows)"
    ]


def test_a_short_coincidence_is_kept_and_named(tmp_path):
    with pytest.warns(ecobox.InputWarning, match="line 4 .* is the sum .* read as data"):
        assert load(tmp_path, "weight\n1\n2\n3\n", "lorenzen1996_sample") == {"weight": [1, 2, 3]}


def test_a_unit_in_a_title_or_in_a_column_of_its_own(tmp_path):
    with pytest.warns(ecobox.InputWarning, match="was read in kg, as a title says"):
        fish = load(tmp_path, "Weights in kg\nweight,count\n1,10\n2,5\n", "lorenzen1996_sample")
    assert fish["weight"] == [1000, 2000]
    assert load(tmp_path, "weight,unit\n1,kg\n2,kg\n", "lorenzen1996_sample")["weight"] == [
        1000,
        2000,
    ]
    text = "species,Linf,K,temperature,unit\nBream,500,0.3,20,mm\n"
    assert 'the column "unit"' in problems_of(load, tmp_path, text, "pauly1980")[0]


def test_an_unused_column_of_samples_is_named(tmp_path):
    with pytest.warns(ecobox.InputWarning, match='the column "sex" of data.csv was not read'):
        load(tmp_path, "length,sex,count\n10,f,5\n10,m,9\n12,f,3\n", "catch_curve")


def test_a_total_of_diets_is_neither_a_prey_nor_a_species(tmp_path):
    text = "species,fish,worms,All other,Total\nCod,80,15,5,100\nDab,10,70,20,100\n"
    with pytest.warns(ecobox.InputWarning, match="is the mean"):
        diets = load(tmp_path, text + "Average,45,42.5,12.5,100\n", "diet_overlap")
    assert diets == {
        "species": ["Cod", "Dab"],
        "fish": [80, 10],
        "worms": [15, 70],
        "All other": [5, 20],
    }


@pytest.mark.parametrize(
    "name", ["bream_lengths", "java_sea", "ponyfish_hauls", "ponyfish_stomachs", "hind_feeding"]
)
def test_a_clean_file_gives_no_warning(cli, name):
    result = cli("inspect", ecobox.example_path().parent / "data" / f"{name}.csv")
    assert (result.status, result.err, "Not read" in result.out) == (0, "", False)


# The size of each unit in the estimator's own. None marks a unit that must be refused.
UNITS = {
    "catch": {"kg": 1, "t": 1e3, "lbs": 0.45359237, "grams": 1e-3, "kg/h": None, "boxes": None},
    "duration": {"h": 1, "mins": 1 / 60, "seconds": 1 / 3600, "m": None},
    "speed": {"knots": 1, "km/h": 1 / 1.852, "m s-1": 3.6 / 1.852, "rpm": None},
    "width": {"m": 1, "ft": 0.3048, "cm": 0.01, "fathoms": 1.8288, "m2": None},
}
SUMMARIES = [None, ("Total", 1), ("", 1), ("Summe", 1), ("Mean", 0), ("Moyenne", 0), ("", 0)]


@given(
    random=st.randoms(use_true_random=True),
    units=st.tuples(*(st.sampled_from(list(sizes)) for sizes in UNITS.values())),
    form=st.sampled_from(["{} ({})", "{} [{}]", "{}, {}"]),
    summary=st.sampled_from(SUMMARIES),
    is_labelled=st.booleans(),
)
def test_a_restated_table_gives_the_same_hauls_or_names_the_column(
    tmp_path_factory, random, units, form, summary, is_labelled
):
    hauls = [[round(random.uniform(1, 90), 2) for _ in UNITS] for _ in range(random.randint(3, 9))]
    sizes = [UNITS[name][unit] for name, unit in zip(UNITS, units, strict=True)]
    header = ["haul", *(form.format(*pair) for pair in zip(UNITS, units, strict=True))]
    restated = [[x / (size or 1) for x, size in zip(row, sizes, strict=True)] for row in hauls]
    rows = [[f"H{number}", *row] for number, row in enumerate(restated)]
    if summary:
        divisor = 1 if summary[1] else len(rows)
        rows.append([summary[0], *(sum(c) / divisor for c in zip(*restated, strict=True))])
    order = random.sample(range(not is_labelled, 5), 4 + is_labelled)
    text = "\n".join("\t".join(str(row[i]) for i in order) for row in [header, *rows])
    refused = [heading for heading, size in zip(header[1:], sizes, strict=True) if size is None]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = load(tmp_path_factory.mktemp("hauls"), text, "swept_area_biomass")
        except ecobox.EcoboxError as error:
            assert refused
            assert any(heading in str(error) for heading in refused)  # noqa: PT017
            return
    told = " ".join(str(warning.message) for warning in caught)
    keys = ("catch_kg", "hours", "speed_knots", "width_m")
    for key, heading, expected in zip(keys, header[1:], zip(*hauls, strict=True), strict=True):
        if heading in refused:
            assert (key in found, heading in told) == (False, True)
        else:
            assert found[key] == approx(expected)
