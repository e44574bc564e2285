"""The Pope's surface tab: the yield of two species, with a slider for each coefficient."""

from functools import cache

import ecobox
from ecobox.explorer.forms import Fields, field_error, read_number
from ecobox.explorer.replies import Reply, render
from ecobox.explorer.states import State, StateStore
from ecobox.io.examples import list_examples
from ecobox.io.toml import read_study
from ecobox.present.report import typeset_steps
from ecobox.present.tables import YieldSummary, summarise_study
from ecobox.text import number_or_text, quote
from ecobox.yields.studies import PopeStudy, run_pope_study

_COEFFICIENTS = ("a", "b", "d", "e", "c1", "c2")


@cache
def read_presets() -> dict[str, dict[str, str]]:
    """Read the coefficients of each figure in Pauly (1981) from the examples, by its title."""
    presets = {}
    for name, path in list_examples().items():
        if name.startswith("pope") and isinstance((file := read_study(path)).study, PopeStudy):
            (a, d), (b, e), c = file.study.system.a, file.study.system.b, file.study.system.c
            numbers = (f"{number:g}" for number in (a, b, d, e, c[0][1], c[1][0]))
            presets[file.name] = dict(zip(_COEFFICIENTS, numbers, strict=True))
    return presets


def draw_surface(store: StateStore, state: State, fields: Fields) -> Reply:
    """Draw the yield isopleths. The formulas are slower, so the page asks for them afterwards."""
    study = _solve_study(fields)
    system, options = study.plots["isopleths"]
    svg = ecobox.plot(system, **options).svg
    return Reply({"surface": render("pope/surface", study=study, svg=svg)}, then=("formulas",))


def derive_formulas(store: StateStore, state: State, fields: Fields) -> Reply:
    """Show the derivation of the MSY for the sliders' coefficients."""
    study = _solve_study(fields)
    steps = typeset_steps(study.derivation()) if study.derivation else []
    return Reply({"formulas": render("pope/formulas", steps=steps)})


def _solve_study(fields: Fields) -> YieldSummary:
    coefficients = {key: read_number(fields, key, key) for key in _COEFFICIENTS}
    text = fields.get("ratio", "")
    ratio = [number_or_text(side.strip()) for side in text.split(":")]
    if len(ratio) != 2 or any(isinstance(side, str) for side in ratio):
        raise field_error("ratio", f"the F-ratio is {quote(text)}; write two numbers, as in 1:2.")
    return summarise_study(run_pope_study({**coefficients, "ratios": [ratio]}))
