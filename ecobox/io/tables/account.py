"""The account of one reading: what each file, sheet, column and row was taken for, or left out.

Whatever a reader does not claim is reported from here, so that nothing is dropped in silence.
"""

import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ecobox.errors import Problem, warn
from ecobox.io.notes import name_all
from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.numbers import is_numeric
from ecobox.text import pluralise, quote

if TYPE_CHECKING:
    from ecobox.io.tables.table import Table

_NOT_UNDERSTOOD = "is not an input that ecobox reads"
_MAX_ROWS_NAMED = 5


class Entry(NamedTuple):
    """One line of an account. `part` is "file", "sheet", "table", "column" or "row".

    `meaning` is what the part was read as, or else why it was not read.
    """

    file: str
    part: str
    name: str
    is_read: bool
    meaning: str
    unit: str = ""
    conversion: str = ""


@dataclass
class Account:
    """How the file at `path`, and the files that go with it, were read.

    `notes` are the reader's own warnings. Those about the columns and rows of `tables` are added
    by `list_notes`.
    """

    path: Path
    notes: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    tables: list[tuple["Table", str]] = field(default_factory=list)

    @property
    def problems(self) -> list[Problem]:
        """The problems in all the tables."""
        return [problem for table, _ in self.tables for problem in table.problems]

    def use_file(self, path: Path, meaning: str) -> None:
        """Record what a file that is not a table was read as."""
        self.entries.append(Entry(str(path), "file", path.name, True, meaning))

    def use_table(self, table: "Table", meaning: str) -> "Table":
        """Record what a table is read as, and return it. Its unused parts will be reported."""
        self.tables.append((table, meaning))
        return table

    def omit_files(self, paths: Iterable[Path], reason: str, is_expected: bool = False) -> None:
        """Record files or sheets that were left out. `reason` can follow the word "because"."""
        paths = list(paths)
        self.entries += [Entry(str(p), _name_kind(p), p.name, False, reason) for p in paths]
        if paths and not is_expected:
            subject = name_all(_name_kind(paths[0]), [path.name for path in paths])
            self.notes.append(f"{subject} {_was(len(paths))} not read, because {reason}.")

    def list_notes(self) -> list[str]:
        """List everything that the user should be warned of, each once."""
        of_tables = (note for table, _ in self.tables for note in _list_table_notes(table))
        return list(dict.fromkeys([*of_tables, *self.notes]))

    def list_entries(self) -> list[Entry]:
        """List the whole account: each table with its columns and unread rows, and other files."""
        read = [entry for entry in self.entries if entry.is_read]
        of_tables = [entry for pair in self.tables for entry in _list_table_entries(*pair)]
        return [*read, *of_tables, *(entry for entry in self.entries if not entry.is_read)]


_collected: ContextVar[list[Account] | None] = ContextVar("collected accounts", default=None)


@contextmanager
def keep_account(
    path: Path, inspect_options: str = "", names_file: bool = True
) -> Iterator[Account]:
    """Keep the account of reading `path`, and warn of its notes if the block succeeds.

    The last warning points to `ecobox inspect`, with the `inspect_options` that it needs for this
    file. With `names_file`, each warning begins with the account's path.
    """
    account = Account(path)
    if (collected := _collected.get()) is not None:
        collected.append(account)
    yield account
    notes = account.list_notes()
    if names_file:
        itself = re.compile(f"^{re.escape(account.path.name)} ")
        notes = [f"{account.path}: {itself.sub('it ', note)}" for note in notes]
    command = f"ecobox inspect {shlex.quote(str(path))} {inspect_options}".strip()
    for note in notes[:-1] + [f"{last} For details, run `{command}`." for last in notes[-1:]]:
        warn(note)


@contextmanager
def collect_accounts() -> Iterator[list[Account]]:
    """Gather the account of each reading inside the block, even of one that fails."""
    token = _collected.set(accounts := list[Account]())
    try:
        yield accounts
    finally:
        _collected.reset(token)


def _name_kind(path: Path) -> str:
    return "sheet" if path.name.endswith("]") else "file"


def _was(count: int) -> str:
    return "were" if count > 1 else "was"


def _find_unread_columns(table: "Table") -> Iterator[tuple[int, str, bool]]:
    """Yield each column that was not used, with the reason and whether that is expected."""
    for column, heading in enumerate(table.header):
        if omission := table.omitted_columns.get(column):
            yield column, omission.reason, omission.is_expected
        elif column not in table.used_columns:
            if not table.is_empty_column(column):
                yield column, _NOT_UNDERSTOOD, False
            elif heading:
                yield column, "is empty", True


def _find_unread_rows(table: "Table") -> Iterator[tuple[int, str, bool]]:
    for row, cells in enumerate(table.rows):
        if omission := table.omitted_rows.get(row):
            yield row, omission.reason, omission.is_expected
        elif row not in table.read_rows and (filled := [c for c in cells if not is_blank(c)]):
            is_remark = len(filled) == 1 and not is_numeric(filled[0])
            yield row, "has no numbers" if is_remark else "was not understood", is_remark


def _list_table_notes(table: "Table") -> Iterator[str]:
    file, (row_noun, column_noun) = table.path.name, table.nouns
    unknown = []
    for column, reason, is_expected in _find_unread_columns(table):
        if reason == _NOT_UNDERSTOOD and table.header[column]:
            unknown.append(table.header[column])
        elif not is_expected:
            yield f"{table.name_column(column)} of {file} was not read: it {reason}."
    if unknown:
        yield f"{name_all(column_noun, unknown)} of {file} {_was(len(unknown))} not read."
    by_reason: dict[str, list[int]] = {}
    for row, reason, is_expected in _find_unread_rows(table):
        by_reason.setdefault(reason, []).extend([] if is_expected else [row])
    for reason, rows in by_reason.items():
        for row in rows[:_MAX_ROWS_NAMED]:
            label = f" ({quote(text)})" if (text := _find_label(table, row)) else ""
            yield f"{table.name_line(row)}{label} was not read: it {reason}."
        if (more := len(rows) - _MAX_ROWS_NAMED) > 0:
            count = pluralise(more, f"more {row_noun}")
            yield f"{count} of {file} {_was(more)} not read, for the same reason."
    yield from table.notes
    if table.upper_limits:
        row, column = next(iter(table.upper_limits))
        cells = pluralise(len(table.upper_limits), "cell")
        yield (
            f"{file} has {cells} with only an upper limit, such as "
            f"{quote(table.rows[row][column])} ({table.name_cell(row, column)}). "
            f"Such a cell is read as half of its limit.{table.after_upper_limits}"
        )


def _list_table_entries(table: "Table", meaning: str) -> Iterator[Entry]:
    file = str(table.path)
    row_noun, column_noun = ("column", "row") if table.is_transposed else ("row", "column")
    rows = pluralise(len(table.read_rows - table.omitted_rows.keys()), row_noun)
    yield Entry(file, _name_kind(table.path), table.path.name, True, f"{meaning} ({rows})")
    unread = {column: reason for column, reason, _ in _find_unread_columns(table)}
    for column, heading in enumerate(table.header):
        name = heading or f"(column {column + 1})"
        if use := table.used_columns.get(column):
            conversion = f"{use.conversion} to {use.wanted_unit or 'a proportion'}"
            unit = use.unit or (use.wanted_unit and f"{use.wanted_unit} (assumed)")
            shown = conversion if str(use.conversion) else ""
            yield Entry(file, column_noun, name, True, use.meaning, unit, shown)
        elif column in unread:
            yield Entry(file, column_noun, name, False, f"it {unread[column]}")
    for row, reason, _ in _find_unread_rows(table):
        name = f"{table.nouns[0]} {table.lines[row]} {_find_label(table, row)}".strip()
        yield Entry(file, row_noun, name, False, f"it {reason}")


def _find_label(table: "Table", row: int) -> str:
    cells = table.rows[row]
    return next(
        (c for i, c in enumerate(cells) if not (is_blank(c) or table.has_number(row, i))), ""
    )
