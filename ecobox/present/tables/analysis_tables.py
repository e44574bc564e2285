"""What people see of a web's findings, its network, and a repair."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import pandas as pd

from ecobox.analysis.checks import Finding, check_physiology
from ecobox.analysis.network import Network
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.massbalance import balance, get_solved
from ecobox.model import Model, key_title
from ecobox.present.tables.web_tables import Cell, DisplayTable, format_table
from ecobox.text import join_words, list_names, pluralise, quote, rounded

if TYPE_CHECKING:
    from ecobox.analysis.repair import Repair

_TITLES = {
    "consumption": "Sum of consumption",
    "exports": "Sum of exports",
    "respiration": "Sum of respiration",
    "flow_to_detritus": "Sum of flows to detritus",
    "production": "Sum of production",
    "biomass": "Living biomass",
    "finn_cycling_index": "Finn's cycling index",
    "pedigree_fit": "Pedigree's measure of fit, t*",
    "production_required": "Primary production required for the catch",
    "production_required_percent": "The same, as a share of what there is",
    "ascendency_percent": "Ascendency over capacity",
    "mean_path_length": "Finn's mean path length",
}
_FLOWS = ("consumption", "exports", "respiration", "flow_to_detritus", "total_system_throughput")
_MORE_FLOWS = ("production", "catch", "throughput_cycled", "production_required")
# A repair moves nearly every input a little.
_SMALLEST_CHANGE_SHOWN, _MOST_CHANGES_SHOWN = 0.01, 30
_FAR_BEYOND = 5  # standard deviations


def statistics_table(analysis: Network) -> DisplayTable:
    unit = analysis.web.model.unit

    def unit_of(key: str) -> str:
        if key in (*_FLOWS, *_MORE_FLOWS) or key.startswith("net_"):
            return f"{unit} a year"
        if key.endswith(("percent", "cycling_index")) or key.startswith("transfer"):
            return "%"
        bits = dict.fromkeys(("ascendency", "overhead", "capacity"), "flow × bits")
        return (
            bits
            | {
                "biomass": unit,
                "primary_production_over_biomass": "per year",
                "biomass_over_throughput": "years",
            }
        ).get(key, "")

    rows = [
        (_TITLES.get(str(key)) or str(key).replace("_", " ").capitalize(), value, unit_of(str(key)))
        for key, value in analysis.statistics.dropna().items()
        if value or key not in ("value", "cost")
    ]
    return format_table(pd.DataFrame(rows, columns=["statistic", "value", "unit"]))


def count_findings(findings: Iterable[Finding]) -> str:
    counts = Counter(found.severity for found in findings)
    return join_words(pluralise(count, severity) for severity, count in counts.items()) or "nothing"


def summarise_notes(findings: Iterable[Finding]) -> str:
    counts = Counter(found.check for found in findings if found.severity == "note")
    return ", ".join(f"{check} {count}" for check, count in counts.items())


def describe_repair(changes: pd.DataFrame) -> str:
    beyond = int(changes["is_beyond"].sum())
    doubt = f"{beyond} of them beyond" if beyond else "all within"
    return f"Balanced by changing {pluralise(len(changes), 'input')}, {doubt} their likely range."


def repair_cautions(before: Model, result: "Repair") -> Iterator[str]:
    if result.changes["deviations"].abs().max() > _FAR_BEYOND:
        yield "A move so far beyond its range points to a mistake in the data, such as a unit."
    if new := sorted(_doubtful_groups(result.model) - _doubtful_groups(before)):
        names = list_names(new, most=5)
        yield f"The repair has left {names} with rates that are rare; see the checks' warnings."


def _doubtful_groups(model: Model) -> set[str]:
    with collect_warnings(), suppress(EcoboxError):  # it may not have been solvable
        return {
            f.group for f in check_physiology(get_solved(balance(model))) if f.severity == "warning"
        }
    return set()


def largest_changes(changes: pd.DataFrame) -> pd.DataFrame:
    sizes = changes["change"].abs()
    return changes[sizes >= min(_SMALLEST_CHANGE_SHOWN, sizes.max() / 3)].head(_MOST_CHANGES_SHOWN)


def repair_table(changes: pd.DataFrame) -> DisplayTable:
    rows = [
        [
            Cell(row["group"]),
            Cell(f"share of {quote(row['prey'])}" if row["prey"] else key_title(row["input"])),
            Cell(rounded(row["before"], 4)),
            Cell(rounded(row["after"], 4)),
            Cell(
                f"{row['change']:+,.0%}" if abs(row["change"]) > 0.095 else f"{row['change']:+.2%}"
            ),
            Cell("beyond its range", "alarm") if row["is_beyond"] else Cell(""),
            Cell(row["reason"]),
        ]
        for row in changes.to_dict("records")
    ]
    headings = ["Group", "Input", "Before", "After", "Change", "", "Why"]
    return DisplayTable(headings, [""] * 7, [False, False, True, True, True, False, False], rows)
