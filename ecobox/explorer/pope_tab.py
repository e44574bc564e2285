"""Pope's surface: sliders for the coefficients and the F-ratio."""

from functools import cache

import ecobox
from ecobox.explorer.exchange import Fields, Reply, field_error, part, required_number
from ecobox.explorer.states import State, States
from ecobox.io.examples import list_examples
from ecobox.io.toml import read_study
from ecobox.present.report import typeset_steps
from ecobox.present.tables import YieldSummary, summarise_study
from ecobox.text import number_or_text, quote
from ecobox.yields.studies import PopeStudy, pope_study

LETTERS = ("a", "b", "d", "e", "c1", "c2")


@cache
def presets() -> dict[str, dict[str, str]]:
    """The fields for each of the paper's figures, by its title."""
    found = {}
    for file in (
        read_study(path) for name, path in list_examples().items() if name.startswith("pope")
    ):
        if isinstance(file.study, PopeStudy):
            (a, d), (b, e), c = file.study.system.a, file.study.system.b, file.study.system.c
            numbers = (f"{number:g}" for number in (a, b, d, e, c[0][1], c[1][0]))
            found[file.name] = dict(zip(LETTERS, numbers, strict=True))
    return found


def pope(states: States, state: State, fields: Fields) -> Reply:
    page = _page(fields)
    system, options = page.plots["isopleths"]
    svg = ecobox.plot(system, **options).svg
    return Reply({"surface": part("surface", page=page, svg=svg)}, then=("formulas",))


def formulas(states: States, state: State, fields: Fields) -> Reply:
    page = _page(fields)
    steps = typeset_steps(page.derivation()) if page.derivation else []
    return Reply({"formulas": part("formulas", steps=steps)})


def _page(fields: Fields) -> YieldSummary:
    coefficients = {key: required_number(fields, key, key) for key in LETTERS}
    text = fields.get("ratio", "")
    ratio = [number_or_text(side.strip()) for side in text.split(":")]
    if len(ratio) != 2 or any(isinstance(side, str) for side in ratio):
        raise field_error("ratio", f"the F-ratio is {quote(text)}; write two numbers, as 1:2.")
    return summarise_study(pope_study({**coefficients, "ratios": [ratio]}))
