"""`repair`: find the balanced model that is nearest to a given one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ecobox.analysis.repair.drafts import (
    clear_negative_diets,
    give_biomass,
    list_new_biomasses,
    trim_new_biomasses,
)
from ecobox.analysis.repair.explanations import ChangedInput, explain_failure, list_changes
from ecobox.analysis.repair.locks import Locks, read_locks
from ecobox.analysis.repair.problem import RepairProblem
from ecobox.analysis.repair.repaired_model import apply_changes
from ecobox.analysis.repair.solver import solve_repair
from ecobox.errors import EcoboxError, Problem, collect_warnings, warn
from ecobox.massbalance import (
    ROUNDING,
    FoodWeb,
    SteadyState,
    balance,
    find_order_fault,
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
    is_qb_solved,
    name_part,
    set_origin,
    to_ecopath_inputs,
)
from ecobox.text import rounded

_TYPICAL_PQ = 0.2
_MARGINS = (2e-6, 1e-4, 3e-3)


@dataclass(frozen=True)
class Repair:
    """A balanced model and the changes that led to it, as returned by `repair`.

    Attributes
    ----------
    model : Model
        The repaired model.
    cost : float
        The sum of the squares of ``changes["deviations"]``. It is 0 if nothing changed.
    changes : pandas.DataFrame
        One numbered row for each input that changed, the least likely change first. The columns
        are:

        - ``group``: the functional group.
        - ``input``: "biomass", "pb", "qb", "catch", "diet" or "ee".
        - ``prey``: for a diet proportion, the prey or "Import". Otherwise it is empty.
        - ``before``, ``after``: the values, in the unit of the input (t/km² for biomass, per year
          for P/B and Q/B, and t/km²/year for catch).
        - ``change``: the relative change, so that 0.1 is a rise of 10%.
        - ``deviations``: ln(after/before), in standard deviations of the input. It is NaN for an
          entered EE that was lowered to `max_ee`, a negative diet proportion that was removed, and
          a biomass that was 0. The ``change`` of such a biomass is NaN too.
        - ``is_beyond``: whether the change is beyond the input's range of 2 standard deviations.
        - ``reason``: why the input had to change.

    Examples
    --------
    >>> result = ecobox.repair(ecobox.load(ecobox.example_path("bay")), max_ee=0.8)
    >>> list(result.changes.columns[:5])
    ['group', 'input', 'prey', 'before', 'after']
    >>> ecobox.balance(result.model).is_balanced
    True
    """

    model: Model
    cost: float
    changes: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        return self.changes.to_html(max_rows=30, float_format=lambda x: rounded(x, 4))


def repair(
    model: Model | FoodWeb,
    *,
    max_ee: float = 1,
    lock: Iterable[str] = (),
    unlock: Iterable[str] = (),
) -> Repair:
    """Balance a model by making the most likely change to its biomasses, P/B, Q/B and diets.

    Parameters
    ----------
    model : Model or FoodWeb
        The model, which is not changed. For a food web, its model is repaired.
    max_ee : float, default 1
        The highest ecotrophic efficiency (EE) allowed for any group, including detritus. It must
        be above 0 and at most 1. An entered EE above it is lowered to it.
    lock : iterable of str, optional
        The inputs that must not change. Each is an input of all groups ("biomass", "pb", "qb",
        "diet", "catch"), a whole group ("Cod"), one input ("Cod:biomass") or one diet proportion
        ("Cod:diet:Sprat"). "z" and "m" lock P/B, "f" locks P/B and biomass, "pq" locks P/B and
        Q/B, and "ee" locks an entered EE.
    unlock : iterable of str, optional
        Exceptions to `lock`, in the same form. Where both apply, the narrower one decides. Catches
        are locked unless they are named here.

    Returns
    -------
    Repair
        The repaired ``model``, the table of ``changes`` and their ``cost``. A model that is already
        balanced, with no EE above `max_ee` and no negative diet proportion, is returned
        unchanged.

    Raises
    ------
    EcoboxError
        If a lock is not understood, if the model lacks inputs, or if no balanced model is found.
        If locks prevent the repair, the error names them.

    Warns
    -----
    InputWarning
        If a box model needs repair. The result is then an Ecopath model. Also if the order of the
        detritus groups changes the balance, since another order may need no repair.

    See Also
    --------
    check : List what is wrong, with remedies that change one input.

    Notes
    -----
    The repair minimises::

        cost = Σ (ln(after / before) / σ)²,   where σ² = ln(1 + cv²)

    Each EE stays at or below `max_ee`, respiration is not negative (except in a stanza, as in
    EwE), each diet sums to 1, and no feeding link appears or vanishes. What the model leaves
    unknown is solved as before, at no cost.

    Two faults of a draft are also corrected at no cost. A negative diet proportion is removed,
    whatever the locks, and the rest of that diet is scaled to keep its sum. A group with a biomass
    of 0 that is eaten or caught gets the lowest biomass that supplies this, at its entered EE or
    else at `max_ee`.

    The cv is that of the number itself, or else half of its range in the group's pedigree, or else
    half of a default range: ±50% for biomass, ±30% for P/B, Q/B and catch, and ±60% for diet
    proportions. A cv or a range of 0 locks the input.

    The result is the most likely balanced model, which need not be the true one. A change far
    beyond its range points to a mistake in the data. Only the balance is enforced, so P/Q can
    become implausibly high. When diets are free to change, the result is a local optimum.

    Examples
    --------
    The cod eat twice what the algae produce. Only the biomass of the algae may change:

    >>> cod = {"biomass": 2, "pb": 1, "qb": 10, "diet": {"Algae": 1}}
    >>> algae = {"kind": "producer", "biomass": 1, "pb": 10}
    >>> model = ecobox.Model(groups={"Cod": cod, "Algae": algae})
    >>> result = ecobox.repair(model, lock=["Cod", "pb"])
    >>> result.changes[["group", "input", "before", "after"]].round(2)
       group    input  before  after
    0  Algae  biomass     1.0    2.0
    """
    model = model.model if isinstance(model, FoodWeb) else model
    if not isinstance(model, Model):
        raise EcoboxError("repair() takes a Model or a FoodWeb. ecobox.load(path) reads a model.")
    if not (is_number(max_ee) and 0 < max_ee <= 1):
        raise EcoboxError(f"the highest EE is {max_ee!r}. Give a number above 0 and at most 1.")
    locks, origin = read_locks(model, lock, unlock), get_origin(model)
    cleared, rows = clear_negative_diets(model)
    web = _try_balance(cleared)
    if isinstance(web, FoodWeb) and _is_balanced(web, max_ee):
        return _build_result(cleared, model, origin, rows)
    if isinstance(web, FoodWeb) and (fault := find_order_fault(model, get_solved(web).state)):
        warn(str(Problem(f"{fault.cause} {fault.remedy}", file=origin.label)))
    if model.method == "box":
        warn("the box model is converted to an Ecopath model with the same flows, and repaired.")
        model, origin = to_ecopath(model), replace(origin, toml="")
        cleared, web = model, _try_balance(model)
    try:
        repaired, changed = _repair_draft(cleared, web, locks, max_ee)
    except EcoboxError as error:
        if isinstance(web, EcoboxError) and not locks.locked:
            raise web from None  # why the model cannot be solved is the more useful error
        raise error.in_file(origin.label) from None
    return _build_result(repaired, model, origin, rows + changed)


def _repair_draft(
    model: Model, web: FoodWeb | EcoboxError, locks: Locks, max_ee: float
) -> tuple[Model, list[ChangedInput]]:
    """Give a biomass to each absent group that needs one, and then balance the rest."""
    filled, was_absent = give_biomass(model, _prepare_start(model, web)[0], locks, max_ee)
    if not was_absent:
        return _find_balanced_model(model, web, locks, max_ee, {})
    web, rows = _try_balance(filled), list[ChangedInput]()
    if not (isinstance(web, FoodWeb) and _is_balanced(web, max_ee)):
        filled, rows = _find_balanced_model(filled, web, locks, max_ee, was_absent)
        # A biomass that costs nothing can end higher than it needs to be.
        web = _try_balance(trim_new_biomasses(filled, model, was_absent, max_ee))
        if isinstance(web, FoodWeb) and _is_balanced(web, max_ee):
            filled = web.model
    rows = [row for row in rows if not (row.input == "biomass" and row.group in was_absent)]
    return filled, [*list_new_biomasses(filled, was_absent), *rows]


def _find_balanced_model(
    model: Model,
    web: FoodWeb | EcoboxError,
    locks: Locks,
    max_ee: float,
    was_absent: Mapping[str, float],
) -> tuple[Model, list[ChangedInput]]:
    """Solve the repair, and confirm the result with `balance`.

    A food web that magnifies the rounding of the new inputs is solved again with a wider margin.
    """
    inputs, state = _prepare_start(model, web)
    for margin in _MARGINS:
        problem = RepairProblem(inputs, state, locks, max_ee, margin, was_absent)
        for name, is_fixed in zip(model.groups, problem.has_fixed_ee, strict=True):
            if is_fixed and (model.groups[name].ee or 0) > max_ee and locks.is_locked(name, "ee"):
                text = "EE is locked, but is above the highest EE allowed. Unlock it, or lower it."
                raise EcoboxError(Problem(text, name_part("group", name)))
        solution = solve_repair(problem)
        if not solution.is_feasible:
            raise EcoboxError(*explain_failure(problem, solution))
        repaired = apply_changes(model, problem, solution)
        with collect_warnings():
            result = balance(repaired)
        if _is_balanced(result, max_ee):
            return _drop_outdated_ee(result), list(list_changes(problem, solution))
    raise EcoboxError("no balanced model was found. Run `ecobox check` to see what is wrong.")


def _build_result(model: Model, before: Model, origin: Origin, rows: list[ChangedInput]) -> Repair:
    model = model.model_copy()
    set_origin(model, replace(origin, notes=(), before=before))
    types = ChangedInput.__annotations__
    changes = pd.DataFrame(rows, columns=list(types)).astype(types)
    changes = changes.sort_values("deviations", key=abs, ascending=False, ignore_index=True)
    return Repair(model, float((changes["deviations"] ** 2).sum()), changes)


def _try_balance(model: Model) -> FoodWeb | EcoboxError:
    """Balance the model without warnings. If it cannot be solved, return the error."""
    try:
        with collect_warnings():
            return balance(model)
    except EcoboxError as error:
        return error


def _is_balanced(web: FoodWeb, max_ee: float) -> bool:
    state = get_solved(web).state
    return web.is_balanced and not (state.ee[~state.absent] > max_ee + ROUNDING).any()


def _prepare_start(model: Model, web: FoodWeb | EcoboxError) -> tuple[Model, SteadyState]:
    """Return the model in terms of B, P/B and fleets, and the state to start the search from.

    A Q/B that was solved from the prey becomes an input, because those prey are about to change.
    """
    if isinstance(web, EcoboxError) and find_missing_inputs(
        model.groups, model.fleets, model.stanzas
    ):
        raise web
    inputs = to_ecopath_inputs(model)
    state = get_solved(web).state if isinstance(web, FoodWeb) else _guess_state(inputs)
    groups = {
        name: group.replace(qb=qb) if is_qb_solved(model, name) else group
        for (name, group), qb in zip(inputs.groups.items(), state.qb.tolist(), strict=True)
    }
    return inputs.model_copy(update={"groups": groups}), state


def _guess_state(model: Model) -> SteadyState:
    """Guess the unknowns of a model that has no positive solution. Any start will do."""
    typical = float(np.median([g.stated_biomass or 1 for g in model.groups.values()]))
    groups = dict(model.groups)
    for name, group in groups.items():
        guesses: dict[str, float | None] = {}
        if group.kind != "detritus" and group.ee is not None:
            guesses |= {"biomass": typical, "ee": None} if group.stated_biomass is None else {}
            guesses |= {"pb": 1, "ee": None} if group.stated_pb is None else {}
        if is_qb_solved(model, name):
            guesses["qb"] = (group.pb or 1) / _TYPICAL_PQ
        groups[name] = group.replace(**guesses)
    return solve_steady_state(model.model_copy(update={"groups": groups}), [])


def _drop_outdated_ee(web: FoodWeb) -> Model:
    """Remove each EE that was entered together with B and P/B, and no longer agrees with them."""
    groups = dict(web.model.groups)
    state = get_solved(web).state
    for (name, group), ee, absent in zip(
        web.model.groups.items(), state.ee, state.absent, strict=True
    ):
        if group.ee is not None and not absent and abs(group.ee - ee) > 0.001:
            groups[name] = group.replace(ee=None)
    return web.model.replace(groups=groups)
