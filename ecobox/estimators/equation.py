"""The `@equation` decorator, which checks a function's inputs and never lets it return NaN."""

import functools
import inspect
import sys
import typing
from collections.abc import Callable, Mapping
from types import UnionType
from typing import Annotated, Any, Literal, ParamSpec, TypeVar, Union

import numpy as np

from ecobox.errors import EcoboxError, Problem
from ecobox.estimators.inputs import Domain
from ecobox.text import did_you_mean, join_words, list_names, quote

Inputs = ParamSpec("Inputs")
Result = TypeVar("Result")


def _split_union(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (Union, UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def find_domain(annotation: Any) -> Domain | None:
    """Find the `Domain` in a parameter's annotation, if the parameter is a number."""
    annotated = (a for a in _split_union(annotation) if typing.get_origin(a) is Annotated)
    return next((a.__metadata__[0] for a in annotated), None)


def find_choices(annotation: Any) -> tuple[Any, ...]:
    """Find the values that a parameter's `Literal` annotation allows, if it has one."""
    literals = (a for a in _split_union(annotation) if typing.get_origin(a) is Literal)
    return tuple(choice for literal in literals for choice in typing.get_args(literal))


def equation(function: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
    """Check a function's inputs and result, so that its body can stay a plain formula.

    The function receives arrays that lie in their annotated domains. Its caller receives a float
    for numbers, an array for arrays, and a Series for Series.
    """
    signature = inspect.signature(function)

    @functools.wraps(function)
    def checked(*arguments: Inputs.args, **keywords: Inputs.kwargs) -> Result:
        call = signature.bind(*arguments, **keywords)
        call.apply_defaults()
        index = _check_arguments(call, signature.parameters)
        with np.errstate(all="ignore"):
            result = function(*call.args, **call.kwargs)
        return typing.cast(Result, _check_result(result, index, function.__name__))

    return checked


def _check_arguments(
    call: inspect.BoundArguments, parameters: Mapping[str, inspect.Parameter]
) -> Any:
    """Check and convert the arguments in place. Return the index of any Series among them."""
    problems: list[Problem] = []
    lengths: set[int] = set()
    shapes, index = {}, _align_series(call.arguments)
    has_samples = any((d := find_domain(p.annotation)) and d.is_sample for p in parameters.values())
    for name, raw in call.arguments.items():
        annotation = parameters[name].annotation
        if raw is None and parameters[name].default is None:
            continue
        try:
            if choices := find_choices(annotation):
                call.arguments[name] = _match_choice(name, raw, choices)
            elif domain := find_domain(annotation):
                call.arguments[name] = numbers = domain.convert(name, raw)
                if has_samples and not domain.is_sample and numbers.ndim:
                    raise EcoboxError(f"{name} must be one number.")
                shapes[name] = numbers.shape
                if domain.is_sample and not domain.can_be_one:
                    lengths.add(len(numbers))
        except EcoboxError as error:
            problems += error.problems
    if problems:
        raise EcoboxError(*problems)
    try:
        common = np.broadcast_shapes(*shapes.values())
        if lengths and lengths != set(common):
            raise ValueError
    except ValueError:
        sizes = join_words(
            f"{name} has {int(np.prod(shape))}" for name, shape in shapes.items() if shape
        )
        raise EcoboxError(f"the lists must have the same length, but {sizes}.") from None
    return None if has_samples else index


def _align_series(arguments: dict[str, Any]) -> Any:
    """Pair the Series among the arguments by their labels, as pandas does. Return the labels."""
    pandas = sys.modules.get("pandas")
    names = [name for name, raw in arguments.items() if pandas and isinstance(raw, pandas.Series)]
    index = arguments[names[0]].index if names else None
    for name in names[1:]:
        labels = arguments[name].index
        if not labels.equals(index):
            if labels.has_duplicates or set(labels) != set(arguments[names[0]].index):
                raise EcoboxError(
                    f"{names[0]} and {name} have different labels. Give both Series the same "
                    "labels, or pair them by position with .to_numpy()."
                )
            arguments[name] = arguments[name].reindex(index)
    return index


def _match_choice(name: str, raw: Any, choices: tuple[Any, ...]) -> Any:
    by_text = {str(choice).casefold(): choice for choice in choices}
    text = f"{raw:g}" if isinstance(raw, float) else str(raw).strip().casefold()
    text = {"i": "1", "ii": "2"}.get(text, text)  # The papers write Model I and Model II.
    if text not in by_text:
        hint = did_you_mean(text, by_text, "")
        allowed = list_names(map(str, choices), "or")
        raise EcoboxError(f"{name} is {quote(raw)}; it must be {allowed}. {hint}".strip())
    return by_text[text]


def _check_result(result: Any, index: Any, name: str) -> Any:
    """Refuse a result that is not finite, and convert it to the kind that the caller gave."""
    if isinstance(result, tuple):
        parts = [_check_result(part, index, name) for part in result]
        return type(result)(*parts) if hasattr(result, "_fields") else tuple(parts)
    if not isinstance(result, np.ndarray | np.floating | float):
        return result
    if not np.isfinite(result).all():
        raise EcoboxError(f"{name} has no finite result for these inputs. Check their units.")
    if np.ndim(result) == 0:
        return float(result)
    is_column = index is not None and np.shape(result) == (len(index),)
    return sys.modules["pandas"].Series(result, index, name=name) if is_column else result
