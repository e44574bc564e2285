"""What each box says, and how large it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError
from ecobox.massbalance import ROUNDING
from ecobox.present.diagram.text import LINE_HEIGHT, text_width, wrap_text
from ecobox.text import quote, rounded, rounded_above_one, rounded_range

if TYPE_CHECKING:
    import networkx as nx

Scale = Literal["auto", "linear", "log"]
NAME_SIZE, NUMBER_SIZE = 12.0, 10.0
_NAME_WIDTHS = (60, 75, 90, 110, 135, 170, 220)
_PADDING = 4
_BOX_ASPECT = 1.5
# The text is scaled to fill its box, within these limits.
_MIN_TEXT_SCALE, _MAX_TEXT_SCALE = 0.85, 1.5
# The largest box has this many times the area of the smallest.
_LINEAR_SPAN, _LOG_SPAN = 16, 4


@dataclass(frozen=True)
class Box:
    """The text of one box, and its size in points. `level` is the trophic level."""

    name: str
    kind: str
    level: float
    name_lines: list[str]
    number_lines: list[str]
    width: float
    height: float
    text_scale: float
    has_ee_above_one: bool


@dataclass(frozen=True)
class Boxes:
    """All the boxes, with the legend's sentence on what their areas mean."""

    boxes: list[Box]
    meaning_of_area: str


def build_boxes(graph: "nx.DiGraph[str]", nodes: list[str], scale: Scale) -> Boxes:
    """Give each node its text, and an area that shows its biomass and holds that text."""
    if scale not in ("auto", "linear", "log"):
        raise EcoboxError(f'scale is {quote(scale)}; it can be "auto", "linear" or "log".')
    numbers = [_format_numbers(graph, node) for node in nodes]
    names = [_wrap_name(node, lines) for node, lines in zip(nodes, numbers, strict=True)]
    needed = np.array([_measure_text(*text) for text in zip(names, numbers, strict=True)])
    kinds = np.array([graph.nodes[node]["kind"] for node in nodes])
    biomass = np.array([graph.nodes[node]["biomass"] for node in nodes])
    relative, meaning = _relative_areas(biomass, kinds, scale)
    # One factor scales all the groups' boxes to fit their text, so that the areas stay comparable.
    is_group = kinds != "fleet"
    fitting = needed.prod(axis=1)
    smallest = (fitting / relative)[is_group].max(initial=0) * _MIN_TEXT_SCALE**2
    typical = float(np.median(fitting / relative))
    areas = np.where(is_group, relative * max(smallest, typical), fitting * 1.15**2)
    boxes = []
    for i, node in enumerate(nodes):
        text_scale = min(math.sqrt(areas[i] / fitting[i]), _MAX_TEXT_SCALE)
        min_width, min_height = needed[i] * text_scale
        width = min(max(math.sqrt(_BOX_ASPECT * areas[i]), min_width), areas[i] / min_height)
        data = graph.nodes[node]
        level = data["trophic_level"] if math.isfinite(data["trophic_level"]) else 1.0
        size = width, areas[i] / width, text_scale
        boxes.append(
            Box(node, kinds[i], level, names[i], numbers[i], *size, _has_ee_above_one(data))
        )
    return Boxes(boxes, meaning)


def _format_numbers(graph: "nx.DiGraph[str]", node: str) -> list[str]:
    data = graph.nodes[node]
    if data["kind"] == "fleet":
        return [f"Catch {rounded(graph.in_degree(node, weight='flow'))}"]
    shown = {"B": "biomass"} | ({} if data["kind"] == "detritus" else {"P/B": "pb"})
    numbers = {}
    for label, key in shown.items():
        ends = data.get(f"{key}_range")
        numbers[label] = rounded(data[key]) if ends is None else rounded_range(ends, 2)
    lines = [f"{label} {number}" for label, number in numbers.items() if number]
    if not numbers["B"] and (math.isfinite(data["ee"]) or data.get("is_unsized")):
        lines.insert(0, "B unknown")
    if _has_ee_above_one(data):
        lines.append(f"EE {rounded_above_one(data['ee'])}")
    return lines


def _has_ee_above_one(data: Mapping[str, float]) -> bool:
    return data.get("ee", 0) > 1 + ROUNDING


def _wrap_name(name: str, number_lines: list[str]) -> list[str]:
    """Break a name into the lines that need the smallest box of a good shape."""

    def score(lines: list[str]) -> float:
        width, height = _measure_text(lines, number_lines)
        return (
            max(width, _BOX_ASPECT * height) + 0.3 * width + 1000 * ("".join(lines).endswith("…"))
        )

    return min(
        (wrap_text(name, NAME_SIZE, width, max_lines=5) for width in _NAME_WIDTHS), key=score
    )


def _measure_text(name_lines: list[str], number_lines: list[str]) -> tuple[float, float]:
    sized = [(line, NAME_SIZE) for line in name_lines] + [(n, NUMBER_SIZE) for n in number_lines]
    width = max(text_width(line, size) for line, size in sized)
    height = sum(math.ceil(size * LINE_HEIGHT) for _, size in sized)
    return width + 2 * _PADDING, height + 2 * _PADDING


def _relative_areas(biomass: Floats, kinds: np.ndarray, scale: Scale) -> tuple[Floats, str]:
    """Return each area as a multiple of the smallest, and the legend's sentence on the areas."""
    known = biomass > 0
    # Detritus often outweighs all living groups, and would leave their boxes all the same size.
    scaled = biomass[known & (kinds != "detritus")]
    scaled = scaled if len(scaled) else biomass[known]
    if not len(scaled):
        return np.ones(len(biomass)), ""
    low, high = scaled.min(), scaled.max()
    if scale == "log" or (scale == "auto" and high / low > _LINEAR_SPAN):
        clipped = np.clip(np.where(known, biomass, low), low, high)
        relative = 1 + (_LOG_SPAN - 1) * np.log(clipped / low) / max(math.log(high / low), 1e-9)
        meaning = f"Box area grows with the logarithm of B, from {rounded(low)} to {rounded(high)}"
    else:
        low = max(low, high / _LINEAR_SPAN)
        relative = np.clip(np.where(known, biomass, low), low, high) / low
        meaning = f"Box area is proportional to B, from {rounded(low)} to {rounded(high)}"
    beyond = ((biomass[known] < low) | (biomass[known] > high)).any()
    limit = " A group outside that range has the smallest or largest box." if beyond else ""
    return relative, f"{meaning}.{limit}"
