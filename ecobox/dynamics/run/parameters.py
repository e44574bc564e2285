"""Derive the Ecosim parameters, so that the Ecopath baseline is their steady state."""

from collections.abc import Iterator, Mapping

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.engine import GROUP, LINK, Records, WebParameters, rows
from ecobox.dynamics.run.changes import describe_unknown_name
from ecobox.dynamics.run.initial_state import find_unknown_biomass, get_biomass_scale
from ecobox.errors import EcoboxError, Problem
from ecobox.massbalance import SolvedWeb, SteadyState
from ecobox.model import PRESETS, Dynamics, stanza_names
from ecobox.text import did_you_mean, list_names, quote

# In EwE, a group with a P/B above this (per year) does not adjust its feeding time.
_MAX_PB_THAT_ADJUSTS = 24.0
# The highest F under a quota is this times the group's P/B, or this per year if that is more.
_MAX_F_MULTIPLE = 5.0
# At exactly 1, the last fish of a group would eat as much as the whole group in the baseline.
_MIN_VULNERABILITY = 1 + 1e-6

Settings = Mapping[str, Floats]


def build_parameters(solved: SolvedWeb, dynamics: Dynamics) -> WebParameters:
    """Derive the parameters of every group and link from the baseline and the Ecosim settings."""
    state, inputs = solved.state, solved.state.inputs
    dynamics = expand_to_stanzas(solved, dynamics)
    if problems := list(_find_unknown_names(state, dynamics)):
        raise EcoboxError(*problems)
    settings, size = _resolve_settings(state, dynamics), get_biomass_scale(state)
    groups, table = np.zeros(len(size), GROUP), np.ones((rows.ROW_COUNT, len(size)))
    groups["biomass"], table[rows.INVERSE_BIOMASS] = size, 1 / size
    known = np.where(find_unknown_biomass(state), 0.0, size)
    table[rows.BIOMASS_SHARE] = known / (known.sum() or 1.0)
    stanzas = [inputs.position[name] for name in stanza_names(solved.model.stanzas)]
    groups["is_stanza"][stanzas] = True
    links = _build_links(groups, state, dynamics, settings)
    fates = _set_gains_and_losses(groups, table, state)
    preset, is_ewe = PRESETS[dynamics.preset], dynamics.preset == "ewe"
    _set_behaviour(groups, links, state, settings, is_ewe)
    return WebParameters(
        groups=groups,
        links=links,
        prey=links["prey"].copy(),
        flows=links["flow"].copy(),
        detritus=inputs.detritus.astype(np.uint32),
        fates=np.ascontiguousarray(fates.T),
        producers=np.flatnonzero(groups["primary_pb"]).astype(np.uint32),
        free_nutrients=dynamics.free_nutrient_share or preset["free_nutrient_share"],
        has_ewe_forms=is_ewe,
        table=table,
        detritus_gains=np.zeros((len(inputs.detritus), 2, len(size))),
    )


def expand_to_stanzas(solved: SolvedWeb, dynamics: Dynamics) -> Dynamics:
    """Return the settings with those of each multi-stanza group copied to its stanzas."""
    model, groups = solved.model, dict(dynamics.groups)
    if not (multi_stanzas := [n for n in groups if n in model.stanzas and n not in model.groups]):
        return dynamics
    for name in multi_stanzas:
        shared = groups.pop(name)
        for stanza in model.stanzas[name].stages:
            groups[stanza] = groups[stanza].fill_in_from(shared) if stanza in groups else shared
    return dynamics.replace(groups=groups)


def _find_unknown_names(state: SteadyState, dynamics: Dynamics) -> Iterator[Problem]:
    inputs = state.inputs
    for name, behaviour in dynamics.groups.items():
        if name not in inputs.position:
            yield Problem(describe_unknown_name(name, "group", inputs.names), "dynamics")
        elif behaviour.prey_vulnerability:
            eaten = [inputs.names[i] for i in np.flatnonzero(inputs.diet[:, inputs.position[name]])]
            for prey in (prey for prey in behaviour.prey_vulnerability if prey not in eaten):
                hint = did_you_mean(prey, eaten, f"It eats {list_names(eaten) or 'nothing'}.")
                text = f"prey_vulnerability names {quote(prey)}, which this group does not eat."
                yield Problem(f"{text} {hint}", f"dynamics of {quote(name)}")


def _resolve_settings(state: SteadyState, dynamics: Dynamics) -> Settings:
    """Return each setting by group: the group's own, or else the scenario's, or the preset's."""
    settings = {}
    for key, default in PRESETS[dynamics.preset].items():
        given = getattr(dynamics, key)
        settings[key] = np.full(len(state.biomass), default if given is None else given)
        for name, behaviour in dynamics.groups.items():
            if (own := getattr(behaviour, key, None)) is not None:
                settings[key][state.inputs.position[name]] = own
    return settings


def _build_links(
    groups: Records, state: SteadyState, dynamics: Dynamics, settings: Settings
) -> Records:
    """Build the predator-prey links, and fill in the fields of `groups` that describe diets."""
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
        for prey_name, own in behaviour.prey_vulnerability.items():
            span = slice(bounds[j], bounds[j + 1])
            vulnerability[span][prey[span] == inputs.position[prey_name]] = own
    links["saturation"] = 1 / np.maximum(vulnerability, _MIN_VULNERABILITY)
    groups["link_saturation"] = 1 / np.maximum(settings["vulnerability"], _MIN_VULNERABILITY)
    is_own = links["saturation"] != groups["link_saturation"][predators]
    groups["is_simple"] = np.bincount(predators, is_own, count) == 0

    from_prey = np.bincount(predators, flow, count).astype(float)
    groups["diet_import"] = np.nan_to_num(inputs.diet_import * state.consumption)
    groups["inverse_prey_eaten"] = ratio(np.ones(count), from_prey)
    groups["inverse_consumption"] = ratio(np.ones(count), from_prey + groups["diet_import"])
    if settings["switching_power"].any():
        # EwE weights each prey by its search rate, times its biomass to the switching power.
        search = flow / (1 - links["saturation"])
        appeal = search * groups["biomass"][prey] ** (settings["switching_power"][predators] - 1)
        links["preference"] = appeal / np.bincount(predators, appeal, count)[predators]
    return links


def _set_gains_and_losses(groups: Records, table: Floats, state: SteadyState) -> Floats:
    """Set each group's gains and losses per unit of biomass, and return its detritus fates."""
    inputs, detritus, size = state.inputs, state.inputs.detritus, groups["biomass"]
    flows = np.array([state.production, state.other_deaths, state.immigration, state.emigration])
    production, deaths, inflow, emigration = np.where(inputs.living & (flows == flows), flows, 0.0)
    from_light = np.where(groups["inverse_consumption"] > 0, inputs.producer_share, 1.0)
    # Detritus is passed on and exported in proportion to its biomass. A deficit is imported.
    passed, export = state.detritus.from_groups[detritus], state.detritus.export
    deaths[detritus] = passed.sum(axis=1) + np.maximum(export, 0)
    inflow[detritus] = inputs.detritus_import[detritus] + np.maximum(-export, 0)
    fates = inputs.detritus_fate.copy()
    fates[detritus] = ratio(passed, deaths[detritus, None])

    table[rows.CONSUMER_PB] = production * (1 - from_light) / size
    groups["primary_pb"] = production * from_light / size
    table[rows.INFLOW], groups["emigration"] = inflow / size, emigration / size
    groups["other_mortality"] = deaths / size
    groups["unassimilated"] = np.where(groups["inverse_consumption"] > 0, state.unassimilated, 0.0)
    groups["base_risk"] = (state.predation + deaths) / size
    groups["max_f"] = _MAX_F_MULTIPLE * np.maximum(production / size, 1.0)
    return fates


def _set_behaviour(
    groups: Records, links: Records, state: SteadyState, settings: Settings, is_ewe: bool
) -> None:
    """Set each group's handling time, switching, density dependence and feeding-time response."""
    feeds, saturation = groups["inverse_consumption"] > 0, groups["link_saturation"]
    groups["handling_time"] = 1 / settings["max_relative_qb"]
    groups["switching_power"] = settings["switching_power"] * (groups["inverse_prey_eaten"] > 0)
    groups["import_saturation"] = 0.0 if is_ewe else saturation
    max_pb = settings["max_relative_pb"]
    groups["primary_saturation"] = np.where(np.isnan(max_pb), saturation, 1 - 1 / max_pb)
    groups["catch_saturation"] = 1 - 1 / settings["max_relative_catchability"]

    is_fast = is_ewe & (state.pb > _MAX_PB_THAT_ADJUSTS) & ~groups["is_stanza"]
    groups["feeding_adjustment"] = settings["feeding_time_adjustment"] * (feeds & ~is_fast)
    groups["min_feeding_time"] = settings["min_feeding_time"]
    groups["max_feeding_time"] = settings["max_feeding_time"]
    groups["feeding_mortality_share"] = settings["feeding_mortality_share"]
    groups["risk_sensitivity"] = settings["risk_sensitivity"] * (groups["base_risk"] > 0)
    has_arenas = is_ewe and groups["feeding_adjustment"][links["prey"]].any()
    is_plain = (groups["handling_time"] == 0) & (groups["switching_power"] == 0)
    groups["is_simple"] &= is_plain & (not has_arenas)
    groups["is_simple"] |= groups["inverse_prey_eaten"] == 0
