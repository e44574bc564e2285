"""`plot`: the picture that belongs to a result."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from importlib import import_module
from io import BytesIO
from typing import Any

from matplotlib.figure import Figure

from ecobox.errors import EcoboxError
from ecobox.io.files import PathLike, as_path, file_error, write_atomically
from ecobox.present.plots.fonts import use_fallback_fonts
from ecobox.present.plots.style import use_style
from ecobox.text import svg_file

# The module and the function that draw each class of result. A module is imported only when it is
# needed, because some of them load numba or sympy.
_DRAWINGS = {
    "FoodWeb": "network.draw_network",
    "Network": "network.draw_network",
    "Run": "runs.draw_runs",
    "Comparison": "runs.draw_runs",
    "Ensemble": "ensembles.draw_ensemble",
    "Fit": "fits.draw_fit",
    "ReferencePoints": "reference_points.draw_reference_points",
    "PopeApproximation": "reference_points.draw_pope_approximation",
    "PopeSystem": "pope.draw_pope_system",
    "YieldCurve": "yields.draw_curve",
    "CurveFits": "yields.draw_curve_fits",
    "Economics": "yields.draw_economics",
    "TwoSpecies": "yields.draw_two_species",
    "Trajectory": "yields.draw_trajectory",
    "Sensitivity": "estimators.draw_sensitivity",
    "ConversionFit": "estimators.draw_conversion",
    "PowerLawFit": "estimators.draw_conversion",
    "RationFit": "estimators.draw_rations",
    "MortalityCurve": "estimators.draw_mortality_curve",
    "CatchCurve": "estimators.draw_catch_curve",
    "StomachCycle": "estimators.draw_stomach_cycle",
    "StomachFit": "estimators.draw_stomach_cycle",
}
_MAX_GROUPS_PAGED = 150


class Plot:
    """A picture made by `plot`, which shows itself in Jupyter.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The figure, which you can change before you save it.
    svg : str
        The picture as an ``<svg>`` element.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> picture = ecobox.plot(web, kind="spine")
    >>> title = picture.figure.axes[0].set_title("Flows in the bay")
    >>> "Flows in the bay" in picture.svg
    True
    """

    def __init__(self, draw: Callable[[Figure], None]) -> None:
        with use_style():
            self.figure = Figure()
            draw(self.figure)

    @cached_property
    def svg(self) -> str:
        """The picture as an ``<svg>`` element, ready for a web page.

        It is drawn when it is first used, and does not follow later changes to `figure`.
        """
        svg = self._render("svg").decode()
        return svg[svg.index("<svg") :]

    def save(self, path: PathLike) -> None:
        """Write the picture to a file, replacing any file of that name.

        Parameters
        ----------
        path : str or path-like
            The file to write. Its ending sets the format: ``.svg``, ``.png`` (200 dots per inch)
            or ``.pdf``.

        Raises
        ------
        EcoboxError
            If the name has another ending, or the file is read-only or cannot be written.
        """
        path = as_path(path)
        if path.suffix.lower() not in (".svg", ".png", ".pdf"):
            raise file_error(path, "end the name of a plot with .svg, .png or .pdf.")
        write_atomically(path, self._render(path.suffix.lower()[1:]))

    def _render_file(self, file_format: str) -> bytes:
        """Return the content of a file for a report, reusing the SVG that its page shows."""
        return svg_file(self.svg) if file_format == "svg" else self._render(file_format)

    def _render(self, file_format: str) -> bytes:
        buffer = BytesIO()
        with use_style(), use_fallback_fonts(self.figure, file_format):
            metadata = {"Date": None, "Creator": None} if file_format == "svg" else None
            self.figure.savefig(buffer, format=file_format, metadata=metadata)
        return buffer.getvalue()

    def _repr_html_(self) -> str:
        return self.svg


def plot(result: Any, **options: Any) -> Plot:
    """Draw a result as a matplotlib figure.

    Parameters
    ----------
    result : object
        A result of ecobox. The Notes list the results that have a plot.
    **options : dict
        Those of the following options that the result takes; see the Notes.

        kind : str, optional
            Which of the result's plots to draw. A food web has no default.
        groups : str or list of str, optional
            The groups to show. By default, all of them are shown.
        ratios : list of list of float, optional
            F-ratios along which to follow the yield, each with one number for each species.
        pair : list of str, optional
            The two species, groups or fleets whose fishing is on the axes.

    Returns
    -------
    Plot
        The picture, with its matplotlib ``figure`` and a ``save`` method.

    Raises
    ------
    EcoboxError
        If the result has no plot, the `kind` or a group is unknown, there is nothing to show, or
        there are too many groups to show.

    See Also
    --------
    diagram : Draw the flow diagram of a food web.

    Notes
    -----
    A `FoodWeb` or a `Network` needs one of these kinds:

    - ``"impacts"``: the mixed trophic impacts. It takes `groups`, which may include fleets.
    - ``"mortality"``: the causes of each group's mortality. It takes `groups`.
    - ``"keystoneness"``: keystoneness against relative total impact.
    - ``"spine"``: the Lindeman spine.
    - ``"prebal"``: biomass and rates against trophic level (PREBAL).

    A `Run` or a `Comparison` has these kinds:

    - ``"biomass"`` (the default): relative biomass through time. It takes `groups`.
    - ``"catch"``: the catch of each group through time. It takes `groups`.
    - ``"changes"``: the change in mean biomass in the last year, from the baseline scenario or, for
      a single run, from the start. It takes `groups`, and shows up to 40 groups and 6 scenarios.
    - ``"totals"``: total catch, value, mean trophic level of the catch and biomass through time.
    - ``"fleet_catch"``, ``"fleet_value"``: the catch or value of each fleet through time.
    - ``"spawning_biomass"``: that of each multi-stanza group through time.

    An `Ensemble` with scenarios has the kinds of a run except ``"changes"``, with bands that hold
    90% of the samples. The table of that kind must have been kept by `sample`; ``"biomass"`` needs
    the table ``relative_biomass``. Every ensemble also has ``"balance"``, the ranges of biomass and
    EE, which takes `groups`. It is the default for an ensemble without scenarios.

    `ReferencePoints` has these kinds:

    - ``"fleets"`` (the default): equilibrium landings against the effort of each fleet.
    - ``"groups"``: equilibrium catch against the F of each group. It takes `groups`.
    - ``"trade_off"``: the maximum landings against the minimum biomass that is allowed.

    The other results have one plot each:

    - A `Fit`: the observed and predicted time series. It takes `groups`.
    - A ``PopeApproximation``: its yield beside that of the full model. It takes `pair`, by default
      its first two groups or fleets.
    - A ``PopeSystem``: the yield isopleths. It takes `ratios`, and `pair`, by default the two
      species with the largest yields.
    - From `ecobox.yields`: a yield curve, the results of ``fit_curves`` and ``economics``, a
      two-species model (its phase plane) and its trajectory.
    - From `ecobox.estimators`: a sensitivity analysis, a catch curve, a mortality curve, a stomach
      cycle, and fits of conversion efficiency, rations and stomach contents. An ``Estimate`` that
      holds one of these is drawn in the same way.

    A plot has at most 120 panels. For a food web of more than 150 groups, ``"impacts"`` and
    ``"mortality"`` need `groups`.

    In PNG and PDF files, names in scripts such as Chinese or Thai are drawn with the computer's own
    fonts. If it has no font for a name, saving the plot gives one `EcoboxWarning`.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> picture = ecobox.plot(web, kind="mortality", groups=["Grouper", "Shrimp"])
    >>> picture.save("mortality.svg")
    """
    subject = getattr(result, "fit", None) or result
    classes = type(subject).__mro__ if type(subject).__module__.startswith("ecobox.") else ()
    drawing = next((_DRAWINGS[cls.__name__] for cls in classes if cls.__name__ in _DRAWINGS), None)
    if drawing is None:
        raise EcoboxError(
            "this result has no plot. Food webs, simulations, samples, reference points, fits of "
            "time series or of one curve, sensitivity analyses and yield models can be plotted."
        )
    module, function = drawing.split(".")
    draw = getattr(import_module(f"ecobox.present.plots.{module}"), function)
    return Plot(lambda figure: draw(subject, figure, **options))


def plot_in_pages(
    result: Any, kind: str, groups: Sequence[str], max_per_page: int
) -> Iterator[tuple[str, Plot]]:
    """Split a plot by group into pages that can be read in print, each with a file name suffix."""
    pages = math.ceil(len(groups) / max_per_page)
    for page in range(pages if len(groups) <= _MAX_GROUPS_PAGED else 0):
        shown = groups[page * len(groups) // pages : (page + 1) * len(groups) // pages]
        yield f"_{page + 1}" if page else "", plot(result, kind=kind, groups=shown)
