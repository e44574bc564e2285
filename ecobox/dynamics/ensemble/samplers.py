"""Two ways to sample the deviates from a normal distribution, given that the model must balance."""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Floats
from ecobox.dynamics.ensemble.uncertain_inputs import UncertainInputs

# Each chunk has its own seed, so no result depends on how the work is shared among workers.
CHAINS, CHAIN_LENGTH = 25, 10
CHUNK_SIZE = CHAINS * CHAIN_LENGTH
_BURN_IN_SWEEPS, _SWEEPS_PER_SAMPLE = 40, 4
_TRIED_AT_ONCE = 250


@dataclass(frozen=True)
class Chunk:
    """The samples from one seed, with the number of samples or steps tried and accepted.

    `deviates` has one column for each sample: the first sample of every chain, then the second, and
    so on.
    """

    deviates: Floats
    tried: int
    accepted: int


def sample_by_rejection(
    inputs: UncertainInputs, seed: np.random.SeedSequence, max_tries: float = np.inf
) -> Chunk:
    """Draw independent samples until a chunk of them balance, or `max_tries` have been tried."""
    random, kept, tried = np.random.default_rng(seed), list[Floats](), 0
    while sum(part.shape[1] for part in kept) < CHUNK_SIZE and tried < max_tries:
        deviates = random.standard_normal((len(inputs.sd), _TRIED_AT_ONCE))
        kept.append(deviates[:, inputs.balance(inputs.to_inputs(deviates)).is_feasible])
        tried += _TRIED_AT_ONCE
    accepted = np.hstack(kept)
    return Chunk(accepted[:, :CHUNK_SIZE], tried, accepted.shape[1])


def sample_by_markov_chain(inputs: UncertainInputs, seed: np.random.SeedSequence) -> Chunk:
    """Draw a chunk by Markov chains that start at the Ecopath baseline.

    Each step changes one block of deviates, by the preconditioned Crank-Nicolson rule. That rule
    preserves a normal distribution, so a step is accepted whenever the model balances. The step
    lengths are tuned during the burn-in, and are then fixed.
    """
    random, blocks = np.random.default_rng(seed), inputs.blocks
    deviates, lengths = np.zeros((len(inputs.sd), CHAINS)), np.ones(len(blocks))
    sampled, samples, accepted, tried = inputs.to_inputs(deviates), [], 0, 0
    for sweep in range(1 - _BURN_IN_SWEEPS, _SWEEPS_PER_SAMPLE * CHAIN_LENGTH + 1):
        for b, block in enumerate(blocks):
            old, noise = deviates[block], random.standard_normal((len(block), CHAINS))
            new = np.sqrt(1 - lengths[b] ** 2) * old + lengths[b] * noise
            inputs.update_block(sampled, block, new)
            is_taken = inputs.balance(sampled).is_feasible
            deviates[block] = np.where(is_taken, new, old)
            if not is_taken.all():
                inputs.update_block(sampled, block, deviates[block])
            if sweep <= 0:
                lengths[b] = np.clip(lengths[b] * np.exp(is_taken.mean() - 0.35), 0.02, 1)
            else:
                accepted, tried = accepted + int(is_taken.sum()), tried + CHAINS
        if sweep > 0 and sweep % _SWEEPS_PER_SAMPLE == 0:
            samples.append(deviates.copy())
    return Chunk(np.hstack(samples), tried, accepted)
