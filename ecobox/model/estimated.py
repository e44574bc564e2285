"""A number in a model that an estimator computes, such as Q/B from weight and temperature."""

import copy
import datetime
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from ecobox.errors import Collected, EcoboxError, collect_warnings
from ecobox.model.value import Value
from ecobox.text import list_names, quote

if TYPE_CHECKING:
    from ecobox.estimators.registry import Method


class EstimatedValue(Value):
    """A number that an estimator computed.

    It keeps the call, so that the call is saved in place of the number. `cv` is the estimator's
    own, unless the call states one. `warnings` holds the warnings that the estimator gave.
    """

    __slots__ = ("_call", "warnings")
    _call: dict[str, Any]
    warnings: Collected

    @property
    def method(self) -> str:
        """The name of the estimator."""
        return str(self._call["method"])

    @property
    def quantities(self) -> tuple[str, ...]:
        """The keys that the estimator can give a value for, such as "qb" or "m"."""
        return _get_method(self.method).quantities

    @property
    def unit(self) -> str:
        """The unit that the estimator declares for its result."""
        return _get_method(self.method).unit

    @property
    def inputs(self) -> dict[str, Any]:
        """The inputs of the call, by name."""
        return {k: v for k, v in self.to_dict().items() if k not in ("method", "cv", "source")}

    def to_dict(self) -> dict[str, Any]:
        """Return the call as it is written in a model file."""
        return copy.deepcopy(self._call)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (float(self), self.cv, self._call, self.warnings)

    def __repr__(self) -> str:
        return f"<{float(self):.6g} by {self.method}>"


def _get_method(name: object) -> "Method":
    # Only a model that calls an estimator pays for importing them.
    from ecobox.estimators.registry import get_method

    return get_method(name)


def _restored(value: float, cv: float | None, call: dict[str, Any], warnings: Collected) -> Value:
    """Build an `EstimatedValue` without calling its estimator. Pickles name this function."""
    restored = EstimatedValue(value, cv, call.get("source"))
    restored._call, restored.warnings = call, warnings
    return restored


def call_estimator(call: Mapping[str, Any], quantities: Collection[str]) -> Value:
    """Evaluate a call such as `{"method": "then2015", "t_max": 12}`.

    The method must estimate one of `quantities`. If that is empty, any method is accepted.
    """
    from ecobox.estimators.registry import methods_for

    method = _get_method(call["method"])
    if quantities and set(method.quantities).isdisjoint(quantities):
        choices = list_names({m.name: m for q in quantities for m in methods_for(q)}, "or")
        raise EcoboxError(f"{method.name} estimates a different quantity. Use {choices}.")
    annotations = {key: call[key] for key in ("cv", "source") if key in call}
    inputs = {key: entry for key, entry in call.items() if key not in ("method", *annotations)}
    inputs = _to_plain_data(method.expand_data(inputs))
    with collect_warnings() as warnings:
        result = method(inputs)
    if not isinstance(result.value, float):
        raise EcoboxError(f"{quote(method.name)} does not give one number for these inputs.")
    call = {"method": method.name, **inputs, **annotations}
    return _restored(result.value, annotations.get("cv", result.cv), call, warnings)


def _to_plain_data(entry: Any) -> Any:
    """Convert an input to data that TOML can hold and that equals itself, as NaN does not."""
    if isinstance(entry, EstimatedValue):
        return entry.to_dict()
    if isinstance(entry, Value):
        return _to_plain_data({"value": float(entry), "cv": entry.cv, "source": entry.source})
    if hasattr(entry, "tolist"):
        entry = entry.tolist()
    if isinstance(entry, list | tuple):
        return [_to_plain_data(item) for item in entry]
    if hasattr(entry, "keys"):
        return {str(key): _to_plain_data(entry[key]) for key in entry if entry[key] is not None}
    if isinstance(entry, datetime.time | datetime.date):
        return entry.isoformat()
    return "" if entry is None or entry != entry else entry
