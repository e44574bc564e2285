"""`plot`: the picture that belongs to a result."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from importlib import import_module
from io import BytesIO
from typing import Any

from matplotlib.figure import Figure

from ecobox.errors import EcoboxError
from ecobox.io.files import PathLike, as_path, file_error, write_atomically
from ecobox.present.plots.style import styled
from ecobox.text import svg_file

# Each package of results has a module of drawings, with a `draw(result, figure)`.
_DRAWINGS = {
    "estimators": "ecobox.present.plots.estimates",
    "massbalance": "ecobox.present.plots.webs",
    "analysis": "ecobox.present.plots.webs",
    "dynamics": "ecobox.present.plots.dynamics",
    "yields": "ecobox.present.plots.yields",
}
_MOST_PAGED = 150


class Plot:
    """A picture made by `plot`. `figure` is its matplotlib Figure, to change as you like."""

    def __init__(self, draw: Callable[[Figure], None]) -> None:
        with styled():
            self.figure = Figure()
            draw(self.figure)

    @cached_property
    def svg(self) -> str:
        """The `<svg>` element, ready for a web page."""
        svg = self._rendered("svg").decode()
        return svg[svg.index("<svg") :]

    def save(self, path: PathLike) -> None:
        """Write the picture in the format that the name ends with: .svg, .png or .pdf."""
        path = as_path(path)
        if path.suffix.lower() not in (".svg", ".png", ".pdf"):
            raise file_error(path, "end the name of a plot with .svg, .png or .pdf.")
        write_atomically(path, self._rendered(path.suffix.lower()[1:]))

    def _file(self, file_format: str) -> bytes:
        """For a report, which has drawn the SVG already."""
        return svg_file(self.svg) if file_format == "svg" else self._rendered(file_format)

    def _rendered(self, file_format: str) -> bytes:
        buffer = BytesIO()
        with styled(), warnings.catch_warnings():
            if file_format == "svg":  # the reader's own fonts draw its text
                warnings.filterwarnings("ignore", "Glyph .* missing")
            metadata = {"Date": None, "Creator": None} if file_format == "svg" else None
            self.figure.savefig(buffer, format=file_format, metadata=metadata)
        return buffer.getvalue()

    def _repr_html_(self) -> str:
        return self.svg


def plot(result: Any, **options: Any) -> Plot:
    """Draw a web's analyses, a run, a fit, a sensitivity analysis, or a result of `ecobox.yields`.

    A web takes `kind`: "impacts", "keystoneness", "spine", "mortality" or "prebal"; for
    "impacts" and "mortality", `groups` too.
    A run or a comparison takes `groups`, and `kind`: "biomass", "changes", "totals", "catch",
    "fleet_catch", "fleet_value" or "spawning_biomass".
    An ensemble takes those too, or "balance"; reference points "fleets", "groups" or "trade_off".
    A Pope system takes `ratios`, F-ratios to follow, and `pair`, two species for the axes.
    """
    subject = getattr(result, "fit", None) or result
    package = type(subject).__module__.removeprefix("ecobox.").split(".")[0]
    if package not in _DRAWINGS:
        raise no_plot()
    return Plot(lambda figure: import_module(_DRAWINGS[package]).draw(subject, figure, **options))


def plot_in_pages(
    result: Any, kind: str, groups: Sequence[str], most_a_page: int
) -> Iterator[tuple[str, Plot]]:
    """Plots that are small enough to read in print, each with an ending for its name."""
    pages = math.ceil(len(groups) / most_a_page)
    for page in range(pages if len(groups) <= _MOST_PAGED else 0):
        own = groups[page * len(groups) // pages : (page + 1) * len(groups) // pages]
        yield f"_{page + 1}" * bool(page), plot(result, kind=kind, groups=own)


def no_plot() -> EcoboxError:
    return EcoboxError(
        "this result has no plot. Webs, runs, fits of one curve, sensitivities and yield models do."
    )
