"""Scenarios in words: what each one changes, its dynamics and its outcome."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.run import Run
from ecobox.model import BASELINE, PRESETS, Change, Series, format_key
from ecobox.present.tables.display_table import cut_list
from ecobox.text import (
    capitalise,
    format_change,
    join_words,
    list_names,
    quote,
    rounded,
    rounded_range,
)

_MAX_GROUPS_NAMED, _MAX_CHANGES_LISTED, _MAX_EVENTS_LISTED = 4, 12, 8
# The quantities that a change sets relative to the Ecopath baseline.
_RELATIVE_QUANTITIES = {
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
    """One scenario in words: the sentences on its changes, and those on its outcome."""

    name: str
    changes: list[str]
    outcome: list[str]


def summarise_scenarios(comparison: Comparison) -> list[ScenarioSummary]:
    """Summarise each scenario. The baseline scenario is left out if there is nothing to say."""
    summaries = []
    for name, run in comparison.runs.items():
        changes = next(iter(run.scenario.alternatives.values()), run.scenario.changes)
        outcome = list(describe_outcome(comparison, name))
        if name != BASELINE or changes or outcome or len(comparison.runs) == 1:
            texts = [text for change in changes for text in _describe_change(change)]
            texts = texts or ["Nothing is changed."]
            if (more := len(texts) - _MAX_CHANGES_LISTED) > 1:
                texts[_MAX_CHANGES_LISTED:] = [f"There are {more} more changes."]
            if run.scenario.dynamics != comparison.baseline.scenario.dynamics:
                texts.append(f"This scenario has its own dynamics. {describe_dynamics(run)}")
            summaries.append(ScenarioSummary(name, texts, outcome))
    return summaries


def list_baseline_cautions(comparison: Comparison) -> list[str]:
    """List what a reader must know about the baseline scenario before trusting a comparison."""
    if not (unstable := comparison.baseline.unstable_groups):
        return []
    return [
        "with these dynamics the Ecopath baseline is unstable: a small disturbance grows in "
        f"{list_names(unstable, most=5)}. Lower the vulnerabilities or feeding_time_adjustment."
    ]


def describe_dynamics(run: Run) -> str:
    """Describe the form of a run's dynamics, its two main settings, and any others it sets."""
    dynamics = run.scenario.dynamics
    main = {k: PRESETS[dynamics.preset][k] for k in ("vulnerability", "feeding_time_adjustment")}
    given = {key: x for key, x in dynamics.to_dict().items() if key not in ("preset", "groups")}
    settings = [f"{key.replace('_', ' ')} {rounded(x)}" for key, x in (main | given).items()]
    program = "EwE" if dynamics.preset == "ewe" else "Rpath"
    text = f"The model uses {program}'s foraging arena equations, with {join_words(settings)}."
    if count := len(dynamics.groups):
        groups = "1 group has its" if count == 1 else f"{count:,} groups have their"
        text += f" {groups} own settings."
    return text


def describe_outcome(comparison: Comparison, name: str) -> Iterator[str]:
    """Describe the winners, losers, fishery and events of the scenario `name`."""
    run = comparison.runs[name]
    accumulation = run.web.groups["accumulation"].fillna(0)
    if name != BASELINE:
        table = comparison.groups[comparison.groups["scenario"] == name]
        for outcome, sign in (("winner", -1), ("loser", 1)):
            own = table[table["outcome"] == outcome]
            ranked = sorted(zip(sign * own["biomass_change"], own["group"], strict=True))
            texts = [f"{group} {format_change(sign * change)}" for change, group in ranked]
            yield f"{outcome.title()}s: {join_words(cut_list(texts, _MAX_GROUPS_NAMED)) or 'none'}."
        if parts := list(_describe_fishery(comparison.totals, name)):
            yield f"Fishery: {', '.join(parts)}."
    elif len(drifting := accumulation.index[accumulation != 0]):
        names = list_names(drifting, most=5)
        yield f"The baseline scenario drifts because of the biomass accumulation of {names}."
    for year, group, _, description in run.events.head(_MAX_EVENTS_LISTED).to_numpy():
        yield f"In year {year}, {quote(group)} {description}"
    if len(run.events) > _MAX_EVENTS_LISTED:
        yield f"There are {len(run.events)} such events in all."


def _describe_fishery(totals: pd.DataFrame, name: str) -> Iterator[str]:
    own, baseline = totals.loc[name].to_dict(), totals.loc[BASELINE].to_dict()
    for key in ("catch", "value"):
        if baseline[key] > 0:
            yield f"{key} {format_change(own[key] / baseline[key] - 1)}"
    levels = totals.loc[[BASELINE, name], "trophic_level_of_catch"]
    before, after = (f"{level:.2f}" for level in levels)
    if levels.notna().all() and before != after:
        yield f"mean trophic level of the catch from {before} to {after}"


def _describe_change(change: Change) -> Iterator[str]:
    """Yield a sentence for each quantity that the change sets."""
    target = f" of {join_words(change.group)}" * bool(change.group)
    target += f" for {join_words(change.prey)}" * bool(change.prey)
    target += f" by {join_words(change.fleet)}" * bool(change.fleet)
    when = f" from year {change.from_year}" * (change.from_year is not None)
    when += f" to year {change.to_year}" * (change.to_year is not None)
    if years := change.ramp_years:
        when += f", phased in over {years:g} {'year' if years == 1 else 'years'}"
    if months := list(map(str, change.months)):
        when += f", in {'month' if len(months) == 1 else 'months'} {join_words(months)}"
    for key in change.quantities:
        level = getattr(change, key)
        if key == "closed":
            yield f"Fishing{target} is {'closed' if level else 'open'}{when}."
        elif key == "harvest_rule":
            yield (
                f"F{target} follows a harvest control rule{when}. F is {level.f:g} per year when "
                f"relative biomass is above {level.trigger:g}, and falls to 0 at {level.limit:g}."
            )
        else:
            noun = _RELATIVE_QUANTITIES.get(key) or format_key(key).replace("share", "proportion")
            fleets = f" of {join_words(change.fleet) or 'every fleet'}"
            subject = capitalise(noun) + (fleets if key == "effort" else target)
            yield f"{subject} {_describe_level(key, level)}{when}."


def _describe_level(key: str, level: float | Series) -> str:
    unit = " per year" if key == "f" else ""
    unit = " times the Ecopath baseline" if key in _RELATIVE_QUANTITIES else unit
    if not isinstance(level, Series):
        return f"is {level:g}{unit}"
    values = pd.Series(level.values)
    step = "seasonal" if level.repeat and level.per == "month" else f"{level.per}ly"
    return f"follows a {step} time series ({rounded_range((values.min(), values.max()))}{unit})"
