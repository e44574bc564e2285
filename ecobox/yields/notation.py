"""Sympy expressions arranged as a textbook would write them."""

import re
from typing import Any

import sympy

_VARIABLE = re.compile(r"[FN]_")


def as_text(expression: Any) -> str:
    text = sympy.sstr(_arranged(expression), full_prec=False, order="none")
    text = re.sub(r"Derivative\((\w+), (\w+)\)", r"d\1/d\2", text)
    text = text.replace(".T", "ᵀ").replace("**(-1)", "⁻¹")
    return re.sub(r"\*\*2\b", "²", text).replace("**", "^").replace("*", "·")


def as_latex(expression: Any) -> str:
    names = {sympy.Symbol("MSY"): r"\mathrm{MSY}"}
    text = sympy.latex(_arranged(expression), order="none", symbol_names=names)
    return re.sub(r"\\frac\{d\}\{d (\w)\} (\w_\{\w\})", r"\\frac{d\2}{d\1}", text)


def _arranged(expression: Any, is_term: bool = False) -> Any:
    """Rising powers of the variables, coefficients before variables, and few minus signs."""
    if expression.has(sympy.MatrixSymbol):
        return expression
    if expression.is_Rational and expression.q > 1 and len(str(abs(expression))) > 10:
        return sympy.Float(expression, 5)  # it says more than so long a fraction
    if expression.is_Add:
        terms = sorted((_arranged(term, True) for term in expression.args), key=_place_of_term)
        first = next((term for term in terms if not _is_negative(term)), terms[0])
        return sympy.Add(first, *(term for term in terms if term is not first), evaluate=False)
    if expression.is_Mul:
        return _product(expression, is_term)
    if expression.is_Pow:
        return sympy.Pow(_arranged(expression.base), expression.exp, evaluate=False)
    return expression


def _product(expression: Any, is_term: bool) -> Any:
    number, factors = expression.as_coeff_mul(rational=False)
    powers = []
    for base, exponent in (factor.as_base_exp() for factor in factors):
        is_turned = base.is_Add and exponent.is_Integer and all(map(_is_negative, base.args))
        number *= (-1) ** exponent if is_turned else 1
        powers.append([-base if is_turned else base, exponent])
    for power in () if is_term else powers:
        if (
            number < 0
            and power[0].is_Add
            and power[1] == 1
            and any(map(_is_negative, power[0].args))
        ):
            number, power[0] = -number, -power[0]
    arranged = [
        _arranged(base if exponent == 1 else sympy.Pow(base, exponent, evaluate=False))
        for base, exponent in sorted(powers, key=lambda power: _place_of_factor(power[0]))
    ]
    return sympy.Mul(*[_arranged(number)] * (number != 1), *arranged, evaluate=False)


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _variables(expression: Any) -> list[str]:
    return sorted(
        s.name for s in expression.free_symbols if _VARIABLE.match(s.name) or s.is_positive
    )


def _place_of_term(term: Any) -> tuple[Any, ...]:
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    degree = sum(exponent for base, exponent in powers if _variables(base))
    letters = sorted(symbol.name for symbol in term.free_symbols)
    return degree, len(_variables(term)), _variables(term), _is_negative(term), letters


def _place_of_factor(base: Any) -> tuple[Any, ...]:
    return base.is_Add and bool(_variables(base)), bool(_variables(base)), base.is_Add, str(base)
