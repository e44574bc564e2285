"""The Estimators tab: the published estimates of Q/B and M for one species, side by side."""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.ticker import MaxNLocator

from ecobox import estimators
from ecobox.errors import collect_warnings
from ecobox.estimators.registry import METHODS, QUANTITIES, methods_for
from ecobox.explorer.forms import Fields, read_optional_number
from ecobox.explorer.replies import Reply, render
from ecobox.explorer.states import State, StateStore
from ecobox.text import join_words, rounded

# The label and starting value of each field. The values are illustrative, for a small grouper.
NUMBER_FIELDS = {
    "w_inf": ("Asymptotic weight W∞ (g)", "1880"),
    "l_inf": ("Asymptotic length L∞ (cm)", "52"),
    "k": ("Growth coefficient K (/year)", "0.24"),
    "weight": ("Mean weight (g)", "500"),
    "t_max": ("Maximum age (years)", "17"),
    "z": ("Total mortality Z (/year)", "0.64"),
    "temperature": ("Water temperature (°C)", "28"),
    "aspect_ratio": ("Aspect ratio of the caudal fin", "1.44"),
    "depth_ratio": ("Standard length / body depth", ""),
    "peduncle_ratio": ("Peduncle depth / body depth", ""),
    "beta": ("Food conversion exponent β", ""),
}
CHECKBOX_FIELDS = {
    "herbivore": "Eats mainly plants",
    "detritivore": "Eats mainly detritus",
    "predator": "Apex or pelagic predator, or eats zooplankton",
    "schooling": "Forms dense schools",
}
CHOICE_FIELDS = {"system": "Ecosystem or culture system", "zone": "Latitude zone"}


@dataclass(frozen=True)
class DotChart:
    """The estimates of one quantity, with a row for each method that has all its inputs.

    Positions in `rows` and `ticks` are percentages of the axis. `missing_inputs` has a sentence for
    each of the other methods.
    """

    title: str
    rows: list[dict[Any, Any]]
    ticks: list[tuple[float, str]]
    missing_inputs: list[str]
    notes: list[str]


def list_choices() -> dict[str, tuple[Any, ...]]:
    """List the values that each drop-down field offers."""
    return {key: METHODS["lorenzen1996"].inputs[key].choices for key in CHOICE_FIELDS}


def compare_estimates(store: StateStore, state: State, fields: Fields) -> Reply:
    """Estimate Q/B and M with every method that the fields allow."""
    numbers = {
        key: read_optional_number(fields, key, title) for key, (title, _) in NUMBER_FIELDS.items()
    }
    inputs: dict[str, Any] = {key: x for key, x in numbers.items() if x is not None}
    inputs |= {key: 1 for key in CHECKBOX_FIELDS if fields.get(key)}
    inputs |= {key: fields[key] for key in CHOICE_FIELDS if fields.get(key)}
    charts = [_build_chart(quantity, inputs) for quantity in ("qb", "m")]
    return Reply({"estimates": render("estimators/estimates", charts=charts)})


def _build_chart(quantity: str, inputs: dict[str, Any]) -> DotChart:
    methods = [m for m in methods_for(quantity) if not m.missing_inputs(NUMBER_FIELDS)]
    missing_inputs = []
    for method in methods:
        if labels := [NUMBER_FIELDS[missing.name][0] for missing in method.missing_inputs(inputs)]:
            missing_inputs.append(f"{method.name} also needs: {join_words(labels)}.")
    title = f"{QUANTITIES[quantity]} (/year)"
    if len(missing_inputs) == len(methods):
        return DotChart(title, [], [], missing_inputs, [])
    used = {key: x for key, x in inputs.items() if any(key in method.inputs for method in methods)}
    with collect_warnings() as warnings:
        table = estimators.compare(quantity, **used)
    # The axis is limited, because one wide interval would crowd all the estimates together.
    axis_end = min(table[["value", "high"]].max().max(), 3 * table["value"].max())
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, float(axis_end))

    def to_percent(number: float) -> float:
        return min(100 * number / float(ticks[-1]), 100.0)

    rows = table.to_dict("records")
    for name, row in zip(table.index, rows, strict=True):
        row["name"], row["summary"] = name, METHODS[str(name)].summary
        row["position"] = to_percent(row["value"])
        ends = to_percent(row["low"]), to_percent(row["high"])
        row["interval"] = None if math.isnan(row["low"]) else ends
    axis = [(to_percent(tick), rounded(tick)) for tick in ticks]
    return DotChart(title, rows, axis, missing_inputs, [message for message, _ in warnings])
