"""A Graphviz graph in which everything has been given its place, in points."""

import math
from collections.abc import Iterable

import graphviz

from ecobox.arrays import Floats
from ecobox.present.diagram.arrows import Route, head_length
from ecobox.present.diagram.text import FONT, LINE_HEIGHT, build_label, escape, text_width

INK, FAINT_INK = "#1a1a1a", "#444444"
# Okabe and Ito's hues, which colour-blind readers can tell apart, as (outline, fill).
BOX_COLOURS = {
    "consumer": ("#0072b2", "#dcecf7"),
    "producer": ("#007a59", "#d5f0e3"),
    "mixotroph": ("#a8527f", "#f5e1ec"),
    "detritus": ("#6b6257", "#e9e5df"),
    "fleet": ("#b86e00", "#fdeccb"),
}
FEEDING, FISHING = "#5f7182", "#d68a00"
ALARM_OUTLINE = {"color": "#c1121f", "penwidth": "3"}
# Boxes are slightly transparent, so that an arrow behind one is not taken for two arrows.
_OPACITY = "d9"


class Canvas:
    """Collects the shapes of a diagram. A point is a complex number, x + iy."""

    def __init__(self) -> None:
        self.graph = graphviz.Digraph(
            "food_web",
            graph_attr={"layout": "nop2", "outputorder": "edgesfirst", "pad": "0.25"},
            node_attr={"shape": "box", "fixedsize": "shape", "margin": "0", "fontname": FONT},
        )
        self._count = 0

    def _add_node(self, centre: complex, width: float, height: float, **attributes: str) -> str:
        """Add a node and return its id. The id is a number, so that no user's name can break it."""
        self._count += 1
        node = f"n{self._count}"
        size = {"width": f"{width / 72:.4f}", "height": f"{height / 72:.4f}"}
        self.graph.node(node, **({"label": "", "pos": _format_point(centre)} | size | attributes))
        return node

    def add_box(self, centre: complex, width: float, height: float, kind: str, **extra: str) -> str:
        """Add a box in the colours of its kind, and return its id."""
        outline, fill = BOX_COLOURS[kind]
        style = "filled,rounded" if kind == "fleet" else "filled"
        looks = {"color": outline, "fillcolor": fill + _OPACITY, "style": style, "penwidth": "1.2"}
        return self._add_node(centre, width, height, **(looks | extra))

    def add_text(self, left_middle: complex, line: str, size: float, colour: str = INK) -> float:
        """Add one line of text that starts at a point, and return its width."""
        width, height = math.ceil(text_width(line, size)) + 2, math.ceil(size * LINE_HEIGHT)
        label = graphviz.nohtml(escape(line) + r"\l")
        looks = {"shape": "plaintext", "fixedsize": "true", "fontsize": f"{size:g}"}
        self._add_node(
            left_middle + width / 2, width, height, label=label, fontcolor=colour, **looks
        )
        return width

    def add_flow_label(
        self, centre: complex, extent: Floats, line: str, size: float, colour: str, classes: str
    ) -> None:
        """Add the label of a flow, on a white background over the arrows."""
        looks = {"style": "filled", "fillcolor": "#ffffffe6", "penwidth": "0", "class": classes}
        label = build_label(([line], size, colour))
        self._add_node(centre, extent[0], extent[1], label=label, **looks)

    def add_arrow(
        self, tail: str, head: str, route: Route, pen: float, colour: str, **attributes: str
    ) -> None:
        """Add an arrow between two nodes, along its route. `pen` is its line width."""
        self.graph.edge(
            tail,
            head,
            pos=f"e,{_format_point(route.tip)} {_format_points(route.controls)}",
            penwidth=f"{pen:.2f}",
            # Graphviz's arrowhead is 10 points long, and Graphviz adds the line width to it.
            arrowsize=f"{(head_length(pen) - pen) / 10:.2f}",
            color=colour,
            **attributes,
        )

    def add_anchor(self, point: complex) -> str:
        """Add an invisible node for a line to end at, and return its id."""
        return self._add_node(point, 1, 1, shape="point", style="invis")

    def add_line(self, start: complex, end: complex, colour: str) -> None:
        """Add a thin straight line."""
        ends, path = map(self.add_anchor, (start, end)), _format_points([start, start, end, end])
        self.graph.edge(*ends, pos=path, dir="none", color=colour, penwidth="1")


def _format_point(point: complex) -> str:
    return f"{point.real:.2f},{point.imag:.2f}"


def _format_points(points: Iterable[complex]) -> str:
    return " ".join(map(_format_point, points))
