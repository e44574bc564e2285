"""Read a text file, and guess its encoding."""

import codecs
import locale
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error, read_bytes

# Enough of the start of a file to recognise its format.
PREVIEW_BYTES = 200_000
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF8,): "utf-8-sig",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
# For each code page: the letters of its script, and the least proportion that they make up.
_DOUBLE_BYTE_PAGES = {
    "cp932": ("[\\u3040-\\u30ff]", 0.2),  # Japanese mixes its kana with Chinese characters
    "euc_kr": ("[\\uac00-\\ud7a3]", 0.95),
    "gb2312": ("[\\u4e00-\\u9fff]", 0.95),
}


def read_text(path: Path, notes: list[str], max_bytes: int = -1) -> str:
    """Read the file's text, or about its first `max_bytes`, with Unix line endings."""
    data = read_bytes(path, max_bytes)
    is_whole = len(data) != max_bytes
    encoding = _detect_unicode(data)
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data, final=is_whole)
    except UnicodeError:
        if encoding:
            text = f"the file is marked as {encoding} text, but is damaged or incomplete."
            raise file_error(path, text) from None
        text, encoding = _decode_legacy_text(data)
        fix = "Check that the names are spelt correctly."
        notes.append(f"{path.name} is not UTF-8 text and was read as {encoding}. {fix}")
    if "\0" in text:
        raise file_error(path, "this is not a text file, a workbook or an EwE database.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def preview_text(path: Path) -> str:
    """Read the start of a file, or return "" if that fails. A later full read reports why."""
    try:
        return read_text(path, [], PREVIEW_BYTES)
    except EcoboxError:
        return ""


def _detect_unicode(data: bytes) -> str | None:
    """Detect the encoding from a byte order mark, or UTF-16 from its zero bytes."""
    for marks, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    start = data[:200]
    for alternate, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if alternate.count(0) > len(start) / 4 and start.count(0) < alternate.count(0) * 1.2:
            return encoding
    return None


def _decode_legacy_text(data: bytes) -> tuple[str, str]:
    """Decode bytes that are not valid UTF-8. Return the text and the name of its encoding."""
    as_utf8 = data.decode("utf-8", "surrogateescape")
    strays = re.findall("[\\udc80-\\udcff]", as_utf8)
    if len(re.findall("[\\x80-\\ud7ff]", as_utf8)) > 2 * len(strays):
        western = {ord(c): bytes([ord(c) & 0xFF]).decode("cp1252", "replace") for c in set(strays)}
        return as_utf8.translate(western), "UTF-8 with some cp1252"
    encoding = _find_xml_encoding(data) or _guess_code_page(data)
    return data.decode(encoding, "replace"), encoding


def _find_xml_encoding(data: bytes) -> str | None:
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data):
        with suppress(LookupError, UnicodeError):
            if "<".encode(name := declared[1].decode()) == b"<" and "utf" not in name.lower():
                return name
    return None


def _guess_code_page(data: bytes) -> str:
    """Guess from the surest signs first, since a table has too few words for statistics alone."""
    if (local := locale.getencoding()).lower().startswith("cp") and _try_decoding(data, local):
        return local  # on Windows, Excel saves in the computer's own code page
    found = re.finditer(rb"[A-Za-z\x80-\xff]*[\x80-\xff][\x40-\x7e\x80-\xff]*", data[:2_000_000])
    words = b" ".join(match[0] for match in islice(found, 20_000))
    # Western text has only single accented letters. Other scripts have whole words of high bytes.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){2}", words):
        return "cp1252"
    cyrillic = re.findall(r"\w+", words.decode("cp1251", "replace"))
    if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*", word) for word in cyrillic):
        return "cp1251"
    for encoding, (script, min_proportion) in _DOUBLE_BYTE_PAGES.items():
        letters = re.sub(r"[\x00-\x7f]", "", _try_decoding(words, encoding))
        if letters and len(re.findall(script, letters)) / len(letters) > min_proportion:
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(words).best()
    return best.encoding if best else "cp1252"


def _try_decoding(data: bytes, encoding: str) -> str:
    """Return the text, or "" if the bytes are not valid in this encoding."""
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return ""
