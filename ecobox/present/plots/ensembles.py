"""Plots of Monte Carlo samples: bands through time, and the ranges of biomass and EE."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ecobox.dynamics.ensemble import Ensemble
from ecobox.present.plots import runs
from ecobox.present.plots.panels import choose_groups, label_log_axis, require_kind
from ecobox.present.plots.style import BLUE, INK, RED
from ecobox.text import shorten


def draw_ensemble(
    ensemble: Ensemble, figure: Figure, kind: str | None = None, groups: Sequence[str] | None = None
) -> None:
    """Draw a plot of the scenarios with bands of 90% of the samples, or the ranges of a balance."""
    kinds = [*runs.KINDS_THROUGH_TIME, "balance"] if ensemble.comparison else ["balance"]
    require_kind(kind := kind or kinds[0], kinds)
    if kind == "balance" or ensemble.comparison is None:
        _draw_ranges(ensemble, figure, choose_groups(list(ensemble.groups.index), groups))
        return
    bands = ensemble.bands("relative_biomass" if kind == "biomass" else kind)
    drawn = runs.draw_runs(ensemble.comparison, figure, kind, groups)
    for name, style in runs.choose_line_styles(ensemble.comparison.runs).items():
        looks = {"color": style["color"], "alpha": 0.16, "linewidth": 0}
        own = bands.xs(name)
        low, high = (own.xs(quantile, level="quantile") for quantile in (0.05, 0.95))
        if kind == "biomass":  # it is measured at the year's end, and every sample starts at 1
            years = range(low.index[0], low.index[-1] + 2)
            low, high = (x.set_axis(x.index + 1).reindex(years, fill_value=1) for x in (low, high))
        for column, axes in drawn.items():
            if column in own.columns and low[column].notna().any():
                axes.fill_between(low.index, low[column], high[column], **looks)
                runs.set_y_limits(axes, column)
    figure.supxlabel(f"Year (the bands hold 90% of {ensemble.samples:,} samples)", fontsize=11)


def _draw_ranges(ensemble: Ensemble, figure: Figure, groups: list[str]) -> None:
    table, rows = ensemble.groups.loc[groups], np.arange(len(groups))
    figure.set_size_inches(9.6, 1.5 + 0.23 * len(groups))
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, key in ((left, "biomass"), (right, "ee")):
        ends = table[f"{key}_low"], table[f"{key}_high"]
        axes.hlines(rows, *ends, color=BLUE, linewidth=3, label="90% of the samples")
        axes.plot(table[key], rows, "o", color=INK, markersize=4, label="Ecopath baseline")
    unit = ensemble.web.model.unit
    left.set(xscale="log", xlabel=f"Biomass ({unit})", ylim=(len(rows) - 0.5, -0.5))
    label_log_axis(left.xaxis)
    left.set_yticks(rows, list(map(shorten, groups)), fontsize=9)
    right.axvline(1, color=RED, linewidth=1)
    right.set(xlabel="Ecotrophic efficiency (EE)", xlim=(-0.02, None))
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper right", ncols=2)
