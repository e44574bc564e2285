"""The true maximum of Pope's surface, under the drop-out rule.

Stocks are B = a − M·F, and the yield is F·B. A species that has dropped out counts as if it were
unfished, so the maximum lies where each species has F = 0 or B ≥ 0.
"""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats

UNFISHED, FREE, AT_BRINK = range(3)
_MOST_ENUMERATED = 8
_MOST_BRANCHES = 1200
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Maximum:
    """`f` is None if the yield grows without limit. `states` says which limits hold."""

    f: Floats | None
    states: tuple[int, ...] = ()
    is_proven: bool = True
    is_unique: bool = True


def maximum(a: Floats, matrix: Floats) -> Maximum:
    # In units that make every b equal to 1, and the largest a too.
    scale = 1 / np.sqrt(np.diag(matrix))
    size = (a * scale).max()
    a, matrix = a * scale / size, matrix * np.outer(scale, scale)
    is_concave = np.linalg.eigvalsh(matrix + matrix.T)[0] > _TOLERANCE
    is_small = len(a) <= _MOST_ENUMERATED
    if not is_concave and (_is_unbounded if is_small else _is_seen_to_be_unbounded)(matrix):
        return Maximum(None)
    if is_small:
        tops, is_proven = by_enumeration(a, matrix), True
        f, is_unique = tops[0], bool(np.allclose(tops, tops[0], rtol=1e-4, atol=1e-4))
    else:
        f, is_proven = by_branching(a, matrix) if is_concave else (_by_climbing(a, matrix), False)
        is_unique = True
    f = np.where(f > _TOLERANCE * a, f, 0)
    states = np.select([f == 0, a - matrix @ f < 1e-7 * a], [UNFISHED, AT_BRINK], FREE)
    return Maximum(f * scale * size, tuple(states.tolist()), is_proven, is_unique)


def _total(a: Floats, matrix: Floats, f: Floats) -> float:
    return float(f @ (a - matrix @ f))


def _is_unbounded(matrix: Floats) -> bool:
    """Whether some species can all be fished ever harder without any of their stocks falling.

    A smallest such set has a positive eigenvector whose eigenvalue is not above 0.
    """
    for size in range(2, len(matrix) + 1):
        sets = np.array(list(itertools.combinations(range(len(matrix)), size)))
        values, vectors = np.linalg.eig(matrix[sets[:, :, None], sets[:, None, :]])
        one_sign = (vectors.real >= 0).all(axis=1) | (vectors.real <= 0).all(axis=1)
        if (one_sign & (values.imag == 0) & (values.real <= 1e-14)).any():
            return True
    return False


def _is_seen_to_be_unbounded(matrix: Floats) -> bool:
    """The same question is NP-hard for many species, so such a direction is only looked for.

    It is one in which each fished species gains from the others at least what it loses to itself.
    """
    gains = (np.eye(len(matrix)) - matrix).T
    random = np.random.default_rng(0)
    f = random.uniform(size=(300, len(matrix)))
    allowed = random.uniform(size=f.shape) < np.linspace(0.3, 1.2, len(f))[:, None]
    for _ in range(200):
        f = allowed * (f + np.maximum(f @ gains, 0))
        f /= f.max(axis=1, keepdims=True).clip(min=1e-300)
        trial = f * (f @ gains >= f)
        trial *= trial @ gains >= trial
        holds = (trial @ gains >= trial * (1 - _TOLERANCE)) | (trial == 0)
        if (holds.all(axis=1) & trial.any(axis=1)).any():
            return True
    return False


def by_enumeration(a: Floats, matrix: Floats) -> Floats:
    """The best stationary points over every way of leaving species unfished or at the brink."""
    count, identity = len(a), np.eye(len(a))
    states = np.array(list(itertools.product(range(3), repeat=count)))[:, :, None]
    # The unknowns are F, and a Lagrange multiplier for each stock.
    slopes, f_is_zero = (
        np.hstack([matrix + matrix.T, matrix.T]),
        np.hstack([identity, 0 * identity]),
    )
    stock_is_zero, no_multiplier = (
        np.hstack([matrix, 0 * identity]),
        np.hstack([0 * identity, identity]),
    )
    left = np.concatenate(
        [
            np.where(states == UNFISHED, f_is_zero, slopes),
            np.where(states == AT_BRINK, stock_is_zero, no_multiplier),
        ],
        axis=1,
    )
    right = np.concatenate(
        [(states != UNFISHED) * a[:, None], (states == AT_BRINK) * a[:, None]], axis=1
    )
    # Where a face is flat in some direction, a smaller face has the same yield.
    regular = np.abs(np.linalg.det(left)) > 1e-18
    f = np.linalg.solve(left[regular], right[regular])[:, :count, 0]
    fished = states[regular, :, 0] != UNFISHED
    f = f * fished
    stocks = a - f @ matrix.T
    slack = _TOLERANCE * (a + np.abs(f) @ np.abs(matrix.T))
    feasible = ((f >= 0) & ((stocks >= -slack) | ~fished)).all(axis=1)
    totals = np.where(feasible, (f * stocks).sum(axis=1), -1)
    return np.asarray(f[totals >= totals.max() * (1 - 1e-13)])


def by_branching(a: Floats, matrix: Floats) -> tuple[Floats, bool]:
    """For a concave surface. A fished species with a negative stock is either held or unfished.

    Returns the best F found, and whether no other can be better.
    """
    nobody = np.zeros(len(a), dtype=bool)
    best = _best_if(a, matrix, nobody, ~nobody)
    order = itertools.count()
    branches = [(-np.inf, next(order), nobody, nobody)]
    for _ in range(_MOST_BRANCHES * 50 // max(len(a), 50)):
        if not branches or -branches[0][0] <= _total(a, matrix, best) * (1 + 1e-10):
            return best, True
        *_, unfished, held = heapq.heappop(branches)
        f = _best_if(a, matrix, unfished, held)
        partial = np.where(held, 0, f * (a - matrix @ f))
        candidate = f if partial.min() >= -1e-13 else _best_if(a, matrix, f == 0, f > 0)
        best = max(best, candidate, key=lambda point: _total(a, matrix, point))
        if partial.min() < -1e-13:
            worst, bound = np.arange(len(a)) == partial.argmin(), _total(a, matrix, f)
            heapq.heappush(branches, (-bound, next(order), unfished | worst, held))
            heapq.heappush(branches, (-bound, next(order), unfished, held | worst))
    return best, False


def _best_if(a: Floats, matrix: Floats, unfished: Flags, held: Flags) -> Floats:
    """The concave maximum with F ≥ 0 and the `held` stocks ≥ 0, through its dual."""
    from scipy.linalg import cholesky, solve_triangular
    from scipy.optimize import nnls

    f, fished = np.zeros(len(a)), ~unfished
    own, slopes, held = matrix[np.ix_(fished, fished)], a[fished], held[fished]
    if not len(own):
        return f
    limits = np.vstack([-np.eye(len(own)), own[held]])
    room = np.concatenate([np.zeros(len(own)), slopes[held]])
    root = cholesky(own + own.T, lower=True, check_finite=False)
    centre = solve_triangular(root, slopes, lower=True, check_finite=False)
    normals = solve_triangular(root, limits.T, lower=True, check_finite=False)
    # The nearest allowed point to the free top, by Lawson and Hanson's least-distance method.
    system = np.vstack([-normals, centre @ normals - room])
    target = np.append(np.zeros(len(own)), 1)
    residual = system @ nnls(system, target, maxiter=50 * len(room))[0] - target
    point = solve_triangular(root.T, centre - residual[:-1] / residual[-1], check_finite=False)
    f[fished] = np.where(point > 1e-12, point, 0)
    return f


def _by_climbing(a: Floats, matrix: Floats) -> Floats:
    """For a large surface with several tops: the best of some local ones."""
    random = np.random.default_rng(0)
    best = a / 2 * (np.arange(len(a)) == a.argmax())
    for attempt in range(4):
        f, fished = a * random.uniform(0, 0.3, len(a)), random.uniform(size=len(a)) >= attempt / 8
        for _ in range(6):
            start, f = f[fished], np.zeros(len(a))
            f[fished] = _climb(a[fished], matrix[np.ix_(fished, fished)], start)
            if (f * (a - matrix @ f) >= -1e-10).all():
                best = max(best, f, key=lambda point: _total(a, matrix, point))
            # An unfished stock need not stay above 0, and one that would pay to fish comes in.
            worth_fishing = (f > 0) | (
                (a - (matrix + matrix.T) @ f > 1e-7) & (a - matrix @ f > 1e-7)
            )
            if (worth_fishing == fished).all() or not worth_fishing.any():
                break
            fished = worth_fishing
    return np.asarray(best)


def _climb(a: Floats, matrix: Floats, start: Floats) -> Floats:
    from scipy.optimize import Bounds, LinearConstraint, minimize

    def loss(f: Floats) -> float:
        return -_total(a, matrix, f)

    def slope(f: Floats) -> Floats:
        return np.asarray((matrix + matrix.T) @ f - a)

    climb = minimize(
        loss,
        start,
        jac=slope,
        method="SLSQP",
        bounds=Bounds(0, np.inf),
        constraints=LinearConstraint(matrix, ub=a),
        options={"maxiter": 200, "ftol": 1e-13},
    )
    return np.where(climb.x > _TOLERANCE, climb.x, 0)
