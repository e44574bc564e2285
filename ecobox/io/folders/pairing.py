"""Decide by their names which model each file of a folder belongs to.

A model's *main file* is its Basic input grid or Rpath's model file. Names are compared word by
word, without the words for a role: "north_diet_low" is the diet of "north_mod_low".
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

_WORD = re.compile(r"[^\W\d_]+|\d+")
_MIN_COMMON_LETTERS = 3


class Likeness(NamedTuple):
    """How closely a file is named like a main file. Of two, the greater is the closer.

    `extends` means that the file has all of the main file's words, as "bay landings final" has.
    `common_letters` counts the letters with which both names begin.
    """

    is_same: bool = False
    has_same_letters: bool = False
    common_words: int = 0
    extends: bool = False
    common_letters: int = 0


@dataclass(frozen=True)
class MainFile:
    """A model's main file. `strip_role` takes its format's words for roles out of a title."""

    path: Path
    is_rpath: bool
    strip_role: Callable[[str], str]

    def list_words(self, file: Path) -> list[str]:
        """List the words of a file's name that can name a model or a version."""
        return _WORD.findall(self.strip_role(file.stem))

    def compare(self, file: Path) -> Likeness:
        """Measure how closely `file` is named like this one."""
        ours, theirs = self.list_words(self.path), self.list_words(file)
        if "".join(ours) == "".join(theirs):
            return Likeness(is_same=ours == theirs, has_same_letters=True)
        letters = sum(takewhile(bool, map(str.__eq__, "".join(ours[:1]), "".join(theirs[:1]))))
        return Likeness(
            common_words=len({*ours} & {*theirs}),
            extends=bool(ours) and {*ours} <= {*theirs},
            common_letters=letters if letters >= _MIN_COMMON_LETTERS else 0,
        )

    def is_version_of(self, file: Path) -> bool:
        """Tell whether this name has all the words of `file`, as "bay v2" has those of "bay"."""
        return {*self.list_words(file)} <= {*self.list_words(self.path)}

    def is_plain_owner(self, file: Path) -> bool:
        """Tell whether one of the two names holds the other."""
        likeness = self.compare(file)
        is_shorter = bool(likeness.common_words) and self.is_version_of(file)
        return likeness.has_same_letters or likeness.extends or is_shorter


def find_closest(file: Path, mains: Iterable[MainFile]) -> list[MainFile]:
    """Find the main files that are named most like `file`."""
    likenesses = {main: main.compare(file) for main in mains}
    best = max(likenesses.values(), default=None)
    return [main for main, likeness in likenesses.items() if likeness == best]


def find_owners(file: Path, mains: list[MainFile]) -> list[MainFile]:
    """Find the models that `file` belongs to. Versions can share it, and a sole model has all."""
    closest = find_closest(file, mains)
    if len(closest) == 1 and (len(mains) == 1 or closest[0].compare(file).common_letters):
        return closest
    return [main for main in closest if main.is_plain_owner(file) or main.is_version_of(file)]
