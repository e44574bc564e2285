"""The inputs that a repair must leave alone."""

from collections.abc import Iterable
from dataclasses import dataclass

from ecobox.errors import EcoboxError
from ecobox.model import GRADED_INPUTS, Model, biomass_leader
from ecobox.text import did_you_mean, join_words, quote, tidy_name

# A group, a kind of input and a prey. An empty part stands for all.
Lock = tuple[str, str, str]
IMPORT = "Import"
# Inputs that stand for others, which are held in their place.
_HOLDS = {"z": ("pb",), "m": ("pb",), "f": ("biomass", "pb"), "pq": ("pb", "qb")}
_KEYS = (*GRADED_INPUTS, *_HOLDS, "ee")


@dataclass(frozen=True)
class Locks:
    locked: frozenset[Lock]
    unlocked: frozenset[Lock]

    def hold(self, group: str, key: str, prey: str = "") -> bool:
        """The narrowest lock or unlock that covers an input decides."""
        for lock in ((group, key, prey), (group, key, ""), (group, "", ""), ("", key, "")):
            if lock in self.locked or lock in self.unlocked:
                return lock in self.locked
        return key == "catch"


def locks_of(model: Model, lock: Iterable[str], unlock: Iterable[str]) -> Locks:
    def parsed(texts: Iterable[str]) -> frozenset[Lock]:
        locks = (_lock(model, str(t)) for t in ([texts] if isinstance(texts, str) else texts or ()))
        return frozenset(
            (name, key, prey)
            for name, stated, prey in locks
            for key in _HOLDS.get(stated, (stated,))
        )

    exact = [
        f"{name}:{key}"
        for name, group in model.groups.items()
        for key in _HOLDS
        if getattr(getattr(group, key), "cv", None) == 0
    ]
    return Locks(parsed(lock) | parsed(exact), parsed(unlock))


def _lock(model: Model, text: str) -> Lock:
    """As "biomass", "Cod", "Cod:biomass" or "Cod:diet:Sprat"."""
    text = tidy_name(text)
    if text in model.groups:
        return text, "", ""
    if _key(text) in _KEYS:
        return "", _key(text), ""
    for name in sorted((n for n in model.groups if text.startswith(f"{n}:")), key=len)[-1:]:
        key, _, prey = (part.strip() for part in text[len(name) + 1 :].partition(":"))
        diet = [*model.groups[name].diet, IMPORT]
        if _key(key) not in _KEYS:
            raise EcoboxError(f"{quote(key)} cannot be locked; {join_words(_KEYS)} can.")
        if prey and (_key(key) != "diet" or prey not in diet):
            hint = did_you_mean(prey, diet, "")
            raise EcoboxError(f"{quote(prey)} is not in the diet of {quote(name)}. {hint}".strip())
        if _key(key) == "biomass" and _has_no_biomass_of_its_own(model, name):
            text = "is solved from other inputs; enter it, or lock those."
            raise EcoboxError(f"the biomass of {quote(name)} {text}")
        return name, _key(key), prey
    hint = did_you_mean(
        text.partition(":")[0],
        [*model.groups, *GRADED_INPUTS],
        "Write biomass, GROUP, GROUP:biomass or GROUP:diet:PREY.",
    )
    raise EcoboxError(f"{quote(text)} is no group and no kind of input. {hint}")


def _has_no_biomass_of_its_own(model: Model, name: str) -> bool:
    for species in model.stanzas.values():
        if name in species.stages and name != biomass_leader(species, model.groups):
            return True
    return model.groups[name].stated_biomass is None and model.groups[name].ee is not None


def _key(text: str) -> str:
    key = text.casefold().replace("/", "")
    return {"b": "biomass", "diets": "diet", "catches": "catch"}.get(key, key)
