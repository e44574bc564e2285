"""Loading the models and scenarios that a command names."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ecobox
import ecobox.model
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.io import ewe
from ecobox.io.files import file_error, refuse_to_overwrite


def load_web(path: Path) -> "ecobox.FoodWeb":
    """Load a model and balance it."""
    model = ecobox.load(path)
    with suggest_editable_copy(model):
        return ecobox.balance(model)


def load_to_rewrite(path: Path, output: Path | None) -> "ecobox.Model":
    """Load a model, and refuse an `output` that is one of the model's own files."""
    model = ecobox.load(path)
    refuse_to_overwrite([output] if output else [], ecobox.model.get_origin(model).files)
    return model


@contextmanager
def suggest_editable_copy(model: "ecobox.Model") -> Iterator[None]:
    """Add to an error about a group how to convert the model to TOML, if it is in another format.

    Such errors name the keys of a TOML file, which the files of other programs do not have.
    """
    try:
        yield
    except EcoboxError as error:
        origin = ecobox.model.get_origin(model)
        if origin.toml or not any(problem.where for problem in error.problems):
            raise
        command = f"ecobox convert {shlex.quote(origin.label)} model.toml"
        raise EcoboxError(*error.problems, f"to get a copy to edit, run: {command}") from None


def load_scenario_or_baseline(path: Path, name: str | None) -> "ecobox.Scenario":
    """Load the scenario in a file. For a model without one, give the baseline scenario."""
    from ecobox.io.scenarios import find_scenario

    if scenario := find_scenario(path, name):
        return scenario
    if name is not None:
        raise file_error(path, "the file has no Ecosim scenarios; leave out --scenario.")
    return ecobox.Scenario(model=path)


def get_scenario_path(scenario: "ecobox.Scenario") -> Path:
    """Return the path of the file that a scenario was read from."""
    return Path(ecobox.model.get_scenario_origin(scenario).label)


def load_shared_web(*scenarios: "ecobox.Scenario", uses_ecosim: bool = False) -> "ecobox.FoodWeb":
    """Load and balance the one model that all the scenarios name.

    Loading an EwE file warns that its Ecosim scenarios and time series are not read. That warning
    is dropped if the caller reads them, as `uses_ecosim` says.
    """
    from ecobox.io.scenarios import require_model_path

    first = scenarios[0]
    for scenario in scenarios:
        if require_model_path(scenario).resolve() != Path(first.model).resolve():
            text = f"this scenario does not use the model {first.model}; run it separately."
            raise file_error(get_scenario_path(scenario), text)
    with collect_warnings() as warnings:
        model = ecobox.load(first.model)
    # A scenario with EwE's dynamics is assumed to have come from the EwE file.
    uses_ecosim = uses_ecosim or first.dynamics.preset == "ewe"
    for message, category in warnings:
        if not (uses_ecosim and ewe.HAS_SCENARIOS in message):
            warn(message, category)
    return ecobox.balance(model)
