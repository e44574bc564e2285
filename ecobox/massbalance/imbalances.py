"""Find the groups that are out of balance, and say why."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.massbalance.ecopath import SteadyState
from ecobox.model import Model, stanza_names
from ecobox.text import join_words, rounded

# An imbalance smaller than this is only the rounding error of the arithmetic.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Imbalance:
    """A group that fails a check, and a sentence that gives the numbers."""

    group: str
    cause: str


def find_imbalances(model: Model, state: SteadyState) -> list[Imbalance]:
    """List each EE above 1, the highest first, and then each negative respiration."""
    return [*find_ee_above_one(model, state), *find_negative_respiration(model, state)]


def find_ee_above_one(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    """Yield the groups whose EE is above 1, the highest first. An absent group's is infinite."""
    inputs, unit = state.inputs, f"{model.unit}/year"
    inflow = dict(zip(inputs.detritus.tolist(), state.detritus.inflow, strict=True))
    for i in sorted(np.flatnonzero(state.ee > 1 + ROUNDING).tolist(), key=lambda i: -state.ee[i]):
        if state.absent[i]:
            use = _describe_use(state, i, f"{rounded(-state.other_deaths[i])} {unit}")
            yield Imbalance(inputs.names[i], f"{use}, but the group's biomass is 0.")
            continue
        supply = inflow.get(i, state.production[i])
        used, supplied = _format_apart(supply * state.ee[i], supply)
        if inputs.living[i]:
            flows = f"{_describe_use(state, i, f'{used} {unit}')}, but the group produces only"
        else:
            flows = f"consumers eat {used} {unit}, but the group receives only"
        ee = _format_apart(state.ee[i], 1)[0]
        yield Imbalance(inputs.names[i], f"EE is {ee}: {flows} {supplied}.")


def _describe_use(state: SteadyState, group: int, amount: str) -> str:
    """Say what uses the `amount` of a living group's production. The amount is net of any gains."""
    uses = {"predators": state.predation, "fleets": state.catch}
    uses |= {"biomass accumulation": state.accumulation, "emigration": state.emigration}
    gains = {"immigration": state.immigration, "the decline in biomass": -state.accumulation}
    users, offsets = ([name for name in flows if flows[name][group] > 0] for flows in (uses, gains))
    verb = "takes" if users in (["biomass accumulation"], ["emigration"]) else "take"
    net = f" (after subtracting {join_words(offsets)})" if offsets else ""
    return f"{join_words(users)} {verb} {amount}{net}"


def _format_apart(*numbers: float) -> list[str]:
    """Format positive numbers to 3 significant digits, or to as many as show that they differ."""
    for digits in range(3, 13):
        texts = [
            f"{x:#.{digits}g}".rstrip(".") if 1e-4 < x < 10 ** (digits - 1) else rounded(x, digits)
            for x in numbers
        ]
        if len(set(texts)) == len(texts):
            break
    return texts


def find_negative_respiration(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    """Yield the groups that produce more than they assimilate.

    Stanzas are left out, as in EwE, because a stanza's P/B is its mortality and not its growth.
    """
    stanzas = stanza_names(model.stanzas)
    losses = np.minimum(state.respiration + state.excretion, state.unassimilated)
    for i in np.flatnonzero(losses < -ROUNDING * state.consumption):
        if state.inputs.names[i] not in stanzas:
            assimilated = state.consumption[i] - max(state.unassimilated[i], 0)
            loss = "respiration" if state.respiration[i] < 0 else "excretion"
            yield Imbalance(
                state.inputs.names[i],
                f"{loss} is negative: the group produces {rounded(state.production[i], 4)} "
                f"{model.unit}/year, but assimilates only {rounded(assimilated, 4)}.",
            )


def find_stanza_deficits(model: Model, state: SteadyState) -> Iterator[Imbalance]:
    """Yield the multi-stanza groups that produce more than they assimilate, over all stanzas."""
    for name, stanzas in model.stanzas.items():
        members = [state.inputs.position[stanza] for stanza in stanzas.stages]
        if (state.respiration + state.excretion)[members].sum() < 0:
            yield Imbalance(name, "together, the stanzas produce more than they assimilate.")
