"""Two ways to draw deviates from their normal distribution, given that the web must balance."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.ensemble.inputs import UncertainInputs

# A chunk is drawn whole from its own seed, so no result depends on how the work is shared out.
CHAINS, DRAWS_A_CHAIN = 25, 10
CHUNK = CHAINS * DRAWS_A_CHAIN
_SWEEPS_TO_SETTLE, _SWEEPS_A_DRAW = 40, 4
_TRIED_AT_ONCE = 250


@dataclass(frozen=True)
class Chunk:
    """`deviates` has a column a draw, each round of the chains after the last."""

    deviates: Floats
    tried: int
    accepted: int


def by_rejection(
    inputs: UncertainInputs, seed: np.random.SeedSequence, most: float = np.inf
) -> Chunk:
    random, kept, tried = np.random.default_rng(seed), list[Floats](), 0
    while sum(part.shape[1] for part in kept) < CHUNK and tried < most:
        deviates = random.standard_normal((len(inputs.sd), _TRIED_AT_ONCE))
        kept.append(deviates[:, inputs.balance(inputs.drawn(deviates)).is_feasible])
        tried += _TRIED_AT_ONCE
    accepted = np.hstack(kept)
    return Chunk(accepted[:, :CHUNK], tried, accepted.shape[1])


def by_markov_chain(inputs: UncertainInputs, seed: np.random.SeedSequence) -> Chunk:
    """From the model itself, one block at a time, by preconditioned Crank-Nicolson steps.

    Such a step leaves a normal distribution as it is, so it is taken whenever the web balances.
    Its length is tuned while the chains settle, and then fixed.
    """
    random, blocks = np.random.default_rng(seed), inputs.blocks
    deviates, lengths = np.zeros((len(inputs.sd), CHAINS)), np.ones(len(blocks))
    drawn, draws, accepted, tried = inputs.drawn(deviates), [], 0, 0
    for sweep in range(1 - _SWEEPS_TO_SETTLE, _SWEEPS_A_DRAW * DRAWS_A_CHAIN + 1):
        for b, block in enumerate(blocks):
            old, noise = deviates[block], random.standard_normal((len(block), CHAINS))
            new = np.sqrt(1 - lengths[b] ** 2) * old + lengths[b] * noise
            inputs.redraw(drawn, block, new)
            is_taken = inputs.balance(drawn).is_feasible
            deviates[block] = np.where(is_taken, new, old)
            if not is_taken.all():
                inputs.redraw(drawn, block, deviates[block])
            if sweep <= 0:
                lengths[b] = np.clip(lengths[b] * np.exp(is_taken.mean() - 0.35), 0.02, 1)
            else:
                accepted, tried = accepted + int(is_taken.sum()), tried + CHAINS
        if sweep > 0 and sweep % _SWEEPS_A_DRAW == 0:
            draws.append(deviates.copy())
    return Chunk(np.hstack(draws), tried, accepted)
