"""The one list of methods, which serves model files, the command line and the manual.

To add a method, write one function under `@estimator`, and import it in the package's `__init__`.
`ecobox estimate --list` and the manual are written from its numpydoc docstring, which must follow
these rules:

- The description of each parameter gives its unit in parentheses, and has no other parentheses
  before them. The columns of data files are converted to that unit.
- The Notes begin with the equation, as one literal block. It uses the names of the parameters, and
  ``log10`` or ``ln`` for a logarithm.
- The Notes end with a paragraph that begins "Source:", and gives a short citation.
"""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.estimators.docstrings import Description, read_docstring
from ecobox.estimators.equation import Inputs, Result, equation, find_choices, find_domain
from ecobox.estimators.result import Estimate, add_error
from ecobox.text import did_you_mean, join_words, list_names, quote

QUANTITIES = {
    "qb": "Consumption/biomass, Q/B",
    "m": "Natural mortality, M",
    "z": "Total mortality, Z, which equals P/B",
    "f": "Fishing mortality, F",
    "biomass": "Biomass",
}
_RELATIVE_STEP = 1e-5
METHODS: dict[str, "Method"] = {}


@dataclass(frozen=True)
class Input:
    """One input of a method. `meaning` is its description in the docstring, as a phrase."""

    name: str
    meaning: str
    default: Any
    is_required: bool
    is_number: bool
    is_sample: bool
    choices: tuple[Any, ...]

    @property
    def unit(self) -> str:
        """The unit that the method needs, from the first parentheses in `meaning`; or ""."""
        return found[1] if (found := re.search(r"\(([^()]*)\)", self.meaning)) else ""


@dataclass(frozen=True)
class Method:
    """A registered estimator. Calling it with a mapping of inputs returns an `Estimate`.

    `quantities` are the keys of `QUANTITIES` that its value can be used for in a model. `error`
    adds the published uncertainty to the function's result, if there is one.
    """

    name: str
    function: Callable[..., Any]
    quantities: tuple[str, ...]
    unit: str
    error: Callable[..., Estimate] | None

    @cached_property
    def description(self) -> Description:
        """The parts of the function's docstring, among them its `equation` and `remarks`."""
        return read_docstring(self.function.__doc__ or "")

    @property
    def summary(self) -> str:
        """One sentence on what the method does."""
        return self.description.summary

    @property
    def source(self) -> str:
        """A short citation, such as "Pauly 1986, equation 22."."""
        return self.description.source

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """Each input by its name, in the order of the function's parameters."""
        inputs = {}
        for name, parameter in inspect.signature(self.function).parameters.items():
            domain = find_domain(parameter.annotation)
            required = parameter.default is parameter.empty
            inputs[name] = Input(
                name,
                self.description.meanings.get(name, ""),
                None if required else parameter.default,
                required,
                is_number=domain is not None,
                is_sample=domain is not None and domain.is_sample,
                choices=find_choices(parameter.annotation),
            )
        return inputs

    def missing_inputs(self, given: Iterable[str]) -> list[Input]:
        """List the required inputs that are not among the names given."""
        given = set(given)
        return [i for i in self.inputs.values() if i.is_required and i.name not in given]

    def __call__(self, inputs: Mapping[str, Any]) -> Estimate:
        given = self.expand_data(inputs)
        entries = {name: _evaluate_input(entry) for name, entry in given.items()}
        inputs = {name: value for name, (value, _) in entries.items()}
        problems = [
            f"{self.name} has no input {quote(name)}. "
            + did_you_mean(name, self.inputs, f"It takes {join_words(self.inputs)}.")
            for name in inputs
            if name not in self.inputs
        ]
        problems += [
            f"{self.name} needs {i.name}: {i.meaning}." for i in self.missing_inputs(inputs)
        ]
        if problems:
            raise EcoboxError(*problems, *self._suggest_other_methods(inputs))
        result = self._estimate(inputs)
        input_errors = [
            cv * self._elasticity(inputs, name, result) for name, (_, cv) in entries.items() if cv
        ]
        return add_error(result, math.hypot(*input_errors)) if any(input_errors) else result

    def _elasticity(self, inputs: Mapping[str, Any], name: str, result: Estimate) -> float:
        """Return the relative change in the result for a relative change in the input `name`."""
        if not (isinstance(result.value, float) and result.value):
            return 0
        with collect_warnings():
            nudged = self._estimate({**inputs, name: inputs[name] * (1 - _RELATIVE_STEP)})
        return float((1 - nudged.value / result.value) / _RELATIVE_STEP)

    def _estimate(self, inputs: Mapping[str, Any]) -> Estimate:
        result = self.function(**inputs)
        if hasattr(result, "as_estimate"):
            result = result.as_estimate()
        elif not isinstance(result, Estimate):
            result = self.error(result, **inputs) if self.error else Estimate(result)
        return replace(cast(Estimate, result), unit=result.unit or self.unit)

    def expand_data(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """Replace the table `data` by those of its columns that are samples of this method."""
        inputs = dict(inputs)
        if isinstance(inputs.get("data"), str):
            raise EcoboxError(
                "data must be a table. Read the file with ecobox.load_data(path, method)."
            )
        if "data" in self.inputs or not hasattr(inputs.get("data"), "keys"):
            return inputs
        data = inputs.pop("data")
        samples = (name for name, item in self.inputs.items() if item.is_sample and name in data)
        return {name: data[name] for name in samples} | inputs

    def _suggest_other_methods(self, inputs: Mapping[str, Any]) -> list[str]:
        similar = methods_for(self.quantities[0]) if self.quantities else []
        others = [method.name for method in similar if not method.missing_inputs(inputs)]
        if others and self.name not in others:
            return [f"these inputs are enough for {list_names(others, 'or')}."]
        return []


def estimator(
    quantity: str | tuple[str, ...] = (),
    unit: str = "per year",
    *,
    error: Callable[..., Estimate] | None = None,
) -> Callable[[Callable[Inputs, Result]], Callable[Inputs, Result]]:
    """Make a function an `@equation`, and register it as a method under its own name.

    `quantity` is what the result can be used for in a model, if anything. `error` is for a method
    with a published uncertainty: it takes the result and the inputs, and returns an `Estimate`.
    """
    quantities = (quantity,) if isinstance(quantity, str) else quantity

    def register(function: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
        checked, name = equation(function), function.__name__
        METHODS[name] = Method(name, checked, quantities, unit, error)
        return checked

    return register


def get_method(name: object) -> Method:
    """Return the method of this name, in any case of letters, or raise an error with a hint."""
    if not isinstance(name, str) or name.casefold() not in METHODS:
        hint = did_you_mean(str(name), METHODS, "Run `ecobox estimate --list` to see them all.")
        raise EcoboxError(f"{quote(name)} is not a method. {hint}")
    return METHODS[name.casefold()]


def methods_for(quantity: str) -> list[Method]:
    """List the methods that estimate a quantity, in the order of their registration."""
    return [method for method in METHODS.values() if quantity in method.quantities]


def estimate(method: str, /, **inputs: Any) -> Estimate:
    """Run one method by its name, and return the result with its unit and uncertainty.

    Parameters
    ----------
    method : str
        The name of a method, such as "palomares1989". ``ecobox estimate --list`` shows them all.
    **inputs : float, str, array-like or dict
        The method's inputs, by name. An input can be the result of another method, written as
        ``{"method": ..., ...}``. It can have an uncertainty, written as ``{"value": ..., "cv":
        ...}``. ``data`` can be a table whose columns are the method's lists of observations.

    Returns
    -------
    Estimate
        The value and its unit. It has a `cv` and an `interval` if the method or an input has a
        known error.

    Raises
    ------
    EcoboxError
        If the method is unknown, or if an input is missing, unknown or impossible.

    Notes
    -----
    The `cv` of an input is carried into the result by the delta method. The errors are taken to be
    independent.

    Examples
    --------
    >>> from ecobox.estimators import estimate
    >>> qb = estimate("palomares1989", w_inf=1000, temperature=20, aspect_ratio=1.5)
    >>> round(qb.value, 2), qb.unit, round(qb.cv, 2)
    (5.85, 'per year', 0.54)
    >>> weight = {"method": "weight_at_length", "length": 50, "a": 0.008}
    >>> round(estimate("lorenzen1996", weight=weight).value, 2)
    0.41
    """
    return get_method(method)(inputs)


def _evaluate_input(entry: Any) -> tuple[Any, float | None]:
    """Return an input's value and cv. The input can be a call, or a value with its uncertainty."""
    is_call = isinstance(entry, Mapping) and isinstance(entry.get("method"), str)
    if not (is_call or (isinstance(entry, Mapping) and "value" in entry)):
        return entry, getattr(entry, "cv", None) if isinstance(entry, float) else None
    rest = {key: item for key, item in entry.items() if key not in ("method", "source", "cv")}
    result = get_method(entry["method"])(rest) if is_call else Estimate(rest.pop("value"))
    cv = entry.get("cv", result.cv)
    if not is_call and rest:
        raise EcoboxError(f"only cv and source can be given with value. Remove {list_names(rest)}.")
    if cv is not None and not (isinstance(cv, int | float) and 0 <= cv < math.inf):
        raise EcoboxError(f"cv is {quote(cv)}; it must be a number of 0 or more.")
    return result.value, cv if isinstance(result.value, int | float) else None
