"""The registry of methods in words, for the command line and the manual.

`python -m ecobox.present.methods > docs/methods.md` rewrites the manual's page.
"""

import sys
import textwrap
from collections.abc import Iterable

from ecobox.estimators.registry import METHODS, QUANTITIES, Input, Method


def by_topic() -> dict[str, list[Method]]:
    topics: dict[str, list[Method]] = {f"{key}: {title}": [] for key, title in QUANTITIES.items()}
    titles = dict(zip(QUANTITIES, topics, strict=True))
    for method in METHODS.values():
        topic = titles[method.quantities[0]] if method.quantities else "Other methods"
        topics.setdefault(topic, []).append(method)
    return topics


def format_inputs(inputs: Iterable[Input]) -> str:
    return " ".join(item.name if item.is_required else f"[{item.name}]" for item in inputs)


def meaning(item: Input) -> str:
    parts = [item.meaning]
    parts += [f"one of {', '.join(map(str, item.choices))}"] if item.choices else []
    parts += ["a list, or a column of data"] if item.is_sample else []
    parts += [] if item.default is None else [f"default {item.default}"]
    return "; ".join(parts)


def _about(method: Method) -> str:
    unit = f"Unit: {method.unit}." if method.unit else ""
    return " ".join(
        filter(None, [method.summary, method.remarks, unit, f"Source: {method.source}"])
    )


def describe_all_methods() -> str:
    lines = []
    for topic, methods in by_topic().items():
        lines += ["", topic]
        for method in methods:
            lines += [
                f"  {method.name}  {format_inputs(method.inputs.values())}",
                f"      {method.summary}",
            ]
    return "\n".join(lines[1:])


def describe_method(method: Method) -> str:
    width = max(map(len, method.inputs))
    inputs = (f"  {name:{width}}  {meaning(item)}" for name, item in method.inputs.items())
    return "\n".join(
        [
            f"{method.name}  {format_inputs(method.inputs.values())}",
            textwrap.fill(_about(method), 100),
            *inputs,
        ]
    )


def manual_page() -> str:
    lines = [
        "# Methods",
        "",
        "Each is a function in `ecobox.estimators`, a method of `ecobox estimate`, and a call in a",
        "model file: see [Estimating inputs](estimating.md). Optional inputs are in brackets.",
        "This page is written by `python -m ecobox.present.methods`.",
    ]
    for topic, methods in by_topic().items():
        lines += ["", f"## {topic}"]
        for method in methods:
            lines += ["", f"### `{method.name}`", "", _about(method), ""]
            lines += [f"- `{format_inputs([i])}`: {meaning(i)}" for i in method.inputs.values()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(manual_page().encode())
