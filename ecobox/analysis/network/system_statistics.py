"""EwE's summary statistics."""

import math
from typing import Any

import numpy as np

from ecobox.arrays import Floats
from ecobox.massbalance import SteadyState, omnivory
from ecobox.model import Model


def over(top: Any, bottom: Any) -> float:
    return float(top / bottom) if bottom else math.nan


def exports(state: SteadyState) -> Floats:
    """Of each group. As in EwE, all discards count, and accumulation does not."""
    fishery = state.inputs.fishery
    leaving = (
        (fishery.landings + fishery.discards).sum(axis=0) + state.emigration - state.immigration
    )
    leaving = np.nan_to_num(leaving)
    leaving[state.inputs.detritus] = state.detritus.export + state.catch[state.inputs.detritus]
    return np.asarray(leaving)


def summary(model: Model, state: SteadyState) -> dict[str, float]:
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
    biomass = np.nan_to_num(state.biomass[inputs.living])
    shares, values = (
        biomass[biomass > 0] / biomass.sum(),
        (fishery.landings * fishery.prices).sum(axis=1),
    )
    links = np.count_nonzero(inputs.diet[:, inputs.living])
    numbers = totals | {
        "total_system_throughput": throughput,
        "production": production.sum(),
        "net_primary_production": primary,
        "net_system_production": primary - respiration,
        "primary_production_over_respiration": over(primary, respiration),
        "primary_production_over_biomass": over(primary, biomass.sum()),
        "biomass": biomass.sum(),
        "biomass_over_throughput": over(biomass.sum(), throughput),
        "catch": catch,
        "mean_trophic_level_of_catch": over(state.catch @ state.trophic_level, state.catch.sum()),
        "gross_efficiency": over(catch, primary),
        "value": values.sum(),
        "cost": values @ fishery.cost_share,
        "connectance": over(links, int(inputs.living.sum()) ** 2),
        "system_omnivory": _system_omnivory(state),
        "shannon_diversity": -shares @ np.log(shares),
    }
    return {key: float(number) for key, number in (numbers | _pedigree(model, state)).items()}


def _system_omnivory(state: SteadyState) -> float:
    eats = state.consumption > 0
    if not eats.any():
        return 0.0
    spread = omnivory(state.inputs.diet, state.trophic_level)[eats]
    weights = np.log(state.consumption[eats] / state.consumption[eats].min())
    return float(np.average(spread, weights=weights) if weights.any() else spread.mean())


def _pedigree(model: Model, state: SteadyState) -> dict[str, float]:
    """The mean over the graded inputs that apply to each group."""
    grades = []
    for group, catch in zip(model.groups.values(), state.catch, strict=True):
        keys = ["biomass", *["pb", "qb", "diet"] * group.feeds, *["catch"] * bool(catch)]
        if group.kind != "detritus":
            grades += [group.pedigree_index[key] for key in keys if key in group.pedigree_index]
    index, count = over(sum(grades), len(grades)), int(state.inputs.living.sum())
    fit = over(index * math.sqrt(max(count - 2, 0)), math.sqrt(1 - index**2))
    return {"pedigree_index": index, "pedigree_fit": fit}
