"""Read `lock` and `unlock`, which say which inputs a repair must not change."""

from collections.abc import Iterable
from dataclasses import dataclass

from ecobox.errors import EcoboxError
from ecobox.model import PEDIGREE_INPUTS, Model, biomass_leader
from ecobox.text import did_you_mean, join_words, quote, tidy_name

# A group, the key of an input, and a prey. An empty part stands for all.
Lock = tuple[str, str, str]
IMPORT = "Import"
# A repair does not work with these keys, so locking one locks the inputs that it determines.
_LOCKED_INSTEAD = {"z": ("pb",), "m": ("pb",), "f": ("biomass", "pb"), "pq": ("pb", "qb")}
_KEYS = (*PEDIGREE_INPUTS, *_LOCKED_INSTEAD, "ee")


@dataclass(frozen=True)
class Locks:
    """The locks of one repair, and the exceptions to them."""

    locked: frozenset[Lock]
    unlocked: frozenset[Lock]

    def is_locked(self, group: str, key: str, prey: str = "") -> bool:
        """Decide by the narrowest lock or unlock that applies. Catches are locked by default."""
        for lock in ((group, key, prey), (group, key, ""), (group, "", ""), ("", key, "")):
            if lock in self.locked or lock in self.unlocked:
                return lock in self.locked
        return key == "catch"


def read_locks(model: Model, lock: Iterable[str], unlock: Iterable[str]) -> Locks:
    """Read the user's locks, and add one for each Z, M, F or P/Q that has a cv of 0."""
    exact = [
        f"{name}:{key}"
        for name, group in model.groups.items()
        for key in _LOCKED_INSTEAD
        if getattr(getattr(group, key), "cv", None) == 0
    ]
    return Locks(_parse_all(model, lock) | _parse_all(model, exact), _parse_all(model, unlock))


def _parse_all(model: Model, texts: Iterable[str]) -> frozenset[Lock]:
    locks: set[Lock] = set()
    for text in [texts] if isinstance(texts, str) else texts or ():
        name, written, prey = _parse_lock(model, tidy_name(str(text)))
        locks |= {(name, key, prey) for key in _LOCKED_INSTEAD.get(written, (written,))}
    return frozenset(locks)


def _parse_lock(model: Model, text: str) -> Lock:
    """Read a lock such as "biomass", "Cod", "Cod:biomass" or "Cod:diet:Sprat"."""
    if text in model.groups:
        return text, "", ""
    if _normalise_key(text) in _KEYS:
        return "", _normalise_key(text), ""
    # A name may itself contain a colon, so take the longest name that fits.
    names = sorted((name for name in model.groups if text.startswith(f"{name}:")), key=len)
    if not names:
        forms = "Write a lock in the form biomass, GROUP, GROUP:biomass or GROUP:diet:PREY."
        hint = did_you_mean(text.partition(":")[0], [*model.groups, *PEDIGREE_INPUTS], forms)
        raise EcoboxError(f"{quote(text)} is neither a group nor an input. {hint}")
    name = names[-1]
    written, _, prey = (part.strip() for part in text[len(name) + 1 :].partition(":"))
    key, diet = _normalise_key(written), [*model.groups[name].diet, IMPORT]
    if key not in _KEYS:
        raise EcoboxError(f"{quote(written)} cannot be locked. Use {join_words(_KEYS, 'or')}.")
    if prey and (key != "diet" or prey not in diet):
        hint = did_you_mean(prey, diet, "Write GROUP:diet:PREY, with one of the group's prey.")
        raise EcoboxError(f"{quote(prey)} is not in the diet of {quote(name)}. {hint}")
    if key == "biomass" and _is_biomass_solved(model, name):
        fault = f"the biomass of {quote(name)} cannot be locked, as it is solved from other inputs."
        raise EcoboxError(f"{fault} Enter the biomass, or lock those inputs.")
    return name, key, prey


def _is_biomass_solved(model: Model, name: str) -> bool:
    for stanzas in model.stanzas.values():
        if name in stanzas.stages and name != biomass_leader(stanzas, model.groups):
            return True
    return model.groups[name].stated_biomass is None and model.groups[name].ee is not None


def _normalise_key(text: str) -> str:
    key = text.casefold().replace("/", "")
    return {"b": "biomass", "diets": "diet", "catches": "catch"}.get(key, key)
