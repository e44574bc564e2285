"""A file that a release saved opens whole, and gives the numbers that it gave then."""

import json
from collections import Counter

import pytest

from tests.released import RELEASES
from tests.released.comparison import find_content_losses
from tests.released.saved_files import read_saved_file

READINGS = [path for release in RELEASES for path in sorted(release.glob("files/*.json"))]


@pytest.mark.parametrize("path", READINGS, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_a_saved_file_opens_whole(path):
    released = json.loads(path.read_text(encoding="utf-8"))
    present = read_saved_file(path.with_suffix(""))
    new_warnings = Counter(present["warnings"]) - Counter(released.pop("warnings"))
    losses = [f"new warning: {category}" for category in new_warnings.elements()]
    losses += find_content_losses(released.pop("contents"), present["contents"], 1e-12, "contents")
    losses += find_content_losses(released, present, tolerance=1e-6)
    assert not losses, "\n".join(losses)
