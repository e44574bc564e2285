"""A steady state as pandas tables."""

import numpy as np
import pandas as pd

from ecobox.arrays import Flags, Floats, ratio
from ecobox.massbalance.ecopath import SteadyState, omnivory
from ecobox.model import Model


def _frame(names: list[str], index: str = "group", **columns: Floats) -> pd.DataFrame:
    # Adding 0.0 turns -0.0 into 0.0.
    numbers = np.column_stack(list(columns.values())) + 0.0
    return pd.DataFrame(numbers, pd.Index(names, name=index), list(columns))


def _names(state: SteadyState, which: Flags) -> list[str]:
    return [state.inputs.names[i] for i in np.flatnonzero(which)]


def groups(model: Model, state: SteadyState) -> pd.DataFrame:
    inputs = state.inputs
    habitat = np.array([group.habitat_fraction for group in model.groups.values()])
    # As in EwE, a pool's omnivory is that of what flows into it.
    sources = inputs.diet.copy()
    sources[:, inputs.detritus] = ratio(state.detritus.from_groups, state.detritus.inflow)
    waste = state.other_deaths + state.unassimilated
    waste[inputs.detritus] = state.detritus.from_groups[inputs.detritus].sum(axis=1)
    frame = _frame(
        inputs.names,
        trophic_level=state.trophic_level,
        biomass=state.biomass,
        pb=state.pb,
        qb=state.qb,
        ee=state.ee,
        pq=np.where(state.consumption > 0, ratio(state.pb, state.qb), np.nan),
        omnivory=omnivory(sources, state.trophic_level),
        production=state.production,
        consumption=state.consumption,
        respiration=state.respiration,
        excretion=state.excretion,
        unassimilated_food=state.unassimilated,
        predation=state.predation,
        catch=state.catch,
        accumulation=state.accumulation,
        net_emigration=state.emigration - state.immigration,
        other_deaths=state.other_deaths,
        flow_to_detritus=waste,
        habitat_fraction=habitat,
        biomass_in_habitat=state.biomass / habitat,
    )
    frame.insert(0, "kind", [group.kind for group in model.groups.values()])
    return frame


def mortality(state: SteadyState) -> pd.DataFrame:
    living = state.inputs.living
    flows = {
        "fishing": state.catch,
        "predation": state.predation,
        "other": state.other_deaths,
        "accumulation": state.accumulation,
        "net_emigration": state.emigration - state.immigration,
    }
    rates = {key: flow[living] / state.biomass[living] for key, flow in flows.items()}
    return _frame(_names(state, living), "group", pb=state.pb[living], **rates)


def _rates_by_cause(state: SteadyState, flows: Floats, causes: "pd.Index[str]") -> pd.DataFrame:
    living = state.inputs.living
    rates = flows[living] / state.biomass[living, None]
    return pd.DataFrame(rates, pd.Index(_names(state, living), name="group"), causes)


def fishing_mortality(state: SteadyState) -> pd.DataFrame:
    fishery = state.inputs.fishery
    return _rates_by_cause(state, fishery.catch.T, pd.Index(fishery.names, name="fleet"))


def predation_mortality(state: SteadyState) -> pd.DataFrame:
    eats = state.inputs.eats
    predators = pd.Index(_names(state, eats), name="predator")
    return _rates_by_cause(state, state.eaten[:, eats], predators)


def detritus(state: SteadyState) -> pd.DataFrame:
    inputs, pools = state.inputs, state.detritus
    between_pools = pools.from_groups[inputs.detritus]
    return _frame(
        _names(state, ~inputs.living),
        from_groups=pools.from_groups[inputs.living].sum(axis=0),
        from_discards=pools.from_fleets.sum(axis=0),
        from_pools=between_pools.sum(axis=0),
        imported=inputs.detritus_import[inputs.detritus],
        inflow=pools.inflow,
        eaten=state.predation[inputs.detritus],
        catch=state.catch[inputs.detritus],
        to_pools=between_pools.sum(axis=1),
        accumulation=pools.accumulation,
        export=pools.export,
        ee=pools.ee,
    )


def fleets(state: SteadyState) -> pd.DataFrame:
    fishery = state.inputs.fishery
    catch = fishery.catch.sum(axis=1)
    priced = fishery.prices.any(axis=1)
    value = np.where(priced, (fishery.landings * fishery.prices).sum(axis=1), np.nan)
    return _frame(
        fishery.names,
        "fleet",
        landings=fishery.landings.sum(axis=1),
        discards=fishery.discards.sum(axis=1),
        catch=catch,
        trophic_level_of_catch=ratio(fishery.catch @ state.trophic_level, catch, np.nan),
        value=value,
        cost=value * fishery.cost_share,
        profit=value * (1 - fishery.cost_share),
    )


def flows(state: SteadyState) -> pd.DataFrame:
    inputs, fishery = state.inputs, state.inputs.fishery
    pools = _names(state, ~inputs.living)
    parts = []
    for kind, matrix, sources, targets in (
        ("predation", state.eaten, inputs.names, inputs.names),
        ("catch", fishery.catch.T, inputs.names, fishery.names),
        ("detritus", state.detritus.from_groups, inputs.names, pools),
        ("discards", state.detritus.from_fleets, fishery.names, pools),
    ):
        rows, columns = np.nonzero(matrix)
        part = {
            "source": pd.array([sources[i] for i in rows], dtype="str"),
            "target": pd.array([targets[j] for j in columns], dtype="str"),
            "kind": kind,
            "flow": matrix[rows, columns],
        }
        parts.append(pd.DataFrame(part))
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
