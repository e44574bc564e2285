"""Take lists and data frames out of the objects that the rdata package parses.

Its own converter is not used. That converts a whole workspace, and so fails on objects that have
nothing to do with the model.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rdata.parser import CharFlags, parse_data

from ecobox.io.files import file_error
from ecobox.io.rpath.r_files import unpack_r_file
from ecobox.io.tables import Table
from ecobox.limits import MAX_CELLS
from ecobox.text import quote, tidy_name

_NUMBERS = ("LGL", "INT", "REAL")


@dataclass
class RFile:
    """The objects of one file, by name. The one object of an .rds file has the name "".

    `encoding` is that of the computer that saved the file, if the file says so.
    """

    path: Path
    notes: list[str]
    encoding: str | None = None
    objects: dict[str, Any] = field(default_factory=dict)

    def list_items(self, node: Any) -> dict[str, Any]:
        """Return the items of a list by name, or by number if unnamed. Other objects have none."""
        node = _unwrap(node)
        if node.info.type.name != "VEC":
            return {}
        names = [*self.read_attribute(node, "names"), *[""] * len(node.value)]
        return {names[i] or str(i + 1): item for i, item in enumerate(node.value)}

    def read_attribute(self, node: Any, name: str) -> list[str]:
        """Read an attribute such as "class" as text. The list is empty if there is none."""
        is_compact = node.info.type.name == "ALTREP"
        attributes = dict(self.list_pairs(node.value[2] if is_compact else node.attributes))
        return self._read_cells(attributes[name]) if name in attributes else []

    def list_pairs(self, node: Any) -> Iterator[tuple[str, Any]]:
        """Yield the names and objects of a pairlist, as R keeps workspaces and attributes."""
        while node is not None and node.info.type.name == "LIST":
            yield self._read_symbol(node.tag) if node.tag else "", node.value[0]
            node = node.value[1]

    def build_table(self, node: Any, name: str) -> Table:
        """Turn the data frame `name` into a table, with the cells that write.csv would write."""
        path, header = self.name_object(name), self.read_attribute(node, "names")
        items = _unwrap(node).value if self.list_items(node) else []
        columns, count = [], 0
        for item in items:
            columns.append(self._read_cells(item))
            if (count := count + len(columns[-1])) > MAX_CELLS:
                raise file_error(path, f"the table has more cells than the limit of {MAX_CELLS:,}.")
        if len(header) != len(columns) or len(set(map(len, columns))) != 1:
            text = f"{quote(name)} is not a data frame of numbers and text."
            raise file_error(self.path, f"{text} In R, check it with check.rpath.params().")
        row_names = self.read_attribute(node, "row.names")
        if len(row_names) == len(columns[0]) and any(cell[:1].isalpha() for cell in row_names):
            header, columns = ["", *header], [row_names, *columns]
        rows = [list(cells) for cells in zip(*columns, strict=True)]
        return Table(path, header, rows, list(range(1, len(rows) + 1)))

    def name_object(self, name: str) -> Path:
        """Name an object for messages, as a sheet of a workbook is named."""
        return Path(f"{self.path} [{name}]")

    def _read_cells(self, node: Any) -> list[str]:
        """Read a vector as text, in which NA is empty and a factor has its labels."""
        kind = (plain := _unwrap(node)).info.type.name
        if kind == "STR":
            return [self._decode(item) for item in plain.value]
        if kind == "ALTREP":
            numbers = self._expand_sequence(plain)
        else:
            numbers = plain.value.tolist() if kind in _NUMBERS else []
        if levels := dict(enumerate(self.read_attribute(node, "levels"), 1)):
            return [levels.get(code, "") for code in numbers]
        return [
            "" if x is None or math.isnan(x) else repr(float(x)).removesuffix(".0") for x in numbers
        ]

    def _expand_sequence(self, node: Any) -> list[Any]:
        """List the numbers of a sequence such as 1:10, which R saves as length, start and step."""
        if not self._read_symbol(node.value[0].value[0]).startswith("compact_"):
            return []
        length, start, step = node.value[1].value.tolist()
        return [start + i * step for i in range(min(int(length), MAX_CELLS + 1))]

    def _read_symbol(self, node: Any) -> str:
        return self._decode((node.referenced_object or node).value)

    def _decode(self, node: Any) -> str:
        data = node.value or b""
        # R's "latin1" is Windows' code page, which has more signs.
        encodings = ["cp1252"] if node.info.gp & CharFlags.LATIN1 else ["utf-8", self.encoding]
        for encoding in filter(None, encodings):
            with suppress(UnicodeError, LookupError):
                return tidy_name(data.decode(encoding))
        text = f"{self.path.name} has text that is not UTF-8, which was read as cp1252."
        self.notes.append(f"{text} Check that the names are spelt correctly.")
        return tidy_name(data.decode("cp1252", "replace"))


def read_r_file(path: Path, notes: list[str]) -> RFile:
    """Parse a file. No code in it is run."""
    data = unpack_r_file(path)
    try:
        with warnings.catch_warnings(action="ignore"):  # rdata warns of the file's suffix
            # A compact sequence is not expanded here, since a few bytes can stand for gigabytes.
            parsed = parse_data(data, expand_altrep=False)
    except MemoryError:
        raise
    except Exception:  # rdata raises many kinds of error
        text = "the file is damaged, or holds a kind of R object that ecobox cannot read."
        fix = 'In R, save the parameter object alone, as in saveRDS(params, "model.rds").'
        raise file_error(path, f"{text} {fix}") from None
    file = RFile(path, notes, parsed.extra.encoding)
    is_workspace = data.startswith(b"RD")
    file.objects = dict(file.list_pairs(parsed.object)) if is_workspace else {"": parsed.object}
    return file


def _unwrap(node: Any) -> Any:
    """Return the vector inside R's wrappers, such as the one for a sorted vector."""
    while node.info.type.name == "ALTREP" and node.value[1].info.type.name in ("LIST", "VEC"):
        node = node.value[1].value[0]
    return node
