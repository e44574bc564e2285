"""Read the time series files that a scenario file names, and put their values into its changes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.ewe import is_series_csv
from ecobox.io.files import file_error, resolve_reference
from ecobox.io.tables import (
    ABSOLUTE_QUANTITIES,
    Account,
    Fields,
    Points,
    Quantity,
    SeriesNames,
    SeriesTable,
    find_remarks,
    find_units,
    header_key,
    read_series,
)
from ecobox.model import CHANGE_TARGETS, Model, points_to_series
from ecobox.text import did_you_mean, join_words, list_names, nearest_name, quote

_SOURCE_KEYS = ("file", "column", "relative_to_year")
# A column with one of these headings is not meant for one particular fleet or group.
_GENERAL = ("value", "index", "multiple", "multiplier", "factor", "relative", "all", "anomaly")
# An effort series that starts above this is probably in boats or days.
_MAX_LIKELY_EFFORT = 20
_UNIT_FIX = "Add relative_to_year with the year that the model describes, or remove the unit."

# The label of a series in a table, and the remarks in it that may be a unit.
_Column = tuple[str, tuple[str, ...]]


@dataclass
class SeriesFiles:
    """Reads the time series files of one scenario, relative to `folder`.

    `load_model()` gives the scenario's model, or None if it names none. It is called only when
    needed. `tables` has each file that was read, since several changes can share one.
    """

    folder: Path
    account: Account
    load_model: Callable[[], Model | None]
    tables: dict[Path, SeriesTable] = field(default_factory=dict)
    _passed_over: set[tuple[Path, str]] = field(default_factory=set)
    _nouns: dict[Path, list[str]] = field(default_factory=dict)

    def expand_change(self, change: Any) -> list[Any]:
        """Replace file names with values. Each column for a fleet or group gives its own change."""
        changes = [change]
        for quantity in CHANGE_TARGETS if isinstance(change, dict) else ():
            if _is_file_reference(change.get(quantity)):
                changes = [new for old in changes for new in self._read_file(old, quantity)]
        return changes

    def omit_unused(self) -> None:
        """Enter in the account the series that no change has used."""
        for path, table in self.tables.items():
            table.omit_unused(partial(self._explain_omission, path))

    def _explain_omission(self, path: Path, label: str) -> tuple[str, bool]:
        if (path, label) in self._passed_over:
            return "is not the one that the scenario chooses", True
        if nouns := self._nouns.get(path):
            return f"is not named after a {join_words(nouns, 'or')} of the model", False
        return "is not used by any change", False

    def _read_file(self, change: Fields, quantity: str) -> list[Fields]:
        entry = change[quantity]
        source = {"file": entry} if isinstance(entry, str) else entry
        year = _read_base_year(source, quantity)
        path = self._open_table(resolve_reference(self.folder, source["file"]))
        table = self.tables[path]
        chosen: list[tuple[dict[str, str], _Column]]
        if "column" in source:
            chosen = [({}, self._choose_column(str(source["column"]), quantity, path, year))]
        else:
            chosen = self._match_columns(change, quantity, path)
        if not chosen[0][0]:
            self._check_shared_column(change, quantity, chosen[0][1][0], path, "column" in source)
        wanted = Quantity(quantity, self._get_model_units, year is not None, _UNIT_FIX)
        changes = []
        for target, (label, remarks) in chosen:
            points = table.read_points(label, wanted, remarks)
            series = self._to_series(points, quantity, year, path)
            changes.append(change | target | {quantity: series})
        return changes

    def _open_table(self, path: Path) -> Path:
        """Read a file unless another change has, and return its key in `tables`."""
        if known := [other for other in self.tables if other.resolve() == path.resolve()]:
            return known[0]
        if is_series_csv(path):
            text = "this file has EwE's layout for time series, which only `ecobox fit` reads."
            raise file_error(path, text)
        self.tables[path] = read_series(path, self.account)
        return path

    def _list_model_names(self, noun: str) -> list[str]:
        return list(getattr(model, f"{noun}s")) if (model := self.load_model()) else []

    def _get_model_units(self) -> tuple[str, float | None]:
        if not (model := self.load_model()):
            text = "a time series states a unit, and converting it needs the model."
            raise EcoboxError(f'{text} Add a line such as model = "bay.toml" at the top.')
        return model.unit, model.area_km2

    def _find_remarks(self, label: str, quantity: str) -> tuple[str, ...]:
        """Find what may be a unit in a label, apart from any name of a group or fleet in it."""
        if not (remarks := find_remarks(label)):
            return ()
        names = [*self._list_model_names("group"), *self._list_model_names("fleet")]
        return found.remarks if (found := SeriesNames(names, quantity).divide(label)) else remarks

    def _choose_column(self, name: str, quantity: str, path: Path, year: int | None) -> _Column:
        """Find the series that `column` names. The others are then not expected to be used."""
        table = self.tables[path]
        self._passed_over.update((path, label) for label in table.cells)
        found = {name: (name, ())} if name in table.cells else _pair_columns([name], table.cells)
        label, after_name = _require_column(name, found, table.cells, path)
        remarks = self._find_remarks(label, quantity)
        # The user has typed the whole heading as a name, such as "quota (high)".
        if remarks and not (after_name or any(find_units(f"({r})") for r in remarks)):
            if year is None:
                text = f"{list_names(remarks)} in {quote(label)} of {path.name}"
                self.account.notes.append(f"{text} was read as part of the name, not as a unit.")
            return label, ()
        return label, remarks

    def _match_columns(
        self, change: Fields, quantity: str, path: Path
    ) -> list[tuple[dict[str, str], _Column]]:
        """Pair each fleet or group with the column named for it, or else find one shared column."""
        nouns, labels = _list_target_nouns(quantity), list(self.tables[path].cells)
        for noun in nouns:
            named = _list_targets(change, noun)
            known = named if {*named} == {*labels} else [*named, *self._list_model_names(noun)]
            found = _pair_columns(list(dict.fromkeys(known)), labels, quantity, named)
            if not (wanted := named or list(found)) or not found.keys() & wanted:
                continue
            self._nouns[path] = [noun]
            self._passed_over.update((path, label) for label, _ in found.values())
            return [({noun: name}, _require_column(name, found, labels, path)) for name in wanted]
        if len(labels) > 1:
            if not (found := _pair_columns([quantity], labels)):
                title = f"after a {join_words(nouns, 'or')}" if nouns else quantity
                text = f"none of the columns {list_names(labels)} is named {title}."
                raise file_error(path, f'{text} Choose one with column = "NAME".')
            return [({}, found[quantity])]
        return [({}, (labels[0], self._find_remarks(labels[0], quantity)))]

    def _check_shared_column(
        self, change: Fields, quantity: str, column: str, path: Path, is_chosen: bool
    ) -> None:
        """Check that one column is really meant for everything that the change applies to."""
        nouns = _list_target_nouns(quantity)
        has_target = any(noun in change for noun in nouns)
        if (has_target and is_chosen) or header_key(column) in (header_key(quantity), *_GENERAL):
            return
        for noun in nouns:
            found = SeriesNames(names := self._list_model_names(noun), quantity).divide(column)
            meant = found.name if found else nearest_name(column, names)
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
        return entry.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"))
    return isinstance(entry, dict) and "file" in entry


def _read_base_year(source: Mapping[str, Any], quantity: str) -> int | None:
    """Check the keys of a reference to a file, and return its `relative_to_year`."""
    for key in (key for key in source if key not in _SOURCE_KEYS):
        hint = did_you_mean(key, _SOURCE_KEYS, f"The keys are {join_words(_SOURCE_KEYS)}.")
        raise EcoboxError(f"{quantity} has the unknown key {quote(key)}. {hint}")
    year = source.get("relative_to_year")
    if year is not None and type(year) is not int:
        raise EcoboxError(f"relative_to_year is {year!r}. Give a year, without quotes.")
    if year is not None and quantity in ABSOLUTE_QUANTITIES:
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


def _pair_columns(
    names: Collection[str],
    labels: Collection[str],
    quantity: str = "",
    needed: Collection[str] = (),
) -> dict[str, _Column]:
    """Find the label for each name: the same, or in another case, or with a unit or the quantity.

    Two labels that fit one name equally well are an error, unless only other names are `needed`.
    """
    matcher, rivals = SeriesNames(names, quantity), dict[str, list[_Column]]()
    for label in labels:
        if found := matcher.divide(label):
            rivals.setdefault(found.name, []).append((label, found.remarks))
    pairs = {}
    for name in (name for name in names if name in rivals):
        best = [column for column in rivals[name] if column[0] == name] or rivals[name]
        best = [(label, remarks) for label, remarks in best if _are_units(remarks)] or best
        if len(best) > 1 and name in (needed or names):
            text = f"the columns {list_names(label for label, _ in best)} all fit {quote(name)}."
            raise EcoboxError(f'{text} Choose one with column = "NAME", or rename the others.')
        pairs[name] = best[0]
    return pairs


def _are_units(remarks: Collection[str]) -> bool:
    return all(find_units(f"({remark})") for remark in remarks)


def _require_column(
    name: str, found: Mapping[str, _Column], labels: Collection[str], path: Path
) -> _Column:
    if name not in found:
        hint = did_you_mean(name, labels, f"It has {list_names(labels)}.")
        raise file_error(path, f"the table has no column of numbers named {quote(name)}. {hint}")
    return found[name]
