"""People's own grids: other units, totals with and without labels, and other layouts."""

import warnings

import pytest
from hypothesis import given, strategies as st
from pytest import approx

import ecobox
from tests.io.grids.test_grids import BASIC, DIET, load
from tests.support import chain, problems_of

TWO_FLEETS = {
    "Trawl": {"landings": {"Cod": 0.3, "Shrimp": 1.25}},
    "Pots": {"landings": {"Cod": 0.1}},
}
AREA = "area_km2,120\n"


def ee_of(model):
    return list(ecobox.balance(model).groups["ee"][:2])


@pytest.mark.parametrize(
    "landings",
    [
        "Group,Trawl,Pots,TotalCatch (t/km²/year),\nCod,0.3,0.1,0.4,\nShrimp,1.25,0,1.25,\n"
        "Total catch,1.55,0.1,1.65,\nTrophic level,2.19,3,2.24,\n",
        "Group,All gears,Trawl,Pots\nCod,0.4,0.3,0.1\nShrimp,1.25,1.25,\n",
        "Group,Trawl (kg/km2/yr),Pots (kg/ha)\nCod,300,1\nShrimp,1250,\n",
        "Group,Trawl g/m2,Pots_kg_km2\nCod,0.3,100\nShrimp,1.25,\n",
        "Table 4. Landings in kg/km²\nGroup,Trawl,Pots\nCod,300,100\nShrimp,1250,\n",
        "Catch (kg/km²),Trawl,Pots\nCod,300,100\nShrimp,1250,\n",
        "Group,Landings (kg/km²),\n,Trawl,Pots\nCod,300,100\nShrimp,1250,\n",
        "Group,Trawl,Pots\n,kg/km²,t/km²\nCod,300,0.1\nShrimp,1250,\n",
        "Group,Trawl,Pots\nCod,300,100\nShrimp,1250,\nAll values are in kg/km²,,\n",
        "Fleet,Group,Value,Unit\nTrawl,Cod,3,kg/ha\nTrawl,Shrimp,12.5,kg/ha\nPots,Cod,1,kg/ha\n",
        "Group,Trawl,Pots,TOTALCATCH (kg/km²)\nCod,300,100,400\nShrimp,1250,,1250\n",
        "Group,Trawl in kg/km²,Pots (t/km?)\nCod,300,0.1\nShrimp,1250,\n",
        "Landings of boats under 5 t (total 5000 t)\nGroup,Trawl,Pots\nCod,0.3,0.1\nShrimp,1.25,\n",
        "Landings in kg/ha and by gear\nGroup,Trawl,Pots\nCod,3,1\nShrimp,12.5,\n",
        "Gear,Cod (kg/ha),Shrimp (kg/ha)\nTrawl,3,12.5\nPots,1,\n",
        "Fleet,Cod,Shrimp\nTrawl,0.3,1.25\nPots,0.1,\n",
        ",Cod,Shrimp,Total\nTrawl (kg/km²),300,1250,1550\nPots,0.1,,0.1\nTotal,0.4,1.25,1.65\n",
        "Gear,Species,Landings (kg/km²)\nTrawl,Cod,300\n,Shrimp,1250\nPots,Cod,100\nTotal,,1650\n",
    ],
)
def test_each_way_to_write_the_landings_gives_the_same_model(tmp_path, landings):
    assert load(tmp_path, landings=landings) == chain(TWO_FLEETS)


@pytest.mark.parametrize(
    "catches",
    [
        ",Trawl,,Pots,\nGroup,Landings,Discards,Landings,Discards\nCod,0.3,0.05,0.1,0.02\n",
        "Group,Landings,,Discards,\n,Trawl,Pots,Trawl,Pots\nCod,0.3,0.1,0.05,0.02\n",
        "Group,Trawl landings,Pots landings,Total landings,Trawl discards,Pots discards,"
        "Total discards,Total\nCod,0.3,0.1,0.4,0.05,0.02,0.07,0.47\n",
        "Group,Trawl landed,Trawl discarded,Pots retained,Pots discarded\nCod,0.3,0.05,0.1,0.02\n",
        "Discards,Group,Fleet,Landings\n0.05,Cod,Trawl,0.3\n0.02,Cod,Pots,0.1\n",
    ],
)
def test_landings_and_discards_in_one_table(tmp_path, catches):
    assert load(tmp_path, landings=catches) == chain(
        {
            "Trawl": {"landings": {"Cod": 0.3}, "discards": {"Cod": 0.05}},
            "Pots": {"landings": {"Cod": 0.1}, "discards": {"Cod": 0.02}},
        }
    )


@pytest.mark.parametrize(
    "basic",
    [
        "Group,Biomass,Production /,Consumption /,Ecotrophic\n"
        "name,(t/km²),biomass,biomass,efficiency",
        "Group,Biomass,Production/biomass,Consumption/biomass,EE\n,B,P/B,Q/B,",
        "Group,Inputs,,,\n,B (g/m²),P/B,Q/B,EE",
        "Group,Biomass (B) (t/km²),P/B (Z),Q/B (annual),EE (0-1)",
    ],
)
def test_headings_on_two_rows_and_with_symbols(tmp_path, basic):
    model = load(tmp_path, basic=f"{basic}\n{BASIC.partition('EE')[2]}")
    assert model.replace(unit="t/km²") == chain()


@pytest.mark.parametrize(
    ("landings", "words"),
    [
        ("Group,Jumlah,Trawl,Pots\nCod,0.4,0.3,0.1\nShrimp,1.25,1.25,\n", '"Jumlah" .* is the sum'),
        ("Group,Trawl,Pots,Both\nCod,0.3,0.1,0.4\nShrimp,1.25,,1.25\n", '"Both" .* is the sum'),
        ("Group,Trawl,Pots\nCod,0.3,0.1\nShrimp,1.25,\nGesamt,1.55,0.1\n", "Gesamt.* is the sum"),
        ("Group,Trawl,Pots,Price\nCod,0.3,0.1,7\nShrimp,1.25,,9\n", '"Price" .* is a price'),
        ("Group,Trawl,Pots\nCod,0.3,0.1\nShrimp,1.25,\nSource,FAO,logs\n", "Source.* no numbers"),
    ],
)
def test_what_is_not_a_fleet_or_a_group_is_left_out_and_named(tmp_path, landings, words):
    with pytest.warns(ecobox.InputWarning, match=words):
        assert load(tmp_path, landings=landings) == chain(TWO_FLEETS)


@pytest.mark.parametrize(
    ("landings", "words"),
    [
        ("Group,Trawl,Pots,Total,Share\nCod,0.31,0.1,0.41,0.7\n", '"Share" .* not included in'),
        ("Group,Trawl (t),Pots\nCod,36,12\n", '"Pots" .* read in the model'),
        ("Group,Trawl,Seine 1000 t\nCod,0.3,0.1\n", '"1000 t" .* part of a fleet'),
    ],
)
def test_a_doubtful_fleet_is_kept_and_named(tmp_path, landings, words):
    with pytest.warns(ecobox.InputWarning, match=words):
        load(tmp_path, landings=landings, Model=AREA)


@pytest.mark.parametrize("label", ["Total (excl. detritus)", "Total living"])
def test_a_subtotal_of_biomass_is_not_detritus(tmp_path, label):
    with pytest.warns(ecobox.InputWarning, match="is the sum"):
        assert load(tmp_path, basic=f"{BASIC}{label},9,,,\n") == chain()


@pytest.mark.parametrize("folder", ["bay_gr", "bay_t", "bay in kg", "bay (t)"])
def test_the_name_of_a_set_of_grids_is_not_a_unit(tmp_path, folder):
    ecobox.save(chain(), tmp_path / folder, to="grids")
    model = ecobox.load(tmp_path / folder)
    assert (model.unit, model.fleets["Trawl"].landings) == ("t/km²", {"Cod": 0.4})


@pytest.mark.parametrize(("name", "to"), [("a.xlsx", None), ("a", "grids")])
def test_saving_warns_of_a_zero_that_will_be_read_as_unknown(tmp_path, name, to):
    model = chain()
    cod = model.groups["Cod"].replace(biomass=0, ee=0.9)
    with pytest.warns(ecobox.InputWarning, match='biomass of 0 of "Cod" will be read as unknown'):
        ecobox.save(model.replace(groups={**model.groups, "Cod": cod}), tmp_path / name, to=to)


def test_rates_per_day_are_converted(tmp_path):
    basic = BASIC.replace("Q/B", "Q/B (%/day)")
    assert load(tmp_path, basic=basic).groups["Cod"].qb == approx(0.03 * 365)


def test_tonnes_need_the_area_and_are_converted_with_it(tmp_path):
    landings = "Group,Trawl (t)\nCod,48\n"
    (problem,) = problems_of(lambda: load(tmp_path, landings=landings))
    assert ('"Trawl (t)"' in problem, "area_km2" in problem) == (True, True)
    expected = chain(settings={"area_km2": 120})
    for area in (AREA, "Area (ha),12000\n", "Key;Value\nArea;120,0 km2\n"):
        assert load(tmp_path, landings=landings, Model=area) == expected


def test_a_whole_model_in_tonnes(tmp_path):
    basic = "Group,Biomass (tonnes),P/B,Q/B\nCod,240,0.5,3\nShrimp,600,2,10\n"
    basic += "Algae,240,50,\nDetritus,2400,,\n"
    landings = "Group,Trawl\nCod,48\n"
    without_area = load(tmp_path, basic=basic, landings=landings)
    assert (without_area.unit, ee_of(without_area)) == ("tonnes", approx([0.4, 0.6]))
    assert load(tmp_path, basic=basic, landings=landings, Model=AREA) == chain(
        settings={"area_km2": 120}
    )


def test_a_price_per_kilogram_becomes_one_per_tonne(tmp_path):
    model = load(tmp_path, Prices="Group,Trawl (EUR/kg)\nCod,2.5\n")
    assert model.fleets["Trawl"].prices == {"Cod": 2500}


@pytest.mark.parametrize(
    "name", ["All other gears", "Total nets", "Seine 50%", "Gillnet (50 mm)", "Fleet G"]
)
def test_a_fleet_is_not_a_total_or_a_unit_because_of_its_name(tmp_path, name):
    landings = f"Group,Trawl,{name},Total\nCod,0.2,,0.2\nShrimp,0.3,2.6,2.9\n"
    assert load(tmp_path, landings=landings).fleets[name].landings == {"Shrimp": 2.6}


def test_a_group_is_not_a_total_because_of_its_name(tmp_path):
    name = "Total zooplankton"
    model = load(tmp_path, BASIC.replace("Shrimp", name), DIET.replace("Shrimp", name))
    assert (list(model.groups)[1], ee_of(model)) == (name, approx([0.4, 0.6]))


@pytest.mark.parametrize(
    ("landings", "words"),
    [
        ("Group,Trawl,Pots,Gesamt\nCod,0.3,0.1,0.4\nShrimp,1.25,,1.25\n", '"Gesamt" .* is the sum'),
        ("Group,Trawl,Pots,Total\nCod,0.3,0.1,0.9\nShrimp,1.25,,1.25\n", '"Total" .* not the sum'),
        ("Group,Trawl,Pots\nCod,0.3,0.1\nShrimp,1.25,\n,1.55,0.1\n", "line 4 .* is the sum"),
    ],
)
def test_a_doubtful_total_is_left_out_with_a_warning(tmp_path, landings, words):
    with pytest.warns(ecobox.InputWarning, match=words):
        assert load(tmp_path, landings=landings) == chain(TWO_FLEETS)


def test_a_column_named_total_with_catches_of_its_own_is_a_fleet(tmp_path):
    with pytest.warns(ecobox.InputWarning, match="named like a total, but is not the sum"):
        model = load(tmp_path, landings="Group,Trawl,Total\nCod,0.3,\nShrimp,,0.1\n")
    assert model.fleets["Total"].landings == {"Shrimp": 0.1}


def test_ewe_s_catch_grid_includes_the_dead_discards(tmp_path):
    load(
        tmp_path,
        Discards="Group,Trawl\nCod,0.2\n",
        **{"Discard mortality": "Group,Trawl\nCod,0.5\n"},
    )
    (tmp_path / "Chain-Catch.csv").write_text("Group,Trawl,TotalCatch\nCod,0.5,0.5\n")
    with_landings = ecobox.load(tmp_path)
    (tmp_path / "Chain-Landings.csv").unlink()
    with pytest.warns(ecobox.InputWarning, match="landings plus dead discards"):
        assert ecobox.load(tmp_path) == with_landings
    assert with_landings.fleets["Trawl"].landings == {"Cod": 0.4}


def test_a_catch_grid_that_contradicts_the_landings_is_named(tmp_path):
    with pytest.warns(
        ecobox.InputWarning, match='not the landings plus the dead discards for "Cod"'
    ):
        assert load(tmp_path, Catch="Group,Trawl\nCod,0.9\n") == chain()


def test_upper_limits_in_a_diet_give_one_warning(tmp_path):
    diet = "Prey,Cod,Shrimp\nCod,< 0.01,\nShrimp,1,<0.002\nAlgae,,0.8\nDetritus,,0.2\n"
    with pytest.warns(ecobox.InputWarning, match="2 cells with only an upper limit") as caught:
        web = ecobox.balance(load(tmp_path, diet=diet))
    assert len(caught) == 1
    assert web.model.groups["Cod"].diet == approx({"Cod": 0.005 / 1.005, "Shrimp": 1 / 1.005})


def test_an_unknown_unit_of_a_fleet_is_named(tmp_path):
    with pytest.warns(ecobox.InputWarning, match='"quintals" .* is not a unit that ecobox knows'):
        load(tmp_path, landings="Group,Trawl (quintals),Pots (t/km2)\nCod,0.4,0.1\n")


def test_a_column_of_years_named_y_is_not_a_catch(tmp_path):
    basic = BASIC.replace("EE", "Y").replace(",\n", ",2019\n")
    with pytest.warns(ecobox.InputWarning, match='"Y" .* several meanings'):
        assert load(tmp_path, basic=basic) == chain()


def test_a_diet_keeps_its_sources(tmp_path):
    diet = "predator,prey,percent,source\nCod,Shrimp,100,Cruise\n"
    diet += "Shrimp,Algae,80,Tank\nShrimp,Detritus,20,\n"
    shrimp = load(tmp_path, diet=diet).groups["Shrimp"].diet
    assert [getattr(share, "source", None) for share in shrimp.values()] == ["Tank", None]


def test_a_column_of_remarks_without_a_heading_is_named(tmp_path):
    with pytest.warns(ecobox.InputWarning, match="column 3 of Chain-Landings.csv was not read"):
        assert (
            load(tmp_path, landings="Group,Trawl,\nCod,0.4,from logbooks\nShrimp,0,\n") == chain()
        )


# The size of each unit in t/km², for an area of 120 km². None marks a unit that must be refused.
AMOUNTS = {
    "t/km²": 1,
    "kg/ha": 0.1,
    "g m-2": 1,
    "kg/km2": 1e-3,
    "tonnes": 1 / 120,
    "1000 t": 1e3 / 120,
}
AMOUNTS |= {"lb/acre": 0.45359237e-3 / 4046.8564224e-6}
CATCHES = AMOUNTS | {"kg/km²/day": 0.365, "ind/km2": None, "g C/m2": None}
RATES = {"/year": 1, "d-1": 365, "per month": 12, "% per day": 3.65, "cm": None}


@given(
    biomass=st.sampled_from(list(AMOUNTS)),
    rates=st.tuples(*[st.sampled_from(list(RATES))] * 2),
    catches=st.tuples(*[st.sampled_from(list(CATCHES))] * 2),
    summary=st.sampled_from(
        [None, ("Total", 1), ("", 1), ("Gesamt", 1), ("Mean", 0), ("Promedio", 0)]
    ),
    fleets_in_rows=st.booleans(),
)
def test_restated_grids_give_the_same_balance_or_name_the_column(
    tmp_path_factory, biomass, rates, catches, summary, fleets_in_rows
):
    def restate(names, units, sizes, numbers):
        rows = [[x and x / (sizes[i] or 1) for i, x in enumerate(row)] for row in numbers.values()]
        columns = [list(filter(None, column)) for column in zip(*rows, strict=True)]
        labelled = [[name, *row] for name, row in zip(numbers, rows, strict=True)]
        if summary:
            labelled.append(
                [summary[0], *(sum(c) / (1 if summary[1] else len(c)) for c in columns)]
            )
        headings = [f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]
        refused.extend(h for h, size in zip(headings, sizes, strict=True) if size is None)
        return [["", *headings], *labelled]

    def as_csv(rows):
        return "\n".join(",".join(str(cell or "") for cell in row) for row in rows)

    refused = []
    basic = restate(
        ["B", "P/B", "Q/B"],
        [biomass, *rates],
        [AMOUNTS[biomass], *map(RATES.get, rates)],
        {"Cod": [2, 0.5, 3], "Shrimp": [5, 2, 10], "Algae": [2, 50, 0], "Detritus": [20, 0, 0]},
    )
    landings = restate(
        ["Trawl", "Pots"],
        catches,
        list(map(CATCHES.get, catches)),
        {"Cod": [0.27, 0.13], "Shrimp": [1.25, 0.5]},
    )
    landings = (
        [
            ["Fleet", *row[1:]] if i == 0 else row
            for i, row in enumerate(zip(*landings, strict=True))
        ]
        if fleets_in_rows
        else landings
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        files = {"basic": as_csv(basic), "landings": as_csv(landings), "Model": AREA}
        if refused:
            problems = " ".join(
                problems_of(lambda: load(tmp_path_factory.mktemp("grids"), **files))
            )
            assert all(heading in problems for heading in refused)
        else:
            model = load(tmp_path_factory.mktemp("grids"), **files)
            # Cod lose 0.4 of a production of 1. Shrimp lose 6 + 1.75 of 10.
            assert (len(model.groups), ee_of(model)) == (4, approx([0.4, 0.775]))
