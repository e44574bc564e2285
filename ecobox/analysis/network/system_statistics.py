"""The summary statistics on EwE's Statistics screen: total flows, their ratios and the pedigree."""

import math
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.massbalance import SteadyState, omnivory
from ecobox.model import Model


def ratio_or_nan(top: Any, bottom: Any) -> float:
    """Divide two numbers. The result is NaN if `bottom` is 0."""
    return float(top / bottom) if bottom else math.nan


def exports(state: SteadyState) -> Floats:
    """Return the exports. As in EwE, all discards count, and biomass accumulation does not."""
    fishery, detritus = state.inputs.fishery, state.inputs.detritus
    caught = (fishery.landings + fishery.discards).sum(axis=0)
    leaving = np.nan_to_num(caught + state.emigration - state.immigration)
    leaving[detritus] = state.detritus.export + state.catch[detritus]
    return np.asarray(leaving)


def system_statistics(model: Model, state: SteadyState) -> dict[str, float]:
    """Return each summary statistic by name."""
    inputs, fishery = state.inputs, state.inputs.fishery
    totals = {
        "consumption": state.consumption.sum(),
        "exports": exports(state).sum(),
        "respiration": np.nansum(state.respiration),
        "flow_to_detritus": state.detritus.inflow.sum(),
    }
    throughput, respiration = sum(totals.values()), totals["respiration"]
    production = np.nan_to_num(state.production) * inputs.living
    primary, catch = production @ inputs.producer_share, (fishery.landings + fishery.discards).sum()
    level_of_catch = ratio_or_nan(state.catch @ state.trophic_level, state.catch.sum())
    biomass = np.nan_to_num(state.biomass[inputs.living])
    proportions = biomass[biomass > 0] / biomass.sum()
    values = (fishery.landings * fishery.prices).sum(axis=1)
    links = np.count_nonzero(inputs.diet[:, inputs.living])
    numbers = totals | {
        "total_system_throughput": throughput,
        "production": production.sum(),
        "net_primary_production": primary,
        "net_system_production": primary - respiration,
        "primary_production_over_respiration": ratio_or_nan(primary, respiration),
        "primary_production_over_biomass": ratio_or_nan(primary, biomass.sum()),
        "biomass": biomass.sum(),
        "biomass_over_throughput": ratio_or_nan(biomass.sum(), throughput),
        "catch": catch,
        "mean_trophic_level_of_catch": level_of_catch,
        "gross_efficiency": ratio_or_nan(catch, primary),
        "value": values.sum(),
        "cost": values @ fishery.cost_share,
        "connectance": ratio_or_nan(links, _count_living(state) ** 2),
        "system_omnivory": _system_omnivory(state),
        "shannon_diversity": -proportions @ np.log(proportions),
    }
    return {key: float(number) for key, number in (numbers | _pedigree(model, state)).items()}


def _count_living(state: SteadyState) -> int:
    return int((state.inputs.living & ~state.absent).sum())


def _system_omnivory(state: SteadyState) -> float:
    """Return the consumers' mean omnivory index, weighted by the logarithm of consumption."""
    eats = state.consumption > 0
    if not eats.any():
        return 0.0
    indices = omnivory(state.inputs.diet, state.trophic_level)[eats]
    weights = np.log(state.consumption[eats] / state.consumption[eats].min())
    return float(np.average(indices, weights=weights) if weights.any() else indices.mean())


def _pedigree(model: Model, state: SteadyState) -> dict[str, float]:
    """Return the mean pedigree index of the inputs that apply to each group, and its fit, t*."""
    grades = []
    for group, catch, absent in zip(model.groups.values(), state.catch, state.absent, strict=True):
        keys = ["biomass", *["pb", "qb", "diet"] * group.feeds, *["catch"] * bool(catch)]
        if group.kind != "detritus" and not absent:
            grades += [group.pedigree_index[key] for key in keys if key in group.pedigree_index]
    index, count = ratio_or_nan(sum(grades), len(grades)), _count_living(state)
    fit = ratio_or_nan(index * math.sqrt(max(count - 2, 0)), math.sqrt(1 - index**2))
    return {"pedigree_index": index, "pedigree_fit": fit}
