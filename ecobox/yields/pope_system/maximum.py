"""Find the true maximum of Pope's yield surface, allowing for species that drop out.

The stocks are B = a − M·F, where M (`matrix`) has b on its diagonal and −c elsewhere. The total
yield is F·B. A species that has dropped out counts as if it were unfished, so the maximum lies
where each species has F = 0 or B ≥ 0. A species with B = 0 is "at the brink" of dropping out.
"""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats

UNFISHED, FISHED, AT_BRINK = range(3)
_MAX_ENUMERATED_SPECIES = 8
_MAX_BRANCHES = 1200
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Maximum:
    """The fishing mortalities `f` that yield most, or None if the yield grows without limit.

    `states` says whether each species is `UNFISHED`, `FISHED` or `AT_BRINK` there.
    """

    f: Floats | None
    states: tuple[int, ...] = ()
    is_proven: bool = True
    is_unique: bool = True


def find_maximum(a: Floats, matrix: Floats) -> Maximum:
    """Find the maximum, by the most reliable method that the size and shape of the system allow."""
    # Change the units so that every b is 1, and so is the largest a.
    scale = 1 / np.sqrt(np.diag(matrix))
    size = (a * scale).max()
    a, matrix = a * scale / size, matrix * np.outer(scale, scale)
    is_concave = np.linalg.eigvalsh(matrix + matrix.T)[0] > _TOLERANCE
    is_small = len(a) <= _MAX_ENUMERATED_SPECIES
    if not is_concave and (_is_unbounded if is_small else _is_unbounded_by_search)(matrix):
        return Maximum(None)
    if is_small:
        maxima, is_proven = enumerate_maxima(a, matrix), True
        f, is_unique = maxima[0], bool(np.allclose(maxima, maxima[0], rtol=1e-4, atol=1e-4))
    elif is_concave:
        (f, is_proven), is_unique = branch_and_bound(a, matrix), True
    else:
        f, is_proven, is_unique = _search_local_maxima(a, matrix), False, True
    f = np.where(f > _TOLERANCE * a, f, 0)
    states = np.select([f == 0, a - matrix @ f < 1e-7 * a], [UNFISHED, AT_BRINK], FISHED)
    return Maximum(f * scale * size, tuple(states.tolist()), is_proven, is_unique)


def _total_yield(a: Floats, matrix: Floats, f: Floats) -> float:
    return float(f @ (a - matrix @ f))


def _is_unbounded(matrix: Floats) -> bool:
    """Tell whether some set of species can be fished ever harder without their stocks falling.

    A smallest such set has a positive eigenvector whose eigenvalue is not above 0.
    """
    for size in range(2, len(matrix) + 1):
        sets = np.array(list(itertools.combinations(range(len(matrix)), size)))
        values, vectors = np.linalg.eig(matrix[sets[:, :, None], sets[:, None, :]])
        one_sign = (vectors.real >= 0).all(axis=1) | (vectors.real <= 0).all(axis=1)
        if (one_sign & (values.imag == 0) & (values.real <= 1e-14)).any():
            return True
    return False


def _is_unbounded_by_search(matrix: Floats) -> bool:
    """Search for a direction of unlimited yield, since the exact test is NP-hard for many species.

    In such a direction, each fished species gains from the fishing of the others at least as much
    as it loses from its own.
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


def enumerate_maxima(a: Floats, matrix: Floats) -> Floats:
    """Solve for every combination of the species' states, and return each F that yields most."""
    count, identity = len(a), np.eye(len(a))
    states = np.array(list(itertools.product(range(3), repeat=count)))[:, :, None]
    # The unknowns are F, and a Lagrange multiplier for each stock. Each species has two equations.
    slope_is_zero = np.hstack([matrix + matrix.T, matrix.T])
    f_is_zero = np.hstack([identity, 0 * identity])
    stock_is_zero = np.hstack([matrix, 0 * identity])
    multiplier_is_zero = np.hstack([0 * identity, identity])
    for_f = np.where(states == UNFISHED, f_is_zero, slope_is_zero)
    for_stock = np.where(states == AT_BRINK, stock_is_zero, multiplier_is_zero)
    left = np.concatenate([for_f, for_stock], axis=1)
    right = np.hstack([(states != UNFISHED) * a[:, None], (states == AT_BRINK) * a[:, None]])
    # Skip singular systems: a combination with more species at a limit has the same yield.
    regular = np.abs(np.linalg.det(left)) > 1e-18
    f = np.linalg.solve(left[regular], right[regular])[:, :count, 0]
    fished = states[regular, :, 0] != UNFISHED
    f = f * fished
    stocks = a - f @ matrix.T
    slack = _TOLERANCE * (a + np.abs(f) @ np.abs(matrix.T))
    feasible = ((f >= 0) & ((stocks >= -slack) | ~fished)).all(axis=1)
    totals = np.where(feasible, (f * stocks).sum(axis=1), -1)
    return np.asarray(f[totals >= totals.max() * (1 - 1e-13)])


def branch_and_bound(a: Floats, matrix: Floats) -> tuple[Floats, bool]:
    """Maximise a concave surface. Return the best F found, and whether it is proven to be the best.

    Where a fished species has a negative stock, one branch leaves it unfished, and the other holds
    its stock at 0 or above.
    """
    none = np.zeros(len(a), dtype=bool)
    best = _maximise(a, matrix, none, ~none)
    order = itertools.count()
    branches = [(-np.inf, next(order), none, none)]
    for _ in range(_MAX_BRANCHES * 50 // max(len(a), 50)):
        if not branches or -branches[0][0] <= _total_yield(a, matrix, best) * (1 + 1e-10):
            return best, True
        *_, unfished, held = heapq.heappop(branches)
        f = _maximise(a, matrix, unfished, held)
        partial = np.where(held, 0, f * (a - matrix @ f))
        candidate = f if partial.min() >= -1e-13 else _maximise(a, matrix, f == 0, f > 0)
        best = max(best, candidate, key=lambda point: _total_yield(a, matrix, point))
        if partial.min() < -1e-13:
            worst, bound = np.arange(len(a)) == partial.argmin(), _total_yield(a, matrix, f)
            heapq.heappush(branches, (-bound, next(order), unfished | worst, held))
            heapq.heappush(branches, (-bound, next(order), unfished, held | worst))
    return best, False


def _maximise(a: Floats, matrix: Floats, unfished: Flags, held: Flags) -> Floats:
    """Maximise a concave surface with F ≥ 0 and the `held` stocks ≥ 0, by solving the dual."""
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
    # Lawson and Hanson's least-distance method gives the allowed point nearest the free maximum.
    system = np.vstack([-normals, centre @ normals - room])
    target = np.append(np.zeros(len(own)), 1)
    residual = system @ nnls(system, target, maxiter=50 * len(room))[0] - target
    point = solve_triangular(root.T, centre - residual[:-1] / residual[-1], check_finite=False)
    f[fished] = np.where(point > 1e-12, point, 0)
    return f


def _search_local_maxima(a: Floats, matrix: Floats) -> Floats:
    """Return the best of a few local maxima, for a large surface that may have several."""
    random = np.random.default_rng(0)
    best = a / 2 * (np.arange(len(a)) == a.argmax())
    for attempt in range(4):
        f, fished = a * random.uniform(0, 0.3, len(a)), random.uniform(size=len(a)) >= attempt / 8
        for _ in range(6):
            start, f = f[fished], np.zeros(len(a))
            f[fished] = _climb(a[fished], matrix[np.ix_(fished, fished)], start)
            if (f * (a - matrix @ f) >= -1e-10).all():
                best = max(best, f, key=lambda point: _total_yield(a, matrix, point))
            # Next, drop the limits of unfished species, and add those that would raise the yield.
            would_add_yield = (a - (matrix + matrix.T) @ f > 1e-7) & (a - matrix @ f > 1e-7)
            worth_fishing = (f > 0) | would_add_yield
            if (worth_fishing == fished).all() or not worth_fishing.any():
                break
            fished = worth_fishing
    return np.asarray(best)


def _climb(a: Floats, matrix: Floats, start: Floats) -> Floats:
    """Find the local maximum that is reached from `start`, with no F and no stock below 0."""
    from scipy.optimize import Bounds, LinearConstraint, minimize

    def loss(f: Floats) -> float:
        return -_total_yield(a, matrix, f)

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
