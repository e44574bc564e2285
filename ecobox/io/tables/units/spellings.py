"""Parse a unit as people write it in a heading, such as "1000 t", "mm TL" or "g C m⁻² d⁻¹".

Only the spelling is settled here. The size of each unit is pint's to know: see `conversion.py`.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

# Abbreviations, under pint's name for each. Pint alone would read mt as a millitonne, a ton as
# 907 kg and nm as a nanometre. It knows other full names, such as "fathoms", by itself.
_ABBREVIATIONS = {
    "tonne": "t mt ton tonne tonelada tonnen",
    "kilotonne": "kt kton",
    "kilogram": "kg kilo kgr kilogramme",
    "gram": "g gr gm grm gramme",
    "milligram": "mg",
    "microgram": "ug μg",
    "pound": "lb",
    "ounce": "oz",
    "joule": "j",
    "kilojoule": "kj",
    "calorie": "cal",
    "kilocalorie": "kcal",
    "kilometer": "km kilometre",
    "meter": "m metre",
    "centimeter": "cm centimetre",
    "millimeter": "mm millimetre",
    "micrometer": "um μm",
    "inch": "in inches",
    "foot": "ft feet",
    "nautical_mile": "nm nmi",
    "mile": "mi",
    "hectare": "ha",
    "knot": "kn kts",
    "year": "y yr a an annum ano año jahr",
    "month": "mo mon mth",
    "week": "wk",
    "day": "d",
    "hour": "h hr",
    "minute": "min",
    "second": "s sec",
    "percent": "% pct percentage",
    "permille": "‰",
    "count": "n no nr number ind individual fish proportion prop fraction ratio share relative "
    "index multiple multiplier dimensionless unitless",
}
_NAMES = {word: name for name, words in _ABBREVIATIONS.items() for word in (name, *words.split())}
# Capitals that change the size of a unit. Mt is in use for both one tonne and a million.
_WITH_CAPITALS = {"Mg": "tonne", "MJ": "megajoule", "Mt": "ambiguous_ton", "Gg": "kilotonne"}
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9}
# Words that describe a measurement and leave its unit as it is.
_QUALIFIERS = re.compile(
    r"wet|wwt?|wt|weight|mass|live|fresh|round|whole|body|bw|[tfs]l|total|fork|standard|length"
    r"|mean|average|est|estimated|observed|approx|metric|of|the|baseline|haul|tow|stomach|x"
)
_SUBSTANCES = {"c": "carbon", "n": "nitrogen", "p": "phosphorus", "dw": "dry", "afdw": "ash-free"}
_SUBSTANCES |= {name: name for name in _SUBSTANCES.values()}
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")
_REWRITINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"\b(?!2000 ?lb)(19|20)\d\d(s|\s?[-/]\s?\d{2,4})?\b", " "),
        (r"\b(0 ?(-|/|to|or) ?1|1/0|y(es)?/no?)\b", " "),
        # A wrong encoding, or R's read.csv, loses the ² of t/km².
        (r"\b(t|tonnes?)[/.]km[?\ufffd]?(?=$|[/.]\D|\.$)", r"\1/km2"),
        (r"(?<![\d,. ])'?\b000'?s?\b|^'?000'?s?\b", " 1000 "),
        (r"(?<=\d)[, ](?=000)|(?<=000)'?s\b", ""),
        (r"\b10(?:\^\(?|\*\*|(?=-))(-?\d)\)?", r" 1e\1 "),
        (r"\bper ?cent\b", "%"),
        (r"\bsq(?:uare)?\W*([a-z]+)", r"\g<1>2"),
        (r"\b(short|long)\W+tons?\b", r"\1·ton"),
        (r"\bnautical\W+miles?", "nmi"),
        (r"\bkm?ph\b|\bkmh\b", "km/h"),
        (r"\bmph\b", "mile/h"),
        (r"\b(annual(ly)?|yearly|p\.a)\b", "/year"),
        (r"\bdaily\b", "/day"),
        (r"\b(month|week|hour)ly\b", r"/\1"),
        (r"\bper\b|\ba(?= (year|month|day))", "/"),
        (r"^in (?![tfs]l\b)", ""),
        (r"\b(t|[mk]?g|m(?=s))(k?m|ha|s)(?=\^?-[12])", r"\1 \2"),
        (r"\b(t|[mk]?g)(?-i:(C|N|P|[WD]W|[wd]w))\b", r"\1 \2"),
    )
]
_TOKEN = re.compile(
    r"(?P<number>\d+(\.\d+)?(e-?\d+)?)|(?P<word>(short|long)·ton|[^\W\d_]+|[%‰])"
    r"(\s?(\^|\*\*)?[({]?(?P<power>-1|-?[23])(?!\d)[)}]?)?|(?P<slash>/)|[\s.·⋅∙•*×_()'-]"
)
_AMOUNT = re.compile(r"(kilo|milli|micro|mega)?(gram|tonne|joule|calorie)|pound|ounce|\w+_ton")


@dataclass(frozen=True)
class Unit:
    """A multiple of units, each with its power. `substance` is empty for wet weight."""

    multiple: float = 1.0
    powers: frozenset[tuple[str, int]] = frozenset()
    substance: str = ""

    @property
    def is_amount(self) -> bool:
        """Whether this is a mass or an energy, perhaps per area and time."""
        return any(power == 1 and _AMOUNT.fullmatch(name) for name, power in self.powers)

    @property
    def is_familiar(self) -> bool:
        """Whether each word is a common unit, which can be told without loading pint."""
        return all(name in _ABBREVIATIONS or _AMOUNT.fullmatch(name) for name, _ in self.powers)


@lru_cache(maxsize=2_000)
def parse_unit(text: str) -> Unit | None:
    """Parse a unit, or return None if the text does not have the form of one.

    Every unit after the first divides, since no quantity here is a product of units. So "t/km²/y",
    "t km-2 y-1" and "t_km2_y" are the same.
    """
    text = _normalise(text)
    tokens = list(_TOKEN.finditer(text))
    if sum(len(token[0]) for token in tokens) < len(text):
        return None
    multiple, powers, substance, is_divisor = 1.0, Counter[str](), "", False
    for token in tokens:
        word, is_divisor = (token["word"] or "").casefold(), is_divisor or bool(token["slash"])
        if number := float(token["number"] or _MULTIPLES.get(word.removesuffix("s"), 0)):
            # Only a power of ten is a multiple: "12 m" beside a fleet is the length of its boats.
            if not (math.isfinite(number) and math.log10(number).is_integer()):
                return None
            multiple *= 1 / number if is_divisor else number
        elif word in _SUBSTANCES and (powers or len(word) > 1):
            substance = _SUBSTANCES[word]
        elif word and not _QUALIFIERS.fullmatch(word):
            name, power = _name_unit(token["word"]), int(token["power"] or 1)
            if name != "count" or not (powers or is_divisor):
                powers[name] += -abs(power) if powers or is_divisor else power
    # Units that cancel, as in "g/g", leave a pure number, which is not the same as no unit.
    left = frozenset(item for item in powers.items() if item[1])
    return Unit(multiple, left or frozenset([("count", 1)] if powers else ()), substance)


def _normalise(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda found: f"^{found[0]}", text[:200].replace("Â", ""))
    text = re.sub("[−–‐]", "-", unicodedata.normalize("NFKC", text)).replace("’", "'").strip()
    text = text.replace("_", " ")
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    return text


def _name_unit(word: str) -> str:
    folded = word.casefold().replace("·", "_")
    singular = folded.removesuffix("s") if len(folded) > 2 else folded
    return _WITH_CAPITALS.get(word) or _NAMES.get(folded) or _NAMES.get(singular, singular)
