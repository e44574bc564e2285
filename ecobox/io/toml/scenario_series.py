"""Putting the series that a scenario file names in place of their names."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.ewe import is_ewe_layout
from ecobox.io.files import file_error, resolve_reference
from ecobox.io.tables import Points, header_key, read_series
from ecobox.model import LEVERS, points_to_series
from ecobox.text import did_you_mean, join_words, list_names, nearest_name, quote

_KEYS = ("file", "column", "relative_to_year")
_GENERAL = ("value", "index", "multiple", "multiplier", "factor", "relative", "all", "anomaly")
_AMOUNTS = ("f", "catch", "biomass", "discard_share", "discard_mortality")
# An effort series that starts above this is surely in boats or days.
_LARGEST_LIKELY_EFFORT = 20


@dataclass
class SeriesFiles:
    """`names_in_model` gives the names of the fleets or groups. It is asked only when needed."""

    folder: Path
    notes: list[str]
    names_in_model: Callable[[str], Collection[str]]
    paths: list[Path] = field(default_factory=list)

    def filled(self, change: Any) -> list[Any]:
        """A file with a column for each fleet or group makes one change for each."""
        if not isinstance(change, dict):
            return [change]
        changes = [change]
        for lever in (lever for lever in LEVERS if _names_a_file(change.get(lever))):
            changes = [new for old in changes for new in self._by_column(old, lever)]
        return changes

    def _by_column(self, change: dict[str, Any], lever: str) -> list[dict[str, Any]]:
        source = {"file": change[lever]} if isinstance(change[lever], str) else change[lever]
        base_year = _base_year(source, lever)
        path = resolve_reference(self.folder, source["file"])
        if is_ewe_layout(path):
            raise file_error(path, "it has EwE's layout of time series, which `ecobox fit` reads.")
        table = read_series(path, self.notes)
        self.paths.append(path)
        if "column" in source:
            chosen = [(dict[str, str](), _column(str(source["column"]), table.cells, path))]
        else:
            chosen = self._by_name(change, lever, list(table.cells), path)
        if not chosen[0][0]:
            self._check_shared(change, lever, chosen[0][1], path, "column" in source)
        return [
            change | target | {lever: self._series(table.points(column), lever, base_year, path)}
            for target, column in chosen
        ]

    def _by_name(
        self, change: dict[str, Any], lever: str, columns: list[str], path: Path
    ) -> list[tuple[dict[str, str], str]]:
        """Each column that is named for a fleet or group, with that; or else the only column."""
        nouns = [noun for noun in ("group", "fleet") if noun in LEVERS[lever]]
        for noun in nouns:
            named = _named(change, noun)
            known = named or self.names_in_model(noun)
            found = {name: column for name in known if (column := _matching(name, columns, lever))}
            if found:
                found |= {name: _column(name, columns, path) for name in named if name not in found}
                if not named and (unused := [c for c in columns if c not in found.values()]):
                    self.notes.append(
                        f"no {noun} is named {list_names(unused, 'or')}, in {path.name}."
                    )
                return [({noun: name}, column) for name, column in found.items()]
        if (only := columns[0] if len(columns) == 1 else _matching(lever, columns)) is None:
            text = f"it has the columns {list_names(columns)}, and none is named for a "
            raise file_error(
                path, f"{text}{join_words(nouns, 'or') or lever}. Say which, with column = ...."
            )
        return [({}, only)]

    def _check_shared(
        self, change: dict[str, Any], lever: str, column: str, path: Path, is_chosen: bool
    ) -> None:
        """One column is to serve all that the change applies to."""
        nouns = [noun for noun in ("group", "fleet") if noun in LEVERS[lever]]
        is_named = any(noun in change for noun in nouns)
        if (is_named and is_chosen) or header_key(column) in (header_key(lever), *_GENERAL):
            return
        for noun in nouns:
            meant = nearest_name(column, self.names_in_model(noun))
            if meant and not is_chosen and meant not in _named(change, noun):
                text = f"its column {quote(column)} may be meant for the {noun} {quote(meant)}."
                raise file_error(path, f"{text} Rename it, or choose it with column = ....")
        if nouns and not is_named:
            text = f"the column {quote(column)} of {path.name} sets {lever} for every {nouns[0]}"
            self.notes.append(f"{text}. To narrow that, add {nouns[0]} = ....")

    def _series(
        self, points: Points, lever: str, base_year: int | None, path: Path
    ) -> dict[str, Any]:
        if base_year is not None:
            base = [v for (year, _), v in points.items() if year == base_year and v is not None]
            if not any(base):
                raise file_error(
                    path, f"relative_to_year is {base_year!r}, which has no value above 0."
                )
            scale = len(base) / sum(base)
            points = {when: None if v is None else v * scale for when, v in points.items()}
        elif lever == "effort" and next(filter(None, points.values()), 0) > _LARGEST_LIKELY_EFFORT:
            self.notes.append(
                f"the effort in {path.name} is taken as a multiple of the model's. If it is in "
                "boats or days, add relative_to_year, the year that the model describes."
            )
        if all(year is None for year, _ in points):
            if len(points) != 12:
                raise file_error(
                    path, "it has months and no years, so it needs each of the 12 months."
                )
            values = [points[None, month] for month in range(1, 13)]
            return {"values": values, "per": "month", "repeat": True}
        try:
            return points_to_series({(year or 0, month): v for (year, month), v in points.items()})
        except ValueError as error:
            raise file_error(path, f"it {error}") from None


def _names_a_file(entry: object) -> bool:
    if isinstance(entry, str):
        return entry.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))
    return isinstance(entry, dict) and "file" in entry


def _base_year(source: Mapping[str, Any], lever: str) -> int | None:
    for key in (key for key in source if key not in _KEYS):
        hint = did_you_mean(key, _KEYS, f"Its keys are {join_words(_KEYS)}.")
        raise EcoboxError(f"{lever} has the unknown key {quote(key)}. {hint}")
    year = source.get("relative_to_year")
    if year is not None and type(year) is not int:
        raise EcoboxError(f"relative_to_year is {year!r}; give a year, without quotes.")
    if year is not None and lever in _AMOUNTS:
        hint = "Use relative_biomass." if lever == "biomass" else "Give it in the model's unit."
        raise EcoboxError(f"{lever} is not a multiple, so it cannot be relative to a year. {hint}")
    return year


def _named(change: Mapping[str, Any], noun: str) -> list[str]:
    given = change.get(noun, [])
    return [str(name) for name in (given if isinstance(given, list) else [given])]


def _matching(name: str, columns: Collection[str], lever: str = "") -> str | None:
    """Exactly; or else in another case, with a unit, or with the lever's name beside it."""
    key, word = ("".join(filter(str.isalnum, text.casefold())) for text in (name, lever))
    alike = [c for c in columns if header_key(c) in (key, key + word, word + key)]
    alike += [c for c in columns if not alike and c.casefold() == name.casefold()]
    return name if name in columns else alike[0] if len(alike) == 1 else None


def _column(name: str, columns: Collection[str], path: Path) -> str:
    if (found := _matching(name, columns)) is None:
        hint = did_you_mean(name, columns, f"It has {list_names(columns)}.")
        raise file_error(path, f"it has no column of numbers named {quote(name)}. {hint}")
    return found
