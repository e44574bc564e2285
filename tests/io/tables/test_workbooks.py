import contextlib
import random
import struct
import zipfile

import openpyxl
import pytest

import ecobox
from ecobox.io.tables.workbooks.file_types import is_workbook, read_workbook
from tests.support import DATA, chain, problems_of

SAMPLES = DATA / "workbooks"
# What was typed into the sample workbooks, as text.
CELLS = {
    "percent": "80.0%",
    "spaced percent": "12.50%",
    "red percent": "-5.0%",
    "sign as text": "80.0%",
    "percent formula": "40.0%",
    "rounded": "1.234e0",
    "small": "4.3e-07",
    "whole": "1990",
    "negative": "-12.5",
    "money": "3.25",
    "date": "1990-03-15 00:00:00",
    "date and time": "1990-03-15 06:30:00",
    "time": "06:30:00",
    "duration": "06:00:00",
    "yes": "True",
    "text": "Bacalao  ñ 鱈\nline two",
    "digits": "007",
    "sum": "2",
    "text formula": "ab",
    "empty formula": None,
    "division": "#DIV/0!",
    "reference": "#REF!",
    "name": "#NAME?",
    "hidden row": "7",
    "long text": "ab" * 2100 + "é鱈",
}
END = 0xFFFFFFFE


def rows_of(path):
    return next(iter(read_workbook(path, []).values()))


def refusal(path):
    return problems_of(read_workbook, path, [])[0]


def write_zip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def write_xlsx(path, rows):
    openpyxl.Workbook().save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'
    return write_zip(path, parts | {"xl/worksheets/sheet1.xml": sheet})


def write_ods(path, rows, body="spreadsheet"):
    spaces = (
        f'xmlns:{name[:2]}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f'<of:{body}><ta:table ta:name="Sheet">{rows}</ta:table></of:{body}>'
    content = f"<of:document-content {' '.join(spaces)}>{table}</of:document-content>"
    return write_zip(path, {"content.xml": content})


def ods_row(attributes="", shown=None, rows=1, columns=1):
    text = "" if shown is None else f"<te:p>{shown}</te:p>"
    cell = f'<ta:table-cell ta:number-columns-repeated="{columns}" {attributes}>{text}'
    return f'<ta:table-row ta:number-rows-repeated="{rows}">{cell}</ta:table-cell></ta:table-row>'


def write_compound(path, name, stream, last_link=END):
    """A compound file of 4096-byte sectors: its table, its directory, and then the one stream."""
    stream = stream.ljust(len(stream) // 4096 * 4096 + 4096, b"\0")
    header = struct.pack(
        "<4s26xH12xII8xI4xI4xI", b"\xd0\xcf\x11\xe0", 12, 1, 1, END, END, 0
    )  # fmt: skip
    table = [END, END, *range(3, 2 + len(stream) // 4096), last_link]
    entries = b"".join(
        struct.pack("<64sHBx3i36xII4x", n.encode("utf-16-le"), 2 * len(n) + 2, *fields)
        for n, *fields in [("Root", 5, -1, -1, 1, END, 0), (name, 2, -1, -1, -1, 2, len(stream))]
    )
    sectors = header, struct.pack(f"<{len(table)}I", *table), entries
    path.write_bytes(b"".join(sector.ljust(4096, b"\0") for sector in sectors) + stream)
    return path


def record(kind, layout="", *fields):
    return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *fields)


def write_xls(path, cells, settings=b"", version=0x600):
    begin, end = record(0x809, "HH", version, 5), record(0xA)
    title = b"\5\0Sheet" if version == 0x600 else b"\5Sheet\0"
    start = len(begin + settings + end) + 17
    stream = begin + settings + record(0x85, "IH7s", start, 0, title) + end + begin + cells + end
    return write_compound(path, "Workbook" if version == 0x600 else "Book", stream)


def xls_number(row, column, number, style=0):
    return record(0x203, "3Hd", row, column, style, number)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_format_gives_the_same_cells_whatever_the_file_is_called(suffix, tmp_path):
    path, notes = tmp_path / "cells.csv", []
    path.write_bytes((SAMPLES / f"cells.{suffix}").read_bytes())
    assert is_workbook(path)
    assert read_workbook(path, notes) == {
        "Cells": [[], [], *(["", key, *filter(None, [text])] for key, text in CELLS.items())],
        "Hidden": [["0", "0", "0", "x", "", "0.25", "0.5"]] * 3,
    }
    assert notes == ["the comments on cells of cells.csv were not read."]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_model_opens_and_a_percentage_is_divided_once(suffix):
    expected = chain(fleets={"Trawl": {"landings": {"Cod": 0.4}, "fixed_cost": 0.8}})
    assert ecobox.load(SAMPLES / f"chain.{suffix}") == expected


def test_a_workbook_with_macros_opens(tmp_path):
    ecobox.save(chain(), tmp_path / "m.xlsx")
    with zipfile.ZipFile(tmp_path / "m.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"openxmlformats-officedocument.spreadsheetml.sheet.main",
        b"ms-excel.sheet.macroEnabled.main",
    )
    path = write_zip(tmp_path / "m.xlsm", parts | {"xl/vbaProject.bin": b"\xd0\xcf"})
    assert ecobox.load(path) == chain()


def test_floats_keep_every_digit(tmp_path):
    number, text = 0.1 + 0.2, "0.30000000000000004"
    for path in (
        write_xls(tmp_path / "xls", xls_number(0, 0, number)),
        write_ods(tmp_path / "ods", ods_row(f'of:value-type="float" of:value="{text}"', "0.3")),
        write_xlsx(tmp_path / "xlsx", f"<row><c><v>{text}</v></c></row>"),
    ):
        assert rows_of(path) == [[text]]


@pytest.mark.parametrize(
    ("attributes", "shown", "text"),
    [
        ('of:value-type="float" of:value="0" ta:formula="=1/0"', "#DIV/0!", "#DIV/0!"),
        ('of:value-type="float" of:value="0" ta:formula="=A1"', "Err:522", "Err:522"),
        ('of:value-type="error"', None, "#VALUE!"),
        ('of:value-type="float" of:value="0.8"', "80 %", "80.0%"),
        ('of:value-type="float" of:value="0.8"', "0,8 %", "0.80%"),
        ('of:value-type="percentage" of:value="0.8"', None, "80.0%"),
    ],
)
def test_ods_cells_as_other_programs_write_them(attributes, shown, text, tmp_path):
    assert rows_of(write_ods(tmp_path / "a", ods_row(attributes, shown))) == [[text]]


def test_xls_records_that_the_samples_lack(tmp_path):
    # A shared text that starts with one byte a character, and continues with two.
    texts = record(0xFC, "IIHB3s", 1, 1, 5, 0, b"Cod") + record(0x3C, "B4s", 1, b" \0\x48\x9c")
    styles = record(0xE0, "HH", 0, 0) + record(0xE0, "HH", 0, 14) + record(0x22, "H", 1)
    chart = record(0x809, "HH", 0x600, 0x20) + xls_number(0, 0, 99) + record(0xA)
    cells = record(0xFD, "3HI", 0, 0, 0, 0) + record(0x205, "3HBB", 0, 1, 0, 36, 1)
    cells += xls_number(0, 2, 366, style=1) + chart
    path = write_xls(tmp_path / "a", cells, texts + styles)
    assert rows_of(path) == [["Cod 鱈", "#NUM!", "1905-01-01 00:00:00"]]
    label = record(0x204, "4H3s", 0, 0, 0, 3, "Сиг".encode("cp1251"))
    assert rows_of(write_xls(path, label, record(0x42, "H", 1251), version=0x500)) == [["Сиг"]]


def test_a_formula_that_was_never_calculated_is_refused(tmp_path):
    no_result = record(0x6, "3H8s6xH3s", 1, 0, 0, b"\3\0\0\0\0\0\xff\xff", 3, b"\x1e\1\0")
    for path in (
        write_xls(tmp_path / "a", no_result),
        write_ods(tmp_path / "b", ods_row() + ods_row('ta:formula="=1"')),
        write_xlsx(tmp_path / "c", '<row r="2"><c r="A2"><f>1</f><v/></c></row>'),
        write_xlsx(tmp_path / "d", '<row r="2"><c t="str" r="A2"><f>1</f></c></row>'),
    ):
        assert 'formula in A2 of the sheet "Sheet" was never calculated' in refusal(path)


def test_a_few_cells_far_apart_are_read_without_filling_the_range(tmp_path):
    one = 'of:value-type="float" of:value="1"'
    far_row = ods_row(one).replace(
        "<ta:table-cell", '<ta:table-cell ta:number-columns-repeated="255"/><ta:table-cell', 1
    )
    empty = ods_row(rows=10**9, columns=10**9)
    for path in (
        write_xls(tmp_path / "a", xls_number(0, 0, 1) + xls_number(65_535, 255, 1)),
        write_ods(tmp_path / "b", ods_row(one) + ods_row(rows=65_534) + far_row + empty),
        write_xlsx(
            tmp_path / "c",
            '<row r="1"><c><v>1</v></c></row><row r="65536"><c r="IV65536"><v>1</v></c></row>'
            '<row r="70000"><c r="XFD70000"/></row>',
        ),
    ):
        assert rows_of(path) == [["1"], *[[]] * 65_534, [""] * 255 + ["1"]]


@pytest.mark.parametrize(
    ("write", "content", "limit"),
    [
        (write_xlsx, lambda: f"<row>{'<c/>' * 6_000_001}</row>", "6,000,000"),
        (write_xlsx, lambda: f"<row>{'<c/>' * 20_000}</row>", "16,384"),
        (write_xlsx, lambda: '<row r="2000000000"><c><v>1</v></c></row>', "1,048,576"),
        (write_ods, lambda: ods_row(shown="x", rows=10**6, columns=10**4), "6,000,000"),
        (write_ods, lambda: ods_row(shown="x", columns=10**9), "16,384"),
        (write_ods, lambda: ods_row(rows=2 * 10**6) + ods_row(shown="x"), "1,048,576"),
        (write_ods, lambda: ods_row(shown="x" * 30_000, rows=10**5), "200 MB"),
        (write_xls, lambda: b"".join(xls_number(n, 65_535, 1) for n in range(99)), "6,000,000"),
    ],
)
def test_too_much_is_refused(write, content, limit, tmp_path):
    assert f"the limit of {limit}" in refusal(write(tmp_path / "a", content()))


def test_protected_files_and_other_kinds_are_named(tmp_path):
    path, locked = tmp_path / "a.xlsx", "protected by a password"
    assert locked in refusal(write_compound(path, "EncryptedPackage", b""))
    assert locked in refusal(write_xls(path, b"", record(0x2F)))
    assert locked in refusal(write_zip(path, {"encrypted-package": ""}))
    manifest = {"content.xml": "?", "META-INF/manifest.xml": "<manifest:encryption-data/>"}
    assert locked in refusal(write_zip(path, manifest))
    assert "a Word document" in refusal(write_compound(path, "WordDocument", b""))
    assert "a Word document" in refusal(write_zip(path, {"word/document.xml": ""}))
    assert ".xlsb" in refusal(write_zip(path, {"xl/workbook.bin": ""}))
    assert "not a spreadsheet" in refusal(write_ods(path, "", body="text"))
    assert "not a workbook" in refusal(write_compound(path, "Message", b""))
    assert "a zip archive" in refusal(write_zip(path, {"model.csv": ""}))
    assert "damaged" in refusal(write_compound(path, "Workbook", b"", last_link=2))


def test_a_damaged_xls_file_ends_in_cells_or_an_ecobox_error(tmp_path):
    whole, path, chance = (SAMPLES / "chain.xls").read_bytes(), tmp_path / "a", random.Random(0)
    for size in range(4, len(whole) - 512, 700):
        path.write_bytes(whole[:size])
        assert "incomplete" in refusal(path)
    for _ in range(100):
        data = bytearray(whole)
        for _ in range(5):
            data[chance.randrange(4, len(data))] = chance.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(ecobox.EcoboxError):
            read_workbook(path, [])


@pytest.mark.parametrize(("heading", "is_named"), [("catch", True), ("catch (t)", False)])
def test_a_unit_that_only_a_number_format_shows_is_named(tmp_path, heading, is_named):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = heading, 400
    book.active["A2"].number_format = '0" t"'
    book.save(tmp_path / "hauls.xlsx")
    rows = ods_row(shown=heading) + ods_row('of:value-type="float" of:value="400"', "400 t")
    for path in (tmp_path / "hauls.xlsx", write_ods(tmp_path / "hauls.ods", rows)):
        read_workbook(path, notes := [])
        assert any('shows "t" after the number' in note for note in notes) == is_named
