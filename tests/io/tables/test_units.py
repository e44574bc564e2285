"""Expected factors are the legal definitions: 1 lb = 0.45359237 kg, 1 nmi = 1.852 km, and so on."""

import subprocess
import sys

import pytest
from pytest import approx

import ecobox
from ecobox.io.tables.units.conversion import MissingAreaError, UnitError, find_conversion
from tests.support import ROOT, chain

FACTORS = {
    "kg": {
        1: "kgs|Kilogrammes|kg wet|kg/haul|in kg|KG|kg 2010-19",
        1e3: "t|tonnes|tons|mt|MT|metric tons|t ww|10^3 kg|Mg",
        1e6: "1000 t|'000 t|t x 1000|10³ t|thousand tonnes|kt",
        0.45359237: "lb|lbs|pounds",
        0.45359237 / 16: "oz",
        907.18474: "short tons",
        1e-6: "mg",
    },
    "cm": {
        0.1: "mm TL|in mm|millimetres",
        2.54: "in|inches|in TL",
        30.48: "feet",
        1: "total length",
    },
    "knots": {
        1: "kt|kts|nm/h",
        1 / 1.852: "km/hr|kph",
        3.6 / 1.852: "m s-1|ms-1",
        1.609344 / 1.852: "mph",
    },
    "years": {7 / 365: "weeks", 1 / 12: "month", 1 / 365: "d", 1: "yr|a"},
    "/year": {
        1: "yr-1|1/y|y⁻¹|year|annual|a-1",
        365: "/day|daily|g/g/d",
        3.65: "% body weight per day",
    },
    "t/km²/year": {
        1: "t/km^2/year|t·km−2·year−1|g/m2|tkm-2|t_km2|t/(km² yr)|tonnes per square kilometre",
        0.1: "kg/ha",
        0.365: "kg/km2/day",
        10: "kg/100 m2",
        1 / 1.852**2: "t/nm2",
        1 / 120: "t|tonnes per year",
    },
    "g C/m²/year": {1: "gC/m2|tC/km2", 0.365: "mg C m-2 d-1"},
    "": {0.01: "%|per cent", 1: "proportion|0-1|-", 1000: "thousands"},
}


@pytest.mark.parametrize(
    ("stated", "wanted", "factor"),
    [
        (stated, wanted, factor)
        for wanted, sizes in FACTORS.items()
        for factor, spellings in sizes.items()
        for stated in spellings.split("|")
    ],
)
def test_a_unit_is_converted(stated, wanted, factor):
    assert find_conversion(stated, wanted, area_km2=120).apply(7) == approx(7 * factor, rel=1e-12)


@pytest.mark.parametrize(
    ("stated", "number", "celsius"),
    [
        ("deg F", 68, 20),
        ("°F", 32, 0),
        ("K", 293.15, 20),
        ("degrees Celsius", 20, 20),
        ("oC", 5, 5),
    ],
)
def test_a_temperature_is_converted(stated, number, celsius):
    assert find_conversion(stated, "°C").apply(number) == approx(celsius, abs=1e-9)


@pytest.mark.parametrize(
    ("stated", "wanted"),
    [
        *[
            (unit, "kg")
            for unit in ("kg/h", "g/g", "n", "g dry", "quintals", "Mt", "%", "pt", "degF")
        ],
        ("gC/m2", "t/km²"),
        ("kg/m", "t/km²"),
        ("M", "cm"),
        ("2000 lb", "kg"),
        ("m", "years"),
        ("%", "/year"),
        ("1000 days", ""),
        ("5 cm", "cm"),
        ("surface", "°C"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(stated, wanted):
    with pytest.raises(UnitError):
        find_conversion(stated, wanted, area_km2=120)


def test_tonnes_need_an_area():
    with pytest.raises(MissingAreaError):
        find_conversion("t", "t/km²/year")


def test_pint_is_not_loaded_for_the_usual_units(tmp_path):
    ecobox.save(chain(), tmp_path / "grids", to="grids")
    ecobox.save(chain(), tmp_path / "rpath", to="rpath")
    code = (
        "import sys, ecobox; ecobox.load(sys.argv[1]); ecobox.load(sys.argv[2]); "
        "ecobox.load_data('scenarios/data/bream_lengths.csv', 'catch_curve'); "
        "sys.exit('pint' in sys.modules)"
    )
    folders = [tmp_path / "grids", tmp_path / "rpath"]
    assert subprocess.run([sys.executable, "-c", code, *folders], cwd=ROOT).returncode == 0
