"""Read the time series files that a scenario file names, and put their values into its changes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.ewe import is_series_csv
from ecobox.io.files import file_error, resolve_reference
from ecobox.io.tables import Account, Fields, Points, header_key, read_series
from ecobox.model import CHANGE_TARGETS, points_to_series
from ecobox.text import did_you_mean, join_words, list_names, nearest_name, quote

_SOURCE_KEYS = ("file", "column", "relative_to_year")
# A column with one of these headings is not meant for one particular fleet or group.
_GENERAL = ("value", "index", "multiple", "multiplier", "factor", "relative", "all", "anomaly")
_ABSOLUTE_QUANTITIES = ("f", "catch", "biomass", "discard_share", "discard_mortality")
# An effort series that starts above this is probably in boats or days.
_MAX_LIKELY_EFFORT = 20


@dataclass
class SeriesFiles:
    """Reads the time series files of one scenario, relative to `folder`.

    `list_model_names(noun)` lists the model's fleets or groups. It loads the model, so it is called
    only when needed. `paths` collects the files that were read.
    """

    folder: Path
    account: Account
    list_model_names: Callable[[str], Collection[str]]
    paths: list[Path] = field(default_factory=list)

    def expand_change(self, change: Any) -> list[Any]:
        """Replace file names with values. Each column for a fleet or group gives its own change."""
        changes = [change]
        for quantity in CHANGE_TARGETS if isinstance(change, dict) else ():
            if _is_file_reference(change.get(quantity)):
                changes = [new for old in changes for new in self._read_file(old, quantity)]
        return changes

    def _read_file(self, change: Fields, quantity: str) -> list[Fields]:
        entry = change[quantity]
        source = {"file": entry} if isinstance(entry, str) else entry
        year = _read_base_year(source, quantity)
        path = resolve_reference(self.folder, source["file"])
        if is_series_csv(path):
            text = "this file has EwE's layout for time series, which only `ecobox fit` reads."
            raise file_error(path, text)
        table = read_series(path, self.account)
        self.paths.append(path)
        if "column" in source:
            chosen = [(dict[str, str](), _require_column(str(source["column"]), table.cells, path))]
        else:
            chosen = self._match_columns(change, quantity, list(table.cells), path)
        if not chosen[0][0]:
            self._check_shared_column(change, quantity, chosen[0][1], path, "column" in source)
        changes = []
        for target, column in chosen:
            series = self._to_series(table.read_points(column), quantity, year, path)
            changes.append(change | target | {quantity: series})
        return changes

    def _match_columns(
        self, change: Fields, quantity: str, columns: list[str], path: Path
    ) -> list[tuple[dict[str, str], str]]:
        """Pair each fleet or group with the column named for it, or else find one shared column."""
        nouns = _list_target_nouns(quantity)
        for noun in nouns:
            named = _list_targets(change, noun)
            known = named or self.list_model_names(noun)
            if found := {name: c for name in known if (c := _find_column(name, columns, quantity))}:
                found |= {n: _require_column(n, columns, path) for n in named if n not in found}
                if not named and (unused := [c for c in columns if c not in found.values()]):
                    text = f"no {noun} is named {list_names(unused, 'or')}."
                    self.account.notes.append(f"{text} Such columns of {path.name} are not used.")
                return [({noun: name}, column) for name, column in found.items()]
        if (only := columns[0] if len(columns) == 1 else _find_column(quantity, columns)) is None:
            wanted = f"after a {join_words(nouns, 'or')}" if nouns else quantity
            text = f"none of the columns {list_names(columns)} is named {wanted}."
            raise file_error(path, f'{text} Choose one with column = "NAME".')
        return [({}, only)]

    def _check_shared_column(
        self, change: Fields, quantity: str, column: str, path: Path, is_chosen: bool
    ) -> None:
        """Check that one column is really meant for everything that the change applies to."""
        nouns = _list_target_nouns(quantity)
        has_target = any(noun in change for noun in nouns)
        if (has_target and is_chosen) or header_key(column) in (header_key(quantity), *_GENERAL):
            return
        for noun in nouns:
            meant = nearest_name(column, self.list_model_names(noun))
            if meant and not is_chosen and meant not in _list_targets(change, noun):
                text = f"the column {quote(column)} may be meant for the {noun} {quote(meant)}."
                raise file_error(
                    path, f"{text} Rename it, or choose it with column = {quote(column)}."
                )
        if nouns and not has_target:
            text = f"the column {quote(column)} of {path.name} sets {quantity} for every {nouns[0]}"
            self.account.notes.append(f'{text}. To set it for only one, add {nouns[0]} = "NAME".')

    def _to_series(
        self, points: Points, quantity: str, base_year: int | None, path: Path
    ) -> Fields:
        if base_year is not None:
            base = [v for (year, _), v in points.items() if year == base_year and v is not None]
            if not any(base):
                text = f"relative_to_year is {base_year}, but that year has no value above 0."
                raise file_error(path, text)
            scale = len(base) / sum(base)
            points = {time: None if v is None else v * scale for time, v in points.items()}
        elif quantity == "effort" and next(filter(None, points.values()), 0) > _MAX_LIKELY_EFFORT:
            self.account.notes.append(
                f"the effort in {path.name} is read as relative to the Ecopath baseline. If it is "
                "in boats or days, add relative_to_year with the year that the model describes."
            )
        if all(year is None for year, _ in points):
            if len(points) != 12:
                raise file_error(path, "a table with months and no years must have all 12 months.")
            values = [points[None, month] for month in range(1, 13)]
            return {"values": values, "per": "month", "repeat": True}
        try:
            return points_to_series({(year or 0, month): v for (year, month), v in points.items()})
        except ValueError as error:
            raise file_error(path, f"the time series {error}") from None


def _is_file_reference(entry: object) -> bool:
    if isinstance(entry, str):
        return entry.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))
    return isinstance(entry, dict) and "file" in entry


def _read_base_year(source: Mapping[str, Any], quantity: str) -> int | None:
    """Check the keys of a reference to a file, and return its `relative_to_year`."""
    for key in (key for key in source if key not in _SOURCE_KEYS):
        hint = did_you_mean(key, _SOURCE_KEYS, f"The keys are {join_words(_SOURCE_KEYS)}.")
        raise EcoboxError(f"{quantity} has the unknown key {quote(key)}. {hint}")
    year = source.get("relative_to_year")
    if year is not None and type(year) is not int:
        raise EcoboxError(f"relative_to_year is {year!r}. Give a year, without quotes.")
    if year is not None and quantity in _ABSOLUTE_QUANTITIES:
        fix = "Use relative_biomass." if quantity == "biomass" else "Give it in the model's unit."
        raise EcoboxError(
            f"{quantity} is an absolute value, so relative_to_year cannot apply. {fix}"
        )
    return year


def _list_target_nouns(quantity: str) -> list[str]:
    return [noun for noun in ("group", "fleet") if noun in CHANGE_TARGETS[quantity]]


def _list_targets(change: Fields, noun: str) -> list[str]:
    given = change.get(noun, [])
    return [str(name) for name in (given if isinstance(given, list) else [given])]


def _find_column(name: str, columns: Collection[str], quantity: str = "") -> str | None:
    """Find the column with this name, or else in another case, or with a unit or the quantity."""
    key, word = ("".join(filter(str.isalnum, text.casefold())) for text in (name, quantity))
    alike = [c for c in columns if header_key(c) in (key, key + word, word + key)]
    alike = alike or [c for c in columns if c.casefold() == name.casefold()]
    return name if name in columns else alike[0] if len(alike) == 1 else None


def _require_column(name: str, columns: Collection[str], path: Path) -> str:
    if (found := _find_column(name, columns)) is None:
        hint = did_you_mean(name, columns, f"It has {list_names(columns)}.")
        raise file_error(path, f"the table has no column of numbers named {quote(name)}. {hint}")
    return found
