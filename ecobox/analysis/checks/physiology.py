"""Check that each group's rates are usual for its type of organism."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ecobox.analysis.checks.findings import Finding
from ecobox.massbalance import PERCENT_PER_DAY, SolvedWeb
from ecobox.model import stanza_names
from ecobox.text import rounded, rounded_range


class _OrganismType(NamedTuple):
    """A type of organism, with its usual ranges of P/Q and of respiration/biomass (per year)."""

    title: str
    pq: tuple[float, float]
    rb: tuple[float, float]


_WARM_BLOODED = _OrganismType("birds and mammals", (0.0005, 0.06), (2, 200))
_PLANKTON = _OrganismType("plankton and microbes", (0.1, 0.6), (2, 3000))
_FISH = _OrganismType("fish and larger invertebrates", (0.03, 0.4), (0.5, 50))
_WARM_BLOODED_NAMES = re.compile(
    r"(?i)\b(\w*birds?|mammals?|whales?(?!.?shark)|dolphins?(?!.?fish)|porpoises?|seals?|sea.?lions?"
    r"|otters?|walrus|pinnipeds?|cetaceans?|orcas?|penguins?|gulls?|cormorants?|dugongs?|bears?)\b"
)
_PLANKTON_NAMES = re.compile(
    r"(?i)plankton(?!.?(feed|eat))|bacteri|microb|copepod|ciliate|flagellate|meio"
)


def check_physiology(solved: SolvedWeb) -> Iterator[Finding]:
    """Find the consumers whose P/Q, R/B, ration or conversion efficiency is unusual."""
    state, stanzas = solved.state, stanza_names(solved.model.stanzas)
    is_consumer = (state.consumption > 0) & (state.inputs.producer_share == 0)
    remedy = "Check the group's P/B and Q/B, and that both are per year."
    for i in np.flatnonzero(is_consumer & (state.respiration > 0)).tolist():
        name, pb, qb = state.inputs.names[i], float(state.pb[i]), float(state.qb[i])
        if name in stanzas:  # a stanza's P/B is its mortality, not its growth
            continue
        organism = _guess_organism_type(name, pb, qb)
        for check, title, value, (low, high) in (
            ("P/Q", "P/Q", pb / qb, organism.pq),
            ("R/B", "respiration/biomass", state.respiration[i] / state.biomass[i], organism.rb),
        ):
            if not low * (1 - 1e-6) <= value <= high * (1 + 1e-6):
                is_far = value < low / 10 or value > high * (1.5 if check == "P/Q" else 10)
                usual = f"The usual range for {organism.title} is {rounded_range((low, high))}."
                cause = f"{title} is {rounded(value)}. {usual}"
                yield Finding("warning" if is_far else "note", check, name, cause, (remedy,))
        if organism is _FISH and solved.boxes is None:
            yield from _check_pauly_ranges(name, qb / PERCENT_PER_DAY, 100 * pb / qb)


def _guess_organism_type(name: str, pb: float, qb: float) -> _OrganismType:
    """Guess from the English name, or else from the rates, because a model does not state it."""
    if _WARM_BLOODED_NAMES.search(name) or (pb < 0.5 and qb > 8 and pb < 0.03 * qb):
        return _WARM_BLOODED
    return _PLANKTON if _PLANKTON_NAMES.search(name) or pb > 12 else _FISH


def _check_pauly_ranges(name: str, ration: float, conversion: float) -> Iterator[Finding]:
    """Compare the daily ration and the conversion efficiency, both in %, with Pauly (1981)."""
    if not 3 <= ration <= 6:
        cause = (
            f"the group eats {rounded(ration)}% of its weight per day. Pauly (1981) gives 3–6% for "
            "tropical fish. Small animals eat more, and animals in cold water eat less."
        )
        yield Finding("note", "ration", name, cause, ("Check the group's Q/B.",))
    if not 5 - 1e-4 <= conversion <= 25 + 1e-4:
        cause = f"production is {rounded(conversion)}% of consumption. Pauly (1981) gives 5–25%."
        yield Finding("note", "conversion", name, cause, ("Check the group's P/B and Q/B.",))
