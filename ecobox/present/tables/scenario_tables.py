"""What to show of scenarios beside their baseline, on screen and in the report."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ecobox.dynamics.comparison import NOTABLE_CHANGE, Comparison
from ecobox.dynamics.run import Run
from ecobox.model import BASELINE, PRESETS, Behaviour, Change, Series
from ecobox.present.tables.web_tables import Cell, DisplayTable, Section, format_table
from ecobox.text import (
    capitalise,
    format_change,
    join_words,
    list_names,
    pluralise,
    quote,
    rounded,
    rounded_range,
)

_MOST_NAMED = 4
_MOST_CHANGES_TOLD = 12
_FACTORS = {
    "effort": "effort",
    "selectivity": "selectivity",
    "production": "primary production",
    "mortality": "other mortality",
    "recruitment": "recruitment",
    "search_rate": "search rate",
    "relative_biomass": "biomass",
    "nutrients": "the supply of nutrients",
}


@dataclass(frozen=True)
class ScenarioSummary:
    """One scenario in words."""

    name: str
    changes: list[str]
    outcome: list[str]


def summarise_scenarios(comparison: Comparison) -> list[ScenarioSummary]:
    dynamics, found = comparison.baseline.scenario.dynamics, []
    for name, run in comparison.runs.items():
        own = next(iter(run.scenario.alternatives.values()), run.scenario.changes)
        outcome = list(describe_outcome(comparison, name))
        if name != BASELINE or own or outcome or len(comparison.runs) == 1:
            told = [text for change in own for text in _told(change)] or ["Nothing is changed."]
            if (more := len(told) - _MOST_CHANGES_TOLD) > 1:
                told[_MOST_CHANGES_TOLD:] = [f"And {more} more changes."]
            if run.scenario.dynamics != dynamics:
                told.append(f"Its dynamics are not the baseline's. {describe_dynamics(run)}")
            found.append(ScenarioSummary(name, told, outcome))
    return found


def baseline_cautions(comparison: Comparison) -> list[str]:
    """What a reader must know of the baseline before trusting a comparison with it."""
    if not (unstable := comparison.baseline.unstable_groups):
        return []
    return [
        "with these dynamics the balanced web is unstable: a small disturbance grows in "
        f"{list_names(unstable, most=5)}. Lower the vulnerabilities or feeding_time_adjustment."
    ]


def describe_dynamics(run: Run) -> str:
    dynamics = run.scenario.dynamics
    given = {key: x for key, x in dynamics.to_dict().items() if key not in ("preset", "groups")}
    usual = {key: PRESETS[dynamics.preset][key] for key in list(Behaviour.model_fields)[:2]}
    settings = [f"{key.replace('_', ' ')} {rounded(x)}" for key, x in (usual | given).items()]
    own = f" {pluralise(len(dynamics.groups), 'group')} have their own." * bool(dynamics.groups)
    program = "EwE's" if dynamics.preset == "ewe" else "Rpath's"
    return f"Foraging-arena dynamics in {program} form, with {join_words(settings)}.{own}"


def scenario_sections(comparison: Comparison) -> list[Section]:
    model, year = comparison.baseline.web.model, comparison.baseline.scenario.last_year
    flow, money = f"{model.unit}/year", f"{model.money}/year" if model.money else ""
    units = dict.fromkeys(("catch", "landings", "discards"), flow)
    units |= {"biomass": model.unit, "value": money, "profit": money, "effort": "× model"}
    fleets = comparison.fleets.dropna(axis=1, how="all")
    totals = comparison.totals.dropna(axis=1, how="all")
    if not comparison.baseline.web.fleets["cost"].fillna(0).any():
        fleets, totals = (t.drop(columns="profit", errors="ignore") for t in (fleets, totals))
    return [
        Section(
            f"Totals in year {year}",
            "Biomass is that of living groups.",
            format_table(totals, units),
        ),
        Section(
            f"Mean biomass in year {year}",
            f"The change from the baseline. One of {NOTABLE_CHANGE:.0%} makes a winner or a loser.",
            _biomass_view(comparison),
        ),
        Section(f"Fleets in year {year}", "Changes are from the baseline.", _fleets(fleets, units)),
    ]


def _biomass_view(comparison: Comparison) -> DisplayTable:
    baseline, unit = comparison.baseline, comparison.baseline.web.model.unit
    start, end = baseline.web.groups["biomass"], baseline.mean_biomass.iloc[-1]
    rows = [
        [Cell(name), Cell(rounded(start[name], 4)), Cell(rounded(end[name], 4))]
        for name in end.index
    ]
    others = list(comparison.runs)[1:]
    for name in others:
        table = comparison.groups[comparison.groups["scenario"] == name]
        for row, change, outcome in zip(
            rows, table["biomass_change"], table["outcome"], strict=True
        ):
            row.append(Cell(format_change(change), outcome))
    headings = ["Group", "Start", BASELINE, *others]
    return DisplayTable(
        headings,
        ["", unit, unit] + [""] * len(others),
        [False] + [True] * (len(headings) - 1),
        rows,
    )


def _fleets(table: pd.DataFrame, units: dict[str, str]) -> DisplayTable:
    view = format_table(table, units)
    for column in (i for i, key in enumerate(table.columns) if key.endswith("_change")):
        view.headings[column] = "Change"
        for row, change in zip(view.rows, table.iloc[:, column], strict=True):
            row[column] = Cell("" if row[0].text == BASELINE else format_change(change))
    return view


def describe_outcome(comparison: Comparison, name: str) -> Iterator[str]:
    run, totals = comparison.runs[name], comparison.totals
    accumulation = run.web.groups["accumulation"].fillna(0)
    if name == BASELINE and len(drifting := accumulation.index[accumulation != 0]):
        yield f"The baseline drifts, by the model's accumulation of {list_names(drifting, most=5)}."
    if name != BASELINE:
        table = comparison.groups[comparison.groups["scenario"] == name]
        for outcome, sign in (("winner", -1), ("loser", 1)):
            own = table[table["outcome"] == outcome]
            ranked = sorted(zip(sign * own["biomass_change"], own["group"], strict=True))
            texts = [
                f"{group} {format_change(sign * change)}" for change, group in ranked[:_MOST_NAMED]
            ]
            texts += [f"{len(ranked) - len(texts)} more"] * (len(ranked) > len(texts))
            yield f"{outcome.title()}s: {join_words(texts) or 'none'}."
        own_totals, base = totals.loc[name].to_dict(), totals.loc[BASELINE].to_dict()
        parts = [
            f"{k} {format_change(own_totals[k] / base[k] - 1)}"
            for k in ("catch", "value")
            if base[k] > 0
        ]
        levels = totals.loc[[BASELINE, name], "trophic_level_of_catch"]
        if levels.notna().all():
            before, after = (f"{level:.2f}" for level in levels)
            parts += [f"trophic level of the catch from {before} to {after}"] * (before != after)
        if parts:
            yield f"Fishery: {', '.join(parts)}."
    for year, group, _, description in run.events.head(8).itertuples(index=False, name=None):
        yield f"In year {year}, {quote(group)} {description}"
    if len(run.events) > 8:
        yield f"There are {len(run.events)} such events in all."


def _told(change: Change) -> Iterator[str]:
    subject = f" of {join_words(change.group)}" * bool(change.group)
    subject += f" for {join_words(change.prey)}" * bool(change.prey)
    subject += f" by {join_words(change.fleet)}" * bool(change.fleet)
    when = f" from year {change.from_year}" * (change.from_year is not None)
    when += f" to year {change.to_year}" * (change.to_year is not None)
    when += f", reached over {change.ramp_years:g} years" * bool(change.ramp_years)
    when += f", in months {join_words(map(str, change.months))}" * bool(change.months)
    for lever in change.levers:
        level = getattr(change, lever)
        if lever == "closed":
            text = f"fishing{subject} is {'closed' if level else 'open'}"
        elif lever == "harvest_rule":
            text = (
                f"F{subject} is {level.f:g} above {level.trigger:g} times the model's biomass, "
                f"and 0 below {level.limit:g} times,"
            )
        else:
            noun = _FACTORS.get(lever) or lever.replace("_", " ")
            everyone = " of every fleet" * (lever == "effort" and not subject)
            whose = subject.replace("by", "of", lever == "effort") + everyone
            text = f"{noun}{whose} {_level(level, lever in _FACTORS)}"
        text = f"{text}{when}".rstrip(",")
        yield f"{capitalise(text)}."


def _level(level: float | Series, is_factor: bool) -> str:
    times = " times the model's" * is_factor
    if not isinstance(level, Series):
        return f"is {level:g}{times}"
    values = pd.Series(level.values)
    kind = "seasonal" if level.repeat and level.per == "month" else f"{level.per}ly"
    return f"follows a {kind} series ({rounded_range((values.min(), values.max()))}{times})"
