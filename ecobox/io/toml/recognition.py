"""Tell a model file, a scenario file and a yield study apart, without parsing them."""

import re
from pathlib import Path

from ecobox.io.tables import preview_text

_SCENARIO_LINE = re.compile(
    r"(?im)^[ \t]*((model|years|changes) *=|\[+ *(changes?|alternatives|dynamics) *[.\]])"
)
_GROUPS_HEADER = re.compile(r"(?m)^[ \t]*\[ *groups\b")
_STUDY_HEADER = re.compile(r"(?im)^[ \t]*\[ *(pope|curve|two.species) *[.\]]")


def is_model(path: Path) -> bool:
    """Tell from the start of a file whether it is a model file, valid or not."""
    return bool(_GROUPS_HEADER.search(preview_text(path)))


def is_scenario(path: Path) -> bool:
    """Tell from the start of a file whether it is a scenario file, valid or not."""
    text = preview_text(path)
    is_other = _GROUPS_HEADER.search(text) or text.lstrip().startswith("<")
    return bool(_SCENARIO_LINE.search(text)) and not is_other and not is_study(path)


def is_study(path: Path) -> bool:
    """Tell from the start of a file whether it is a yield study, valid or not."""
    text = preview_text(path)
    return bool(_STUDY_HEADER.search(text)) and "[groups" not in text
