"""The example files that come with ecobox."""

import re
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote


def list_examples() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # Inside the package when installed from a wheel, and beside it in a checkout.
    folder = package / "scenarios"
    folder = folder if folder.is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def example_path(name: str = "bay") -> Path:
    """The path of an example that comes with ecobox, to pass to `load`."""
    paths = list_examples()
    name = name.removesuffix(".toml")
    if name not in paths:
        hint = did_you_mean(name, paths, "")
        text = f"{quote(name)} is not an example. There are {list_names(paths, most=50)}. {hint}"
        raise EcoboxError(text.strip())
    return paths[name]


def find_data_files(example: Path) -> list[Path]:
    """The files beside an example that it names, and those that they name."""
    names = set(re.findall(r'"([\w/]+\.(?:csv|toml))"', example.read_text(encoding="utf-8")))
    files = [example.parent / name for name in sorted(names) if (example.parent / name).is_file()]
    return files + [more for f in files if f.suffix == ".toml" for more in find_data_files(f)]
