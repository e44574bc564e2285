"""The constants of the dynamics, chosen so that the balanced web is their steady state."""

from collections.abc import Iterator, Mapping

import numpy as np

from ecobox.arrays import Flags, Floats, ratio
from ecobox.dynamics.engine import (
    BIOMASS_SHARE,
    GROUP,
    GROWTH,
    INFLOW,
    LINK,
    PER_BIOMASS,
    ROWS,
    Records,
    Web,
)
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import SolvedWeb, SteadyState
from ecobox.model import PRESETS, Dynamics, stanza_names
from ecobox.text import did_you_mean, list_names, quote

# In EwE a group that turns over faster than this, a year, keeps its feeding time.
_FAST_TURNOVER = 24.0
# No quota is taken at an F above this many times the group's P/B, or this many a year if more.
_MOST_FISHING = 5.0
# At exactly 1, the last fish of a group would eat as much as all of it does now.
_LEAST_VULNERABILITY = 1 + 1e-6

Settings = Mapping[str, Floats]


def unsized(state: SteadyState) -> Flags:
    """Groups without a biomass or a turnover, which can only be held as they are."""
    return np.asarray(~(state.biomass > 0) | (state.inputs.living & np.isnan(state.pb)))


def sizes_of(state: SteadyState) -> Floats:
    return np.where(state.biomass > 0, state.biomass, 1.0)


def engine_web(solved: SolvedWeb, dynamics: Dynamics) -> Web:
    state, inputs = solved.state, solved.state.inputs
    dynamics = by_group(solved, dynamics)
    if problems := list(_unknown_names(state, dynamics)):
        raise EcoboxError(*problems)
    settings, size = _settings(state, dynamics), sizes_of(state)
    groups, table = np.zeros(len(size), GROUP), np.ones((ROWS, len(size)))
    groups["biomass"], table[PER_BIOMASS] = size, 1 / size
    known = np.where(unsized(state), 0.0, size)
    table[BIOMASS_SHARE] = known / (known.sum() or 1.0)
    groups["is_stage"][[inputs.position[name] for name in stanza_names(solved.model.stanzas)]] = (
        True
    )
    links = _links(groups, state, dynamics, settings)
    fates = _set_budgets(groups, table, state)
    _set_behaviour(groups, links, state, settings, dynamics.preset == "ewe")
    return Web(
        groups,
        links,
        links["prey"].copy(),
        links["flow"].copy(),
        inputs.detritus.astype(np.uint32),
        np.ascontiguousarray(fates.T),
        np.flatnonzero(groups["primary"]).astype(np.uint32),
        dynamics.free_nutrient_share or PRESETS[dynamics.preset]["free_nutrient_share"],
        dynamics.preset == "ewe",
        table,
        np.zeros((len(inputs.detritus), 2, len(size))),
    )


def by_group(solved: SolvedWeb, dynamics: Dynamics) -> Dynamics:
    """With the settings of a species given to each of its life stages."""
    model, groups = solved.model, dict(dynamics.groups)
    if not (species := [n for n in groups if n in model.stanzas and n not in model.groups]):
        return dynamics
    for name in species:
        shared = groups.pop(name)
        for stage in model.stanzas[name].stages:
            groups[stage] = groups[stage].over(shared) if stage in groups else shared
    return dynamics.replace(groups=groups)


def _unknown_names(state: SteadyState, dynamics: Dynamics) -> Iterator[Problem]:
    inputs = state.inputs
    for name, behaviour in dynamics.groups.items():
        if name not in inputs.position:
            hint = did_you_mean(name, inputs.names, f"The groups are {list_names(inputs.names)}.")
            yield Problem(f"{quote(name)} is not a group. {hint}", "dynamics")
        elif behaviour.prey_vulnerability:
            menu = [inputs.names[i] for i in np.flatnonzero(inputs.diet[:, inputs.position[name]])]
            for prey in (prey for prey in behaviour.prey_vulnerability if prey not in menu):
                hint = did_you_mean(prey, menu, f"It eats {list_names(menu) or 'nothing'}.")
                text = f"prey_vulnerability names {quote(prey)}, which it does not eat. {hint}"
                yield Problem(text, f"dynamics of {quote(name)}")


def _settings(state: SteadyState, dynamics: Dynamics) -> Settings:
    settings = {}
    for key, default in PRESETS[dynamics.preset].items():
        given = getattr(dynamics, key)
        settings[key] = np.full(len(state.biomass), default if given is None else given)
        for name, behaviour in dynamics.groups.items():
            if (own := getattr(behaviour, key, None)) is not None:
                settings[key][state.inputs.position[name]] = own
    return settings


def _links(groups: Records, state: SteadyState, dynamics: Dynamics, settings: Settings) -> Records:
    inputs, count = state.inputs, len(groups)
    predators, prey = np.nonzero((inputs.diet.T > 0) & (state.consumption > 0)[:, None])
    links = np.zeros(len(prey), LINK)
    links["prey"], links["appeal"] = prey, 1.0
    links["flow"] = flow = inputs.diet[prey, predators] * state.consumption[predators]
    bounds = np.searchsorted(predators, np.arange(count + 1))
    groups["first_link"], groups["end_link"] = bounds[:-1], bounds[1:]
    vulnerability = settings["vulnerability"][predators]
    for name, behaviour in dynamics.groups.items():
        j = inputs.position[name]
        for food, own in behaviour.prey_vulnerability.items():
            span = slice(bounds[j], bounds[j + 1])
            vulnerability[span][prey[span] == inputs.position[food]] = own
    links["saturation"] = 1 / np.maximum(vulnerability, _LEAST_VULNERABILITY)
    groups["link_saturation"] = 1 / np.maximum(settings["vulnerability"], _LEAST_VULNERABILITY)
    is_own = links["saturation"] != groups["link_saturation"][predators]
    groups["is_simple"] = np.bincount(predators, is_own, count) == 0

    from_prey = np.bincount(predators, flow, count).astype(float)
    groups["imported"] = np.nan_to_num(inputs.diet_import * state.consumption)
    groups["per_prey_food"] = ratio(np.ones(count), from_prey)
    groups["per_food"] = ratio(np.ones(count), from_prey + groups["imported"])
    if settings["switching_power"].any():
        # EwE weighs each prey by the rate of search for it, times its biomass to the power.
        search = flow / (1 - links["saturation"])
        appeal = search * groups["biomass"][prey] ** (settings["switching_power"][predators] - 1)
        links["preference"] = appeal / np.bincount(predators, appeal, count)[predators]
    return links


def _set_budgets(groups: Records, table: Floats, state: SteadyState) -> Floats:
    """Each group's gains and losses, per unit of its biomass. Returns the fates of its waste."""
    inputs, pools, size = state.inputs, state.inputs.detritus, groups["biomass"]
    flows = np.array([state.production, state.other_deaths, state.immigration, state.emigration])
    production, deaths, inflow, emigration = np.where(inputs.living & (flows == flows), flows, 0.0)
    from_light = np.where(groups["per_food"] > 0, inputs.producer_share, 1.0)
    # A pool passes on and exports in proportion to its size. One that lacks detritus is supplied.
    passed, export = state.detritus.from_groups[pools], state.detritus.export
    deaths[pools] = passed.sum(axis=1) + np.maximum(export, 0)
    inflow[pools] = inputs.detritus_import[pools] + np.maximum(-export, 0)
    fates = inputs.detritus_fate.copy()
    fates[pools] = ratio(passed, deaths[pools, None])

    table[GROWTH] = production * (1 - from_light) / size
    groups["primary"] = production * from_light / size
    table[INFLOW], groups["emigration"] = inflow / size, emigration / size
    groups["other_mortality"] = deaths / size
    groups["unassimilated"] = np.where(groups["per_food"] > 0, state.unassimilated, 0.0)
    groups["base_risk"] = (state.predation + deaths) / size
    groups["max_f"] = _MOST_FISHING * np.maximum(production / size, 1.0)
    return fates


def _set_behaviour(
    groups: Records, links: Records, state: SteadyState, settings: Settings, is_ewe: bool
) -> None:
    feeds, saturation = groups["per_food"] > 0, groups["link_saturation"]
    groups["handling"] = 1 / settings["max_relative_qb"]
    groups["switching"] = settings["switching_power"] * (groups["per_prey_food"] > 0)
    groups["import_saturation"] = 0.0 if is_ewe else saturation
    most = settings["max_relative_pb"]
    groups["primary_saturation"] = np.where(np.isnan(most), saturation, 1 - 1 / most)
    groups["catch_saturation"] = 1 - 1 / settings["max_relative_catchability"]

    is_fast = is_ewe & (state.pb > _FAST_TURNOVER) & ~groups["is_stage"]
    groups["adjustment"] = settings["feeding_time_adjustment"] * (feeds & ~is_fast)
    groups["min_time"] = settings["min_feeding_time"]
    groups["max_time"] = settings["max_feeding_time"]
    groups["feeding_mortality"] = settings["feeding_mortality_share"]
    groups["risk_sensitivity"] = settings["risk_sensitivity"] * (groups["base_risk"] > 0)
    has_arenas = is_ewe and groups["adjustment"][links["prey"]].any()
    groups["is_simple"] &= (groups["handling"] == 0) & (groups["switching"] == 0) & (not has_arenas)
    groups["is_simple"] |= groups["per_prey_food"] == 0
