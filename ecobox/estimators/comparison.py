"""Compare several methods, for one species or for a table of species."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from ecobox.errors import EcoboxError, Problem, collect_warnings, warn
from ecobox.estimators.inputs import DataTable
from ecobox.estimators.registry import METHODS, QUANTITIES, Method, get_method, methods_for
from ecobox.estimators.result import Estimate
from ecobox.text import did_you_mean, join_words, list_names, quote

if TYPE_CHECKING:
    import pandas as pd

_OTHER_SPELLINGS = {"pb": "z", "q/b": "qb", "p/b": "z", "b": "biomass"}


def find_methods(target: str) -> list[Method]:
    """Find the methods for a quantity such as "qb", or the one method of that name."""
    quantity = _OTHER_SPELLINGS.get(target.casefold(), target.casefold())
    return methods_for(quantity) if quantity in QUANTITIES else [get_method(target)]


def compare(quantity: str, /, **inputs: Any) -> "pd.DataFrame":
    """Estimate one quantity by every method that the inputs allow.

    Parameters
    ----------
    quantity : {"qb", "m", "z", "f", "biomass"}
        The quantity to estimate. "pb" means the same as "z".
    **inputs : float, str or array-like
        The inputs of the methods, by name. Each method takes those that it needs.

    Returns
    -------
    pandas.DataFrame
        One row for each method, indexed by ``method``. The columns are ``value``, its ``unit``, its
        coefficient of variation ``cv``, the 95% limits ``low`` and ``high``, and ``source``. ``cv``
        and the limits are NaN for a method that has no known error.

    Raises
    ------
    EcoboxError
        If no method takes one of the inputs, or if no method can give an estimate.

    Warns
    -----
    InputWarning
        If a method is left out because the inputs are impossible for it.

    Examples
    --------
    >>> from ecobox.estimators import compare
    >>> compare("m", t_max=20)["value"].round(3).to_dict()
    {'then2015': 0.315, 'hoenig1983': 0.209, 'hamel2022': 0.27}
    """
    import pandas as pd

    methods = find_methods(quantity)
    _refuse_unknown_inputs(inputs, methods)
    results = _run_methods(methods, inputs)
    if not results:
        needs = [
            f"{m.name} needs "
            f"{join_words(i.name for i in m.missing_inputs(inputs)) or 'single numbers'}."
            for m in methods
        ]
        raise EcoboxError(f"these inputs are not enough for any method for {quantity}.", *needs)
    rows = [
        (result.value, result.unit, result.cv, *(result.interval or (None, None)), method.source)
        for method, result in results.items()
    ]
    names = pd.Index([method.name for method in results], name="method")
    table = pd.DataFrame(rows, names, ["value", "unit", "cv", "low", "high", "source"])
    return table.astype({"cv": float, "low": float, "high": float})


def estimate_table(target: str, species: DataTable, /, **common: Any) -> "pd.DataFrame":
    """Add estimates to a table of species.

    Parameters
    ----------
    target : str
        The name of one method. Or a quantity ("qb", "m", "z", "f" or "biomass"), to use each of its
        methods.
    species : pandas.DataFrame or dict
        One row for each species. A column is used if it has the name of an input.
        `ecobox.load_data` reads such a table from a file.
    **common : float or str
        Inputs that the species share. They are used where a row has no value of its own.

    Returns
    -------
    pandas.DataFrame
        The table, with a column added for each method that gave an estimate, in the method's unit.
        A cell is NaN where its row lacks an input of that method. If `target` is one method with a
        known error, the columns ``<method>_low`` and ``<method>_high`` hold the 95% limits.

    Raises
    ------
    EcoboxError
        If no row can be estimated, or if a row has impossible inputs for all its methods.

    Warns
    -----
    InputWarning
        If a column is not used, or if a row gets no estimate from the one method named.

    Examples
    --------
    >>> from ecobox.estimators import estimate_table
    >>> species = {"name": ["Cod", "Sprat"], "t_max": [20, 6]}
    >>> estimate_table("then2015", species).round(3)
        name  t_max  then2015
    0    Cod     20     0.315
    1  Sprat      6     0.949
    """
    import pandas as pd

    if isinstance(species, str | PathLike):
        raise EcoboxError(
            "species must be a table. Read the file with ecobox.load_data(path, method)."
        )
    methods, table = find_methods(target), pd.DataFrame(species)
    _refuse_unknown_inputs(common, methods)
    problems: list[Problem] = []
    added: list[dict[str, Any]] = []
    labels = next((table[c] for c in table if not pd.api.types.is_numeric_dtype(table[c])), None)
    known = {name for method in METHODS.values() for name in method.inputs}
    if unused := [str(c) for c in table if c not in known and c != getattr(labels, "name", None)]:
        warn(
            f"no method for {target} has an input named {list_names(unused, 'or')}. "
            "Such a column is not used. If the method needs it, give it the name of the input."
        )
    for number, cells in enumerate(table.to_dict("records")):
        row = {str(key): cell for key, cell in cells.items() if not pd.isna(cell) and cell != ""}
        name = table.index[number] if labels is None else labels.iloc[number]
        where = f"row {number + 1}" + (f" ({quote(name)})" if isinstance(name, str) else "")
        with collect_warnings() as notes:
            try:
                missing = len(methods) == 1 and methods[0].missing_inputs(common | row)
                if missing and not methods[0].missing_inputs([*common, *map(str, table)]):
                    names = join_words((item.name for item in missing), "or")
                    warn(f"the row has no {names}, so it gets no estimate.")
                    added.append({})
                else:
                    added.append(_estimate_row(methods, common | row))
            except EcoboxError as error:
                problems += [replace(problem, where=where) for problem in error.problems]
        for note, category in notes:
            warn(f"{where}: {note}", category)
    if problems:
        raise EcoboxError(*problems)
    if not any(added):
        raise EcoboxError(f"no row has all the inputs that are needed for {target}.")
    results = pd.DataFrame(added, table.index)
    return pd.concat([table.drop(columns=results.columns, errors="ignore"), results], axis=1)


def _estimate_row(methods: list[Method], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Return the cells to add to the row of one species."""
    if len(methods) > 1:
        results = _run_methods(methods, inputs)
        return {method.name: result.value for method, result in results.items()}
    (method,) = methods
    result = method(_select_inputs(method, inputs))
    limits = dict(zip(("low", "high"), result.interval or (), strict=False))
    return {method.name: result.value} | {f"{method.name}_{k}": v for k, v in limits.items()}


def _run_methods(methods: list[Method], inputs: Mapping[str, Any]) -> dict[Method, Estimate]:
    """Run each method that has all its inputs, and warn of those that refuse them."""
    results, refusals = {}, []
    for method in methods:
        selected = _select_inputs(method, inputs)
        gives_one_value = all(
            method.inputs[name].is_sample or name == "data" or not isinstance(entry, list)
            for name, entry in selected.items()
        )
        if gives_one_value and not method.missing_inputs(selected):
            try:
                results[method] = method(selected)
            except EcoboxError as error:
                refusals += [
                    replace(problem, text=f"{method.name}: {problem}") for problem in error.problems
                ]
    if refusals and not results:
        raise EcoboxError(*refusals)
    for refusal in refusals:
        warn(f"left out {refusal}")
    return results


def _select_inputs(method: Method, inputs: Mapping[str, Any]) -> dict[str, Any]:
    given = method.expand_data(inputs)
    return {name: entry for name, entry in given.items() if name in method.inputs}


def _refuse_unknown_inputs(inputs: Mapping[str, Any], methods: list[Method]) -> None:
    known = {"data", *(name for method in methods for name in method.inputs)}
    if unknown := [name for name in inputs if name not in known]:
        otherwise = f"The inputs are {list_names(sorted(known), most=40)}."
        hints = {name: did_you_mean(name, known, otherwise) for name in unknown}
        raise EcoboxError(*(f"{quote(name)} is not an input. {hints[name]}" for name in unknown))
