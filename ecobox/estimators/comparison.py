"""Several methods side by side, for one species or for a table of them."""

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


def find_methods(target: str) -> list[Method]:
    """The methods for a quantity, or the one method of that name."""
    quantity = {"pb": "z", "q/b": "qb", "p/b": "z", "b": "biomass"}.get(
        target.casefold(), target.casefold()
    )
    return methods_for(quantity) if quantity in QUANTITIES else [get_method(target)]


def compare(quantity: str, /, **inputs: Any) -> "pd.DataFrame":
    """Every method for "qb", "m", "z", "f" or "biomass" that the inputs allow, a row each.

    A method for which the inputs are impossible is left out, with a warning.
    """
    import pandas as pd

    methods = find_methods(quantity)
    _refuse_strangers(inputs, methods)
    results = _results(methods, inputs)
    if not results:
        needs = [
            f"{m.name} needs {join_words(i.name for i in m.lacks(inputs)) or 'single numbers'}."
            for m in methods
        ]
        raise EcoboxError(f"no method for {quantity} can use these inputs alone.", *needs)
    rows = [
        (result.value, result.unit, result.cv, *(result.interval or (None, None)), method.source)
        for method, result in results.items()
    ]
    names = pd.Index([method.name for method in results], name="method")
    table = pd.DataFrame(rows, names, ["value", "unit", "cv", "low", "high", "source"])
    return table.astype({"cv": float, "low": float, "high": float})


def estimate_table(target: str, species: DataTable, /, **common: Any) -> "pd.DataFrame":
    """The table of `species`, with a column added for a method, or for each method of a quantity.

    Columns named for inputs are used, and `common` inputs fill their gaps. A cell is empty
    where its row lacks that method's inputs.
    """
    import pandas as pd

    if isinstance(species, str | PathLike):
        raise EcoboxError(
            "in Python, species is a table: ecobox.load_data(path, method) reads one."
        )
    methods, table = find_methods(target), pd.DataFrame(species)
    _refuse_strangers(common, methods)
    problems: list[Problem] = []
    added: list[dict[str, Any]] = []
    labels = next((table[c] for c in table if not pd.api.types.is_numeric_dtype(table[c])), None)
    known = {name for method in METHODS.values() for name in method.inputs}
    if unused := [str(c) for c in table if c not in known and c != getattr(labels, "name", None)]:
        warn(
            f"no method has an input named {list_names(unused, 'or')}, so "
            "such columns are not used."
        )
    for number, cells in enumerate(table.to_dict("records")):
        row = {str(key): cell for key, cell in cells.items() if not pd.isna(cell) and cell != ""}
        name = table.index[number] if labels is None else labels.iloc[number]
        where = f"row {number + 1}" + (f" ({quote(name)})" if isinstance(name, str) else "")
        with collect_warnings() as notes:
            try:
                has_gap = len(methods) == 1 and methods[0].lacks(common | row)
                if has_gap and not methods[0].lacks([*common, *map(str, table)]):
                    warn(f"it has no {join_words(i.name for i in has_gap)}, and so no estimate.")
                    added.append({})
                else:
                    added.append(_columns(methods, common | row))
            except EcoboxError as error:
                problems += [replace(problem, where=where) for problem in error.problems]
        for note, category in notes:
            warn(f"{where}: {note}", category)
    if problems:
        raise EcoboxError(*problems)
    if not any(added):
        raise EcoboxError(f"no row has all the inputs of a method for {target}.")
    results = pd.DataFrame(added, table.index)
    return pd.concat([table.drop(columns=results.columns, errors="ignore"), results], axis=1)


def _columns(methods: list[Method], inputs: Mapping[str, Any]) -> dict[str, Any]:
    if len(methods) > 1:
        return {method.name: result.value for method, result in _results(methods, inputs).items()}
    (method,) = methods
    result = method(_own(method, inputs))
    limits = dict(zip(("low", "high"), result.interval or (), strict=False))
    return {method.name: result.value} | {f"{method.name}_{k}": v for k, v in limits.items()}


def _results(methods: list[Method], inputs: Mapping[str, Any]) -> dict[Method, Estimate]:
    results, refusals = {}, []
    for method in methods:
        own = _own(method, inputs)
        one_each = all(
            method.inputs[name].is_sample or name == "data" or not isinstance(entry, list)
            for name, entry in own.items()
        )
        if one_each and not method.lacks(own):
            try:
                results[method] = method(own)
            except EcoboxError as error:
                refusals += [
                    replace(problem, text=f"{method.name}: {problem}") for problem in error.problems
                ]
    if refusals and not results:
        raise EcoboxError(*refusals)
    for refusal in refusals:
        warn(f"left out {refusal}")
    return results


def _own(method: Method, inputs: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: entry for name, entry in method.with_columns(inputs).items() if name in method.inputs
    }


def _refuse_strangers(inputs: Mapping[str, Any], methods: list[Method]) -> None:
    known = {"data", *(name for method in methods for name in method.inputs)}
    if strangers := [name for name in inputs if name not in known]:
        otherwise = f"The inputs are {list_names(sorted(known), most=40)}."
        raise EcoboxError(
            *(
                f"{quote(name)} is not an input. {did_you_mean(name, known, otherwise)}"
                for name in strangers
            )
        )
