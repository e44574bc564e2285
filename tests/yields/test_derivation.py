import pytest
import sympy
from hypothesis import given, strategies as st

from ecobox.yields import PopeSystem, larkin, notation, pope

LETTERS = sympy.symbols("a b c_1 F_P F_Q")
EXPRESSIONS = st.recursive(
    st.sampled_from([*LETTERS, sympy.Integer(-2), sympy.Integer(3), sympy.Rational(-1, 2)]),
    lambda parts: st.tuples(parts, parts, st.integers(0, 4)).map(
        lambda x: [x[0] + x[1], x[0] - x[1], x[0] * x[1], x[0] / (x[1] - 7), -(x[0] ** 2)][x[2]]
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_arranging_a_formula_keeps_its_value(expression):
    text = notation.as_text(expression).replace("·", "*").replace("²", "**2").replace("^", "**")
    at = dict(zip(LETTERS, (0.37, 1.91, -0.53, 2.29, 0.71), strict=True))
    value = eval(text, {symbol.name: number for symbol, number in at.items()})
    assert value == pytest.approx(float(expression.subs(at)), abs=1e-9)


def test_the_general_derivation_reads_as_in_a_textbook():
    derivation = PopeSystem.of_symbols(2).derivation()
    for line in (
        "Y_P = a·F_P - b·F_P² + c_1·F_P·F_Q",
        "F_P = (2·a·e + d·(c_1 + c_2))/(4·b·e - (c_1 + c_2)²)",
        "4·b·e - (c_1 + c_2)² > 0",
        "F_P = (a + c_1·F_Q)/b",
    ):
        assert line in derivation.text
    assert r"\[ F_{P} = \frac{a + c_{1} F_{Q}}{b} \]" in derivation.latex
    assert r"$$F_{P} = \frac{a + c_{1} F_{Q}}{b}$$" in derivation._repr_markdown_()


def test_numbers_are_derived_exactly():
    text = pope(100, 50, 50, 25, 10, 25).derivation(ratio=[1, 3]).text
    assert "MSY = 22000/151 ≈ 145.7" in text
    assert "Y = 250·t - 170·t²" in text


def test_many_species_are_derived_with_matrices():
    assert "F = H⁻¹·a" in PopeSystem.of_symbols(50).derivation().text


def test_names_stay_text():
    names = [r"$\input{x}$", "<b>100%</b>"]
    for model in (pope(1, 1, 1, 1, names=names), larkin(1, 1, 1, 1, 1, 1, names=names)):
        derivation = model.derivation()
        assert r"\input{" not in derivation.latex
        assert r"100\%" in derivation.latex
        assert "<b>" not in derivation._repr_markdown_()
