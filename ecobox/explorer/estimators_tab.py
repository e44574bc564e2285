"""The estimators of Q/B and M, side by side."""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.ticker import MaxNLocator

from ecobox import estimators
from ecobox.errors import collect_warnings
from ecobox.estimators.registry import METHODS, QUANTITIES, methods_for
from ecobox.explorer.exchange import Fields, Reply, number_in, part
from ecobox.explorer.states import State, States
from ecobox.text import join_words, rounded

# Each with its title, and a first value. These are illustrative: a small grouper.
NUMBERS = {
    "w_inf": ("Asymptotic weight W∞ (g)", "1880"),
    "l_inf": ("Asymptotic length L∞ (cm)", "52"),
    "k": ("Growth K (per year)", "0.24"),
    "weight": ("Mean weight (g)", "500"),
    "t_max": ("Greatest age (years)", "17"),
    "z": ("Total mortality Z (per year)", "0.64"),
    "temperature": ("Temperature (°C)", "28"),
    "aspect_ratio": ("Aspect ratio of the tail", "1.44"),
    "depth_ratio": ("Length over body depth", ""),
    "peduncle_ratio": ("Peduncle over body depth", ""),
    "beta": ("Conversion exponent β", ""),
}
FLAGS = {
    "herbivore": "Eats mainly plants",
    "detritivore": "Eats mainly detritus",
    "predator": "Apex or pelagic predator, or eats zooplankton",
    "schooling": "Schools closely",
}
CHOICES = {"system": "Lives in", "zone": "Latitude"}


@dataclass(frozen=True)
class Side:
    """`rows` have their places along the axis in percent, as `ticks` do."""

    title: str
    rows: list[dict[Any, Any]]
    ticks: list[tuple[float, str]]
    lacking: list[str]
    notes: list[str]


def choices() -> dict[str, tuple[Any, ...]]:
    return {key: METHODS["lorenzen1996"].inputs[key].choices for key in CHOICES}


def estimates(states: States, state: State, fields: Fields) -> Reply:
    numbers = {key: number_in(fields, key, title) for key, (title, _) in NUMBERS.items()}
    inputs: dict[str, Any] = {key: x for key, x in numbers.items() if x is not None}
    inputs |= {key: 1 for key in FLAGS if fields.get(key)}
    inputs |= {key: fields[key] for key in CHOICES if fields.get(key)}
    return Reply({"estimates": part("estimates", sides=[_side(q, inputs) for q in ("qb", "m")])})


def _side(quantity: str, inputs: dict[str, Any]) -> Side:
    methods = [m for m in methods_for(quantity) if not m.lacks(NUMBERS)]
    lacking = [
        f"{method.name} also needs: {join_words(NUMBERS[i.name][0] for i in method.lacks(inputs))}."
        for method in methods
        if method.lacks(inputs)
    ]
    title = f"{QUANTITIES[quantity]}, per year"
    if len(lacking) == len(methods):
        return Side(title, [], [], lacking, [])
    own = {key: x for key, x in inputs.items() if any(key in method.inputs for method in methods)}
    with collect_warnings() as warnings:
        table = estimators.compare(quantity, **own)
    # One wide interval would crowd all the estimates together.
    reach = min(table[["value", "high"]].max().max(), 3 * table["value"].max())
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, float(reach))

    def place(number: float) -> float:
        return min(100 * number / float(ticks[-1]), 100.0)

    rows = [
        row
        | {"name": name, "summary": METHODS[str(name)].summary, "at": place(row["value"])}
        | {"ends": None if math.isnan(row["low"]) else (place(row["low"]), place(row["high"]))}
        for name, row in zip(table.index, table.to_dict("records"), strict=True)
    ]
    marks = [(place(tick), rounded(tick)) for tick in ticks]
    return Side(title, rows, marks, lacking, [message for message, _ in warnings])
