"""Matching names across tables, whatever their case and accents, and as R mangles them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        # From the strictest spelling to the loosest, so that near twins are still told apart.
        self._by_spelling: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(3)]
        for name in names:
            for known, spelling in zip(self._by_spelling, _spellings(name), strict=True):
                known[spelling].append(name)

    def find(self, label: str) -> str | None:
        """The one name that `label` is a spelling of."""
        for known, spelling in zip(self._by_spelling, _spellings(label), strict=True):
            if matches := known.get(spelling):
                return matches[0] if len(matches) == 1 else None
        return None


def _spellings(name: str) -> tuple[str, str, str]:
    dotted = re.sub(r"[^\w.]", ".", name)
    # R puts an X before a name that does not begin with a letter.
    dotted = re.sub(r"^X(?=[\d._])", "", dotted)
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", dotted).casefold())
    return name, dotted, bare
