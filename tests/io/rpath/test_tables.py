"""Headings, units, totals and names in Rpath's files. An unexpected warning fails a test."""

import random
import re

import numpy as np
import pytest
from pytest import approx

import ecobox
from tests.io.rpath.pond import DIET, MODEL, PEDIGREE, STANZA_GROUPS, STANZAS, split, write_set
from tests.support import allow_warnings, problems_of


@pytest.fixture
def load(tmp_path):
    return lambda **tables: ecobox.load(write_set(tmp_path, **tables))


def assert_pond(model, pike="Pike", roach="Roach"):
    assert (len(model.groups), len(model.fleets)) == (4, 2)
    assert list(ecobox.balance(model).groups.ee[[pike, roach]]) == approx([0.3, 0.55])
    assert model.groups[roach].diet_import == approx(0.1)


def restate(text, heading, new, factor):
    header, *rows = split(text)
    column = header.index(heading)
    header[column] = new
    for row in rows:
        row[column] = row[column] if row[column] == "NA" else float(row[column]) * factor
    return [header, *rows]


def test_a_set_as_r_writes_it_gives_no_warning(load, tmp_path):
    def as_r_writes(text):
        return [[i or "", i or "X", *row] for i, row in enumerate(split(text))]

    tables = {"model": MODEL, "diet": DIET, "pedigree": PEDIGREE}
    tables |= {"stanzas": STANZAS, "stanza_groups": STANZA_GROUPS}
    plain = load(**tables, Fish="age,WageS,QageS,Survive,B,Q,NageS\n0,0,0,1,0,0,12.5")
    assert list(plain.stanzas) == ["Fish"]
    assert plain.groups["Roach"].pedigree["catch"] == approx((1 * 0.2 + 2 * 0.8) / 3)
    assert load(**{role: as_r_writes(text) for role, text in tables.items()}) == plain


NAMES = ["Total", "Import", "import", "NA", "Seine 50%", "12", "1", "Cod (t)", "All other", "Mean"]
NAMES += ["B", "PB", "Type", "TL", "X", "Biomass (kg)", "Discards", "Year"]


@pytest.mark.parametrize("old", ["Pike", "Mud", "Rods"])
def test_a_name_is_a_name(load, old):
    for name in NAMES:
        texts = {"model": MODEL, "diet": DIET, "pedigree": PEDIGREE}
        model = load(**{role: text.replace(old, name) for role, text in texts.items()})
        assert name in (model.fleets if old == "Rods" else model.groups)
        assert model.groups["Roach"].pedigree["catch"] == approx(0.6), name
        assert_pond(model, pike=name if old == "Pike" else "Pike")


@pytest.mark.parametrize("name", ["Seine 50%", "12", "Cod (t)", "NA"])
def test_headings_as_read_csv_changes_them(load, name):
    def rename(text):
        header, *rows = split(text.replace("Rods", name).replace("Pike", f"{name} b"))
        return [[re.sub(r"^(?=\d)", "X", re.sub(r"\W", ".", cell)) for cell in header], *rows]

    assert_pond(load(model=rename(MODEL), diet=rename(DIET)), pike=f"{name} b")


@allow_warnings
def test_columns_in_any_order(load):
    def shuffle(text):
        columns = list(zip(*split(text), strict=True))
        return list(zip(*generator.sample(columns, len(columns)), strict=True))

    tables = {"model": MODEL, "diet": DIET, "pedigree": PEDIGREE}
    tables |= {"stanzas": STANZAS, "stanza_groups": STANZA_GROUPS}
    generator, plain = random.Random(1), load(**tables)
    for _ in range(10):
        assert load(**{role: shuffle(text) for role, text in tables.items()}) == plain


@pytest.mark.parametrize(
    ("heading", "new", "factor"),
    [
        ("Nets", "Nets (kg/ha/year)", 10),
        ("Rods.disc", "Rods.disc (kg/km2)", 1000),
        ("Rods.disc", "Rods (discards, kg/km2)", 1000),
        ("Nets", "F_Nets (kg/ha)", 10),
        ("Nets", "Landings (Nets)", 1),
        ("PB", "PB (/day)", 1 / 365),
        ("Unassim", "Unassim (%)", 100),
        ("Mud", "Mud (%)", 100),
    ],
)
def test_a_unit_is_converted(load, heading, new, factor):
    model = load(model=restate(MODEL, heading, new, factor))
    assert_pond(model)
    assert model.groups["Pike"].unassimilated == approx(0.2)
    assert model.groups["Pike"].detritus_fate == approx({"Mud": 1})


def test_the_biomass_gives_the_model_its_unit(load):
    text = MODEL.replace("Biomass", "Biomass (kg/ha)")
    model = load(model=restate(text, "Nets", "Nets (t/km²)", 0.1))
    assert_pond(model)
    assert (model.unit, model.groups["Pike"].biomass) == ("kg/ha", 4)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (",Nets,", ",Nets (tonnes),", "hold no area"),
        (",Nets,", ",Nets (boxes),", "not a unit"),
        (",PB,", ",PB (kg),", "cannot be converted"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(load, old, new, expected):
    (problem,) = problems_of(load, model=MODEL.replace(old, new))
    assert new.strip(",") in problem
    assert expected in problem


def test_a_diet_in_percent_and_with_totals(load):
    assert_pond(load(diet=restate(DIET, "Roach", "Roach (%)", 100)))
    assert_pond(load(diet=DIET + "Sum,1,1,0"))
    with pytest.warns(ecobox.InputWarning, match="line 7 .* is the sum of the others"):
        assert_pond(load(diet=DIET + ",1,1,0"))


def test_an_upper_limit_in_a_diet(load):
    with pytest.warns(ecobox.InputWarning, match="only an upper limit"):
        diet = load(diet=DIET.replace("Pike,NA", "Pike,< 0.01")).groups["Pike"].diet
    assert diet == approx({"Pike": 0.005 / 1.005, "Roach": 1 / 1.005})


@pytest.mark.parametrize("start", ["Total,", ",", "Whole pond,", "Total,0", "Sum,9"])
def test_a_row_that_adds_up_is_no_group(load, start):
    with pytest.warns(ecobox.InputWarning, match="line 8 .* is the sum of the others"):
        assert_pond(load(model=MODEL + f"{start},51,,,,,,,,,1.5,2,0,0.1"))


@pytest.mark.parametrize("headings", ["Mud,Nets,Rods,Nets.disc,Rods.disc", "Fate,F1,F2,D1,D2"])
def test_a_spare_column_is_left_out(load, headings):
    header, *rows = split(MODEL.replace("Mud,Nets,Rods,Nets.disc,Rods.disc", headings))
    with pytest.warns(ecobox.InputWarning, match='"Trial" of pond_model.csv was not read'):
        assert_pond(load(model=[[*header, "Trial"], *([*row, 0.7] for row in rows)]))


def test_a_column_in_another_fleet_s_place_is_pointed_out(load):
    with pytest.warns(ecobox.InputWarning, match='"Rods" .* landings column for "Nets"'):
        assert_pond(load(model=MODEL.replace("Mud,Nets,Rods", "Mud,Rods,Other")))


@pytest.mark.parametrize("rates", ["0.5,2,NA,NA", "NA,2,NA,0.25"])
def test_the_age_structure_follows_z_and_the_balance_pb(load, rates):
    tables = {"model": MODEL.replace("0.5,2,NA,NA", rates), "stanza_groups": STANZA_GROUPS}
    with pytest.warns(
        ecobox.InputWarning, match="PB is 0.5 but its Z is 0.8.*through time uses PB"
    ):
        model = load(**tables, stanzas=STANZAS.replace("0.5,TRUE", "0.8,TRUE"))
    with pytest.warns(ecobox.EcoboxWarning, match="kept as entered"):
        groups = ecobox.balance(model).groups
    ages, d = np.arange(600), 0.66667
    numbers = np.exp(-(2 * np.minimum(ages, 24) + 0.8 * np.maximum(ages - 24, 0)) / 12)
    weight = (1 - np.exp(-0.4 * 3 / 12 * (1 - d) * ages)) ** (1 / (1 - d))
    mass, food = ((x[:24].sum() / x[24:].sum()) for x in (numbers * weight, numbers * weight**d))
    assert groups.biomass["Roach"] == approx(4 * mass, rel=1e-4)
    assert groups.qb["Roach"] == approx(2 * food / mass, rel=1e-4)
    assert groups.ee["Pike"] == approx(0.3)
