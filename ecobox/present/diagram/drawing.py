"""The whole picture as DOT: axis, boxes, arrows, labels, title and legend."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.massbalance import FoodWeb
from ecobox.present.diagram.boxes import NAME_SIZE, NUMBER_SIZE, Box, Boxes
from ecobox.present.diagram.canvas import (
    ALARM,
    BOX_COLOURS,
    FAINT_INK,
    FEEDING,
    FISHING,
    INK,
    Canvas,
    tooltip,
)
from ecobox.present.diagram.layout import Layout, lay_out
from ecobox.present.diagram.lettering import label, text_width, wrapped
from ecobox.present.diagram.routes import Route, head_length, label_places, routes_of
from ecobox.present.diagram.selection import Selection
from ecobox.text import rounded

_FLOW_SIZE = 11.5
_THINNEST, _THICKEST = 0.9, 6.5
_AXIS = -46.0


@dataclass(frozen=True)
class _Pens:
    """Line widths for flows. They span orders of magnitude, so the scale is logarithmic."""

    low: float
    high: float

    def __call__(self, flows: Floats) -> Floats:
        position = np.log(flows / self.low) / max(math.log(self.high / self.low), math.log(10))
        return np.asarray(
            _THINNEST + (_THICKEST - _THINNEST) * position**2 + 0.5 * (self.low == self.high)
        )


def css_classes(names: Iterable[str]) -> dict[str, str]:
    """The class by which a page finds each box in the SVG, and its arrows."""
    return {name: f"place-{i}" for i, name in enumerate(sorted(names))}


def dot_source(web: FoodWeb, selection: Selection, sized: Boxes) -> str:
    boxes, arrows, unit = sized.boxes, selection.arrows, web.model.unit
    position = {box.name: i for i, box in enumerate(boxes)}
    ends = [(position[arrow.source], position[arrow.target]) for arrow in arrows]
    links = np.array(ends, dtype=np.intp).reshape(-1, 2)
    sizes = np.array([(box.width, box.height) for box in boxes])
    layout = lay_out(np.array([box.level for box in boxes]), sizes, links)
    flows = np.array([arrow.flow for arrow in arrows])
    pens = _Pens(flows.min(), flows.max()) if arrows else _Pens(1, 1)
    routes = routes_of(layout, links, pens(flows))
    tags = [arrow.label for arrow in arrows]
    tag_sizes = np.array([(text_width(tag, _FLOW_SIZE) + 2, 13.0) for tag in tags]).reshape(-1, 2)
    places = label_places(layout, routes, tag_sizes) if any(tags) else [None] * len(tags)

    canvas = Canvas()
    right = max(float((layout.centres + sizes / 2)[:, 0].max()) + 30, 560)
    # Lettering round the picture grows with it, to stay legible when all of it is in view.
    zoom = max(1.0, right / 1100)
    bottom, top = _draw_axis(canvas, layout, right, zoom)
    marks = css_classes(web.graph)
    nodes = [
        _draw_box(canvas, complex(*centre), box, web, box.name == selection.focus, marks[box.name])
        for box, centre in zip(boxes, layout.centres, strict=True)
    ]
    for i, (arrow, (source, target)) in enumerate(zip(arrows, ends, strict=True)):
        hint = f"{arrow.source} → {arrow.target}" + (f": {tags[i]} {unit} a year" * bool(tags[i]))
        looks = {"tooltip": tooltip(hint), "style": "dashed" if arrow.is_range else "solid"}
        joins = f"{marks[arrow.source]} {marks[arrow.target]}"
        looks["class"] = f"arrow {joins}"
        colour = FISHING if arrow.is_catch else FEEDING
        pen = float(pens(flows[i]))
        canvas.arrow(nodes[source], nodes[target], routes[i], pen, colour, **looks)
        if (place := places[i]) is not None:
            ink = "#8a5200" if arrow.is_catch else "#2b3945"
            canvas.tag(place, tag_sizes[i], tags[i], _FLOW_SIZE, ink, f"flow {joins}")

    left = _AXIS - 34 * zoom
    title = web.model.name or "Food web"
    title += f": {selection.focus} and its neighbours" if selection.focus else ""
    for i, line in enumerate(reversed(wrapped(title, 17 * zoom, right - left, most_lines=3))):
        canvas.text(complex(left, top + (44 + 22 * i) * zoom), line, 17 * zoom)
    y = _draw_keys(canvas, complex(left, bottom - 26 * zoom), right, zoom, boxes, selection, pens)
    for sentence in _legend(unit, selection, sized, places.count(None)):
        for line in wrapped(sentence, 10.5 * zoom, 1.08 * (right - left)):
            y -= 15 * zoom
            canvas.text(complex(left, y), line, 10.5 * zoom, FAINT_INK)
    return str(canvas.graph.source)


def _draw_axis(canvas: Canvas, layout: Layout, right: float, zoom: float) -> tuple[float, float]:
    """Returns the heights of its two ends."""
    heights, half = layout.centres[:, 1], layout.sizes[:, 1] / 2
    step = 0.5 if layout.level_height >= 150 else 1.0
    tick = step * layout.level_height
    first = math.floor(heights.min() / tick + 1e-9)
    bottom = min(float((heights - half).min()), first * tick) - 24
    top = float((heights + half).max()) + 34
    for number in range(first, math.floor((top - 8 * zoom) / tick) + 1):
        y, level = number * tick, 1 + number * step
        canvas.line(
            complex(_AXIS, y), complex(right, y), "#d5d9dd" if level % 1 == 0 else "#eceef0"
        )
        canvas.line(complex(_AXIS - 5 * zoom, y), complex(_AXIS, y), INK)
        canvas.text(complex(_AXIS - 32 * zoom, y), f"{level:.1f}", 12 * zoom)
    canvas.line(complex(_AXIS, bottom), complex(_AXIS, top), INK)
    canvas.text(complex(_AXIS - 34 * zoom, top + 12 * zoom), "Trophic level", 12 * zoom)
    return bottom, top


def _draw_box(
    canvas: Canvas, centre: complex, box: Box, web: FoodWeb, is_focus: bool, mark: str
) -> str:
    data = web.graph.nodes[box.name]
    hint = f"{box.name}: trophic level {box.level:.2f}"
    hint += f", EE {rounded(data['ee'])}" if math.isfinite(data.get("ee", math.nan)) else ""
    attributes = {
        "label": label(
            (box.name_lines, NAME_SIZE * box.lettering, INK),
            (box.number_lines, NUMBER_SIZE * box.lettering, FAINT_INK),
        ),
        "tooltip": tooltip(hint),
        "class": f"box {box.kind} {mark}",
    }
    if "biomass_range" in data or "pb_range" in data:
        attributes["style"] = "filled,dashed"
    if box.is_overused:
        attributes |= {"color": ALARM, "penwidth": "3"}
    elif is_focus:
        attributes |= {"penwidth": "3"}
    return canvas.box(centre, box.width, box.height, box.kind, **attributes)


def _draw_keys(
    canvas: Canvas,
    start: complex,
    right: float,
    zoom: float,
    boxes: list[Box],
    selection: Selection,
    pens: _Pens,
) -> float:
    """The row of samples. Returns the height of its lower edge."""
    at, size = start, 10.5 * zoom

    def room_for(caption: str, sample: float) -> complex:
        nonlocal at
        if at.real + sample + text_width(caption, size) > right:
            at = complex(start.real, at.imag - 22 * zoom)
        place = at
        at += sample + 4 * zoom
        at += canvas.text(at, caption, size) + 8 * zoom
        return place

    width, height = 20 * zoom, 12 * zoom
    for kind in (kind for kind in BOX_COLOURS if any(box.kind == kind for box in boxes)):
        canvas.box(room_for(kind.capitalize(), width) + width / 2, width, height, kind)
    if any(box.is_overused for box in boxes):
        centre = room_for("EE above 1", width) + width / 2
        canvas.box(centre, width, height, "consumer", color=ALARM, penwidth="3", fillcolor="white")
    samples = [(rounded(flow), flow, FEEDING) for flow in _round_flows(pens)]
    if any(arrow.is_catch for arrow in selection.arrows):
        samples.append(("Catch", math.sqrt(pens.low * pens.high), FISHING))
    for caption, flow, colour in samples if any(a.label for a in selection.arrows) else ():
        tail, pen = room_for(caption, 40), float(pens(np.array(flow)))
        route = Route(np.linspace(tail, tail + 40 - head_length(pen), 4, dtype=complex), tail + 40)
        canvas.arrow(canvas.anchor(tail), canvas.anchor(tail + 40), route, pen, colour)
    return at.imag - 8 * zoom


def _round_flows(pens: _Pens) -> list[float]:
    first, last = math.ceil(math.log10(pens.low)), math.floor(math.log10(pens.high))
    if first >= last:
        return sorted({pens.low, pens.high})
    return [10.0**power for power in sorted({first, (first + last + 1) // 2, last})]


def _legend(unit: str, selection: Selection, sized: Boxes, unlabelled: int) -> list[str]:
    if selection.arrows and not selection.arrows[0].label:
        links = (
            "Arrows run from prey to predator. Trophic levels take all of a box's prey as equal."
        )
        return [
            links,
            f"B: biomass ({unit}). {sized.meaning_of_area}" * bool(sized.meaning_of_area),
        ]
    sentences = [
        f"B: biomass ({unit}). P/B: production over biomass (per year). {sized.meaning_of_area}",
        f"Arrows: food eaten and catch ({unit} a year), wider for more on a log scale. Imported "
        "food and flows to detritus are not drawn.",
    ]
    if any(box.kind == "fleet" for box in sized.boxes):
        sentences[1] += " A fleet stands one level above its catch."
    if any(arrow.is_range for arrow in selection.arrows):
        sentences.append(
            "Dashed: not measured, but completed from the expected ration and conversion."
        )
    sentences.append(selection.left_out)
    if unlabelled:
        sentences.append(f"No room for a label on {unlabelled:,} of the arrows.")
    return sentences
