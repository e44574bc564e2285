"""The whole picture as DOT: axis, boxes, arrows, labels, title and legend."""

import math
from collections.abc import Iterable

import numpy as np

from ecobox.massbalance import FoodWeb
from ecobox.present.diagram.arrows import LineWidths, place_labels, route_arrows
from ecobox.present.diagram.boxes import NAME_SIZE, NUMBER_SIZE, Box, Boxes
from ecobox.present.diagram.canvas import ALARM_OUTLINE, FAINT_INK, FEEDING, FISHING, INK, Canvas
from ecobox.present.diagram.layout import Layout, lay_out
from ecobox.present.diagram.legend import draw_key, explain_diagram
from ecobox.present.diagram.selection import Selection
from ecobox.present.diagram.text import build_label, escape_tooltip, text_width, wrap_text
from ecobox.text import rounded

_FLOW_SIZE = 11.5
_AXIS_X = -46.0


def assign_css_classes(names: Iterable[str]) -> dict[str, str]:
    """Give each name the CSS class by which a web page finds its box and arrows in the SVG."""
    return {name: f"place-{i}" for i, name in enumerate(sorted(names))}


def build_dot_source(web: FoodWeb, selection: Selection, sized: Boxes) -> str:
    """Lay out and draw the whole diagram, and return its Graphviz source."""
    boxes, arrows, unit = sized.boxes, selection.arrows, web.model.unit
    position = {box.name: i for i, box in enumerate(boxes)}
    ends = [(position[arrow.source], position[arrow.target]) for arrow in arrows]
    links = np.array(ends, dtype=np.intp).reshape(-1, 2)
    sizes = np.array([(box.width, box.height) for box in boxes])
    layout = lay_out(np.array([box.level for box in boxes]), sizes, links)
    flows = np.array([arrow.flow for arrow in arrows])
    pens = LineWidths(flows.min(), flows.max()) if arrows else LineWidths(1, 1)
    routes = route_arrows(layout, links, pens(flows))
    labels = [arrow.label for arrow in arrows]
    widths = [text_width(label, _FLOW_SIZE) + 2 for label in labels]
    label_sizes = np.column_stack([widths, np.full(len(widths), 13.0)])
    places = place_labels(layout, routes, label_sizes) if any(labels) else [None] * len(labels)

    canvas = Canvas()
    right = max(float((layout.centres + sizes / 2)[:, 0].max()) + 30, 560)
    # The text round the picture grows with it, to stay legible when the whole picture is in view.
    zoom = max(1.0, right / 1100)
    bottom, top = _draw_axis(canvas, layout, right, zoom)
    classes = assign_css_classes(web.graph)
    nodes = [
        _draw_box(
            canvas, complex(*centre), box, web, box.name == selection.focus, classes[box.name]
        )
        for box, centre in zip(boxes, layout.centres, strict=True)
    ]
    for i, (arrow, (source, target)) in enumerate(zip(arrows, ends, strict=True)):
        hint = f"{arrow.source} → {arrow.target}"
        hint += f": {labels[i]} {unit}/year" if labels[i] else ""
        looks = {"tooltip": escape_tooltip(hint), "style": "dashed" if arrow.is_range else "solid"}
        joins = f"{classes[arrow.source]} {classes[arrow.target]}"
        looks["class"] = f"arrow {joins}"
        colour = FISHING if arrow.is_catch else FEEDING
        pen = float(pens(flows[i]))
        canvas.add_arrow(nodes[source], nodes[target], routes[i], pen, colour, **looks)
        if (place := places[i]) is not None:
            ink = "#8a5200" if arrow.is_catch else "#2b3945"
            canvas.add_flow_label(
                place, label_sizes[i], labels[i], _FLOW_SIZE, ink, f"flow {joins}"
            )

    left = _AXIS_X - 34 * zoom
    title = web.model.name or "Food web"
    title += f": {selection.focus} and its neighbours" if selection.focus else ""
    for i, line in enumerate(reversed(wrap_text(title, 17 * zoom, right - left, max_lines=3))):
        canvas.add_text(complex(left, top + (44 + 22 * i) * zoom), line, 17 * zoom)
    y = draw_key(canvas, complex(left, bottom - 26 * zoom), right, zoom, boxes, selection, pens)
    for sentence in explain_diagram(unit, selection, sized, places.count(None)):
        for line in wrap_text(sentence, 10.5 * zoom, 1.08 * (right - left)):
            y -= 15 * zoom
            canvas.add_text(complex(left, y), line, 10.5 * zoom, FAINT_INK)
    return str(canvas.graph.source)


def _draw_axis(canvas: Canvas, layout: Layout, right: float, zoom: float) -> tuple[float, float]:
    """Draw the trophic level axis and its grid lines, and return the heights of its two ends."""
    heights, half = layout.centres[:, 1], layout.sizes[:, 1] / 2
    step = 0.5 if layout.level_height >= 150 else 1.0
    tick = step * layout.level_height
    first = math.floor(heights.min() / tick + 1e-9)
    bottom = min(float((heights - half).min()), first * tick) - 24
    top = float((heights + half).max()) + 34
    for number in range(first, math.floor((top - 8 * zoom) / tick) + 1):
        y, level = number * tick, 1 + number * step
        colour = "#d5d9dd" if level % 1 == 0 else "#eceef0"
        canvas.add_line(complex(_AXIS_X, y), complex(right, y), colour)
        canvas.add_line(complex(_AXIS_X - 5 * zoom, y), complex(_AXIS_X, y), INK)
        canvas.add_text(complex(_AXIS_X - 32 * zoom, y), f"{level:.1f}", 12 * zoom)
    canvas.add_line(complex(_AXIS_X, bottom), complex(_AXIS_X, top), INK)
    canvas.add_text(complex(_AXIS_X - 34 * zoom, top + 12 * zoom), "Trophic level", 12 * zoom)
    return bottom, top


def _draw_box(
    canvas: Canvas, centre: complex, box: Box, web: FoodWeb, is_focus: bool, css_class: str
) -> str:
    data = web.graph.nodes[box.name]
    hint = f"{box.name}: trophic level {box.level:.2f}"
    hint += f", EE {rounded(data['ee'])}" if math.isfinite(data.get("ee", math.nan)) else ""
    attributes = {
        "label": build_label(
            (box.name_lines, NAME_SIZE * box.text_scale, INK),
            (box.number_lines, NUMBER_SIZE * box.text_scale, FAINT_INK),
        ),
        "tooltip": escape_tooltip(hint),
        "class": f"box {box.kind} {css_class}",
    }
    if "biomass_range" in data or "pb_range" in data:
        attributes["style"] = "filled,dashed"
    if box.has_ee_above_one:
        attributes |= ALARM_OUTLINE
    elif is_focus:
        attributes |= {"penwidth": "3"}
    return canvas.add_box(centre, box.width, box.height, box.kind, **attributes)
