"""Describe the estimation methods, for the command line and the manual.

To rewrite the manual's page: `python -m ecobox.present.tables.estimator_tables > docs/methods.md`.
"""

import sys
from collections.abc import Iterable
from textwrap import fill, indent

from ecobox.estimators.registry import METHODS, QUANTITIES, Input, Method

_NOTATION = "In equations, log10 is the base-10 logarithm, ln the natural logarithm, and ^ a power."
_MANUAL_INTRODUCTION = f"""# Methods

Each method is a function in `ecobox.estimators`. It can also be run with `ecobox estimate`, or
called in a model file: see [Estimate inputs](estimating.md). Optional inputs are in brackets.
{_NOTATION}

This page is written by `python -m ecobox.present.tables.estimator_tables`."""


def format_inputs(inputs: Iterable[Input]) -> str:
    """List the names of the inputs, with the optional ones in brackets."""
    return " ".join(item.name if item.is_required else f"[{item.name}]" for item in inputs)


def describe_all_methods() -> str:
    """List every method under its topic, with its inputs, summary and equation."""
    parts = []
    for topic, methods in _group_by_topic().items():
        parts += [topic, *(indent(_describe_briefly(method), "  ") for method in methods)]
    ending = f"{_NOTATION}\nFor a method's units, limits and source: ecobox estimate METHOD --list"
    return "\n\n".join([*parts, ending])


def describe_method(method: Method) -> str:
    """Describe one method in full, for a terminal."""
    width = max(map(len, method.inputs))
    inputs = (
        fill(f"  {name:{width}}  {_describe_input(item)}", 100, subsequent_indent=" " * (width + 4))
        for name, item in method.inputs.items()
    )
    return "\n\n".join([_describe_briefly(method), "\n".join(inputs), fill(_remarks(method), 100)])


def build_manual_page() -> str:
    """Describe every method in full, in Markdown."""
    parts = [_MANUAL_INTRODUCTION]
    for topic, methods in _group_by_topic().items():
        parts.append(f"## {topic}")
        for method in methods:
            equation = indent(method.description.equation, "    ")
            inputs = "\n".join(
                f"- `{format_inputs([i])}`: {_describe_input(i)}" for i in method.inputs.values()
            )
            parts += [f"### `{method.name}`", method.summary, equation, inputs, _remarks(method)]
    return "\n\n".join(parts) + "\n"


def _group_by_topic() -> dict[str, list[Method]]:
    titles = {key: f"{key}: {title}" for key, title in QUANTITIES.items()}
    topics: dict[str, list[Method]] = {title: [] for title in [*titles.values(), "Other methods"]}
    for method in METHODS.values():
        topics[titles[method.quantities[0]] if method.quantities else "Other methods"] += [method]
    return topics


def _describe_briefly(method: Method) -> str:
    heading = f"{method.name}  {format_inputs(method.inputs.values())}"
    return f"{heading}\n  {method.summary}\n\n{indent(method.description.equation, '      ')}"


def _describe_input(item: Input) -> str:
    parts = [item.meaning]
    parts += [f"one of {', '.join(map(str, item.choices))}"] if item.choices else []
    parts += ["a list, or a column of data"] if item.is_sample else []
    parts += [] if item.default is None else [f"default {item.default}"]
    return "; ".join(parts)


def _remarks(method: Method) -> str:
    unit = f"Unit: {method.unit}. " if method.unit else ""
    return f"{method.description.remarks} {unit}Source: {method.source}".lstrip()


if __name__ == "__main__":
    sys.stdout.buffer.write(build_manual_page().encode())
