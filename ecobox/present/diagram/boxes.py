"""What each box says, and how large it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.massbalance import ROUNDING
from ecobox.present.diagram.lettering import LINE_HEIGHT, text_width, wrapped
from ecobox.text import quote, rounded, rounded_above_one, rounded_range

if TYPE_CHECKING:
    import networkx as nx

Scale = Literal["auto", "linear", "log"]
NAME_SIZE, NUMBER_SIZE = 12.0, 10.0
_NAME_WIDTHS = (60, 75, 90, 110, 135, 170, 220)
_PADDING = 4
_SHAPE = 1.5
# Lettering fills its box, within these multiples of its usual size.
_SMALLEST_LETTERING, _LARGEST_LETTERING = 0.85, 1.5
# The largest box has this many times the area of the smallest.
_LINEAR_SPAN, _LOG_SPAN = 16, 4


@dataclass(frozen=True)
class Box:
    name: str
    kind: str
    level: float
    name_lines: list[str]
    number_lines: list[str]
    width: float
    height: float
    lettering: float
    is_overused: bool


@dataclass(frozen=True)
class Boxes:
    boxes: list[Box]
    meaning_of_area: str


def boxes_of(graph: "nx.DiGraph[str]", nodes: list[str], scale: Scale) -> Boxes:
    if scale not in ("auto", "linear", "log"):
        raise EcoboxError(f'scale is {quote(scale)}; it can be "auto", "linear" or "log".')
    numbers = [_numbers(graph, node) for node in nodes]
    names = [_name_lines(node, lines) for node, lines in zip(nodes, numbers, strict=True)]
    needed = np.array([_room_for(*text) for text in zip(names, numbers, strict=True)])
    kinds = np.array([graph.nodes[node]["kind"] for node in nodes])
    biomass = np.array([graph.nodes[node]["biomass"] for node in nodes])
    relative, meaning = _relative_areas(biomass, kinds, scale)
    # The one factor that leaves room for the text in every box, so that the areas stay true.
    is_group = kinds != "fleet"
    fitting = needed.prod(axis=1)
    smallest = (fitting / relative)[is_group].max(initial=0) * _SMALLEST_LETTERING**2
    typical = float(np.median(fitting / relative))
    areas = np.where(is_group, relative * max(smallest, typical), fitting * 1.15**2)
    boxes = []
    for i, node in enumerate(nodes):
        lettering = min(math.sqrt(areas[i] / fitting[i]), _LARGEST_LETTERING)
        least_width, least_height = needed[i] * lettering
        width = min(max(math.sqrt(_SHAPE * areas[i]), least_width), areas[i] / least_height)
        data = graph.nodes[node]
        level = data["trophic_level"] if math.isfinite(data["trophic_level"]) else 1.0
        size = width, areas[i] / width, lettering
        boxes.append(Box(node, kinds[i], level, names[i], numbers[i], *size, _is_overused(data)))
    return Boxes(boxes, meaning)


def _numbers(graph: "nx.DiGraph[str]", node: str) -> list[str]:
    data = graph.nodes[node]
    if data["kind"] == "fleet":
        return [f"Catch {rounded(graph.in_degree(node, weight='flow'))}"]
    shown = {"B": "biomass"} | ({} if data["kind"] == "detritus" else {"P/B": "pb"})
    numbers = {
        label: rounded_range(data[f"{key}_range"], 2)
        if f"{key}_range" in data
        else rounded(data[key])
        for label, key in shown.items()
    }
    lines = [f"{label} {number}" for label, number in numbers.items() if number]
    if not numbers["B"] and (math.isfinite(data["ee"]) or data.get("is_unsized")):
        lines.insert(0, "B unknown")
    if _is_overused(data):
        lines.append(f"EE {rounded_above_one(data['ee'])}")
    return lines


def _is_overused(data: Mapping[str, float]) -> bool:
    return data.get("ee", 0) > 1 + ROUNDING


def _name_lines(name: str, number_lines: list[str]) -> list[str]:
    """The line breaks that need the smallest box of a good shape."""

    def bulk(lines: list[str]) -> float:
        width, height = _room_for(lines, number_lines)
        return max(width, _SHAPE * height) + 0.3 * width + 1000 * ("".join(lines).endswith("…"))

    return min((wrapped(name, NAME_SIZE, width, most_lines=5) for width in _NAME_WIDTHS), key=bulk)


def _room_for(name_lines: list[str], number_lines: list[str]) -> tuple[float, float]:
    sized = [(line, NAME_SIZE) for line in name_lines] + [(n, NUMBER_SIZE) for n in number_lines]
    width = max(text_width(line, size) for line, size in sized)
    height = sum(math.ceil(size * LINE_HEIGHT) for _, size in sized)
    return width + 2 * _PADDING, height + 2 * _PADDING


def _relative_areas(biomass: Floats, kinds: np.ndarray, scale: Scale) -> tuple[Floats, str]:
    """Each area as a multiple of the smallest, and the legend's sentence on it."""
    known = biomass > 0
    # Detritus often outweighs all that lives, and would leave the living boxes all one size.
    setters = biomass[known & (kinds != "detritus")]
    setters = setters if len(setters) else biomass[known]
    if not len(setters):
        return np.ones(len(biomass)), ""
    low, high = setters.min(), setters.max()
    if scale == "log" or (scale == "auto" and high / low > _LINEAR_SPAN):
        clipped = np.clip(np.where(known, biomass, low), low, high)
        relative = 1 + (_LOG_SPAN - 1) * np.log(clipped / low) / max(math.log(high / low), 1e-9)
        meaning = f"Box area grows with the logarithm of B, from {rounded(low)} to {rounded(high)}"
    else:
        low = max(low, high / _LINEAR_SPAN)
        relative = np.clip(np.where(known, biomass, low), low, high) / low
        meaning = f"Box area is proportional to B, from {rounded(low)} to {rounded(high)}"
    beyond = ((biomass[known] < low) | (biomass[known] > high)).any()
    return relative, meaning + ("; a B beyond that range has the nearest size." if beyond else ".")
