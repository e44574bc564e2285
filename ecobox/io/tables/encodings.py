"""The guesses that `tables.read_text` makes about a file's encoding."""

import codecs
import locale
import re
from itertools import islice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Each page, with the letters that text in it is mostly made of.
_DOUBLE_BYTE_PAGES = {
    "cp932": "[\\u3040-\\u30ff]",
    "euc_kr": "[\\uac00-\\ud7a3]",
    "gb2312": "[\\u4e00-\\u9fff]",
}


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4 and start.count(0) < zeros.count(0) * 1.2:
            return encoding
    return None


def legacy_text(data: bytes) -> tuple[str, str]:
    """The text of a file that is not valid UTF-8, and the encoding it was taken to be in."""
    mended = data.decode("utf-8", "surrogateescape")
    strays = re.findall("[\\udc80-\\udcff]", mended)
    if len(re.findall("[\\x80-\\ud7ff]", mended)) > 2 * len(strays):
        western = {ord(c): bytes([ord(c) & 0xFF]).decode("cp1252", "replace") for c in set(strays)}
        return mended.translate(western), "UTF-8 with some cp1252"
    encoding = _declared(data) or _code_page(data)
    return data.decode(encoding, "replace"), encoding


def _declared(data: bytes) -> str | None:
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data):
        try:
            if "<".encode(name := declared[1].decode()) == b"<" and "utf" not in name.lower():
                return name
        except (LookupError, UnicodeError):
            pass
    return None


def _code_page(data: bytes) -> str:
    """A table holds too few words for statistics alone, so the surer signs are tried first."""
    if (own := locale.getencoding()).lower().startswith("cp") and _decodes(data, own):
        return own  # on Windows, the page that this computer's Excel saves in
    found = re.finditer(rb"[A-Za-z\x80-\xff]*[\x80-\xff][\x40-\x7e\x80-\xff]*", data[:2_000_000])
    words = b" ".join(match[0] for match in islice(found, 20_000))
    # Western text has an accent here and there; other scripts have whole words of such bytes.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){2}", words):
        return "cp1252"
    cyrillic = re.findall(r"\w+", words.decode("cp1251", "replace"))
    if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*", word) for word in cyrillic):
        return "cp1251"
    for encoding, script in _DOUBLE_BYTE_PAGES.items():
        if _decodes(words, encoding) and _is_written_in(words.decode(encoding), script, encoding):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(words).best()
    return best.encoding if best else "cp1252"


def _is_written_in(text: str, script: str, encoding: str) -> bool:
    letters = re.findall(r"[^\x00-\x7f]", text)
    share = len(re.findall(script, text)) / len(letters)
    # Japanese mixes its kana with Chinese characters.
    return share > (0.2 if encoding == "cp932" else 0.95)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True
