"""Measuring, wrapping and escaping the text in a diagram."""

import html
import re
import unicodedata

from ecobox.text import printable

FONT = "Helvetica,Arial,sans-serif"
LINE_HEIGHT = 1.2
_NARROW, _WIDE = "fijlrtI.,:;!|'()[]/ -", "mwMW@%—"


def text_width(text: str, size: float) -> float:
    """Estimate the width in points, erring on the wide side since the reader's font is unknown."""
    return size * sum(map(_width_in_ems, text))


def _width_in_ems(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0.0
    if letter in _NARROW:
        return 0.37
    if letter in _WIDE or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.76 if letter.isupper() else 0.62 if letter.isascii() else 0.68


def wrap_text(text: str, size: float, width: float, max_lines: int = 1000) -> list[str]:
    """Break text into lines between words, or inside a word that is far too long for a line."""
    lines = [""]
    for word in re.findall(r"[^ /_]*[/_]+ *|[^ /_]+ *", " ".join(text[:2000].split())):
        for piece in [word] if text_width(word, size) <= max(width, 16 * size) else word:
            if lines[-1] and text_width((lines[-1] + piece).rstrip(), size) > width:
                lines.append("")
            lines[-1] += piece
    if len(lines) > max_lines:
        lines[max_lines - 1 :] = [lines[max_lines - 1].rstrip() + "…"]
    return [line.strip() for line in lines if line.strip()]


def escape(text: str) -> str:
    """Escape HTML entities and backslashes, since Graphviz reads both in labels and tooltips."""
    return html.escape(printable(text), quote=False).replace("\\", "\\\\")


def escape_tooltip(text: str) -> str:
    """Escape the text of a tooltip, which Graphviz unescapes twice."""
    return escape(text.replace("\\", "\\\\"))


def build_label(*blocks: tuple[list[str], float, str]) -> str:
    """Build an HTML-like label from blocks of (lines, font size, colour), with a row per line."""
    rows = "".join(
        f'<TR><TD><FONT POINT-SIZE="{size:.1f}" COLOR="{colour}">{escape(line)}</FONT></TD></TR>'
        for lines, size, colour in blocks
        for line in lines
    )
    return f'<<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0">{rows}</TABLE>>' if rows else ""
