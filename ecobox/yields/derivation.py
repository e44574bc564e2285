"""A step-by-step derivation, which can be shown as text, as LaTeX or in a notebook."""

import re
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from ecobox.yields import notation

_LATEX_TEXT = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX_TEXT |= {"<": r"\textless{}", ">": r"\textgreater{}"} | {c: "\\" + c for c in "&%$#_{}"}


def as_exact(number: Any) -> Any:
    """Convert a number to sympy, taking a float as the decimal that was typed: 0.1 is 1/10."""
    if isinstance(number, sympy.Basic):
        return number
    fraction = Fraction(number if isinstance(number, int | Fraction) else repr(float(number)))
    return sympy.Rational(fraction.numerator, fraction.denominator)


@dataclass(frozen=True)
class Formula:
    """One equation or inequality of a derivation.

    Attributes
    ----------
    left, right : sympy.Expr
        The two sides.
    relation : str
        "=", "<" or ">".
    text, latex : str
        The formula as plain text, and as LaTeX.
    """

    left: Any
    right: Any
    relation: str = "="

    def _format(self, write: Callable[[Any], str], approximately: str) -> str:
        """Write both sides, and follow a fraction with its decimal value."""
        left, right = write(self.left), write(self.right)
        is_fraction = self.right.is_Rational and self.right.q > 1 and "." not in right
        if is_fraction and self.relation == "=":
            right += f" {approximately} {float(self.right):.5g}"
        return f"{left} {self.relation} {right}"

    @property
    def text(self) -> str:
        """The formula as plain text."""
        return self._format(notation.as_text, "≈")

    @property
    def latex(self) -> str:
        """The formula as LaTeX, without delimiters."""
        return self._format(notation.as_latex, r"\approx")


def equate(lefts: Iterable[Any], rights: Iterable[Any]) -> tuple[Formula, ...]:
    """Set each left side equal to its right side."""
    return tuple(Formula(left, right) for left, right in zip(lefts, rights, strict=True))


@dataclass(frozen=True)
class Step:
    """One step of a derivation.

    Attributes
    ----------
    title, explanation : str
        What is done in this step, and why.
    formulas : tuple of Formula
        The results of the step.
    """

    title: str
    explanation: str
    formulas: tuple[Formula, ...] = ()


@dataclass(frozen=True)
class Derivation:
    """A model's results, derived step by step. Print it, or show it in a notebook.

    Attributes
    ----------
    steps : tuple of Step
        Each step has a ``title``, an ``explanation`` and ``formulas``. Each formula has sympy
        expressions ``left`` and ``right``, a ``relation``, and its own ``text`` and ``latex``.
    text, latex : str
        The whole derivation as plain text, and as LaTeX.

    Examples
    --------
    >>> derivation = ecobox.yields.pope(a=100, b=50, d=50, e=25, c1=10, c2=25).derivation()
    >>> derivation.steps[0].formulas[0].text
    'Y_P = 100·F_P - 50·F_P² + 10·F_P·F_Q'
    """

    steps: tuple[Step, ...]

    @property
    def text(self) -> str:
        """The numbered steps as plain text."""
        blocks = []
        for number, step in enumerate(self.steps, 1):
            prose = f"{number}. {step.title}. {step.explanation}"
            lines = textwrap.wrap(prose, 100, subsequent_indent="   ")
            blocks.append("\n".join(lines + [f"      {formula.text}" for formula in step.formulas]))
        return "\n\n".join(blocks)

    @property
    def latex(self) -> str:
        """The steps as LaTeX, to paste into the body of a document."""
        blocks = []
        for step in self.steps:
            prose = rf"\paragraph{{{_escape_latex(step.title)}.}} {_escape_latex(step.explanation)}"
            blocks.append("\n".join([prose, *(rf"\[ {one.latex} \]" for one in step.formulas)]))
        return "\n\n".join(blocks)

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        blocks = []
        for number, step in enumerate(self.steps, 1):
            title, explanation = _escape_markdown(step.title), _escape_markdown(step.explanation)
            blocks.append(f"**{number}. {title}.** {explanation}")
            blocks += [f"$${formula.latex}$$" for formula in step.formulas]
        return "\n\n".join(blocks)


def _escape_latex(words: str) -> str:
    return "".join(_LATEX_TEXT.get(letter, letter) for letter in words)


def _escape_markdown(words: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$#|~]", lambda sign: f"&#{ord(sign[0])};", words)
