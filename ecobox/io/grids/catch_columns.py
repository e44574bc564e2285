"""Match the columns of a grid of landings, discards, discard mortality or prices to the fleets."""

import re

from ecobox.io.grids.grid import Grid
from ecobox.io.grids.labels import Labels
from ecobox.io.grids.layout import IGNORED, find_unit, strip_unit
from ecobox.io.notes import describe_unread
from ecobox.io.tables import header_key
from ecobox.model import DEFAULT_FLEET
from ecobox.text import did_you_mean, quote

_TOTAL = re.compile(r"(?i)(grand )?(total|sum|all)\b|%|(catch(es)?|yield)$")
_CATCH_TYPE = re.compile(r"(?i)\W*\b(landing|discard)s?\b\W*")
_FOR_ALL_FLEETS = re.compile(r"(offvessel|market)?prices?|value|(discard)?mortality(rate)?")
_REMARKS = ("note", "notes", "remarks", "source", "comment", "comments", "reference")
_MASS_UNIT = re.compile(r"(t|mt|tonnes?|tons?|kg|g)\b\W*(ww\W*|per )?(km|ha|m(?![a-z]))?")


class CatchColumns:
    """What each column of the grid for `role` stands for. `fleets` are those known so far.

    `found` has the column for each fleet and key, such as ("Trawl", "discards"). `total` is the
    column of sums, or None.
    """

    def __init__(
        self, grid: Grid, role: str, fleets: list[str], unit: str, notes: list[str]
    ) -> None:
        self.found: dict[tuple[str, str], int] = {}
        self.total: int | None = None
        self._grid, self._role, self._fleets, self._unit = grid, role, Labels("fleet", fleets), unit
        self._without_fleet: dict[str, int] = {}
        for column, heading in grid.headings.items():
            self._match_column(column, heading, notes)
        self._add_single_fleet()

    def _match_column(self, column: int, heading: str, notes: list[str]) -> None:
        table, fleets, key = self._grid.table, self._fleets.names, self._role
        name, text = self._fleets.find(heading), strip_unit(heading)
        is_catch = key in ("landings", "discards")
        if name is None or (name, key) in self.found:
            if _TOTAL.match(text):
                self.total = column if self.total is None and "%" not in heading else self.total
                return
            if not _check_fleet_column(self._grid, column, notes):
                return
            if is_catch and (word := _CATCH_TYPE.search(text)):
                text, key = _CATCH_TYPE.sub(" ", text).strip(), f"{word[1].lower()}s"
            name = self._fleets.find(text) or text
        if is_catch:
            self._check_unit(heading)
        if not name:
            self._without_fleet[key] = column
        elif is_catch or name in fleets:
            if self.found.setdefault((name, key), column) != column:
                table.add_problem(
                    f"the fleet {quote(name)} has two columns. Keep only one of them."
                )
        elif _FOR_ALL_FLEETS.fullmatch(header_key(name)):
            self.found |= {(fleet, key): column for fleet in fleets}
        else:
            hint = did_you_mean(name, fleets, "Use the name that the fleet has in the Landings.")
            table.add_problem(f"the column {quote(heading)} is not a fleet. {hint}")

    def _add_single_fleet(self) -> None:
        """Give a column that names no fleet to the only fleet, unless it sums other columns."""
        table, fleets = self._grid.table, list(self._fleets.names)
        with_fleet = {key for _, key in self.found}
        if self.total is not None and not (with_fleet or self._without_fleet):
            if any(row[self.total].strip("0.,") for row in table.rows):
                self._check_unit(table.header[self.total])
                self._without_fleet[self._role] = self.total
            self.total = None
        for key, column in self._without_fleet.items():
            if key not in with_fleet:
                self.found[fleets[0] if len(fleets) == 1 else DEFAULT_FLEET, key] = column

    def _check_unit(self, heading: str) -> None:
        of_catch, of_biomass = _measure_unit(find_unit(heading)), _measure_unit(self._unit)
        if of_catch and of_biomass and of_catch != of_biomass:
            text = f"the column {quote(heading)} must be in {self._unit}/year"
            self._grid.table.add_problem(f"{text}, to match the biomass. Convert its values.")


def _check_fleet_column(grid: Grid, column: int, notes: list[str]) -> bool:
    """Tell whether a column can be a fleet's. If it cannot, add a problem or a note."""
    table, heading = grid.table, grid.table.header[column]
    key = header_key(heading)
    if not heading and table.has_numbers(column):
        table.add_problem(f"column {column + 1} has numbers but no heading. Add a fleet's name.")
    elif re.fullmatch(r"(19|20)\d\d", heading) or key in ("fleet", "gear"):
        fix = "Give the values of one year, with one column for each fleet."
        table.add_problem(f"the table has a column {quote(heading)}. {fix}")
    elif grid.is_text(column) or key in _REMARKS or IGNORED.fullmatch(key):
        notes += describe_unread("column", [heading] if heading else [], table.path)
    else:
        return True
    return False


def _measure_unit(unit: str) -> tuple[float, bool] | None:
    """Return a unit's size in t/km² or t, and whether it is per area. Return None if unknown."""
    if not (found := _MASS_UNIT.match(unit.lower())):
        return None
    mass, area = {"kg": 1e-3, "g": 1e-6}.get(found[1], 1), {"ha": 1e-2, "m": 1e-6}.get(found[3], 1)
    return round(mass / area, 9), bool(found[3])
