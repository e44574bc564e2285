"""What each release saved and offered, and the tests that hold the present code to it."""

from pathlib import Path

FOLDER = Path(__file__).parent
INPUTS = FOLDER / "inputs"
RELEASES = sorted(path.parent for path in FOLDER.glob("*/modules.json"))
