"""Whether a solved web is in balance, and where it is not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.massbalance.ecopath import SteadyState
from ecobox.model import Model, stanza_names
from ecobox.text import rounded, rounded_above_one

# Only the rounding of the arithmetic is forgiven.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Imbalance:
    group: str
    cause: str


def imbalances(model: Model, state: SteadyState) -> list[Imbalance]:
    """The worst first."""
    return [*find_ee_above_one(model, state), *find_negative_respiration(model, state)]


def find_ee_above_one(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    inputs = state.inputs
    inflow = dict(zip(inputs.detritus.tolist(), state.detritus.inflow, strict=True))
    over = np.flatnonzero(state.ee > 1 + ROUNDING).tolist()
    for i in sorted(over, key=lambda i: -state.ee[i]):
        supply = state.production[i] if inputs.living[i] else inflow[i]
        source = "it produces" if inputs.living[i] else "it receives"
        excess = rounded(supply * (state.ee[i] - 1))
        flows = (
            f"{source} {rounded(supply)} {model.unit} a year, and {excess} more than that is used"
        )
        yield Imbalance(inputs.names[i], f"EE is {rounded_above_one(state.ee[i])}, as {flows}.")


def find_negative_respiration(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    # A stage's P/B is its mortality, not its growth, so EwE does not hold it to this either.
    stages = stanza_names(model.stanzas)
    margin = -ROUNDING * state.consumption
    losses = np.minimum(state.respiration + state.excretion, state.unassimilated)
    for i in np.flatnonzero(losses < margin):
        if state.inputs.names[i] not in stages:
            assimilated = state.consumption[i] - max(state.unassimilated[i], 0)
            what = "respiration" if state.respiration[i] < 0 else "excretion"
            yield Imbalance(
                state.inputs.names[i],
                f"{what} is negative, as it produces {rounded(state.production[i], 4)} a year "
                f"from {rounded(assimilated, 4)} of assimilated food.",
            )


def find_stanza_deficits(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    """One stage's P/B is its mortality, but all of them together must produce what dies."""
    for name, species in model.stanzas.items():
        stages = [state.inputs.position[stage] for stage in species.stages]
        if (state.respiration + state.excretion)[stages].sum() < 0:
            yield Imbalance(name, "together its stages produce more than they assimilate.")
