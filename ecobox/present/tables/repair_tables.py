"""The table of the inputs that a repair changed, and the sentences that go with it."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from ecobox.analysis.checks import check_physiology
from ecobox.analysis.repair import Repair
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.massbalance import balance, get_solved
from ecobox.model import Model, format_key
from ecobox.present.tables.display_table import Cell, DisplayTable, start_table
from ecobox.text import list_names, pluralise, quote, rounded

# A repair changes nearly every input a little.
_MIN_CHANGE_SHOWN, _MAX_CHANGES_SHOWN = 0.01, 30
_MAX_PLAUSIBLE_DEVIATIONS = 5  # standard deviations


def describe_repair(changes: pd.DataFrame) -> str:
    """Say how many inputs were changed, and how many of them left their likely range."""
    beyond = int(changes["is_beyond"].sum())
    count = f"{pluralise(beyond, 'new value')} {'is' if beyond == 1 else 'are'} outside"
    ranges = f"{count if beyond else 'Every new value is within'} the likely range."
    if (changes["before"] <= 0).all():  # such an input has no likely range
        ranges = ""
    return f"Balanced by changing {pluralise(len(changes), 'input')}. {ranges}".strip()


def list_repair_cautions(before: Model, result: Repair) -> Iterator[str]:
    """Yield the reasons to doubt the repair of the model `before`."""
    if result.changes["deviations"].abs().max() > _MAX_PLAUSIBLE_DEVIATIONS:
        yield (
            "An input was moved far outside its likely range. This points to a mistake in the "
            "data, such as a wrong unit."
        )
    if new := sorted(_find_doubtful_groups(result.model) - _find_doubtful_groups(before)):
        names = list_names(new, most=5)
        yield f"The repair has left {names} with unusual rates; see the warnings from the checks."


def _find_doubtful_groups(model: Model) -> set[str]:
    with collect_warnings(), suppress(EcoboxError):  # it may not be solvable before the repair
        findings = check_physiology(get_solved(balance(model)))
        return {found.group for found in findings if found.severity == "warning"}
    return set()


def select_largest_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """Return the changes that are large enough to be worth showing."""
    is_from_draft = changes["before"] <= 0  # a biomass of 0, or a negative diet proportion
    others = changes[~is_from_draft]
    sizes = others["change"].abs()
    largest = others[sizes >= min(_MIN_CHANGE_SHOWN, sizes.max() / 3)].head(_MAX_CHANGES_SHOWN)
    return pd.concat([changes[is_from_draft], largest])


def format_repair(changes: pd.DataFrame) -> DisplayTable:
    """Format each changed input, with its old and new values and the reason for the change."""
    pairs = zip(changes["input"], changes["prey"], strict=True)
    inputs = [f"{quote(prey)} in diet" if prey else format_key(key) for key, prey in pairs]
    sizes = [f"{size:+,.0%}" if abs(size) > 0.095 else f"{size:+.2%}" for size in changes["change"]]
    sizes = [size if old > 0 else "" for size, old in zip(sizes, changes["before"], strict=True)]
    ranges = [Cell("outside", "alarm") if is_beyond else "" for is_beyond in changes["is_beyond"]]
    view = start_table(changes["group"])
    view.add_column("Input", "", inputs, is_number=False)
    for key in ("before", "after"):
        view.add_column(key.title(), "", [rounded(value, 4) for value in changes[key]])
    view.add_column("Change", "", sizes)
    view.add_column("Likely range" if any(ranges) else "", "", ranges, is_number=False)
    view.add_column("Reason", "", changes["reason"], is_number=False)
    return view
