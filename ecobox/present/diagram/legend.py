"""The legend under the diagram: a key to the boxes and arrows, and the text that explains them."""

import math

import numpy as np

from ecobox.present.diagram.arrows import LineWidths, Route, head_length
from ecobox.present.diagram.boxes import Box, Boxes
from ecobox.present.diagram.canvas import ALARM_OUTLINE, BOX_COLOURS, FEEDING, FISHING, Canvas
from ecobox.present.diagram.selection import Selection
from ecobox.present.diagram.text import text_width
from ecobox.text import rounded


def draw_key(
    canvas: Canvas,
    start: complex,
    right: float,
    zoom: float,
    boxes: list[Box],
    selection: Selection,
    pens: LineWidths,
) -> float:
    """Draw the legend's examples of boxes and arrows, and return the height of its lower edge."""
    at, size = start, 10.5 * zoom

    def add_caption(caption: str, sample: float) -> complex:
        nonlocal at
        if at.real + sample + text_width(caption, size) > right:
            at = complex(start.real, at.imag - 22 * zoom)
        place = at
        at += sample + 4 * zoom
        at += canvas.add_text(at, caption, size) + 8 * zoom
        return place

    width, height = 20 * zoom, 12 * zoom
    for kind in (kind for kind in BOX_COLOURS if any(box.kind == kind for box in boxes)):
        canvas.add_box(add_caption(kind.capitalize(), width) + width / 2, width, height, kind)
    if any(box.has_ee_above_one for box in boxes):
        centre = add_caption("EE above 1", width) + width / 2
        canvas.add_box(centre, width, height, "consumer", fillcolor="white", **ALARM_OUTLINE)
    samples = [(rounded(flow), flow, FEEDING) for flow in _choose_example_flows(pens)]
    if any(arrow.is_catch for arrow in selection.arrows):
        samples.append(("Catch", math.sqrt(pens.low * pens.high), FISHING))
    for caption, flow, colour in samples if any(a.label for a in selection.arrows) else ():
        tail, pen = add_caption(caption, 40), float(pens(np.array(flow)))
        route = Route(np.linspace(tail, tail + 40 - head_length(pen), 4, dtype=complex), tail + 40)
        canvas.add_arrow(canvas.add_anchor(tail), canvas.add_anchor(tail + 40), route, pen, colour)
    return at.imag - 8 * zoom


def _choose_example_flows(pens: LineWidths) -> list[float]:
    """Choose up to three round flows whose arrows the legend shows."""
    first, last = math.ceil(math.log10(pens.low)), math.floor(math.log10(pens.high))
    if first >= last:
        return sorted({pens.low, pens.high})
    return [10.0**power for power in sorted({first, (first + last + 1) // 2, last})]


def explain_diagram(unit: str, selection: Selection, sized: Boxes, unlabelled: int) -> list[str]:
    """List the paragraphs of the legend. `unlabelled` is the number of arrows without a label."""
    if selection.arrows and not selection.arrows[0].label:  # a qualitative food web
        return [
            "Arrows run from prey to predator. Trophic levels assume equal amounts of each prey.",
            f"B: biomass ({unit}). {sized.meaning_of_area}" if sized.meaning_of_area else "",
        ]
    sentences = [
        f"B: biomass ({unit}). P/B: production / biomass (per year). {sized.meaning_of_area}",
        f"Arrows: consumption and catch ({unit}/year). Their width shows the flow on a log scale. "
        "Imported diet and flows to detritus are not drawn.",
    ]
    if any(box.kind == "fleet" for box in sized.boxes):
        sentences[1] += " A fleet is drawn one trophic level above its catch."
    if any(arrow.is_range for arrow in selection.arrows):
        sentences.append("Dashed: not measured; derived from the expected ration and conversion.")
    sentences.append(selection.left_out)
    if unlabelled:
        sentences.append(f"There is no room for a label on {unlabelled:,} of the arrows.")
    return sentences
