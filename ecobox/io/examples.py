"""Find the example files that come with ecobox."""

import re
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote


def list_examples() -> dict[str, Path]:
    """Return the path of each example, by its name."""
    package = Path(__file__).parents[1]
    # The folder is inside the package when installed from a wheel, and beside it in a checkout.
    folder = package / "scenarios"
    folder = folder if folder.is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def example_path(name: str = "bay") -> Path:
    """Return the path of an example file that comes with ecobox.

    Parameters
    ----------
    name : str, default "bay"
        The name of the example, with or without ".toml". For instance, "bay", "reef" and "shelf"
        are models, and "trawling" is a scenario.

    Returns
    -------
    pathlib.Path
        The TOML file. Open a model with `load`, and a scenario with `load_scenario`.

    Raises
    ------
    EcoboxError
        If no example has that name. The message lists the examples.

    Notes
    -----
    The file is part of the installed package, so do not edit it. The command
    ``ecobox new DIR --example NAME`` makes a copy to edit.

    Examples
    --------
    >>> path = ecobox.example_path("reef")
    >>> path.name
    'reef.toml'
    >>> model = ecobox.load(path)
    """
    paths = list_examples()
    name = name.removesuffix(".toml")
    if name not in paths:
        text = f"{quote(name)} is not an example. The examples are {list_names(paths, most=50)}."
        raise EcoboxError(f"{text} {did_you_mean(name, paths, '')}".strip())
    return paths[name]


def find_data_files(example: Path) -> list[Path]:
    """Find the files that an example refers to, and the files that those refer to in turn."""
    names = set(re.findall(r'"([\w/]+\.(?:csv|toml))"', example.read_text(encoding="utf-8")))
    files = [example.parent / name for name in sorted(names) if (example.parent / name).is_file()]
    return files + [more for f in files if f.suffix == ".toml" for more in find_data_files(f)]
