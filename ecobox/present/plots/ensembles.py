"""The pictures of an ensemble: bands through time, and the ranges of a balance."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ecobox.dynamics.ensemble import Ensemble
from ecobox.present.plots import runs
from ecobox.present.plots.panels import chosen_groups, from_zero, require_kind
from ecobox.present.plots.style import BLUE, INK, RED
from ecobox.text import rounded, shorten

_TABLES = {"biomass": "relative_biomass", "totals": "totals"}
_TABLES |= {key: key for key in ("catch", "fleet_catch", "fleet_value", "spawning_biomass")}


def draw(
    ensemble: Ensemble, figure: Figure, kind: str | None = None, groups: Sequence[str] | None = None
) -> None:
    kinds = [*_TABLES, "balance"] if ensemble.comparison else ["balance"]
    require_kind(kind := kind or kinds[0], kinds)
    if kind == "balance" or ensemble.comparison is None:
        _balance(ensemble, figure, chosen_groups(list(ensemble.groups.index), groups))
        return
    bands = ensemble.bands(_TABLES[kind])
    drawn = runs.draw(ensemble.comparison, figure, kind, groups)
    for name, style in runs.styles_of(ensemble.comparison.runs).items():
        own = bands.xs(name)
        low, high = (own.xs(quantile, level="quantile") for quantile in (0.05, 0.95))
        if kind == "biomass":  # it is that at the year's end, and every draw starts at 1
            years = range(low.index[0], low.index[-1] + 2)
            low, high = (x.set_axis(x.index + 1).reindex(years, fill_value=1) for x in (low, high))
        for column, axes in drawn.items():
            if column in own.columns and low[column].notna().any():
                axes.fill_between(
                    low.index,
                    low[column],
                    high[column],
                    color=style["color"],
                    alpha=0.16,
                    linewidth=0,
                )
                if column != "trophic_level_of_catch":
                    from_zero(axes)
                else:
                    axes.set_ylim(axes.dataLim.y0 - 0.05, axes.dataLim.y1 + 0.05)
    figure.supxlabel(f"Year. The bands hold 90% of {ensemble.samples:,} draws.", fontsize=11)


def _balance(ensemble: Ensemble, figure: Figure, groups: list[str]) -> None:
    table, rows = ensemble.groups.loc[groups], np.arange(len(groups))
    figure.set_size_inches(9.6, 1.5 + 0.23 * len(groups))
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, key in ((left, "biomass"), (right, "ee")):
        axes.hlines(
            rows,
            table[f"{key}_low"],
            table[f"{key}_high"],
            color=BLUE,
            linewidth=3,
            label="90% of the draws",
        )
        axes.plot(table[key], rows, "o", color=INK, markersize=4, label="The model")
    left.set(
        xscale="log", xlabel=f"Biomass ({ensemble.web.model.unit})", ylim=(len(rows) - 0.5, -0.5)
    )
    left.xaxis.set_major_formatter(FuncFormatter(lambda x, _: rounded(x)))
    left.xaxis.set_minor_formatter(NullFormatter())
    left.set_yticks(rows, list(map(shorten, groups)), fontsize=9)
    right.axvline(1, color=RED, linewidth=1)
    right.set(xlabel="EE (share of production used)", xlim=(-0.02, None))
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper right", ncols=2)
