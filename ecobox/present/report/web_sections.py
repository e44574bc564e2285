"""The report's tables, each with what a reader needs to know to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ecobox.massbalance import FoodWeb, get_solved
from ecobox.model import diet_in_percent
from ecobox.present.report.citations import Credit
from ecobox.present.tables import ScenarioSummary, Section, box_flows, format_table, main_table
from ecobox.text import rounded

if TYPE_CHECKING:
    from ecobox.present.report.pages import Picture

_MARKS = (
    "A biomass, rate or EE in plain type was entered, one with † was estimated, and one in blue "
    "italics was solved or derived from others."
)
_CAUSES_NAMED, _MOST_LISTED = 4, 6


@dataclass(frozen=True)
class Chapter:
    """A part of the report. `pictures` (each with its caption) and `tables` are files too."""

    title: str
    texts: list[str]
    sections: list[Section]
    pictures: dict[str, tuple["Picture", str]]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    stories: Sequence[ScenarioSummary] = ()
    notes: Sequence[str] = ()
    inputs: Sequence[Path] = ()
    credits: Sequence[Credit] = ()
    lead: str = ""


def input_sections(web: FoodWeb) -> list[Section]:
    solved = get_solved(web)
    if solved.is_qualitative:
        return [
            Section("Links", "Trophic levels take all of a box's prey as equal.", main_table(web))
        ]
    rows = [(name, _largest(fleet.landings, "")) for name, fleet in solved.model.fleets.items()]
    lands = format_table(pd.DataFrame(rows, columns=["fleet", "lands"]))
    landings = Section("Landings", f"In {web.model.unit} a year.", lands)
    by_fleet = _without_empty_columns(web.fleets)
    fleets = Section(
        "Fleets",
        f"The catch is the landings and the discards that die, in {web.model.unit} a year. Value "
        f"is landings × price{f', in {web.model.money}' if web.model.money else ''}.",
        format_table(
            by_fleet if "cost" in by_fleet else by_fleet.drop(columns="profit", errors="ignore")
        ),
    )
    if solved.boxes:
        boxes = Section(
            "Boxes",
            f"Z, M and F are total, natural and fishing mortality. {_MARKS} A range in brackets "
            "was completed from the expected ration and conversion. Conversion is what leaves a "
            "box over its intake.",
            main_table(web),
        )
        return [boxes, fleets, _provenance(web)]
    estimates = Section(
        "Basic estimates",
        "P/B and Q/B are a year's production and food over biomass. EE is the share of production "
        f"that is eaten, caught, accumulated or lost by migration. {_MARKS}",
        main_table(web),
    )
    return [estimates, _diets(web), landings, fleets, _provenance(web)]


def flow_sections(web: FoodWeb) -> list[Section]:
    solved, yearly = get_solved(web), f"{web.model.unit} a year"
    if solved.is_qualitative:
        return []
    if solved.boxes:
        text = (
            f"In {yearly}. A box's M × B is shared among its predators by their biomass. What a "
            "predator still needs comes equally from its prey without data."
        )
        return [Section("Flows", text, box_flows(web))]
    living = web.groups[web.groups["kind"] != "detritus"]
    budget = living.loc[:, "consumption":"other_deaths"]
    budget.insert(1, "production", living["production"])
    return [
        Section(
            "Mortality",
            "Rates per year, which sum to P/B. The causes are shares of all its deaths.",
            format_table(
                _without_empty_columns(web.mortality).assign(main_causes=_main_causes(web))
            ),
        ),
        Section(
            "Where the food goes",
            f"In {yearly}. Consumption becomes production, respiration and unassimilated food; "
            "production goes to the columns after those.",
            format_table(_without_empty_columns(budget)),
        ),
        Section(
            "Detritus",
            f"In {yearly}. A pool's EE is what is eaten over what flows in.",
            format_table(_without_empty_columns(web.detritus)),
        ),
    ]


def _diets(web: FoodWeb) -> Section:
    rows = []
    for name, group in web.model.groups.items():
        if shares := diet_in_percent(group, "imported food"):
            rows.append((name, _largest(shares, "%")))
    text = "Each prey's share of the food. flows.csv has them all."
    return Section("Diets", text, format_table(pd.DataFrame(rows, columns=["group", "eats"])))


def _largest(amounts: Mapping[str, float], unit: str) -> str:
    ranked = sorted((pair for pair in amounts.items() if pair[1]), key=lambda pair: -pair[1])
    texts = [f"{name} {rounded(amount)}{unit}" for name, amount in ranked[:_MOST_LISTED]]
    return "; ".join(texts + [f"{len(ranked) - len(texts)} more"] * (len(ranked) > len(texts)))


def _provenance(web: FoodWeb) -> Section:
    origins = web.origins
    is_plain = origins["cv"].isna() & (origins["source"] + origins["method"] == "")
    is_plain &= origins["origin"].isin(["entered", "solved"])
    if web.model.method == "ecopath":  # its tables above do not mark M, F and the catch
        is_plain &= origins["quantity"].isin(["biomass", "pb", "qb", "ee"])
    origins = origins[~is_plain].assign(
        entered=origins["entered"].where(origins["origin"] == "recomputed")
    )
    return Section(
        "Where the numbers came from",
        "Every number not listed here was plainly entered or solved, as marked above. CV is the "
        "coefficient of variation: the method's own, unless the model states one.",
        format_table(_without_empty_columns(origins), digits=3),
    )


def _without_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.loc[:, (frame.notna() & ~frame.isin([0, ""])).any() | (frame.columns == "ee")]


def _main_causes(web: FoodWeb) -> list[str]:
    fleets = web.fishing_mortality.add_suffix(" (fleet)")
    rates = pd.concat([web.predation_mortality, fleets], axis=1)
    others, causes = web.mortality["other"].fillna(0).clip(lower=0), []
    for row, other in zip(rates.to_numpy(), others, strict=True):
        total = row.sum() + other
        largest = [i for i in (-row).argsort()[:_CAUSES_NAMED] if row[i] > 0.01 * total]
        causes.append(", ".join(f"{rates.columns[i]} {row[i] / total:.0%}" for i in largest))
    return causes
