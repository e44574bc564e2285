"""A derivation, step by step, as text, as LaTeX, and in a notebook."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from ecobox.yields import notation

_LATEX_TEXT = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX_TEXT |= {"<": r"\textless{}", ">": r"\textgreater{}"} | {c: "\\" + c for c in "&%$#_{}"}


def exact(number: Any) -> Any:
    """A float as the decimal that was typed, so that 0.1 is 1/10."""
    if isinstance(number, sympy.Basic):
        return number
    fraction = (
        Fraction(number) if isinstance(number, int | Fraction) else Fraction(repr(float(number)))
    )
    return sympy.Rational(fraction.numerator, fraction.denominator)


@dataclass(frozen=True)
class Formula:
    """`left` and `right` are sympy expressions."""

    left: Any
    right: Any
    relation: str = "="

    def _written(self, write: Callable[[Any], str], about: str) -> str:
        left, right = write(self.left), write(self.right)
        is_fraction = self.right.is_Rational and self.right.q > 1 and "." not in right
        decimal = (
            f" {about} {float(self.right):.5g}" if is_fraction and self.relation == "=" else ""
        )
        return f"{left} {self.relation} {right}{decimal}"

    @property
    def text(self) -> str:
        return self._written(notation.as_text, "≈")

    @property
    def latex(self) -> str:
        return self._written(notation.as_latex, r"\approx")


@dataclass(frozen=True)
class Step:
    title: str
    explanation: str
    formulas: tuple[Formula, ...] = ()


@dataclass(frozen=True)
class Derivation:
    """Print it, take its `latex`, or show it in a notebook."""

    steps: tuple[Step, ...]

    @property
    def text(self) -> str:
        blocks = []
        for number, step in enumerate(self.steps, 1):
            prose = textwrap.fill(
                f"{number}. {step.title}. {step.explanation}", 100, subsequent_indent="   "
            )
            blocks.append(
                "\n".join([prose, *(f"      {formula.text}" for formula in step.formulas)])
            )
        return "\n\n".join(blocks)

    @property
    def latex(self) -> str:
        def as_text(words: str) -> str:
            return "".join(_LATEX_TEXT.get(letter, letter) for letter in words)

        return "\n\n".join(
            "\n".join(
                [
                    rf"\paragraph{{{as_text(step.title)}.}} {as_text(step.explanation)}",
                    *(rf"\[ {formula.latex} \]" for formula in step.formulas),
                ]
            )
            for step in self.steps
        )

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        def as_text(words: str) -> str:
            return re.sub(r"[\\`*_\[\]<>&$#|~]", lambda sign: f"&#{ord(sign[0])};", words)

        return "\n\n".join(
            "\n\n".join(
                [
                    f"**{number}. {as_text(step.title)}.** {as_text(step.explanation)}",
                    *(f"$${formula.latex}$$" for formula in step.formulas),
                ]
            )
            for number, step in enumerate(self.steps, 1)
        )
