"""Load a scenario from a scenario file or an EwE file."""

from functools import lru_cache
from pathlib import Path

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.io.ewe import ECOPATH_TABLES, ECOSIM_TABLES, read_ecosim_scenario, read_ewe_tables
from ecobox.io.files import PathLike, as_path, file_error, name_file_in_errors, read_bytes
from ecobox.io.folders import find_model_file, find_scenario_file
from ecobox.io.formats import load
from ecobox.io.tables import keep_account
from ecobox.io.toml import is_scenario, read_scenario
from ecobox.model import Model, Origin, Scenario, get_scenario_origin, set_scenario_origin


def load_scenario(path: PathLike, name: str | None = None) -> Scenario:
    """Read a scenario file, or an Ecosim scenario from an EwE file.

    Parameters
    ----------
    path : str or path-like
        A scenario file (.toml), an EwE database or .eiixml file, or a folder that holds one.
    name : str, optional
        The name of the Ecosim scenario in an EwE file. By default the first is read. A scenario
        file holds only one scenario, so give no name for it.

    Returns
    -------
    Scenario
        The scenario, with the values of any time series files that it names, in the model's units.
        Its ``model`` attribute is the path of its model, to pass to `load`.

    Raises
    ------
    EcoboxError
        If the file holds no scenario, none of that name, or an invalid one. Also if a time series
        states a unit that cannot be converted.

    Warns
    -----
    InputWarning
        For each Ecosim feature that the scenario uses and ecobox lacks, such as mediation. Also
        if an EwE file holds several scenarios and no `name` is given, or if a time series looks
        doubtful or a part of its table is not read.

    See Also
    --------
    simulate : Run a scenario.
    save : Write a scenario to a file.

    Notes
    -----
    From an EwE file, ecobox reads the number of years, the vulnerabilities, the group settings,
    the nutrient settings and the fishing effort. It also reads the forcing functions on primary
    production, search rates and nutrients. The scenario gets ``preset = "ewe"``.

    Examples
    --------
    >>> scenario = ecobox.load_scenario(ecobox.example_path("trawling"))
    >>> model = ecobox.load(scenario.model)
    >>> list(model.fleets)[0]
    'Trawl'
    """
    path = as_path(path)
    if (scenario := find_scenario(path, name)) is None:
        hint = "A scenario file has the keys model and years, and [[changes]] tables."
        raise file_error(path, f"this file or folder holds no scenario. {hint}")
    return scenario


def find_scenario(path: Path, name: str | None = None) -> Scenario | None:
    """Read a scenario as `load_scenario` does, but return None if the file holds none."""
    file = find_scenario_file(path) or find_model_file(path)
    read_bytes(file, 1)  # raises an error if the file is missing
    with keep_account(file) as account, name_file_in_errors(file):
        if is_scenario(file):
            if name is not None:
                fix = "Leave out the name, which is for choosing a scenario in an EwE file."
                raise EcoboxError(f"this file holds only one scenario. {fix}")
            account.use_file(file, "scenario file")
            scenario, files = read_scenario(file, account, lru_cache(_load_model_quietly))
        else:
            tables = read_ewe_tables(file, (*ECOPATH_TABLES, *ECOSIM_TABLES))
            if not tables or not tables.get("ecosimscenario"):
                return None
            scenario, files = read_ecosim_scenario(tables, file, name, account.notes), [file]
        inputs = tuple(file.absolute() for file in files)
        set_scenario_origin(scenario, Origin(str(file), inputs, tuple(account.list_notes())))
    return scenario


def require_model_path(scenario: Scenario) -> Path:
    """Return the path of the scenario's model, or raise an error if it names none."""
    if not scenario.model:
        text = 'the scenario names no model. Add a line such as model = "bay.toml" at the top.'
        raise file_error(Path(get_scenario_origin(scenario).label), text)
    return Path(scenario.model)


def _load_model_quietly(path: str) -> Model | None:
    with collect_warnings():  # the user gets these warnings when the model is loaded to be run
        return load(path) if path else None
