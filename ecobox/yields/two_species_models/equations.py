"""The equations of the four two-species models. Coefficients are numbers or sympy expressions."""

from collections.abc import Sequence
from typing import Any

from ecobox.yields.derivation import as_exact
from ecobox.yields.inputs import NOT_NEGATIVE, POSITIVE, validate
from ecobox.yields.two_species_models.system import N, TwoSpecies

_COMPETITORS, _PREY_AND_PREDATOR = ("Species 1", "Species 2"), ("Prey", "Predator")


def _read_coefficients(positive: dict[str, Any], **not_negative: Any) -> list[Any]:
    """Validate the coefficients, and return them in the same order as exact sympy values."""
    entries = [(key, x, POSITIVE) for key, x in positive.items()]
    entries += [(key, x, NOT_NEGATIVE) for key, x in not_negative.items()]
    validate(*entries, allow_symbols=True)
    return [as_exact(value) for _, value, _ in entries]


def competition(
    r1: Any,
    r2: Any,
    m1: Any,
    m2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _COMPETITORS,
) -> TwoSpecies:
    """Build the Lotka-Volterra model of two fished species that compete for one resource.

    For abundances N1 and N2, in any unit::

        dN1/dt = (r1 − m1·(c1·N1 + c2·N2) − f1)·N1
        dN2/dt = (r2 − m2·(c1·N1 + c2·N2) − f2)·N2

    Parameters
    ----------
    r1, r2 : float or sympy.Expr
        The intrinsic rate of increase of each species, per year. They must be above 0.
    m1, m2 : float or sympy.Expr
        How much each species' growth rate falls per unit of the resource in use. They must be
        above 0.
    c1, c2 : float or sympy.Expr
        How much of the resource one unit of each species uses. They must be above 0.
    f1, f2 : float or sympy.Expr, default 0
        The fishing mortality of each species, per year. They must be 0 or more.
    names : sequence of str, default ("Species 1", "Species 2")
        The names of the two species.

    Returns
    -------
    TwoSpecies
        The model, with its ``equilibria``, ``trajectory`` and ``derivation``.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, or if the two names are the same.

    Notes
    -----
    The species with the higher (r − f)/m excludes the other, so fishing can change which survives.

    References
    ----------
    Gause, G.F. 1934. The struggle for existence. Williams and Wilkins, Baltimore.

    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> model = ecobox.yields.competition(r1=1, r2=0.8, m1=1, m2=0.7, c1=0.01, c2=0.01)
    >>> model.equilibria.loc["Species 2 alone", "stability"]
    'stable node'
    """
    positive = {"r1": r1, "r2": r2, "m1": m1, "m2": m2, "c1": c1, "c2": c2}
    r1, r2, m1, m2, c1, c2, *f = _read_coefficients(positive, f1=f1, f2=f2)
    use = c1 * N[0] + c2 * N[1]
    return TwoSpecies("Lotka-Volterra competition", [r1 - m1 * use, r2 - m2 * use], f, names)


def logistic_competition(
    r1: Any,
    r2: Any,
    k1: Any,
    k2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _COMPETITORS,
) -> TwoSpecies:
    """Build the textbook model of two fished competitors, each of which grows logistically.

    For abundances N1 and N2, in any unit::

        dN1/dt = (r1·(1 − (N1 + c1·N2)/k1) − f1)·N1
        dN2/dt = (r2·(1 − (N2 + c2·N1)/k2) − f2)·N2

    Parameters
    ----------
    r1, r2 : float or sympy.Expr
        The intrinsic rate of increase of each species, per year. They must be above 0.
    k1, k2 : float or sympy.Expr
        The carrying capacity of each species, in the unit of abundance. They must be above 0.
    c1, c2 : float or sympy.Expr
        The competition coefficients: `c1` is the effect of species 2 on species 1, and `c2` is the
        reverse. They must be 0 or more.
    f1, f2 : float or sympy.Expr, default 0
        The fishing mortality of each species, per year. They must be 0 or more.
    names : sequence of str, default ("Species 1", "Species 2")
        The names of the two species.

    Returns
    -------
    TwoSpecies
        The model, with its ``equilibria``, ``trajectory`` and ``derivation``.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, or if the two names are the same.

    Notes
    -----
    Unlike in `competition`, the species can coexist, if each limits itself more than the other.

    References
    ----------
    Gause, G.F. 1934. The struggle for existence. Williams and Wilkins, Baltimore.

    Examples
    --------
    >>> model = ecobox.yields.logistic_competition(r1=1, r2=1, k1=100, k2=100, c1=0.25, c2=0.25)
    >>> model.equilibria.loc["both", ["n1", "n2"]].astype(float).tolist()
    [80.0, 80.0]
    """
    positive = {"r1": r1, "r2": r2, "k1": k1, "k2": k2}
    r1, r2, k1, k2, c1, c2, *f = _read_coefficients(positive, c1=c1, c2=c2, f1=f1, f2=f2)
    rates = [r1 * (1 - (N[0] + c1 * N[1]) / k1), r2 * (1 - (N[1] + c2 * N[0]) / k2)]
    return TwoSpecies("Logistic competition", rates, f, names)


def predator_prey(
    r: Any,
    g: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _PREY_AND_PREDATOR,
) -> TwoSpecies:
    """Build the Lotka-Volterra model of a fished prey (species 1) and its predator (species 2).

    For abundances N1 and N2, in any unit::

        dN1/dt = (r − c1·N2 − f1)·N1
        dN2/dt = (−g + c2·N1 − f2)·N2

    Parameters
    ----------
    r : float or sympy.Expr
        The prey's intrinsic rate of increase, per year. It must be above 0.
    g : float or sympy.Expr
        The predator's rate of decline without prey, per year. It must be above 0.
    c1 : float or sympy.Expr
        The prey's mortality per year and per unit of predator. It must be above 0.
    c2 : float or sympy.Expr
        The predator's growth rate per year and per unit of prey. It must be above 0.
    f1, f2 : float or sympy.Expr, default 0
        The fishing mortality of each species, per year. They must be 0 or more.
    names : sequence of str, default ("Prey", "Predator")
        The names of the two species.

    Returns
    -------
    TwoSpecies
        The model, with its ``equilibria``, ``trajectory`` and ``derivation``.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, or if the two names are the same.

    Notes
    -----
    The two species cycle around N1 = (g + f2)/c2 and N2 = (r − f1)/c1. Fishing both species
    therefore raises the mean abundance of the prey, and lowers that of the predator.

    References
    ----------
    Lotka, A.J. 1925. Elements of mathematical biology. Dover Publications, New York.

    Volterra, V. 1926. Variations and fluctuations of individuals of animals living together. In
    Chapman, R.N. (ed.), Animal Ecology, 409–448. McGraw-Hill, New York.

    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> model = ecobox.yields.predator_prey(r=1, g=0.5, c1=0.02, c2=0.01, f1=0.2, f2=0.2)
    >>> model.equilibria.loc["both", ["n1", "n2"]].astype(float).tolist()
    [70.0, 40.0]
    """
    r, g, c1, c2, *f = _read_coefficients({"r": r, "g": g, "c1": c1, "c2": c2}, f1=f1, f2=f2)
    return TwoSpecies("Lotka-Volterra predator and prey", [r - c1 * N[1], -g + c2 * N[0]], f, names)


def larkin(
    r1: Any,
    r2: Any,
    a1: Any,
    a2: Any,
    c1: Any,
    c2: Any,
    f1: Any = 0,
    f2: Any = 0,
    names: Sequence[str] = _PREY_AND_PREDATOR,
) -> TwoSpecies:
    """Build Larkin's model of a fished prey (species 1) and a predator that also has other food.

    For abundances N1 and N2, in any unit::

        dN1/dt = (r1 − a1·N1 − c1·N2 − f1)·N1
        dN2/dt = (r2 − a2·N2 + c2·N1 − f2)·N2

    Parameters
    ----------
    r1, r2 : float or sympy.Expr
        The intrinsic rate of increase of each species, per year. They must be above 0.
    a1, a2 : float or sympy.Expr
        How much each species' growth rate falls per unit of its own abundance. They must be
        above 0.
    c1 : float or sympy.Expr
        The prey's mortality per year and per unit of predator. It must be 0 or more.
    c2 : float or sympy.Expr
        The predator's growth rate per year and per unit of prey. It must be 0 or more.
    f1, f2 : float or sympy.Expr, default 0
        The fishing mortality of each species, per year. They must be 0 or more.
    names : sequence of str, default ("Prey", "Predator")
        The names of the two species.

    Returns
    -------
    TwoSpecies
        The model, with its ``equilibria``, ``trajectory`` and ``derivation``.

    Raises
    ------
    EcoboxError
        If a coefficient is outside its range, or if the two names are the same.

    Notes
    -----
    Each species limits itself, so the model settles at an equilibrium. While both species are
    present, the equilibrium yields have the form of Pope's model: see `TwoSpecies.pope`.

    References
    ----------
    Larkin, P.A. 1966. Exploitation in a type of predator-prey relationship. Journal of the
    Fisheries Research Board of Canada 23: 349–356.

    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> model = ecobox.yields.larkin(r1=1.2, r2=0.1, a1=0.005, a2=0.01, c1=0.03, c2=0.006)
    >>> model.trajectory([150, 5], years=100).abundance.iloc[-1].round(1).to_dict()
    {'Prey': 39.1, 'Predator': 33.5}
    """
    positive = {"r1": r1, "r2": r2, "a1": a1, "a2": a2}
    r1, r2, a1, a2, c1, c2, *f = _read_coefficients(positive, c1=c1, c2=c2, f1=f1, f2=f2)
    rates = [r1 - a1 * N[0] - c1 * N[1], r2 - a2 * N[1] + c2 * N[0]]
    return TwoSpecies("Larkin's predator and prey", rates, f, names)
