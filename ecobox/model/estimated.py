"""A number in a model that is an estimator's call."""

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
    """It keeps the call, so that it is saved as one. `cv` is the estimator's, unless stated."""

    __slots__ = ("_call", "warnings")
    _call: dict[str, Any]
    warnings: Collected

    @property
    def method(self) -> str:
        return str(self._call["method"])

    @property
    def quantities(self) -> tuple[str, ...]:
        return _method_named(self.method).quantities

    @property
    def unit(self) -> str:
        return _method_named(self.method).unit

    @property
    def inputs(self) -> dict[str, Any]:
        return {k: v for k, v in self.to_dict().items() if k not in ("method", "cv", "source")}

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._call)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (float(self), self.cv, self._call, self.warnings)

    def __repr__(self) -> str:
        return f"<{float(self):.6g} by {self.method}>"


def _method_named(name: object) -> "Method":
    # Only a model that calls an estimator pays for importing them.
    from ecobox.estimators.registry import get_method

    return get_method(name)


def _restored(value: float, cv: float | None, call: dict[str, Any], warnings: Collected) -> Value:
    restored = EstimatedValue(value, cv, call.get("source"))
    restored._call, restored.warnings = call, warnings
    return restored


def call_estimator(call: Mapping[str, Any], quantities: Collection[str]) -> Value:
    """`quantities` are those that the number can stand for; with none, any method will do."""
    from ecobox.estimators.registry import methods_for

    method = _method_named(call["method"])
    if quantities and set(method.quantities).isdisjoint(quantities):
        fitting = dict.fromkeys(m.name for q in quantities for m in methods_for(q))
        raise EcoboxError(
            f"{method.name} estimates something else. Use {list_names(fitting, 'or')}."
        )
    remarks = {key: call[key] for key in ("cv", "source") if key in call}
    inputs = {key: entry for key, entry in call.items() if key not in ("method", *remarks)}
    inputs = _plain(method.with_columns(inputs))
    with collect_warnings() as warnings:
        result = method(inputs)
    if not isinstance(result.value, float):
        raise EcoboxError(f"{quote(method.name)} does not give one number for these inputs.")
    call = {"method": method.name, **inputs, **remarks}
    return _restored(result.value, remarks.get("cv", result.cv), call, warnings)


def _plain(entry: Any) -> Any:
    """Only what TOML can hold, and what compares equal to itself."""
    if isinstance(entry, EstimatedValue):
        return entry.to_dict()
    if isinstance(entry, Value):
        return _plain({"value": float(entry), "cv": entry.cv, "source": entry.source})
    if hasattr(entry, "tolist"):
        entry = entry.tolist()
    if isinstance(entry, list | tuple):
        return [_plain(item) for item in entry]
    if hasattr(entry, "keys"):
        return {str(key): _plain(entry[key]) for key in entry if entry[key] is not None}
    if isinstance(entry, datetime.time | datetime.date):
        return entry.isoformat()
    return "" if entry is None or entry != entry else entry
