"""Find out whether the order of the detritus groups changes the balance.

Detritus is passed on in one sweep, as in EwE. What reaches a group after its turn stays there.
"""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ecobox.arrays import Flags, Floats
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.imbalances import ROUNDING
from ecobox.model import Model
from ecobox.text import list_names, rounded


@dataclass(frozen=True)
class OrderFault:
    """Detritus that is not passed on. `group` is the detritus group that holds most of it back."""

    group: str
    cause: str
    remedy: str


def find_order_fault(model: Model, state: SteadyState) -> OrderFault | None:
    """Describe the detritus that the order of the groups holds back, if there is any."""
    inputs, budget, detritus = state.inputs, state.detritus, state.inputs.detritus
    fates = inputs.detritus_fate[detritus] * (1 - np.eye(len(detritus)))
    passed, surplus = budget.from_groups[detritus], budget.inflow - state.predation[detritus]
    held = surplus.clip(0) * fates.sum(axis=1) - passed.sum(axis=1)
    is_held = held > ROUNDING * np.abs(budget.inflow)
    if not is_held.any():
        return None
    names = np.array([inputs.names[i] for i in detritus], dtype=object)
    senders = np.tril(passed)[:, is_held].any(axis=1)
    cause = (
        f"the order of the detritus groups changes the balance. As in EwE, each passes on its "
        f"surplus once, in the order of the model. So {rounded(held[is_held].sum())} "
        f"{model.unit}/year that {list_names(names[is_held])} should pass on is not passed on, "
        f"because it arrives later, from {list_names(names[senders])}."
    )
    links = _find_used_links(fates, surplus - passed.sum(axis=0))
    return OrderFault(names[held.argmax()], cause, _suggest_order(names.tolist(), links))


def _find_used_links(fates: Floats, own_surplus: Floats) -> Flags:
    """Flag the links between detritus groups that carry something, once all is passed on."""
    surplus = own_surplus
    for _ in fates:
        surplus, before = own_surplus + surplus.clip(0) @ fates, surplus
        if (surplus == before).all():
            break
    return np.asarray((fates > 0) & (surplus > 0)[:, None])


def _suggest_order(names: list[str], links: Flags) -> str:
    sorter = TopologicalSorter[str]()
    for source, target in np.argwhere(links):
        sorter.add(names[target], names[source])
    try:
        order = list(sorter.static_order())
    except CycleError as error:
        return (
            f"No order passes everything on, because {list_names(error.args[1][1:])} send detritus "
            "to each other in a loop. To avoid this, remove one of those flows from its "
            "detritus_fate."
        )
    listed = list_names(order, "then", most=len(order))
    return f"To pass everything on, put the groups in the order {listed}."
