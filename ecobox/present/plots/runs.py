"""Plots of one simulation, or of several scenarios beside the baseline scenario."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.run import Run
from ecobox.model import BASELINE
from ecobox.present.plots.panels import add_panels, choose_groups, require_kind, start_at_zero
from ecobox.present.plots.style import BLUE, COLOURS, GREY, RED
from ecobox.text import shorten

# The tables of a run that are drawn as they are, each with the label of its y axis.
_YEARLY_LABELS = {
    "catch": "Catch ({unit}/year)",
    "fleet_catch": "Catch ({unit}/year)",
    "fleet_value": "Value ({money}/year)",
    "spawning_biomass": "Spawning biomass ({unit})",
}
KINDS_THROUGH_TIME = ("biomass", "totals", *_YEARLY_LABELS)
_MAX_BARS = 40
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)))

Runs = Mapping[str, Run]
# Each panel, by the column that it shows.
Panels = dict[str, Axes]


def draw_runs(
    result: Run | Comparison,
    figure: Figure,
    kind: str = "biomass",
    groups: Sequence[str] | None = None,
) -> Panels:
    """Draw one kind of plot, and return its panels so that an ensemble can add its bands."""
    require_kind(kind, (*KINDS_THROUGH_TIME, "changes"))
    runs = result.runs if isinstance(result, Comparison) else {result.scenario.name: result}
    chosen = choose_groups(list(next(iter(runs.values())).biomass.columns), groups)
    if kind == "biomass":
        figure.supylabel("Relative biomass\n(Ecopath baseline = 1)", fontsize=11, ma="center")
        return _draw_lines(figure, {n: _monthly_biomass(run, chosen) for n, run in runs.items()})
    if kind == "changes":
        return _draw_changes(runs, figure, chosen)
    if kind == "totals":
        return _draw_totals(runs, figure)
    return _draw_yearly_table(runs, figure, kind, chosen)


def choose_line_styles(scenarios: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Give each scenario a colour, and also dashes so that it can be told apart in print."""
    others = zip((n for n in scenarios if n != BASELINE), cycle(COLOURS), cycle(_DASHES))
    styles = {name: {"color": colour, "linestyle": dashes} for name, colour, dashes in others}
    return styles | {BASELINE: {"color": GREY, "linewidth": 1.5}}


def set_y_limits(axes: Axes, column: str) -> None:
    """Fit a panel's y axis to its data. Only the trophic level does not start at 0."""
    if column == "trophic_level_of_catch":
        axes.set_ylim(axes.dataLim.y0 - 0.05, axes.dataLim.y1 + 0.05)
    else:
        start_at_zero(axes)


def _draw_lines(
    figure: Figure, tables: Mapping[str, pd.DataFrame], titles: Mapping[str, str] | None = None
) -> Panels:
    """Draw a panel for each column, with a line for each scenario's table."""
    columns = list(dict.fromkeys(key for table in tables.values() for key in table.columns))
    grid = add_panels(figure, [(titles or {}).get(key, key) for key in columns])
    styles, handles = choose_line_styles(tables), {}
    for axes, key in zip(grid, columns, strict=True):
        for name, table in tables.items():
            if key in table.columns:
                marker = "o" if len(table) == 1 else ""
                (handles[name],) = axes.plot(table.index, table[key], marker=marker, **styles[name])
        set_y_limits(axes, key)
    if (count := len(tables)) > 1:
        labels = [shorten(name, 36) for name in handles]
        figure.legend(handles.values(), labels, loc="outside upper left", ncols=min(count, 4))
    return dict(zip(columns, grid, strict=True))


def _monthly_biomass(run: Run, groups: list[str]) -> pd.DataFrame:
    """Return relative biomass by month from the start. Year 1 runs from time 1 to time 2."""
    monthly = run.monthly.relative_biomass[groups].to_numpy()
    times = run.scenario.start_year + np.arange(len(monthly) + 1) / 12
    return pd.DataFrame(np.vstack([np.ones(len(groups)), monthly]), times, groups)


def _draw_yearly_table(runs: Runs, figure: Figure, kind: str, groups: list[str]) -> Panels:
    """Draw the run's table of that name, without the columns that are 0 in every scenario."""
    tables = {name: getattr(run, kind) for name, run in runs.items()}
    tables = {name: table[groups] if kind == "catch" else table for name, table in tables.items()}
    used = {key for table in tables.values() for key in table.columns[table.fillna(0).any()]}
    model = next(iter(runs.values())).web.model
    label = _YEARLY_LABELS[kind].format(unit=model.unit, money=model.money or "money")
    figure.supylabel(label, fontsize=11)
    return _draw_lines(figure, {name: t.loc[:, t.columns.isin(used)] for name, t in tables.items()})


def _draw_totals(runs: Runs, figure: Figure) -> Panels:
    model = next(iter(runs.values())).web.model
    shown = {
        "catch": ("Catch", f"{model.unit}/year"),
        "value": ("Value of the landings", f"{model.money or 'money'}/year"),
        "trophic_level_of_catch": ("Mean trophic level of the catch", "Trophic level"),
        "biomass": ("Living biomass", model.unit),
    }
    keys = [key for key in shown if any(run.totals[key].notna().any() for run in runs.values())]
    tables = {name: run.totals[keys] for name, run in runs.items()}
    drawn = _draw_lines(figure, tables, {key: shown[key][0] for key in keys})
    for key, axes in drawn.items():
        axes.set_ylabel(shown[key][1], fontsize=10)
    return drawn


def _draw_changes(runs: Runs, figure: Figure, groups: list[str]) -> Panels:
    """Draw bars of the change from the baseline scenario, or from the start if there is none."""
    means = {name: run._totals.relative_mean[-1] for name, run in runs.items()}
    ends = pd.DataFrame(means, next(iter(runs.values())).biomass.columns).loc[groups]
    has_baseline = BASELINE in runs and len(runs) > 1
    changes = 100 * (ends.div(ends.pop(BASELINE), axis=0) - 1 if has_baseline else ends - 1)
    largest = changes.abs().max(axis=1).nlargest(_MAX_BARS).index
    changes = changes.loc[largest].sort_values(changes.columns[0]).iloc[:, :6]
    figure.set_size_inches(max(6.8, 2.2 + 2.5 * changes.shape[1]), 1.4 + 0.24 * len(changes))
    grid = figure.subplots(1, changes.shape[1], sharey=True, sharex=True, squeeze=False)[0]
    # One very large increase would leave the other bars too short to read.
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
    start = "baseline scenario" if has_baseline else "start"
    label = f"Change in mean biomass from the {start}, in year {year} (%)"
    if len(changes) < len(groups):
        label += f"\nOnly the {len(changes)} groups that change most are shown"
    figure.supxlabel(label, fontsize=11)
    return {}
