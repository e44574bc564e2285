"""The state that the readers of the separate grids share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ecobox.io.files import file_error
from ecobox.io.grids.grid import Grid, ModelUnits
from ecobox.io.grids.labels import Labels
from ecobox.io.grids.layout import GRIDS
from ecobox.io.tables import Account, Fields, HeaderTest, Sheet, Table


@dataclass
class GridSet:
    """The grids of one model by role, and what has been read from them so far.

    Every table that is opened enters the `account`.
    """

    sheets: Mapping[str, Sheet]
    account: Account
    units: ModelUnits = field(default_factory=ModelUnits)
    groups: dict[str, Fields] = field(default_factory=dict)
    fleets: dict[str, Fields] = field(default_factory=dict)
    labels: Labels = field(init=False)

    @property
    def notes(self) -> list[str]:
        """The warnings about the grids."""
        return self.account.notes

    def use_table(self, role: str, table: Table) -> Table:
        """Enter a table in the account as the grid for `role`, and return it."""
        # What stands before the grid's title in a file's name is the model's name, and not a unit.
        title, name = GRIDS[role].title, self.sheets[role].title
        own = re.sub(f"(?i)^.+-(?={re.escape(title)})", "", name)
        table.captions = [own if text == name else text for text in table.captions]
        return self.account.use_table(table, title)

    def open_grid(self, role: str, labels: Labels | None = None) -> Grid:
        """Open a grid that has a row for each group, or else for each of `labels`."""
        grid = (labels or self.labels).find_grid(self.sheets[role])
        self.use_table(role, grid.table)
        return grid

    def open_table(self, role: str, is_header: HeaderTest, expected: str) -> Table | None:
        """Open an optional table. If it lacks the `expected` header, note that and return None."""
        if role not in self.sheets:
            return None
        if table := self.sheets[role].find_table(is_header):
            self.use_table(role, table)
        else:
            self.account.omit_files([self.sheets[role].path], f"it lacks {expected}")
        return table

    def has_grid(self, role: str) -> bool:
        """Tell whether the set has this grid. An empty file is an error."""
        if role in self.sheets and not self.sheets[role].text.strip():
            text = "the file is empty. Export it again, or remove it."
            raise file_error(self.sheets[role].path, text)
        return role in self.sheets
