"""`diagram` and `Diagram`: the flow diagram, rendered as SVG, PNG, PDF or DOT."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import pygraphviz

from ecobox.io.files import PathLike, as_path, file_error, refuse_to_overwrite, write_atomically
from ecobox.massbalance import FoodWeb, require_web
from ecobox.model import get_origin
from ecobox.present.diagram.boxes import Scale, build_boxes
from ecobox.present.diagram.drawing import build_dot_source
from ecobox.present.diagram.selection import select
from ecobox.text import svg_file

_PNG_DPI, _MAX_PNG_PIXELS = 160, 6000
# Graphviz keeps global state, so one thread draws at a time.
_GRAPHVIZ_LOCK = threading.Lock()


@contextmanager
def _hide_font_warnings() -> Iterator[None]:
    """Hide the warnings on system settings that Graphviz's fontconfig writes to descriptor 2."""
    try:
        kept = os.dup(2)
    except OSError:  # a program with no console
        yield
        return
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


class Diagram:
    """The flow diagram of a food web, made by `diagram`. It shows itself in Jupyter.

    Attributes
    ----------
    dot : str
        The Graphviz source, in which every box and arrow already has its position.
    svg : str
        The picture as an ``<svg>`` element.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> picture = ecobox.diagram(web, focus="Grouper")
    >>> picture.dot.splitlines()[0]
    'digraph food_web {'
    >>> picture.svg.startswith("<svg")
    True
    """

    def __init__(self, web: FoodWeb, dot: str) -> None:
        self.dot = dot
        self._inputs = get_origin(web.model).files

    @cached_property
    def svg(self) -> str:
        """The picture as an ``<svg>`` element, ready for a file or a web page."""
        svg = self._render("svg").decode()
        # Browsers would show Graphviz's own numbers for the nodes as tooltips.
        return re.sub(r"<title>[^<]*</title>\n|<!--[^<]*?-->\n", "", svg[svg.index("<svg") :])

    def save(self, path: PathLike) -> None:
        """Write the diagram to a file, replacing any file of that name.

        Parameters
        ----------
        path : str or path-like
            The file to write. Its ending sets the format: ``.svg``, ``.png``, ``.pdf``, or ``.dot``
            or ``.gv`` for the Graphviz source. A PNG has 160 dots per inch, or fewer if it would be
            more than 6,000 pixels wide or high.

        Raises
        ------
        EcoboxError
            If the name has another ending, the model was read from this file, or the file is
            read-only or cannot be written.
        """
        path = as_path(path)
        refuse_to_overwrite([path], self._inputs)
        if (file_format := path.suffix.lower()[1:]) not in ("svg", "png", "pdf", "dot", "gv"):
            raise file_error(path, "end the name of a diagram with .svg, .png, .pdf or .dot.")
        write_atomically(path, self._render_file(file_format))

    def _render_file(self, file_format: str) -> bytes:
        if file_format == "pdf":
            return self._render("pdf")
        if file_format == "png":
            points = max(map(float, re.findall(r'(?:width|height)="(\d+)pt"', self.svg)[:2]))
            dpi = min(_PNG_DPI, 72 * _MAX_PNG_PIXELS / points)
            return self._render("png", f"-Gdpi={dpi:.1f}")
        return svg_file(self.svg) if file_format == "svg" else self.dot.encode("utf-8", "replace")

    def _render(self, file_format: str, options: str = "") -> bytes:
        with _GRAPHVIZ_LOCK, _hide_font_warnings():
            graph = pygraphviz.AGraph(string=self.dot)
            graph.has_layout = True
            return bytes(graph.draw(format=file_format, args=options))

    def _repr_html_(self) -> str:
        return self.svg.replace("<svg", '<svg style="max-width: 100%; height: auto"', 1)


def diagram(
    web: FoodWeb, *, focus: str | None = None, scale: Scale = "auto", min_share: float | None = None
) -> Diagram:
    """Draw the flow diagram of a food web.

    Each group or fleet is a box. The height of a box on the page is its trophic level, and its area
    shows its biomass. Arrows show consumption and catch, and are labelled with the flow per year.

    Parameters
    ----------
    web : FoodWeb
        The result of `balance`.
    focus : str, optional
        The name of a group or fleet to show alone with its prey, predators and fleets. By default,
        the whole food web is shown.
    scale : {"auto", "linear", "log"}, default "auto"
        How box area shows biomass. With "linear" it is proportional to biomass, down to a sixteenth
        of the largest. With "log" it grows with the logarithm of biomass. "auto" uses "log" if the
        biomasses of the living groups differ by more than a factor of 16, and otherwise "linear".
    min_share : float, optional
        A proportion from 0 to 1. A flow is not drawn if it is less than this proportion of its
        predator's diet or its fleet's catch. With `focus`, the proportion is of that group's total
        inflow or outflow. By default, the lowest value that keeps the picture readable is used.

    Returns
    -------
    Diagram
        The picture, with a ``save`` method.

    Raises
    ------
    EcoboxError
        If `web` is not a `FoodWeb`, `focus` is not in the model, or `scale` or `min_share` is not
        valid.

    See Also
    --------
    plot : Draw the network analysis of a food web, and other results.

    Notes
    -----
    Without `focus`, the largest inflow of each box is always drawn, or its largest outflow if it
    has no inflow. The legend says how many flows are drawn. Imported diet and flows to detritus are
    never drawn.

    A fleet is drawn one trophic level above its catch. A red outline marks an EE above 1. Dashes
    mark values that the box method derived from its expected ranges.

    Graphviz does not need to be installed separately.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> ecobox.diagram(web, focus="Grouper", min_share=0.05).save("grouper.svg")
    """
    require_web(web, "diagram")
    selection = select(web.graph, focus, min_share)
    boxes = build_boxes(web.graph, selection.nodes, scale)
    return Diagram(web, build_dot_source(web, selection, boxes))
