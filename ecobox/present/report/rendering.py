"""Filling in the HTML templates."""

import re
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

import ecobox
from ecobox.text import capitalise, printable, rounded

_REPORT_PACKAGE = "ecobox.present.report"


def render_template(template: str, package: str = _REPORT_PACKAGE, /, **values: Any) -> str:
    """Fill in a template of `package`. The template can import the report's macros and style."""
    return printable(_build_environment(package).get_template(template).render(**values))


@cache
def _build_environment(package: str) -> Environment:
    loader = ChoiceLoader([PackageLoader(package), PackageLoader(_REPORT_PACKAGE)])
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.globals["version"] = ecobox.__version__
    environment.filters |= {"capitalised": capitalise, "prose": _quote_commands, "rounded": rounded}
    return environment


def _quote_commands(message: str) -> str:
    """Put quotation marks in place of the backticks that mark a command in a message."""
    return re.sub(r"`(ecobox [^`]*)`", r"“\1”", message)
