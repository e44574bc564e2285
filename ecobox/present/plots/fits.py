"""The plot of a fit to time series."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecobox.dynamics.fitting import Fit
from ecobox.present.plots.panels import add_legend_above, add_panels, choose_groups, start_at_zero
from ecobox.present.plots.style import BLUE, GREY, INK, RED

_MARKS: dict[bool, dict[str, Any]] = {
    False: {"color": INK, "label": "Observed"},
    True: {"color": RED, "markerfacecolor": "white", "label": "Held out"},
}


def draw_fit(fit: Fit, figure: Figure, groups: Sequence[str] | None = None) -> None:
    """Draw the observations, with the predictions before and after the fit.

    A relative time series is scaled to the fitted run, so that all are in the model's unit.
    """
    chosen = choose_groups(list(fit.points["group"].unique()), groups)
    points = fit.points[fit.points["group"].isin(chosen)]
    points = points.assign(is_catch=points["type"].str.endswith("catch"))
    parts = [part for _, part in points.groupby(["group", "is_catch"], sort=False)]
    titles = [part["group"].iloc[0] + ", catch" * bool(part["is_catch"].iloc[0]) for part in parts]
    grid = add_panels(figure, titles)
    lines = (fit.run_before, GREY, 1.3, "Before fitting"), (fit.run, BLUE, 2, "After fitting")
    for axes, part in zip(grid, parts, strict=True):
        group, is_catch = part["group"].iloc[0], part["is_catch"].iloc[0]
        for run, colour, width, label in lines:
            line = (run.catch if is_catch else run.monthly.biomass)[group].to_numpy()
            times = np.arange(len(line)) + 0.5 if is_catch else np.arange(1, len(line) + 1) / 12
            axes.plot(run.scenario.start_year + times, line, color=colour, lw=width, label=label)
        when = part["year"] + np.where(part["month"] > 0, (part["month"] - 0.5) / 12, 0.5)
        seen = part["value"] / part["scale"] * np.where(is_catch & (part["month"] > 0), 12, 1)
        for is_held_out, marks in _MARKS.items():
            if (own := part["is_held_out"] == is_held_out).any():
                axes.plot(when[own], seen[own], "o", markersize=3.5, **marks)
        axes.margins(x=0.02)
        start_at_zero(axes)
    unit = fit.run.web.model.unit
    figure.supylabel(f"Biomass ({unit})\nor catch ({unit}/year)", fontsize=11, ma="center")
    add_legend_above(figure, grid)
