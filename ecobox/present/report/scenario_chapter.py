"""The chapter on scenarios, and each scenario's summary among the main findings."""

from contextlib import suppress
from operator import attrgetter

from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.ensemble import Ensemble
from ecobox.errors import EcoboxError
from ecobox.model import get_scenario_origin
from ecobox.present.plots import plot, plot_in_pages
from ecobox.present.report.chapter import CaptionedPlots, Chapter
from ecobox.present.report.methods_chapter import credit_dynamics
from ecobox.present.tables import (
    OUTCOME_RULE,
    build_scenario_sections,
    cut_list,
    describe_dynamics,
    list_baseline_cautions,
    summarise_scenarios,
)
from ecobox.text import join_words

YEARLY_TABLES = ("biomass", "catch", "fleet_catch", "fleet_value", "totals")
# The tables whose Monte Carlo bands the report plots or writes.
TABLES_WITH_BANDS = (*YEARLY_TABLES, "relative_biomass", "spawning_biomass")
_MAX_PANELS_PER_PAGE, _MAX_RISKS_NAMED = 24, 4
_INTRODUCTION = (
    "Each scenario is compared with the baseline scenario, which is the same run without that "
    "scenario's changes."
)
_CAPTIONS = {
    "changes": "Winners and losers.",
    "biomass": "The biomass of each group, relative to the Ecopath baseline.",
    "totals": "Totals for the fishery and the food web.",
    "fleet_catch": "The catch of each fleet.",
    "fleet_value": "The value of each fleet's landings.",
    "spawning_biomass": "The spawning biomass of each multi-stanza group.",
}


def build_scenario_chapter(comparison: Comparison, ensemble: Ensemble | None) -> Chapter:
    """Build the chapter. With `ensemble`, the plots have bands and the summaries give risks."""
    scenario, runs = comparison.baseline.scenario, comparison.runs.values()
    frames = {f"yearly_{name}": comparison.stacked(attrgetter(name)) for name in YEARLY_TABLES}
    frames |= {f"scenario_{k}": getattr(comparison, k) for k in ("groups", "fleets", "events")}
    summaries = summarise_scenarios(comparison)
    for summary in summaries:
        if summary.outcome:
            summary.changes.append(f"By year {scenario.last_year}:")
        if ensemble:
            summary.outcome.append(_describe_risks(ensemble, summary.name))
    run_notes = dict.fromkeys(note for run in runs for note in run.notes)
    cautions = list_baseline_cautions(comparison)
    title = f"{comparison._title}. " if comparison._title else ""
    return Chapter(
        f"Scenarios, from year {scenario.start_year} to {scenario.last_year}",
        [scenario.description, describe_dynamics(comparison.baseline)],
        build_scenario_sections(comparison),
        _plot_scenarios(comparison, ensemble),
        frames,
        introduction=f"{title}{_INTRODUCTION} {OUTCOME_RULE}",
        summaries=summaries,
        notes=[*get_scenario_origin(scenario).notes, *run_notes, *cautions],
        input_files=[file for run in runs for file in get_scenario_origin(run.scenario).files],
        credits=[credit_dynamics(scenario.dynamics.preset)],
    )


def _plot_scenarios(comparison: Comparison, ensemble: Ensemble | None) -> CaptionedPlots:
    groups, pictures = list(comparison.baseline.web.model.groups), CaptionedPlots()
    for kind, caption in _CAPTIONS.items():
        # A plot falls back on the comparison if it has no bands, and is left out if it is empty.
        for result in filter(None, (ensemble, comparison)):
            with suppress(EcoboxError):
                if kind == "biomass":
                    pages = dict(plot_in_pages(result, kind, groups, _MAX_PANELS_PER_PAGE))
                else:
                    pages = {"": plot(result, kind=kind)}
                pictures |= {f"scenario_{kind}{end}": (pages[end], caption) for end in pages}
                break
    return pictures


def _describe_risks(ensemble: Ensemble, scenario: str) -> str:
    table = ensemble.risks[ensemble.risks["scenario"] == scenario].set_index("group")
    risks = table["ever_below_limit"].sort_values(ascending=False, kind="stable")
    texts = [f"{group} {risk:.0%}" for group, risk in risks.items() if risk >= 0.05]
    named = join_words(cut_list(texts, _MAX_RISKS_NAMED)) or "less than 5% for every group"
    return f"Risk of falling below {ensemble.limit:.0%} of the starting biomass: {named}."
