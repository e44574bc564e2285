"""Whether a group's rates are those of its kind of organism."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.analysis.checks.findings import Finding
from ecobox.massbalance import PERCENT_A_DAY, SolvedWeb
from ecobox.model import stanza_names
from ecobox.text import rounded, rounded_range


@dataclass(frozen=True)
class _Kind:
    title: str
    pq: tuple[float, float]
    rb: tuple[float, float]


_WARM_BLOODED = _Kind("birds and mammals", (0.0005, 0.06), (2, 200))
_SMALL = _Kind("plankton and microbes", (0.1, 0.6), (2, 3000))
_OTHER = _Kind("fish and larger invertebrates", (0.03, 0.4), (0.5, 50))
_WARM_NAMES = re.compile(
    r"(?i)\b(\w*birds?|mammals?|whales?(?!.?shark)|dolphins?(?!.?fish)|porpoises?|seals?|sea.?lions?"
    r"|otters?|walrus|pinnipeds?|cetaceans?|orcas?|penguins?|gulls?|cormorants?|dugongs?|bears?)\b"
)
_SMALL_NAMES = re.compile(
    r"(?i)plankton(?!.?(feed|eat))|bacteri|microb|copepod|ciliate|flagellate|meio"
)


def _kind_of(name: str, pb: float, qb: float) -> _Kind:
    """A model does not say, so it goes by English names, and else by the rates."""
    if _WARM_NAMES.search(name) or (pb < 0.5 and qb > 8 and pb < 0.03 * qb):
        return _WARM_BLOODED
    return _SMALL if _SMALL_NAMES.search(name) or pb > 12 else _OTHER


def check_physiology(solved: SolvedWeb) -> Iterator[Finding]:
    state, model = solved.state, solved.model
    stages = stanza_names(model.stanzas)
    is_sound = (
        (state.consumption > 0) & (state.respiration >= 0) & (state.inputs.producer_share == 0)
    )
    for i in np.flatnonzero(is_sound).tolist():
        name, pb, qb = state.inputs.names[i], float(state.pb[i]), float(state.qb[i])
        if name in stages or not state.respiration[i]:  # a stage's P/B is not its growth
            continue
        kind, remedy = _kind_of(name, pb, qb), "Check its P/B and Q/B, and that both are per year."
        for check, value, (low, high) in (
            ("P/Q", pb / qb, kind.pq),
            ("R/B", state.respiration[i] / state.biomass[i], kind.rb),
        ):
            if not low * (1 - 1e-6) <= value <= high * (1 + 1e-6):
                is_far = value < low / 10 or value > high * (1.5 if check == "P/Q" else 10)
                cause = (
                    f"{check} is {rounded(value)}; {kind.title} have {rounded_range((low, high))}."
                )
                yield Finding("warning" if is_far else "note", check, name, cause, remedy)
        if kind is _OTHER and solved.boxes is None:
            yield from _pauly(name, qb / PERCENT_A_DAY, 100 * pb / qb)


def _pauly(name: str, ration: float, conversion: float) -> Iterator[Finding]:
    remedy = (
        "Pauly's (1981) range is for tropical fish. Small animals eat more, and cold ones less."
    )
    if not 3 <= ration <= 6:
        yield Finding(
            "note",
            "ration",
            name,
            f"it eats {rounded(ration)}% of its weight a day, not 3–6%.",
            remedy,
        )
    if not 5 - 1e-4 <= conversion <= 25 + 1e-4:
        cause = f"it converts {rounded(conversion)}% of its food, not 5–25%."
        yield Finding("note", "conversion", name, cause, "Check its P/B and Q/B.")
