"""Open a scenario from whatever kind of file holds it."""

from collections.abc import Collection
from functools import lru_cache
from pathlib import Path

from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.io.ewe import ECOSIM_TABLES, MODEL_TABLES, read_ewe_tables, scenario_from_tables
from ecobox.io.files import PathLike, as_path, file_error, read_bytes
from ecobox.io.formats import find_model_file, load
from ecobox.io.toml import is_scenario, read_scenario
from ecobox.model import Origin, Scenario, get_scenario_origin, set_scenario_origin
from ecobox.text import list_names


def load_scenario(path: PathLike, name: str | None = None) -> Scenario:
    """Read a scenario file, or the Ecosim scenario of that `name` in one of EwE's files.

    Its `model` is the path to pass to `load`. Whatever it uses that ecobox lacks is warned of.
    """
    path = as_path(path)
    if (scenario := find_scenario(path, name)) is None:
        raise file_error(
            path, "it holds no scenario. A scenario file has model, years and [[changes]]."
        )
    return scenario


def find_scenario(path: Path, name: str | None = None) -> Scenario | None:
    """None for what may be a model without one."""
    notes: list[str] = []
    file = _scenario_file_in(path) or find_model_file(path)
    read_bytes(file, 1)  # to say if it is missing
    try:
        if is_scenario(file):
            if name is not None:
                raise EcoboxError("it is one scenario; only EwE's files hold several by name.")
            scenario, files = read_scenario(file, notes, lru_cache(_names_in))
        else:
            tables = read_ewe_tables(file, (*MODEL_TABLES, *ECOSIM_TABLES))
            if not tables or not tables.get("ecosimscenario"):
                return None
            scenario, files = scenario_from_tables(tables, file, name, notes), [file]
    except EcoboxError as error:
        raise error.in_file(file) from None
    notes = list(dict.fromkeys(notes))
    origin = Origin(str(file), tuple(f.absolute() for f in files), tuple(notes))
    set_scenario_origin(scenario, origin)
    for note in notes:
        warn(f"{file}: {note}")
    return scenario


def require_model_path(scenario: Scenario) -> Path:
    if not scenario.model:
        text = 'it names no model; add a line such as model = "bay.toml" at the top.'
        raise file_error(Path(get_scenario_origin(scenario).label), text)
    return Path(scenario.model)


def _scenario_file_in(folder: Path) -> Path | None:
    found = [file for file in sorted(folder.glob("[!.~]*.toml")) if is_scenario(file)]
    if len(found) > 1:
        names = list_names(file.name for file in found)
        raise file_error(
            folder, f"this folder holds several scenarios: {names}. Open the one you mean."
        )
    return found[0] if found else None


def _names_in(model: str, noun: str) -> Collection[str]:
    if not model:
        return ()
    with collect_warnings():  # they are given when the model is opened to be run
        return list(getattr(load(model), f"{noun}s"))
