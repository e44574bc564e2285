"""Access files, which are built here page by page."""

import contextlib
import random
import struct

import pytest

import ecobox
from ecobox.io.ewe.file_types import read_database
from ecobox.io.ewe.table_meanings import describe_ewe_tables
from tests.support import chain, problems_of

BOOLEAN, LONG, DOUBLE, TEXT, MEMO = 1, 4, 7, 10, 12
FIXED = {BOOLEAN: "<0s", LONG: "<i", DOUBLE: "<d"}
DELETED, MOVED = 0x8000, 0x4000
JET_3, JET_4, ACE = 0, 1, 2
GROUP = {"GroupID": LONG, "GroupName": TEXT}
GROUP |= dict.fromkeys(["Type", "Biomass", "ProdBiom", "ConsBiom"], DOUBLE)
DIET = {"PredID": LONG, "PreyID": LONG, "Diet": DOUBLE, "DetritusFate": DOUBLE}
CATALOGUE = {"Id": LONG, "Name": TEXT, "Type": LONG, "Flags": LONG}


class Database:
    def __init__(self, version=JET_4, map_is_inline=True):
        self.is_old, self.map_is_inline = version == JET_3, map_is_inline
        self.size, self.count = (2048, "B") if self.is_old else (4096, "H")
        name = b"ACE" if version == ACE else b"Jet"
        self.pages = [b"\0\1\0\0Standard %s DB\0%c" % (name, version), b"", b""]
        self.catalogue = []

    def add_page(self, content=b""):
        self.pages.append(content)
        return len(self.pages) - 1

    def add_rows(self, owner, rows):
        """Add a page of rows, each as bytes or as its flags and bytes. Return the page's number."""
        rows = [row if isinstance(row, tuple) else (0, row) for row in rows]
        head = struct.pack("<2s2xI" + "4x" * (not self.is_old) + "H", b"\1\1", owner, len(rows))
        body = b""
        for flags, row in rows:
            body = row + body
            head += struct.pack("<H", flags | self.size - len(body))
        return self.add_page(head.ljust(self.size - len(body), b"\0") + body)

    def encode(self, text):
        return text.encode("cp1252" if self.is_old else "utf-16-le")

    def pack_row(self, columns, cells):
        pairs = list(zip(columns.values(), cells, strict=False))
        row, bounds = struct.pack(f"<{self.count}", len(pairs)), []
        row += b"".join(struct.pack(FIXED[k], c or 0) for k, c in pairs if k in (LONG, DOUBLE))
        for cell in (cell or b"" for kind, cell in pairs if kind not in FIXED):
            bounds.append(len(row))
            row += self.encode(cell) if isinstance(cell, str) else cell
        bounds.append(len(row))
        if self.is_old:
            jumps = [sum(bound < n for bound in bounds) for n in range(256, len(row), 256)]
            row += bytes([len(bounds) - 1, *jumps, *(bound % 256 for bound in bounds)][::-1])
        else:
            row += struct.pack(f"<{len(bounds) + 1}H", *bounds[::-1], len(bounds) - 1)
        mask = sum(
            1 << n for n, (_, cell) in enumerate(pairs) if cell is not None and cell is not False
        )
        return row + mask.to_bytes((len(pairs) + 7) // 8, "little")

    def add_table(self, name, columns, rows, freed=(), count=None):
        """Add a table. A row is a list of cells, or a page's entry. `freed` rows are not in use."""
        page = self.add_page() if name else 2
        _, used = (
            self.add_rows(page, [self.pack_row(columns, r) if type(r) is list else r for r in part])
            for part in (freed, rows)
        )
        if self.map_is_inline:
            usage = struct.pack("<BIB", 0, used - 3, 1 << 3)
        else:
            position, bit = divmod(used, 8 * (self.size - 4))
            bits = self.add_page(b"\5\1\0\0" + (1 << bit).to_bytes(self.size - 4, "little"))
            usage = b"\1" + bytes(4 * position) + struct.pack("<II", bits, 0)
        layout = "<2s10xI9xH8xI4x" if self.is_old else "<2s14xI25xH8xI4x"
        count = len(rows) if count is None else count
        data = struct.pack(layout, b"\2\1", count, len(columns), self.add_rows(0, [usage]) << 8)
        offset = variable = 0
        for number, kind in enumerate(columns.values()):
            size = struct.calcsize(FIXED.get(kind, ""))
            layout = "<BHH8xBHH" if self.is_old else "<B4xHH6xB5xHH"
            data += struct.pack(layout, kind, number, variable, kind in FIXED, offset, size)
            offset, variable = offset + size, variable + (kind not in FIXED)
        for text in map(self.encode, columns):
            data += struct.pack(f"<{self.count}", len(text)) + text
        if len(data) > self.size:
            rest = self.add_page(b"\2\1" + bytes(6) + data[self.size :])
            data = data[:4] + struct.pack("<I", rest) + data[8 : self.size]
        self.pages[page] = data
        self.catalogue += [[page, name, 1, 0]] if name else []

    def save(self, path):
        dropped = [[1, "EcopathFleet", 1, 0]]
        self.add_table("", CATALOGUE, [[2, "MSysObjects", 1, -(2**31)], *self.catalogue], dropped)
        path.write_bytes(b"".join(page.ljust(self.size, b"\0") for page in self.pages))
        return path


def build_chain(*settings):
    database = Database(*settings)
    groups = [
        [1, "Cod", 0, 2, 0.5, 3],
        [2, "Shrimp", 0, 5, 2, 10],
        [3, "Algae", 1, 2, 50, None],
        [4, "Detritus", 2, 20, -9999, -9999],
    ]
    diets = [[1, 2, 1, 0], [1, 4, 0, 1], [2, 3, 0.8, 0], [2, 4, 0.2, 1], [3, 4, 0, 1]]
    database.add_table("EcopathModel", {"Name": TEXT}, [["Chain"]])
    database.add_table("EcopathGroup", GROUP, groups, freed=[[5, "Seals", 0, 1, 1, 9]])
    database.add_table("EcopathDietComp", DIET, diets, freed=[[1, 2, 0.5, 0], [1, 3, 0.5, 0]])
    return database


def read_column(database, path, column="text"):
    return [row[column] for row in read_database(database.save(path), ["notes"])["notes"]]


def long_text(length, flags, pointer=0):
    return struct.pack("<II4x", length | flags << 24, pointer)


@pytest.mark.parametrize("version", [JET_3, JET_4, ACE])
@pytest.mark.parametrize("map_is_inline", [True, False])
def test_freed_pages_are_not_read(version, map_is_inline, tmp_path):
    path = build_chain(version, map_is_inline).save(tmp_path / "chain.ewemdb")
    assert ecobox.load(path) == chain(fleets={})


def test_a_usage_map_of_several_pages(tmp_path):
    database = Database(JET_3, map_is_inline=False)
    database.pages += [b""] * 8 * 2044
    database.add_table("Notes", {"Text": TEXT}, [["far"]])
    assert read_column(database, tmp_path / "a") == ["far"]


@pytest.mark.parametrize("version", [JET_3, JET_4])
def test_deleted_rows_are_skipped_and_moved_rows_are_read_once(version, tmp_path):
    database, columns = Database(version), {"Text": TEXT}
    gone, grown = (database.pack_row(columns, [text]) for text in ("gone", "grown"))
    # The table's definition, its freed page and its page of rows are the next three.
    pointer = struct.pack("<I", len(database.pages) + 2 << 8 | 3)
    rows = [(DELETED, gone), (MOVED, pointer), ["last"], (DELETED, grown), (DELETED | MOVED, b"")]
    database.add_table("Notes", columns, rows, count=2)
    assert read_column(database, tmp_path / "a") == ["grown", "last"]


@pytest.mark.parametrize("version", [JET_3, JET_4])
def test_long_text_in_each_of_its_three_places(version, tmp_path):
    database = Database(version)
    text = database.encode("é 1.5 " * 100)
    single = database.add_rows(0, [b"other", text]) << 8 | 1
    last = database.add_rows(0, [bytes(4) + text[301:]]) << 8
    first = database.add_rows(0, [struct.pack("<I", last) + text[:301]]) << 8
    cells = [long_text(len(text), *place) for place in [(0x80,), (0x40, single), (0, first)]]
    rows = [[cells[0] + text, "after"], [cells[1], "after"], [cells[2], "after"]]
    database.add_table("Notes", {"Text": MEMO, "Next": TEXT}, rows)
    expected = [{"text": "é 1.5 " * 100, "next": "after"}] * 3
    assert read_database(database.save(tmp_path / "a"), ["notes"]) == {"notes": expected}


def test_compressed_text_can_switch_to_wide_characters(tmp_path):
    database = Database()
    text = b"\xff\xfeB\xe6r \0" + "鱈".encode("utf-16-le") + b"\0 1"
    database.add_table("Notes", {"Text": TEXT}, [[text]])
    assert read_column(database, tmp_path / "a") == ["Bær 鱈 1"]


def test_a_row_older_than_a_column_in_a_definition_of_two_pages(tmp_path):
    database = Database()
    columns = {f"Column number {n}": LONG for n in range(80)} | {"Yes": BOOLEAN, "Text": TEXT}
    database.add_table("Notes", columns, [[7], [*range(80), True, "new"]])
    old, new = read_database(database.save(tmp_path / "a"), ["notes"])["notes"]
    assert list(old.values()) == ["7", *[""] * 79, "False", ""]
    assert list(new.values()) == [*map(str, range(80)), "True", "new"]


@pytest.mark.parametrize("fault", ["row loop", "text loop", "short text", "lost row", "extra row"])
def test_damage_is_refused(fault, tmp_path):
    database = Database()
    loop = database.add_rows(0, [(MOVED, struct.pack("<I", 3 << 8))]) << 8
    rows = {
        "row loop": [(MOVED, struct.pack("<I", loop))],
        "text loop": [[long_text(10**9, 0, loop)]],
        "short text": [[long_text(10, 0x80) + b"a\0"]],
        "lost row": [],
        "extra row": [[None], [None]],
    }
    database.add_table("Notes", {"Text": MEMO}, rows[fault], count=1)
    assert "damaged" in problems_of(read_column, database, tmp_path / "a")[0]


def test_random_damage_ends_in_tables_or_an_ecobox_error(tmp_path):
    path, chance = build_chain().save(tmp_path / "a"), random.Random(0)
    whole = path.read_bytes()
    places = [n for n, byte in enumerate(whole) if byte and n > 20]
    for _ in range(300):
        data = bytearray(whole)
        data[chance.choice(places) + chance.choice([-1, 0])] = chance.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(ecobox.EcoboxError):
            read_database(path, ["ecopathgroup", "ecopathdietcomp"])
            describe_ewe_tables(path)
    for size in range(2048, len(whole), 2048):
        path.write_bytes(whole[:size])
        assert "incomplete" in problems_of(ecobox.load, path)[0]


def test_a_database_of_ewe_5_is_named(tmp_path):
    database = Database(JET_3)
    database.add_table("Group Info", {"groupName": TEXT}, [["Cod"]])
    assert "EwE 5" in problems_of(ecobox.load, database.save(tmp_path / "a.mdb"))[0]


def test_the_tables_are_described(tmp_path):
    database = build_chain()
    database.add_table("UpdateLog", {"Remark": TEXT}, [["one"], ["two"]])
    database.add_table("EcosimScenario", {"ScenarioID": LONG}, [[1]])
    database.add_table("EcopathCatch", {"GroupID": LONG}, [])
    assert [table[:3] for table in describe_ewe_tables(database.save(tmp_path / "a"))] == [
        ("EcopathModel", 1, "description of the model"),
        ("EcopathGroup", 4, "groups"),
        ("EcopathDietComp", 5, "diet composition and detritus fate"),
        ("EcosimScenario", 1, "Ecosim scenario, read by simulate"),
        ("UpdateLog", 2, "not read"),
    ]
