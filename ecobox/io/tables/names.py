"""Match names across tables, despite differences in case and accents, and R's changes to them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable


class Names:
    """A set of names that can be looked up by inexact spellings."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_spelling: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(3)]
        for name in names:
            for known, spelling in zip(self._by_spelling, _list_spellings(name), strict=True):
                known[spelling].append(name)

    def find(self, label: str) -> str | None:
        """Find the name that `label` is a spelling of. Return None if none or several fit."""
        for known, spelling in zip(self._by_spelling, _list_spellings(label), strict=True):
            if matches := known.get(spelling):
                return matches[0] if len(matches) == 1 else None
        return None


def _list_spellings(name: str) -> tuple[str, str, str]:
    """List spellings from the strictest to the loosest, so that similar names are told apart."""
    dotted = re.sub(r"[^\w.]", ".", name)
    # R puts an X before a name that does not begin with a letter.
    dotted = re.sub(r"^X(?=[\d._])", "", dotted)
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", dotted).casefold())
    return name, dotted, bare
