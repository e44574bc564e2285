"""Write sympy expressions in the order that a textbook would use."""

import re
from typing import Any

import sympy

_VARIABLE = re.compile(r"[FN]_")


def as_text(expression: Any) -> str:
    """Write an expression as plain text, such as ``a·F_P - b·F_P²``."""
    text = sympy.sstr(_arrange(expression), full_prec=False, order="none")
    text = re.sub(r"Derivative\((\w+), (\w+)\)", r"d\1/d\2", text)
    text = text.replace(".T", "ᵀ").replace("**(-1)", "⁻¹")
    return re.sub(r"\*\*2\b", "²", text).replace("**", "^").replace("*", "·")


def as_latex(expression: Any) -> str:
    """Write an expression as LaTeX."""
    names = {sympy.Symbol("MSY"): r"\mathrm{MSY}"}
    text = sympy.latex(_arrange(expression), order="none", symbol_names=names)
    return re.sub(r"\\frac\{d\}\{d (\w)\} (\w_\{\w\})", r"\\frac{d\2}{d\1}", text)


def _arrange(expression: Any, is_term: bool = False) -> Any:
    """Order by rising powers of the variables, with coefficients first and few minus signs."""
    if expression.has(sympy.MatrixSymbol):
        return expression
    if expression.is_Rational and expression.q > 1 and len(str(abs(expression))) > 10:
        return sympy.Float(expression, 5)  # a decimal is easier to read than a long fraction
    if expression.is_Add:
        terms = sorted((_arrange(term, True) for term in expression.args), key=_term_order)
        first = next((term for term in terms if not _is_negative(term)), terms[0])
        return sympy.Add(first, *(term for term in terms if term is not first), evaluate=False)
    if expression.is_Mul:
        return _arrange_product(expression, is_term)
    if expression.is_Pow:
        return sympy.Pow(_arrange(expression.base), expression.exp, evaluate=False)
    return expression


def _arrange_product(expression: Any, is_term: bool) -> Any:
    """Order the factors, and move minus signs: (−a − b) to −(a + b), and −(a − b) to (b − a)."""
    number, factors = expression.as_coeff_mul(rational=False)
    powers = []
    for base, exponent in (factor.as_base_exp() for factor in factors):
        is_negated = base.is_Add and exponent.is_Integer and all(map(_is_negative, base.args))
        number *= (-1) ** exponent if is_negated else 1
        powers.append([-base if is_negated else base, exponent])
    for power in () if is_term else powers:
        base, exponent = power
        if number < 0 and base.is_Add and exponent == 1 and any(map(_is_negative, base.args)):
            number, power[0] = -number, -base
    arranged = [
        _arrange(base if exponent == 1 else sympy.Pow(base, exponent, evaluate=False))
        for base, exponent in sorted(powers, key=lambda power: _factor_order(power[0]))
    ]
    return sympy.Mul(*[_arrange(number)] * (number != 1), *arranged, evaluate=False)


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _variables(expression: Any) -> list[str]:
    """Return the names of the variables: each F and N, and positive symbols such as effort."""
    symbols = expression.free_symbols
    return sorted(one.name for one in symbols if _VARIABLE.match(one.name) or one.is_positive)


def _term_order(term: Any) -> tuple[Any, ...]:
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    degree = sum(exponent for base, exponent in powers if _variables(base))
    letters = sorted(symbol.name for symbol in term.free_symbols)
    return degree, len(_variables(term)), _variables(term), _is_negative(term), letters


def _factor_order(base: Any) -> tuple[Any, ...]:
    return base.is_Add and bool(_variables(base)), bool(_variables(base)), base.is_Add, str(base)
