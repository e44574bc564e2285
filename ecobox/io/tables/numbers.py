"""Parse numbers as people write them: with decimal commas, thousands separators or % signs."""

import re
from collections.abc import Callable, Iterable

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_NUMERIC = re.compile(r"[-+−]?[\d., '’\u202f]*\d\.?([eE][-+]?\d+)?[ %]*")
_DECIMAL = re.compile(r"[+-−]?\d*([.,])\d+([eE][+-]?\d+)? ?%?")
# In 1,234 the mark could be a decimal mark or a thousands separator.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def is_numeric(cell: str) -> bool:
    """Tell whether a cell looks like a number. `parse_number` may still refuse it."""
    return bool(_NUMERIC.fullmatch(cell))


def find_decimal_marks(cells: Iterable[str]) -> set[str]:
    """Find which of "." and "," are certainly used as decimal marks in these cells."""
    return {m[1] for c in cells if (m := _DECIMAL.fullmatch(c)) and not _AMBIGUOUS.fullmatch(c)}


def parse_number(cell: str, get_decimal_marks: Callable[[], set[str]]) -> float:
    """Parse a number, or raise a ValueError whose text continues "the cell holds ..., ".

    `get_decimal_marks` gives the marks that the rest of the table uses. It is called only for a
    number such as 1,234.
    """
    text = re.sub(r"(?<=\d)[ \u202f'’](?=\d{3}\b)| (?=%)", "", cell).replace("−", "-")
    exponent = "e-2" if text.endswith("%") and "e" not in text.lower() else ""
    text = text.removesuffix("%") if exponent else text
    if "," in text and "." in text:
        thousands, point = (",", ".") if text.rfind(".") > text.rfind(",") else (".", ",")
        if re.fullmatch(rf"[+-]?\d{{1,3}}(\{thousands}\d{{3}})+\{point}\d*", text):
            text = text.replace(thousands, "").replace(point, ".")
    elif _AMBIGUOUS.fullmatch(text):
        mark, marks = "," if "," in text else ".", get_decimal_marks()
        whole, text = text.replace(mark, ""), text.replace(",", ".")
        if marks != {mark} and (mark == "," or "," in marks):
            raise ValueError(f"which could mean {whole} or {text}. Write the one that you mean.")
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})+", text):
        text = re.sub("[.,]", "", text)
    else:
        text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError("which is not a number. Write a number, or leave the cell empty.")
    return float(text + exponent)


def find_step(cell: str) -> float:
    """Find the value of the last digit of a number as it is written: 0.01 for "3.20"."""
    decimals = re.search(r"[.,](\d+)", cell)
    exponent = re.search(r"[eE]([-+]?\d{1,2})", cell)
    power = int(exponent[1] if exponent else 0) - min(len(decimals[1]) if decimals else 0, 17)
    return 10.0**power
