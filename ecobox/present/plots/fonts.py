"""Draw names in any script, with the computer's own fonts where the plots' font lacks a letter."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, lru_cache
from itertools import groupby

from matplotlib import font_manager
from matplotlib.category import StrCategoryFormatter
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ecobox.errors import EcoboxWarning, warn
from ecobox.text import list_names

# Unicode has no letter here. A font that claims to have one draws only boxes or blanks.
_UNASSIGNED = 0x378
_undrawn: ContextVar[list[str] | None] = ContextVar("names that cannot be drawn", default=None)


@contextmanager
def gather_font_warnings() -> Iterator[list[str]]:
    """Give one warning for all the names that the plots saved inside this block cannot draw."""
    if (names := _undrawn.get()) is not None:
        yield names
        return
    token = _undrawn.set(names := [])
    try:
        yield names
    finally:
        _undrawn.reset(token)
    if names:
        warn(
            f"this computer has no font for {list_names(dict.fromkeys(names), most=5)}, so the "
            "plots show boxes in place of some letters. Save the plots as SVG, which uses the "
            "fonts of the reader's computer, or install a font for that script.",
            EcoboxWarning,
        )


@contextmanager
def use_fallback_fonts(figure: Figure, file_format: str) -> Iterator[None]:
    """Give each text of a figure the fonts that it needs, while it is saved inside this block."""
    with gather_font_warnings() as undrawn, warnings.catch_warnings(), ExitStack() as restore:
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        # In an SVG file, the viewer draws the text with its own fonts.
        lacking = {} if file_format == "svg" else _find_lacking_letters(figure)
        fonts, missing = _choose_fonts(frozenset[str]().union(*lacking.values()))
        for text in lacking:
            restore.callback(text.set_fontfamily, own := text.get_fontfamily())
            text.set_fontfamily([*own, *(_register_family(font, text) for font in fonts)])
            undrawn += _find_phrases(text.get_text(), missing)
        yield


def _find_lacking_letters(figure: Figure) -> dict[Text, set[str]]:
    """Return each text whose own fonts lack some letters, with those letters."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), StrCategoryFormatter):
            axis.get_majorticklabels()  # these labels are empty until they are asked for
    lacking = {}
    for text in figure.findobj(Text):
        if text.get_text().isascii() or not text.get_visible():
            continue
        letters = {c for c in text.get_text() if unicodedata.category(c) not in ("Cc", "Cf")}
        properties = text.get_fontproperties().copy()
        for family in text.get_fontfamily():
            properties.set_family(family)
            font = font_manager.get_font(font_manager.findfont(properties))
            letters = {letter for letter in letters if not font.get_char_index(ord(letter))}
        if letters:
            lacking[text] = letters
    return lacking


@lru_cache(maxsize=64)
def _choose_fonts(letters: frozenset[str]) -> tuple[list[FontEntry], frozenset[str]]:
    """Choose few fonts that have the letters. Return them, and the letters that no font has."""
    offers = [(font, _find_letters_in(font, letters)) for font in _list_fonts()] if letters else []
    chosen = []
    while offers := [(font, has & letters) for font, has in offers if has & letters]:
        font, has = max(offers, key=lambda offer: len(offer[1]))
        chosen.append(font)
        letters -= has
    return chosen, letters


@cache
def _list_fonts() -> list[FontEntry]:
    """List the computer's fonts, with those that look most like the plots' font first."""
    # matplotlib keeps its list on disk, and does not notice a font that was installed later.
    known = {font.fname for font in fontManager.ttflist}
    for path in set(font_manager.findSystemFonts()) - known:
        with suppress(Exception):  # FreeType raises many kinds of error for an unusable font
            fontManager.addfont(path)

    def rank(font: FontEntry) -> tuple[object, ...]:
        weight = font_manager.weight_dict.get(str(font.weight)) or int(font.weight)
        is_unlike = "Serif" in font.name or "Mono" in font.name
        return font.style != "normal", abs(weight - 400), is_unlike, font.name, font.fname

    return sorted(fontManager.ttflist, key=rank)


def _find_letters_in(font: FontEntry, letters: frozenset[str]) -> frozenset[str]:
    # Before version 3.11, matplotlib knows only the first font of a .ttc collection.
    face = {"face_index": index} if (index := getattr(font, "index", 0)) else {}
    try:
        find_glyph = FT2Font(font.fname, **face).get_char_index  # type: ignore[arg-type]
    except (OSError, RuntimeError):  # the font was removed or damaged after it was listed
        return frozenset()
    return frozenset(() if find_glyph(_UNASSIGNED) else (c for c in letters if find_glyph(ord(c))))


def _register_family(font: FontEntry, text: Text) -> str:
    """Return the name of a family that holds only this font, in the weight of this text.

    Under the font's real name, matplotlib could choose another file, or complain of the weight.
    """
    name = f"{font.fname} {getattr(font, 'index', 0)}"
    entry = replace(font, name=name, weight=text.get_fontweight())
    if entry not in fontManager.ttflist:
        fontManager.ttflist.append(entry)
    return name


def _find_phrases(text: str, letters: frozenset[str]) -> list[str]:
    """Return each run of words that holds some of the letters."""
    runs = groupby(text.split(), key=letters.isdisjoint)
    return [" ".join(words) for is_drawn, words in runs if not is_drawn]
