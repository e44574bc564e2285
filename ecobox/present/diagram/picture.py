"""The diagram as users hold it: SVG, PNG, PDF or DOT."""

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
from ecobox.present.diagram.boxes import Scale, boxes_of
from ecobox.present.diagram.drawing import dot_source
from ecobox.present.diagram.selection import select
from ecobox.text import svg_file

_PNG_DPI, _MOST_PNG_PIXELS = 160, 6000
# Graphviz keeps global state, so one thread draws at a time.
_ENGINE = threading.Lock()


@contextmanager
def _without_font_chatter() -> Iterator[None]:
    """The engine's own fontconfig complains of newer system settings, straight to descriptor 2."""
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
    """A drawn food web, made by `diagram`. `dot` is its Graphviz source."""

    def __init__(self, web: FoodWeb, dot: str) -> None:
        self.dot = dot
        self._inputs = get_origin(web.model).files

    @cached_property
    def svg(self) -> str:
        """The `<svg>` element, ready for a file or a web page."""
        svg = self._rendered("svg").decode()
        # Browsers would show Graphviz's own numbers for the nodes as tooltips.
        return re.sub(r"<title>[^<]*</title>\n|<!--[^<]*?-->\n", "", svg[svg.index("<svg") :])

    def save(self, path: PathLike) -> None:
        """Write the picture in the format that the name ends with: .svg, .png, .pdf or .dot."""
        path = as_path(path)
        refuse_to_overwrite([path], self._inputs)
        if (file_format := path.suffix.lower()[1:]) not in ("svg", "png", "pdf", "dot", "gv"):
            raise file_error(path, "end the name of a diagram with .svg, .png, .pdf or .dot.")
        write_atomically(path, self._file(file_format))

    def _file(self, file_format: str) -> bytes:
        if file_format == "pdf":
            return self._rendered("pdf")
        if file_format == "png":
            points = max(map(float, re.findall(r'(?:width|height)="(\d+)pt"', self.svg)[:2]))
            return self._rendered(
                "png", f"-Gdpi={min(_PNG_DPI, 72 * _MOST_PNG_PIXELS / points):.1f}"
            )
        return svg_file(self.svg) if file_format == "svg" else self.dot.encode("utf-8", "replace")

    def _rendered(self, file_format: str, options: str = "") -> bytes:
        with _ENGINE, _without_font_chatter():
            graph = pygraphviz.AGraph(string=self.dot)
            graph.has_layout = True
            return bytes(graph.draw(format=file_format, args=options))

    def _repr_html_(self) -> str:
        return self.svg.replace("<svg", '<svg style="max-width: 100%; height: auto"', 1)


def diagram(
    web: FoodWeb, *, focus: str | None = None, scale: Scale = "auto", min_share: float | None = None
) -> Diagram:
    """Draw the quantified box diagram.

    `focus` shows one group or fleet with its prey and predators. `scale` makes box area
    proportional to biomass ("linear") or to its logarithm ("log"); "auto" takes the logarithm when
    biomasses differ more than sixteenfold. Flows under `min_share` of what their predator or fleet
    takes are left out; by default it is the least that keeps the picture readable.
    """
    require_web(web, "diagram")
    selection = select(web.graph, focus, min_share)
    return Diagram(web, dot_source(web, selection, boxes_of(web.graph, selection.nodes, scale)))
