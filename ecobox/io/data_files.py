"""Read tables of field data as the inputs of estimators."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecobox.io.field_tables import Columns, build_field, read_columns
from ecobox.io.files import PathLike, as_path, file_error
from ecobox.io.tables import Account, Field, Table, keep_account, parse_unit
from ecobox.text import capitalise, join_words, pluralise, quote

# The estimators are imported where they are used, so that loading most models never needs them.
if TYPE_CHECKING:
    from ecobox.estimators.registry import Input, Method

# The unit of each column, for methods that take a whole table as their `data`.
_TABLE_UNITS = {"weight": "g", "w_inf": "g", "temperature": "°C", "qb": "per year"}
_TABLE_UNITS |= {"qb_percent_per_day": "%/day", "gill_area": "cm²"}
_TABLE_UNITS |= dict.fromkeys(("k1", "aspect_ratio", "herbivore", "activity"), "")
# Inputs whose description does not give the whole unit. None stands for any unit.
_INPUT_UNITS = {"daily_ration": "g/day", "evacuation_per_hour": "/hour", "catch": None, "a": None}
_INPUT_UNITS |= {"ingestion_per_hour": None}
# What a whole catch can be divided by.
_NOT_EFFORT = ("year", "season", "month", "kilometer", "hectare", "meter", "mile", "nautical_mile")


def load_data(path: PathLike, method: str) -> dict[str, list[Any]]:
    """Read a table of field data, with the column names and units that an estimator needs.

    Parameters
    ----------
    path : str or path-like
        A CSV file or a workbook. Name each column after an input of the method, or use a usual
        alternative, such as "N" for count or "W" for weight. A unit can follow the name, as in
        "length (mm)" or "catch_kg".
    method : str
        The name of a method in `ecobox.estimators`, such as "fit_conversion", or a quantity:
        "qb", "m", "z", "f" or "biomass".

    Returns
    -------
    dict of str to list
        The values of each column, by name. For a method that analyses samples, such as lengths
        or hauls, pass the result as ``data``. For a quantity or any other method, the result is a
        table with one row for each species, to pass to `ecobox.estimators.estimate_table`.

    Raises
    ------
    EcoboxError
        If the method is unknown, no heading names one of its inputs, a cell is not a number, or a
        heading has a unit that is unknown or cannot be converted.

    Warns
    -----
    InputWarning
        For each row or column that is not read, such as a total or a sample with a missing value,
        and for a column that is named by a letter with several meanings.

    Notes
    -----
    The unit in a heading is converted to the unit of the input. A column without a unit is taken
    to be in the unit of the input. In a table of species, a missing number becomes NaN. The command
    ``ecobox inspect FILE --method METHOD`` shows how each column is read.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("feeding.csv").write_text("Weight (kg),k1\\n0.25,0.24\\n0.5,0.2\\n")
    >>> ecobox.load_data("feeding.csv", "fit_conversion")
    {'weight': [250.0, 500.0], 'k1': [0.24, 0.2]}
    """
    from ecobox.estimators.comparison import find_methods

    methods = find_methods(method)
    takes_data = any(i.is_sample or i.name == "data" for i in methods[0].inputs.values())
    read = read_samples if len(methods) == 1 and takes_data else read_species
    with keep_account(as_path(path), f"--method {method}", names_file=False) as account:
        return read(account.path, methods, account)


def read_species(path: Path, methods: Sequence["Method"], account: Account) -> Columns:
    """Read a table with one row for each species, and columns for the inputs of `methods`."""
    fields = _build_fields([item for method in methods for item in method.inputs.values()])
    return read_columns(path, fields, account, "a table of species", are_samples=False)


def read_samples(path: Path, methods: Sequence["Method"], account: Account) -> Columns:
    """Read the columns that `data = path` stands for in a call of one of `methods`."""
    names = join_words((method.name for method in methods), "or")
    if len(methods) == 1 and "data" in methods[0].inputs:
        units = {} if methods[0].name.startswith("diet") else _TABLE_UNITS
        fields = {name: build_field(name, unit) for name, unit in units.items()}
        return read_columns(path, fields, account, f"data for {names}", are_samples=False)
    samples = [item for method in methods for item in method.inputs.values() if item.is_sample]
    if not samples:
        raise file_error(path, f"a data file cannot be used with {names}.")
    return read_columns(path, _build_fields(samples), account, f"samples for {names}", True)


def read_catch_and_effort(path: Path) -> Columns:
    """Read catch and effort in the file's own units.

    Years without fishing are skipped, because they say nothing about the yield curve.
    """
    fields = {name: build_field(name, None) for name in ("catch", "effort")}
    with keep_account(path, "--method curve", names_file=False) as account:
        columns = read_columns(path, fields, account, "catch and effort", are_samples=True)
        if missing := [key for key in fields if key not in columns]:
            unread = map(capitalise, account.list_notes()[:3])
            raise file_error(
                path, " ".join([f"the table has no column named {missing[0]}.", *unread])
            )
        _refuse_catch_rates(account.tables[0][0])
        pairs = list(filter(any, zip(columns["catch"], columns["effort"], strict=True)))
        if idle := len(columns["catch"]) - len(pairs):
            rows = pluralise(idle, "row")
            account.notes.append(
                f"ecobox skipped {rows} of {path.name} with no catch and no effort."
            )
    return {"catch": [catch for catch, _ in pairs], "effort": [effort for _, effort in pairs]}


def _refuse_catch_rates(table: Table) -> None:
    """A catch per day, per boat or in percent would be fitted as if it were the year's catch."""
    for use in table.used_columns.values():
        unit = parse_unit(use.unit) if use.meaning == "catch" else None
        if not unit:
            continue
        is_rate = unit.is_amount or all(power < 0 for _, power in unit.powers)
        divisors = {name for name, power in unit.powers if power < 0 and is_rate}
        if "%" in use.unit or not divisors.issubset(_NOT_EFFORT):
            text = f"the catch is in {quote(use.unit)}, which is not the whole catch of a year."
            raise file_error(
                table.path, f"{text} If it is a catch per effort, multiply it by the effort."
            )


def _build_fields(inputs: Sequence["Input"]) -> dict[str, Field]:
    return {
        item.name: build_field(
            item.name, _INPUT_UNITS.get(item.name, item.unit), not item.is_number
        )
        for item in inputs
    }
