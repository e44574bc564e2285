"""Trophic levels and omnivory."""

import numpy as np

from ecobox.arrays import Floats, ratio, reachable
from ecobox.errors import EcoboxError
from ecobox.massbalance.ecopath.inputs import Inputs
from ecobox.text import list_names


def trophic_levels(inputs: Inputs, convention: str) -> Floats:
    """Solve each group's trophic level, by the `convention` "ewe" or "rpath"."""
    weights = _rpath_weights(inputs) if convention == "rpath" else _ewe_weights(inputs)
    base = (inputs.producer_share > 0) | ~weights.any(axis=0)
    cut_off = ~reachable(base, weights > 0)
    levels: np.ndarray = np.ones(len(weights))
    if not cut_off.any():
        try:
            levels = np.linalg.solve(np.eye(len(weights)) - weights.T, levels)
        except np.linalg.LinAlgError:
            levels = np.where(base, 1.0, np.nan)
        cut_off = ~((levels > 1 - 1e-6) & (levels < 1e6))
    if cut_off.any():
        names = list_names(inputs.names[i] for i in np.flatnonzero(cut_off))
        raise EcoboxError(
            f"the trophic level of {names} cannot be solved: the diets lead only to a loop of "
            "groups that eat themselves or each other, and never to a producer or detritus. Add "
            "another prey to a diet in that loop."
        )
    return np.where(weights.any(axis=0), levels, 1.0)


def _ewe_weights(inputs: Inputs) -> Floats:
    """Weight the prey as EwE does: imports have the mean trophic level of the other prey.

    Cannibalism is never rescaled.
    """
    local = ratio(np.ones(len(inputs.diet)), inputs.diet.sum(axis=0))
    weights = inputs.diet * np.where(inputs.producer_share > 0, 1 - inputs.producer_share, local)
    np.fill_diagonal(weights, inputs.diet.diagonal())
    return weights


def _rpath_weights(inputs: Inputs) -> Floats:
    # An Rpath mixotroph's primary production is held in its diet_import, and is not food.
    imported = np.maximum(inputs.diet_import - inputs.producer_share, 0)
    return ratio(inputs.diet, 1 - imported)


def omnivory(diet: Floats, levels: Floats) -> Floats:
    """Compute the omnivory index: the variance of the prey's trophic levels, without imports."""
    mean = levels @ diet
    return np.asarray((diet * (levels[:, None] - mean) ** 2).sum(axis=0))
