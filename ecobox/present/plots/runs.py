"""The pictures of a run through time, and of several beside their baseline."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.run import Run
from ecobox.model import BASELINE
from ecobox.present.plots.panels import chosen_groups, from_zero, panels, require_kind
from ecobox.present.plots.style import BLUE, COLOURS, GREY, RED
from ecobox.text import shorten

_MOST_BARS = 40
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)))

Runs = Mapping[str, Run]
# By the column that each shows.
Panels = dict[str, Axes]


def draw(
    result: Run | Comparison,
    figure: Figure,
    kind: str = "biomass",
    groups: Sequence[str] | None = None,
) -> Panels:
    require_kind(kind, _KINDS)
    runs = result.runs if isinstance(result, Comparison) else {result.scenario.name: result}
    return _KINDS[kind](
        runs, figure, chosen_groups(list(next(iter(runs.values())).biomass.columns), groups)
    )


def styles_of(runs: Runs) -> dict[str, dict[str, Any]]:
    """Dashes as well as colours tell the scenarios apart, for print."""
    others = zip((n for n in runs if n != BASELINE), cycle(COLOURS), cycle(_DASHES))
    styles = {name: {"color": colour, "linestyle": dashes} for name, colour, dashes in others}
    return styles | {BASELINE: {"color": GREY, "linewidth": 1.5}}


def _lines(
    runs: Runs,
    figure: Figure,
    tables: Mapping[str, pd.DataFrame],
    titles: Mapping[str, str] | None = None,
) -> Panels:
    """A panel for each column of the runs' tables, from zero."""
    columns = list(dict.fromkeys(key for table in tables.values() for key in table.columns))
    grid = panels(figure, [(titles or {}).get(key, key) for key in columns])
    styles, handles = styles_of(runs), {}
    for axes, key in zip(grid, columns, strict=True):
        for name, table in tables.items():
            if key in table.columns:
                marker = "o" if len(table) == 1 else ""
                (handles[name],) = axes.plot(table.index, table[key], marker=marker, **styles[name])
        from_zero(axes)
    if len(runs) > 1:
        labels = [shorten(name, 36) for name in handles]
        figure.legend(handles.values(), labels, loc="outside upper left", ncols=min(len(runs), 4))
    return dict(zip(columns, grid, strict=True))


def _through_time(run: Run, groups: list[str]) -> pd.DataFrame:
    """By month from the start, with each year running from its number to the next."""
    monthly = run.monthly.relative_biomass[groups].to_numpy()
    times = run.scenario.start_year + np.arange(len(monthly) + 1) / 12
    return pd.DataFrame(np.vstack([np.ones(len(groups)), monthly]), times, groups)


def _biomass(runs: Runs, figure: Figure, groups: list[str]) -> Panels:
    figure.supylabel("Biomass, as a multiple of the model's", fontsize=11)
    return _lines(runs, figure, {name: _through_time(run, groups) for name, run in runs.items()})


def _yearly(runs: Runs, figure: Figure, table: str, label: str, groups: list[str] | None) -> Panels:
    tables = {name: getattr(run, table) for name, run in runs.items()}
    tables = {name: own if groups is None else own[groups] for name, own in tables.items()}
    used = {key for own in tables.values() for key in own.columns[own.fillna(0).any()]}
    model = next(iter(runs.values())).web.model
    figure.supylabel(label.format(unit=model.unit, money=model.money or "money"), fontsize=11)
    return _lines(
        runs, figure, {n: own.loc[:, own.columns.isin(used)] for n, own in tables.items()}
    )


def _totals(runs: Runs, figure: Figure, groups: list[str]) -> Panels:
    model = next(iter(runs.values())).web.model
    shown = {
        "catch": ("Catch", f"{model.unit} a year"),
        "value": ("Value of the landings", f"{model.money or 'money'} a year"),
        "trophic_level_of_catch": ("Trophic level of the catch", "Trophic level"),
        "biomass": ("Living biomass", model.unit),
    }
    keys = [key for key in shown if any(run.totals[key].notna().any() for run in runs.values())]
    tables = {name: run.totals[keys] for name, run in runs.items()}
    drawn = _lines(runs, figure, tables, {key: shown[key][0] for key in keys})
    for key, axes in drawn.items():
        axes.set_ylabel(shown[key][1], fontsize=10)
        if key == "trophic_level_of_catch":
            axes.set_ylim(axes.dataLim.y0 - 0.05, axes.dataLim.y1 + 0.05)
    return drawn


def _last_mean(run: Run) -> "pd.Series[float]":
    return pd.Series(run._amounts.relative_mean[-1], run.biomass.columns)


def _changes(runs: Runs, figure: Figure, groups: list[str]) -> Panels:
    """Against the baseline where there is one, and else against the start."""
    ends = pd.DataFrame({name: _last_mean(run)[groups] for name, run in runs.items()})
    has_baseline = BASELINE in runs and len(runs) > 1
    changes = 100 * (ends.div(ends.pop(BASELINE), axis=0) - 1 if has_baseline else ends - 1)
    largest = changes.abs().max(axis=1).nlargest(_MOST_BARS).index
    changes = changes.loc[largest].sort_values(changes.columns[0]).iloc[:, :6]
    figure.set_size_inches(max(6.8, 2.2 + 2.5 * changes.shape[1]), 1.4 + 0.24 * len(changes))
    grid = figure.subplots(1, changes.shape[1], sharey=True, sharex=True, squeeze=False)[0]
    # One group that multiplies would leave the other bars too short to read.
    limit = max(100.0, 2 * float(np.quantile(changes.abs(), 0.9)))
    for axes, name in zip(grid, changes.columns, strict=True):
        change = changes[name]
        colours = np.where(change > 0, BLUE, RED)
        bars = axes.barh(range(len(change)), change.clip(upper=limit), color=colours)
        labels = [f"{value:+,.0f}" if abs(value) >= 0.5 else "" for value in change]
        axes.bar_label(bars, labels, fontsize=8, padding=2)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.set_title(shorten(name, 28), fontsize=10)
        axes.tick_params(axis="y", length=0)
        axes.grid(visible=False, axis="y")
        axes.use_sticky_edges = False
        axes.margins(x=0.2, y=0.01)
    grid[0].set_yticks(range(len(changes)), list(map(shorten, changes.index)), fontsize=9)
    year = next(iter(runs.values())).scenario.last_year
    start = "baseline" if has_baseline else "start"
    chosen = f", for the {len(changes)} that change most" * (len(changes) < len(groups))
    figure.supxlabel(f"Mean biomass in year {year}, % change from the {start}{chosen}", fontsize=11)
    return {}


_KINDS: dict[str, Callable[[Runs, Figure, list[str]], Panels]] = {
    "biomass": _biomass,
    "changes": _changes,
    "totals": _totals,
    "catch": lambda r, f, groups: _yearly(r, f, "catch", "Catch ({unit} a year)", groups),
    "fleet_catch": lambda r, f, _: _yearly(r, f, "fleet_catch", "Catch ({unit} a year)", None),
    "fleet_value": lambda r, f, _: _yearly(r, f, "fleet_value", "Value ({money} a year)", None),
    "spawning_biomass": lambda r, f, _: _yearly(
        r, f, "spawning_biomass", "Spawning biomass ({unit})", None
    ),
}
