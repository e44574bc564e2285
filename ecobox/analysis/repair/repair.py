"""`repair`: the balanced model nearest to a given one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ecobox.analysis.repair.locks import Locks, locks_of
from ecobox.analysis.repair.problem import KEYS, RepairProblem
from ecobox.analysis.repair.repaired_model import UNCHANGED, repaired
from ecobox.analysis.repair.search import Found, nearest
from ecobox.errors import EcoboxError, Problem, collect_warnings, warn
from ecobox.massbalance import (
    ROUNDING,
    FoodWeb,
    SteadyState,
    balance,
    get_solved,
    solve_steady_state,
    to_ecopath,
)
from ecobox.model import (
    Model,
    Origin,
    find_missing_inputs,
    get_origin,
    is_number,
    key_title,
    name_part,
    qb_is_solved,
    set_origin,
    to_ecopath_inputs,
)
from ecobox.text import join_words, quote, rounded

_Row = tuple[Any, ...]
_TYPICAL_PQ = 0.2
_MARGINS = (2e-6, 1e-4, 3e-3)
_COLUMNS: dict[str, Any] = {
    "group": str,
    "input": str,
    "prey": str,
    "before": float,
    "after": float,
}
_COLUMNS |= {"change": float, "deviations": float, "is_beyond": bool, "reason": str}


@dataclass(frozen=True)
class Repair:
    """`changes` has a row for each input that moved, the least likely move first.

    `change` is the share by which it moved, and `deviations` its log change in standard deviations;
    past 2 it `is_beyond` the input's range. `cost` is the sum of their squares.
    """

    model: Model
    cost: float
    changes: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        return self.changes.to_html(max_rows=30, float_format=lambda x: rounded(x, 4))


def repair(
    model: Model, *, max_ee: float = 1, lock: Iterable[str] = (), unlock: Iterable[str] = ()
) -> Repair:
    """Balance a model by the likeliest change to its B, P/B, Q/B and diets.

    A lock is "biomass", "Cod", "Cod:biomass" or "Cod:diet:Sprat". Catches are locked unless named
    in `unlock`. Raises `EcoboxError`, naming the locks, if they leave no way.
    """
    model = model.model if isinstance(model, FoodWeb) else model
    if not isinstance(model, Model):
        raise EcoboxError("repair() takes a Model; ecobox.load(path) reads one from a file.")
    if not (is_number(max_ee) and 0 < max_ee <= 1):
        raise EcoboxError(f"the highest EE is {max_ee!r}; give a number above 0 and at most 1.")
    locks, origin = locks_of(model, lock, unlock), get_origin(model)
    web = _web_or_error(model)
    if isinstance(web, FoodWeb) and _meets(web, max_ee):
        return _result(model, model, origin, 0.0, [])
    if model.method == "box":
        warn("a box model is repaired as the Ecopath model with the same flows.")
        model, origin = to_ecopath(model), replace(origin, toml="")
        web = _web_or_error(model)
    try:
        result, rows = _search(model, web, locks, max_ee)
    except EcoboxError as error:
        is_unsolvable = isinstance(web, EcoboxError) and not locks.locked
        raise (web if is_unsolvable else error.in_file(origin.label)) from None  # type: ignore[misc]
    return _result(result, model, origin, sum(row[6] ** 2 for row in rows if row[1] != "ee"), rows)


def _search(
    model: Model, web: FoodWeb | EcoboxError, locks: Locks, max_ee: float
) -> tuple[Model, list[_Row]]:
    """The ordinary balance has the last word. A web that magnifies rounding gets a wider margin."""
    plain, state = _start(model, web)
    for margin in _MARGINS:
        problem = RepairProblem(plain, state, locks, max_ee, margin)
        for name, is_held in zip(model.groups, problem.ee_is_held, strict=True):
            if is_held and (model.groups[name].ee or 0) > max_ee and locks.hold(name, "ee"):
                raise EcoboxError(
                    Problem("its EE is locked, and is above the ceiling.", name_part("group", name))
                )
        found = nearest(problem)
        if not found.is_feasible:
            raise EcoboxError(*_impossible(problem, found))
        result = _web_or_error(repaired(model, problem, found))
        if isinstance(result, EcoboxError):
            raise result
        if _meets(result, max_ee):
            return _without_stale_ee(result), list(_changes(problem, found))
    raise EcoboxError("no balanced model was found nearby; `ecobox check` says what is wrong.")


def _result(model: Model, before: Model, origin: Origin, cost: float, rows: list[_Row]) -> Repair:
    model = model.model_copy()
    set_origin(model, replace(origin, notes=(), before=before))
    changes = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    changes = changes.sort_values("deviations", key=abs, ascending=False, ignore_index=True)
    return Repair(model, cost, changes)


def _web_or_error(model: Model) -> FoodWeb | EcoboxError:
    try:
        with collect_warnings():
            return balance(model)
    except EcoboxError as error:
        return error


def _meets(web: FoodWeb, max_ee: float) -> bool:
    return web.is_balanced and not (get_solved(web).state.ee > max_ee + ROUNDING).any()


def _start(model: Model, web: FoodWeb | EcoboxError) -> tuple[Model, SteadyState]:
    """A Q/B that was solved from the prey becomes an input, as those prey are about to change."""
    if isinstance(web, EcoboxError) and find_missing_inputs(
        model.groups, model.fleets, model.stanzas
    ):
        raise web
    plain = to_ecopath_inputs(model)
    state = get_solved(web).state if isinstance(web, FoodWeb) else _guess(plain)
    groups = {
        name: group.replace(qb=qb) if qb_is_solved(model, name) else group
        for (name, group), qb in zip(plain.groups.items(), state.qb.tolist(), strict=True)
    }
    return plain.model_copy(update={"groups": groups}), state


def _guess(model: Model) -> SteadyState:
    """For a model whose unknowns have no positive solution yet. Any start will do."""
    typical = float(np.median([g.stated_biomass or 1 for g in model.groups.values()]))
    groups = dict(model.groups)
    for name, group in groups.items():
        guesses: dict[str, float | None] = {}
        if group.kind != "detritus" and group.ee is not None:
            guesses |= {"biomass": typical, "ee": None} if group.stated_biomass is None else {}
            guesses |= {"pb": 1, "ee": None} if group.stated_pb is None else {}
        if qb_is_solved(model, name):
            guesses["qb"] = (group.pb or 1) / _TYPICAL_PQ
        groups[name] = group.replace(**guesses)
    return solve_steady_state(model.model_copy(update={"groups": groups}), [])


def _without_stale_ee(web: FoodWeb) -> Model:
    """An EE entered beside B and P/B goes if it no longer holds."""
    model = web.model
    groups = dict(model.groups)
    for (name, group), ee in zip(model.groups.items(), get_solved(web).state.ee, strict=True):
        if group.ee is not None and abs(group.ee - ee) > 0.001:
            groups[name] = group.replace(ee=None)
    return model.replace(groups=groups)


def _limit_name(problem: RepairProblem, limit: int) -> str:
    name = quote(problem.state.inputs.names[limit % problem.count])
    if problem.is_equality[limit]:
        return f"so that {name} needs less of its prey"
    return f"for the {'EE' if limit < problem.count else 'respiration'} of {name}"


def _changes(problem: RepairProblem, found: Found) -> Iterator[_Row]:
    state, changes = problem.state, found.evaluation.changes
    before = np.concatenate([*(getattr(state, key) for key in KEYS), problem.shares])
    # The reason for a change is the limit that pulls hardest its way.
    pull, reason = np.full(len(changes), 1e-9), np.full(len(changes), -1)
    for limit in np.flatnonzero(found.prices):
        alone = found.prices * (np.arange(len(found.prices)) == limit)
        force = -np.sign(changes) * found.evaluation.gradient(0 * changes, alone)[0]
        pull, reason = np.maximum(pull, force), np.where(force > pull, limit, reason)
    for i in np.flatnonzero(problem.is_input & problem.moves & (np.abs(changes) >= UNCHANGED)):
        why = _limit_name(problem, reason[i]) if reason[i] >= 0 else "so that the diet sums to 1"
        factor, deviations = float(np.exp(changes[i])), float(changes[i] / problem.sd[i])
        yield (
            *problem.labels[i],
            before[i],
            before[i] * factor,
            factor - 1,
            deviations,
            abs(deviations) > 2,
            why,
        )
    for (name, group), is_held, ee in zip(
        problem.model.groups.items(), problem.ee_is_held, problem.highest_ee, strict=True
    ):
        if is_held and group.ee is not None and group.ee > ee:
            yield (
                name,
                "ee",
                "",
                group.ee,
                ee,
                ee / group.ee - 1,
                np.nan,
                False,
                "it was above the ceiling",
            )


def _impossible(problem: RepairProblem, found: Found) -> Iterator[Problem]:
    """The limits that are still broken, each with the locks that bear on it most."""
    is_broken = found.misses > found.misses.max() / 100
    # The search breaks other limits too, in trying to meet those that cannot be met.
    from_the_start = (
        is_broken & ~problem.is_equality & (problem.evaluate(0 * found.point).limits > 0)
    )
    broken = np.flatnonzero(from_the_start if from_the_start.any() else is_broken)
    for limit in sorted(broken, key=lambda limit: -found.misses[limit])[:10]:
        alone = np.eye(1, len(found.misses), int(limit))[0]
        bearing = np.abs(found.evaluation.gradient(0 * found.point, alone)[1]) * problem.is_locked
        locks = [
            problem.labels[i] for i in np.argsort(-bearing)[:8] if bearing[i] > 0.02 * bearing.max()
        ]
        named = join_words(
            dict.fromkeys(f"the {key_title(key)} of {quote(name)}" for name, key, _ in locks)
        )
        fault = (
            "its EE cannot be met" if limit < problem.count else "its respiration stays negative"
        )
        cause = (
            f"with {named} locked. Unlock one, or raise a cv or pedigree of 0"
            if locks
            else "by any change within a million-fold"
        )
        yield Problem(
            f"{fault} {cause}.",
            name_part("group", problem.state.inputs.names[limit % problem.count]),
        )
