"""The equations that users are shown say what the code computes."""

import inspect
import math
import re
from textwrap import indent

import numpy as np
import pytest
from pytest import approx

from ecobox import estimators as e
from ecobox.estimators.registry import METHODS, methods_for
from tests.support import ROOT, allow_warnings

FUNCTIONS = {"log10": math.log10, "ln": math.log, "exp": math.exp, "max": max}
INVERSES = {"log10": lambda x: 10**x, "ln": math.exp, None: float}
EMPIRICAL = [
    *("palomares1989", "caddy1986", "jarre1991", "palomares1998", "palomares1998_z", "pauly1990"),
    *("pauly1980", "pauly1980_weight", "then2015", "then2015_growth", "hoenig1983", "hamel2022"),
    "lorenzen1996",
]
OTHER_CLOSED_FORMS = [
    *("weight_at_age", "growth_rate", "age_at_weight", "weight_at_length", "length_at_weight"),
    *("weight_at_mean_length", "conversion_efficiency", "qb_at_weight", "maintenance_ration"),
    *("trophic_efficiency", "aspect_ratio", "palomares1989_q10", "gill_area", "beverton_holt"),
    *("beverton_holt_age", "lorenzen1996_survival", "swept_area_f", "biomass_from_catch"),
]
# Each input is drawn from its range here, or else from 1 to 3.
RANGES = {
    "w_inf": (1000, 50_000),
    "weight": (80, 900),
    "l_inf": (40, 120),
    "mean_length": (10, 30),
    "mean_age": (4, 9),
    "t_max": (3, 60),
    "t0": (-1, 0),
    "temperature": (6, 30),
    **dict.fromkeys(["k", "beta", "k1_max", "retained", "peduncle_ratio"], (0.1, 0.9)),
}
FLAGS = ("herbivore", "detritivore", "predator", "schooling")


def equation_of(name):
    return METHODS[name].description.equation


def evaluate(equation, inputs):
    """Run the printed lines in turn, and return the quantity that the last one gives."""
    known, value = dict(inputs), None
    for line in re.sub(r"\n +", " ", equation).splitlines():
        formula, _, remark = re.sub(r", (?![^(]*\))", ";", line, count=1).partition(";")
        if (choice := re.fullmatch(r"if (\w+) is (\w+)", remark)) and known[choice[1]] != choice[2]:
            continue
        known |= {name: float(number) for name, number in re.findall(r"(\w+) = (\S+)", remark)}
        left, right = formula.split(" = ")
        logarithm, symbol = re.fullmatch(r"(?:(log10|ln)\()?([\w/]+)\)?", left).groups()
        value = INVERSES[logarithm](eval(right.replace("^", "**"), dict(FUNCTIONS), known))
        known[symbol] = value
    return value


@pytest.mark.parametrize("name", METHODS)
def test_every_method_shows_an_equation_in_its_required_inputs(name):
    equation = equation_of(name)
    assert " = " in equation
    assert indent(equation, "    ") in inspect.getdoc(METHODS[name].function)
    assert indent(equation, "    ") in (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    required = {item.name for item in METHODS[name].missing_inputs(()) if item.is_number}
    assert required <= set(re.findall(r"\w+", equation))


@pytest.mark.parametrize("name", e.__all__)
def test_no_logarithm_lacks_its_base(name):
    assert re.findall(r"(?i)\b(?:log|lg)\b", getattr(e, name).__doc__) == []


@pytest.mark.parametrize("name", EMPIRICAL + OTHER_CLOSED_FORMS)
@allow_warnings
def test_the_printed_equation_gives_the_function_s_value(name):
    method, random = METHODS[name], np.random.default_rng(0)
    for flag in (None, *FLAGS):
        inputs = {
            key: float(key == flag) if key in FLAGS else random.uniform(*RANGES.get(key, (1, 3)))
            for key, item in method.inputs.items()
            if item.is_number
        }
        for choice in [{"taxa": "fish"}, {"taxa": "all"}] if "taxa" in method.inputs else [{}]:
            expected = evaluate(equation_of(name), inputs | choice)
            assert method.function(**inputs, **choice) == approx(expected, rel=1e-10)


def test_every_equation_for_qb_or_m_is_evaluated_unless_it_is_a_fit_or_an_integral():
    for method in methods_for("qb") + methods_for("m"):
        is_closed = not re.search(r"(integral|sum|mean|pauly1986)\(", equation_of(method.name))
        assert is_closed == (method.name in EMPIRICAL)


def test_the_printed_curves_of_lorenzen_are_those_used():
    lines = equation_of("lorenzen1996_curve").splitlines()[1:]
    assert len(set(lines)) == 13
    for line in lines:
        system_and_zone = line.partition(", for ")[2].split(", ")
        assert e.lorenzen1996(50, *system_and_zone) == approx(evaluate(line, {"W": 50}))
