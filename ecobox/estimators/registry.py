"""The one list of methods, which serves model files, the command line and the manual.

To add a method, write one function under `@estimator`. Its docstring has a summary, then a
`name : meaning (unit)` line for each input, then a line that begins `Source:`.
"""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from ecobox.errors import EcoboxError, collect_warnings
from ecobox.estimators.equation import Inputs, Result, choices_of, domain_of, equation
from ecobox.estimators.result import Estimate, lognormal, widened
from ecobox.text import did_you_mean, join_words, list_names, quote

QUANTITIES = {
    "qb": "Consumption over biomass, Q/B",
    "m": "Natural mortality, M",
    "z": "Total mortality, Z, which is P/B",
    "f": "Fishing mortality, F",
    "biomass": "Biomass",
}
PER_YEAR = "per year"
_NUDGE = 1e-5
METHODS: dict[str, "Method"] = {}


@dataclass(frozen=True)
class Input:
    name: str
    meaning: str
    default: Any
    is_required: bool
    is_number: bool
    is_sample: bool
    choices: tuple[Any, ...]

    @property
    def unit(self) -> str:
        return found[1] if (found := re.search(r"\(([^()]*)\)", self.meaning)) else ""


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., Any]
    quantities: tuple[str, ...]
    unit: str
    error: Callable[..., Mapping[str, Any]] | None

    @cached_property
    def _paragraphs(self) -> list[str]:
        return inspect.cleandoc(self.function.__doc__ or "").split("\n\n")

    @property
    def summary(self) -> str:
        return " ".join(self._paragraphs[0].split())

    @property
    def remarks(self) -> str:
        prose = (p for p in self._paragraphs[1:] if not re.match(r"\w+ : |Source:", p))
        return " ".join(" ".join(prose).split())

    @property
    def source(self) -> str:
        sources = (p for p in self._paragraphs if p.startswith("Source:"))
        return " ".join(next(sources, "").split()[1:])

    @cached_property
    def inputs(self) -> dict[str, Input]:
        text = "\n\n".join(self._paragraphs)
        meanings = dict(re.findall(r"^(\w+) : (.*(?:\n +\S.*)*)", text, re.MULTILINE))
        inputs = {}
        for name, parameter in inspect.signature(self.function).parameters.items():
            domain, required = domain_of(parameter.annotation), parameter.default is parameter.empty
            inputs[name] = Input(
                name,
                " ".join(meanings.get(name, "").split()),
                None if required else parameter.default,
                required,
                is_number=domain is not None,
                is_sample=domain is not None and domain.is_sample,
                choices=choices_of(parameter.annotation),
            )
        return inputs

    def lacks(self, given: Iterable[str]) -> list[Input]:
        given = set(given)
        return [i for i in self.inputs.values() if i.is_required and i.name not in given]

    def __call__(self, inputs: Mapping[str, Any]) -> Estimate:
        entries = {name: _evaluated(entry) for name, entry in self.with_columns(inputs).items()}
        inputs = {name: value for name, (value, _) in entries.items()}
        problems = [
            f"{self.name} has no input {quote(name)}. "
            + did_you_mean(name, self.inputs, f"It takes {join_words(self.inputs)}.")
            for name in inputs
            if name not in self.inputs
        ]
        problems += [f"{self.name} needs {i.name}: {i.meaning}." for i in self.lacks(inputs)]
        if problems:
            raise EcoboxError(*problems, *self._other_ways(inputs))
        result = self._estimate(inputs)
        spreads = [
            cv * self._elasticity(inputs, name, result) for name, (_, cv) in entries.items() if cv
        ]
        return widened(result, math.hypot(*spreads)) if any(spreads) else result

    def _elasticity(self, inputs: Mapping[str, Any], name: str, result: Estimate) -> float:
        if not (isinstance(result.value, float) and result.value):
            return 0
        with collect_warnings():
            nudged = self._estimate({**inputs, name: inputs[name] * (1 - _NUDGE)})
        return float((1 - nudged.value / result.value) / _NUDGE)

    def _estimate(self, inputs: Mapping[str, Any]) -> Estimate:
        result = self.function(**inputs)
        if hasattr(result, "as_estimate"):
            result = result.as_estimate()
        elif not isinstance(result, Estimate):
            result = Estimate(**(self.error(result, **inputs) if self.error else {"value": result}))
        return replace(cast(Estimate, result), unit=result.unit or self.unit)

    def with_columns(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """`data`, a table, stands for the samples that its columns are named for."""
        inputs = dict(inputs)
        if isinstance(inputs.get("data"), str):
            raise EcoboxError(
                "in Python, data is a table: ecobox.load_data(path, method) reads one."
            )
        if "data" in self.inputs or not hasattr(inputs.get("data"), "keys"):
            return inputs
        data = inputs.pop("data")
        samples = (name for name, item in self.inputs.items() if item.is_sample and name in data)
        return {name: data[name] for name in samples} | inputs

    def _other_ways(self, inputs: Mapping[str, Any]) -> list[str]:
        others = [m.name for q in self.quantities[:1] for m in methods_allowed(q, inputs)]
        if others and self.name not in others:
            return [f"these inputs would do for {list_names(others, 'or')}."]
        return []


def estimator(
    quantity: str | tuple[str, ...] = (),
    unit: str = PER_YEAR,
    *,
    error: Callable[..., Mapping[str, Any]] | float | None = None,
) -> Callable[[Callable[Inputs, Result]], Callable[Inputs, Result]]:
    """Make a function an `@equation`, and list it as a method under its own name.

    `quantity` is what it gives to a model, if anything. `error` is the published standard deviation
    of the result's natural logarithm, or a function from the result and the inputs to the fields of
    an Estimate.
    """
    quantities = (quantity,) if isinstance(quantity, str) else quantity

    def with_error(value: Any, **inputs: Any) -> Mapping[str, Any]:
        return error(value, **inputs) if callable(error) else lognormal(value, error or 0)

    def register(function: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
        checked, name = equation(function), function.__name__
        METHODS[name] = Method(name, checked, quantities, unit, with_error if error else None)
        return checked

    return register


def get_method(name: object) -> Method:
    if not isinstance(name, str) or name.casefold() not in METHODS:
        hint = did_you_mean(str(name), METHODS, "`ecobox estimate` lists them.")
        raise EcoboxError(f"{quote(name)} is not a method. {hint}")
    return METHODS[name.casefold()]


def methods_for(quantity: str) -> list[Method]:
    return [method for method in METHODS.values() if quantity in method.quantities]


def methods_allowed(quantity: str, given: Iterable[str]) -> list[Method]:
    return [method for method in methods_for(quantity) if not method.lacks(given)]


def estimate(method: str, /, **inputs: Any) -> Estimate:
    """One method by its name, with the result's unit and uncertainty.

    An input can itself be a call, as `{"method": ..., ...}`. `data` is a table whose columns are
    the method's samples.
    """
    return get_method(method)(inputs)


def is_call(entry: object) -> bool:
    return isinstance(entry, Mapping) and isinstance(entry.get("method"), str)


def _evaluated(entry: Any) -> tuple[Any, float | None]:
    """An input, which can be a call or a value with its uncertainty; and its cv."""
    if not (is_call(entry) or (isinstance(entry, Mapping) and "value" in entry)):
        return entry, getattr(entry, "cv", None) if isinstance(entry, float) else None
    own = {key: item for key, item in entry.items() if key not in ("method", "source", "cv")}
    result = get_method(entry["method"])(own) if is_call(entry) else Estimate(own.pop("value"))
    cv = entry.get("cv", result.cv)
    if not is_call(entry) and own:
        raise EcoboxError(f"{list_names(own)} cannot stand beside a value; only cv and source can.")
    if cv is not None and not (isinstance(cv, int | float) and 0 <= cv < math.inf):
        raise EcoboxError(f"cv is {quote(cv)}; it must be a number of 0 or more.")
    return result.value, cv if isinstance(result.value, int | float) else None
