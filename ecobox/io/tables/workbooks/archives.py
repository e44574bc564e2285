"""Check the zip archive of an .xlsx or .ods file against the limits, before its XML is parsed."""

import re
from io import BytesIO
from zipfile import ZipFile

from ecobox.errors import EcoboxError
from ecobox.io.tables.workbooks.sheet_cells import MAX_COLUMNS, TOO_MANY_CELLS, TOO_MANY_COLUMNS
from ecobox.limits import MAX_CELLS, MAX_FILE_BYTES


def open_archive(data: bytes) -> ZipFile:
    """Open a zip archive, unless it would unpack to too much."""
    archive = ZipFile(BytesIO(data))
    size = sum(item.file_size for item in archive.infolist())
    if size > MAX_FILE_BYTES or len(archive.infolist()) > 10_000:
        limit = f"the limit is {MAX_FILE_BYTES // 10**6} MB in 10,000 parts"
        raise EcoboxError(f"the workbook unpacks to {size / 1e6:,.0f} MB, and {limit}.")
    return archive


def read_markup(archive: ZipFile, name: str) -> bytes:
    """Read a part so that its tags can be searched for, even if it is UTF-16 text."""
    content = archive.read(name).replace(b"\0", b"")
    if b"<!ENTITY" in content:
        raise EcoboxError("the file declares XML entities, which a workbook never does.")
    return content


def count_cells(content: bytes, cell_tag: bytes, row_tag: bytes) -> int:
    """Count the elements for cells, and refuse too many. A parser builds a whole row at once."""
    if not (row := re.search(rb"<([\w.-]+:)?%s[\s>]" % row_tag, content)):
        return 0
    prefix = row[1] or b""
    tags = [b"<" + prefix + cell_tag + after for after in (b" ", b"/", b">", b"\n", b"\r", b"\t")]
    if (count := sum(map(content.count, tags))) > MAX_CELLS:
        raise EcoboxError(TOO_MANY_CELLS)
    start = row.start()
    while (end := content.find(b"</" + prefix + row_tag, start + 1)) > 0:
        is_long = end - start > 4 * MAX_COLUMNS
        if is_long and sum(content.count(tag, start, end) for tag in tags) > MAX_COLUMNS:
            raise EcoboxError(TOO_MANY_COLUMNS)
        start = end
    return count
