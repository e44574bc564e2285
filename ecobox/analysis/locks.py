"""The inputs that a repair must leave alone."""

from collections.abc import Iterable
from dataclasses import dataclass

from ecobox.errors import EcoboxError
from ecobox.model.fields import GRADED_INPUTS
from ecobox.model.model import Model
from ecobox.text import did_you_mean, joined, quoted, tidy_name

# A group, a kind of input and a prey. An empty part stands for all.
Lock = tuple[str, str, str]
IMPORT = "Import"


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
        return frozenset(
            _lock(model, str(t)) for t in ([texts] if isinstance(texts, str) else texts)
        )

    return Locks(parsed(lock), parsed(unlock))


def _lock(model: Model, text: str) -> Lock:
    """As "biomass", "Cod", "Cod:biomass" or "Cod:diet:Sprat"."""
    text = tidy_name(text)
    if text in model.groups:
        return text, "", ""
    if _key(text) in GRADED_INPUTS:
        return "", _key(text), ""
    for name in sorted((n for n in model.groups if text.startswith(f"{n}:")), key=len)[-1:]:
        key, _, prey = (part.strip() for part in text[len(name) + 1 :].partition(":"))
        diet = [*model.groups[name].diet, IMPORT]
        if _key(key) not in GRADED_INPUTS:
            raise EcoboxError(f"{quoted(key)} cannot be locked; {joined(GRADED_INPUTS)} can.")
        if prey and (_key(key) != "diet" or prey not in diet):
            hint = did_you_mean(prey, diet, "")
            raise EcoboxError(
                f"{quoted(prey)} is not in the diet of {quoted(name)}. {hint}".strip()
            )
        return name, _key(key), prey
    hint = did_you_mean(
        text.partition(":")[0],
        [*model.groups, *GRADED_INPUTS],
        "Write biomass, GROUP, GROUP:biomass or GROUP:diet:PREY.",
    )
    raise EcoboxError(f"{quoted(text)} is no group and no kind of input. {hint}")


def _key(text: str) -> str:
    key = text.casefold().replace("/", "")
    return {"b": "biomass", "diets": "diet", "catches": "catch", "z": "pb"}.get(key, key)
