"""The report's chapters on scenarios and on uncertainty, and the files that go beside them."""

from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

from ecobox.dynamics.comparison import NOTABLE_CHANGE, Comparison
from ecobox.dynamics.ensemble import Ensemble
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb
from ecobox.model import get_scenario_origin
from ecobox.present.plots import plot, plot_in_pages
from ecobox.present.report import citations
from ecobox.present.report.pages import Picture
from ecobox.present.report.web_sections import Chapter
from ecobox.present.tables import (
    ScenarioSummary,
    baseline_cautions,
    describe_dynamics,
    ensemble_sections,
    scenario_sections,
    summarise_scenarios,
)
from ecobox.text import join_words

_CAPTIONS = {
    "changes": "Winners and losers.",
    "biomass": "Each group's biomass.",
    "totals": "The fishery and the web as a whole.",
    "fleet_catch": "Each fleet's catch.",
    "fleet_value": "The value of each fleet's landings.",
    "spawning_biomass": "The biomass of mature fish, in each species with life stages.",
}
_BY_YEAR = ("biomass", "catch", "fleet_catch", "fleet_value", "totals")
TABLES_WITH_BANDS = (*_BY_YEAR, "relative_biomass", "spawning_biomass")


def chapters_of(result: object) -> tuple[FoodWeb, list[Chapter]]:
    if isinstance(result, Comparison):
        return result.baseline.web, [_scenarios(result, None)]
    if not isinstance(result, Ensemble):
        raise EcoboxError("write_report() takes what ecobox.balance, compare or sample gives.")
    scenarios = [_scenarios(result.comparison, result)] if result.comparison else []
    return result.web, [*scenarios, _uncertainty(result)]


def _scenarios(comparison: Comparison, ensemble: Ensemble | None) -> Chapter:
    scenario, runs = comparison.baseline.scenario, comparison.runs.values()
    pictures: dict[str, tuple[Picture, str]] = {}
    for kind, caption in _CAPTIONS.items():
        # There can be too many groups for one, no fleets, or no bands.
        for subject in filter(None, (ensemble, comparison)):
            with suppress(EcoboxError):
                pages = (
                    plot_in_pages(subject, kind, list(comparison.baseline.web.model.groups), 24)
                    if kind == "biomass"
                    else [("", plot(subject, kind=kind))]
                )
                pictures |= {f"scenario_{kind}{end}": (page, caption) for end, page in pages}
                break
    tables = {f"yearly_{name}": comparison.stacked(attrgetter(name)) for name in _BY_YEAR}
    tables |= {
        f"scenario_{key}": getattr(comparison, key) for key in ("groups", "fleets", "events")
    }
    notes = dict.fromkeys(note for run in runs for note in run.notes)
    lead = f"{comparison._title}. " * bool(comparison._title)
    lead += (
        "Each change is set against the baseline, in which it is not made. A winner or loser is a "
        f"group whose mean biomass differs from the baseline's by {NOTABLE_CHANGE:.0%} or more."
    )
    return Chapter(
        f"Scenarios, from year {scenario.start_year} to {scenario.last_year}",
        [scenario.description, describe_dynamics(comparison.baseline)],
        scenario_sections(comparison),
        pictures,
        tables,
        [
            _with_risks(story, ensemble, scenario.last_year)
            for story in summarise_scenarios(comparison)
        ],
        [*get_scenario_origin(scenario).notes, *notes, *baseline_cautions(comparison)],
        [file for run in runs for file in get_scenario_origin(run.scenario).files],
        [citations.of_dynamics(scenario.dynamics.preset)],
        lead,
    )


def _with_risks(story: ScenarioSummary, ensemble: Ensemble | None, year: int) -> ScenarioSummary:
    changes = [*story.changes, f"By year {year}:"] if story.outcome else story.changes
    if ensemble is None:
        return replace(story, changes=changes)
    risks = ensemble.risks[ensemble.risks["scenario"] == story.name].set_index("group")
    chances = risks["ever_below_limit"][lambda chance: chance >= 0.05]
    texts = [f"{group} {chance:.0%}" for group, chance in chances.nlargest(4).items()]
    named = join_words(texts + [f"{len(chances) - len(texts)} more"] * (len(chances) > len(texts)))
    told = f"Chance of falling under {ensemble.limit:.0%} of the start: {named or 'none above 5%'}."
    return ScenarioSummary(story.name, changes, [*story.outcome, told])


def _uncertainty(ensemble: Ensemble) -> Chapter:
    keys = ["groups", "drivers", "diagnostics"] + ["risks"] * bool(ensemble.comparison)
    tables = {f"sampled_{key}": getattr(ensemble, key) for key in keys}
    for name in _BY_YEAR:
        with suppress(EcoboxError):
            tables[f"sampled_yearly_{name}"] = ensemble.bands(name)
    caption = "Each group's biomass and EE in the balanced draws."
    text = "The inputs were drawn from their uncertainty, and only webs that balance were kept."
    pictures: dict[str, tuple[Picture, str]] = {
        "sampled_balance": (plot(ensemble, kind="balance"), caption)
    }
    return Chapter(
        "How sure is it?",
        [text],
        ensemble_sections(ensemble),
        pictures,
        tables,
        credits=[citations.SAMPLING],
    )
