"""Read any file that ecobox can read, and return the account of how it was understood."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.io import ewe, folders, toml
from ecobox.io.data_files import load_data, read_catch_and_effort
from ecobox.io.files import file_error
from ecobox.io.formats import load
from ecobox.io.scenarios import load_scenario
from ecobox.io.tables import (
    Entry,
    collect_accounts,
    find_remarks,
    is_long_header,
    is_workbook,
    keep_account,
    read_series,
    read_sheets,
)
from ecobox.io.time_series import load_series
from ecobox.model import Model, describe_size
from ecobox.text import pluralise

# What `ecobox yield curve` reads, which is not an estimator.
CURVE = "curve"


@dataclass(frozen=True)
class Inspection:
    """The account of a file, the warnings about it, and the error that stopped it, if any."""

    entries: list[Entry]
    notes: list[str]
    error: EcoboxError | None = None

    @property
    def columns_read(self) -> int:
        """How many columns were understood."""
        return sum(entry.is_read and entry.part == "column" for entry in self.entries)


def inspect_file(path: Path, method: str | None = None, model: Path | None = None) -> Inspection:
    """Read a file as field data for `method`, as time series for `model`, or as what it seems."""
    if method is not None:
        return _inspect(partial(_read_field_data, path, method))
    if model is not None:
        with collect_warnings():
            loaded = load(model)
        return _inspect(partial(load_series, path, loaded))
    if toml.is_study(path):
        return _inspect(partial(toml.read_study, path))
    if folders.find_scenario_file(path) or toml.is_scenario(path):
        return _inspect(partial(_read_scenario_and_model, path))
    as_model = _inspect(partial(load, path))
    if stored := _describe_ewe_file(path):
        return replace(as_model, entries=[*stored, *as_model.entries])
    if as_model.columns_read or not as_model.error or not _is_table(path):
        return as_model
    try:
        sheets = [sheet for sheet in read_sheets(path, []) if not sheet.is_empty]
    except EcoboxError:
        sheets = []
    if not sheets:
        return as_model
    if any(sheet.find_header(is_long_header) for sheet in sheets):
        found = _inspect(lambda: load_series(path, load(path.parent)))
        text = "the file has time series to fit a model to. Give that model with --model PATH."
        return found if found.columns_read else Inspection([], [], file_error(path, text))
    readings = [found for found in map(_inspect, _list_other_readings(path)) if found.columns_read]
    if not readings:
        hint = "for field data, add --method NAME. For time series, add --model PATH."
        return Inspection([], [], EcoboxError(*as_model.error.problems, hint))
    return max(readings, key=lambda found: (not found.error, found.columns_read))


def _inspect(read: Callable[[], object]) -> Inspection:
    error, result = None, None
    with collect_accounts() as accounts, collect_warnings():
        try:
            result = read()
        except EcoboxError as caught:
            error = caught
    # A scenario can load its model more than once.
    entries = dict.fromkeys(entry for account in accounts for entry in account.list_entries())
    if isinstance(result, Model):
        text = f"{describe_size(result)}, with biomass in {result.unit}"
        entries[Entry("The result", "model", result.name, True, text)] = None
    notes = dict.fromkeys(note for account in accounts for note in account.list_notes())
    return Inspection(list(entries), list(notes), error)


def _describe_ewe_file(path: Path) -> list[Entry]:
    """List the tables and columns of an EwE file. Any other file gives an empty list."""
    entries = []
    with suppress(EcoboxError), collect_warnings():  # loading it has the same error
        file = folders.find_model_file(path)
        for table, rows, meaning, used, unused in ewe.describe_ewe_tables(file) or ():
            name, size = str(file), pluralise(rows, "row")
            is_read = not meaning.endswith(ewe.NOT_READ)
            meaning = meaning.removesuffix(ewe.NOT_READ).rstrip(", ") or "ecobox does not use it"
            entries.append(Entry(name, "table", table, is_read, f"{meaning} ({size})"))
            entries += [Entry(name, "column", f"{table}.{c}", True, text) for c, text in used]
            entries += [
                Entry(name, "column", f"{table}.{c}", False, "it is not needed") for c in unused
            ]
    return entries


def _is_table(path: Path) -> bool:
    return path.is_file() and (path.suffix.lower() in folders.TABLE_SUFFIXES or is_workbook(path))


def _read_field_data(path: Path, method: str) -> None:
    read_catch_and_effort(path) if method == CURVE else load_data(path, method)


def _read_scenario_and_model(path: Path) -> Model | None:
    return load(model) if (model := load_scenario(path).model) else None


def _list_other_readings(path: Path) -> Iterator[Callable[[], object]]:
    """Yield the ways to read a table that is not a model. Of equally good ones, the first wins."""
    from ecobox.estimators.registry import METHODS, QUANTITIES

    yield partial(_read_field_data, path, CURVE)
    with suppress(EcoboxError), collect_warnings():
        yield partial(load_series, path, load(path.parent))
    for name, method in METHODS.items():
        if samples := [i.name for i in method.inputs.values() if i.is_sample and i.is_required]:
            yield partial(_read_complete_samples, path, name, samples)
    yield from (partial(_read_field_data, path, quantity) for quantity in QUANTITIES)
    yield partial(_read_scenario_series, path)


def _read_complete_samples(path: Path, method: str, needed: list[str]) -> None:
    # Some samples, such as the width of a net, can be given as one number instead.
    missing = set(needed) - load_data(path, method).keys()
    if missing and len(needed) - len(missing) < 3:
        raise file_error(path, f"the table has no column named {min(missing)}.")


def _read_scenario_series(path: Path) -> None:
    with keep_account(path) as account:
        series = read_series(path, account)
        for name in series.cells:
            series.read_points(name, remarks=find_remarks(name))
