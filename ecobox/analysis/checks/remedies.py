"""Find the changes to one input that would balance a group. Each remedy is a whole sentence."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ecobox.errors import EcoboxError
from ecobox.massbalance import SteadyState, solve_steady_state
from ecobox.model import (
    Model,
    biomass_leader,
    find_rate_conflicts,
    fleet_catches,
    format_key,
    gives_rates,
    qb_leader,
    to_ecopath_inputs,
)
from ecobox.text import quote, rounded

_MAX_PREDATORS = 3
_BIOMASS_KEYS = ("biomass", "biomass_in_habitat")
_REMEDY = "{verb} {name} from {old} to {new}."
_DIET_REMEDY = "{verb} {name} from {old} to {new}, and scale up the rest of that diet."


@dataclass(frozen=True)
class _Parameter:
    """An input that a remedy could change. `apply` returns the model with another value of it."""

    name: str
    value: float
    apply: Callable[[float], Model]
    max_value: float = math.inf
    template: str = _REMEDY


def find_respiration_remedies(model: Model, state: SteadyState, name: str) -> Iterator[str]:
    """Describe each change to one input that would end a group's negative respiration."""
    i, group = state.inputs.position[name], model.groups[name]
    assimilated = 1 - max(state.unassimilated[i], 0) / state.consumption[i]
    if assimilated > 0 and group.pq is not None and None in (group.pb, group.qb):
        yield f"Lower the P/Q of {quote(name)} below {rounded(assimilated)}."
    elif assimilated > 0:
        if group.qb is not None:
            yield f"Raise the Q/B of {quote(name)} above {rounded(state.pb[i] / assimilated, 4)}."
        if group.pb is not None:
            yield f"Lower the P/B of {quote(name)} below {rounded(assimilated * state.qb[i], 4)}."
    if (limit := 1 - state.pb[i] / state.qb[i]) > 0:
        yield f"Lower the unassimilated fraction of {quote(name)} below {rounded(limit)}."


def find_ee_remedies(model: Model, state: SteadyState, group: int) -> Iterator[str]:
    """Describe each change to one input that would bring a group's EE down to 1.

    Each value is found by solving the user's own model again, so it allows for stanzas and for
    the unknowns that depend on the input.
    """
    inputs, ee = state.inputs, float(state.ee[group])
    if not inputs.living[group]:
        name, imported = quote(inputs.names[group]), inputs.detritus_import[group]
        needed = imported + state.predation[group] * (1 - 1 / ee)
        yield _describe_change(_REMEDY, f"the detritus_import of {name}", imported, needed)
    for parameter in _list_parameters(model, state, group):
        if value := _solve_for_ee_of_one(parameter, ee, group):
            yield _describe_change(parameter.template, parameter.name, parameter.value, value)


def describe_new_biomass(name: str, key: str, biomass: float) -> str:
    """Describe the change that gives an absent group a biomass, under the `key` that it uses."""
    return _describe_change(_REMEDY, f"the {format_key(key)} of {quote(name)}", 0, biomass)


def _describe_change(template: str, name: str, old: float, new: float) -> str:
    """Describe the change, rounding away from the old value so that EE stays at or below 1."""
    step = 10.0 ** (math.floor(math.log10(new)) - 2)
    steps = math.ceil(new / step - 1e-6) if new > old else math.floor(new / step + 1e-6)
    before, after = _format_number(old, 4), _format_number(steps * step, 3)
    return template.format(verb="Raise" if new > old else "Lower", name=name, old=before, new=after)


def _format_number(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):,.10g}"


def _solve_for_ee_of_one(parameter: _Parameter, ee: float, group: int) -> float | None:
    """Find the value that makes EE 1, if there is one, by the secant method on the logarithms."""
    change, last_log_ee, step = 0.0, math.log(ee), -0.01
    for _ in range(16):
        value = parameter.value * math.exp(change + step)
        if value > parameter.max_value or abs(change + step) > 14:
            return None
        try:
            log_ee = math.log(_solve_ee(parameter.apply(value), group))
        except (EcoboxError, ValueError):  # the model has no solution with this value
            step /= 2
            continue
        if abs(log_ee) < 1e-10:
            return value
        if abs(log_ee - last_log_ee) < 1e-12:
            return None
        next_step = min(max(-log_ee * step / (log_ee - last_log_ee), -4), 4)
        change, last_log_ee, step = change + step, log_ee, next_step
    return None


def _solve_ee(model: Model, group: int) -> float:
    catches = fleet_catches(model.fleets)
    for name, other in model.groups.items():
        if gives_rates(other) and any(find_rate_conflicts(other, catches.get(name, 0))):
            raise EcoboxError
    return float(solve_steady_state(to_ecopath_inputs(model), []).ee[group])


def _list_parameters(model: Model, state: SteadyState, group: int) -> Iterator[_Parameter]:
    """List the inputs that could lower a group's EE: its own, its main predators' and its catch."""
    inputs, name, ee = state.inputs, state.inputs.names[group], state.ee[group]
    own, is_living = model.groups[name], inputs.living[group]
    excess = (ee - 1) * (state.production[group] if is_living else state.predation[group] / ee)
    if is_living:
        pb_keys = ["pq", "qb"] if own.pb is None and own.pq is not None else []
        yield from _list_entered(model, name, [*_BIOMASS_KEYS, "pb", "z", "m", "f", *pb_keys])
    eaten = inputs.diet[group] * state.consumption
    for j in np.argsort(-eaten)[:_MAX_PREDATORS]:
        if eaten[j] > excess:
            predator = model.groups[inputs.names[j]]
            keys = ["qb"] if j == group else [*_BIOMASS_KEYS, "qb"]
            keys += ["pq", "pb"] if predator.qb is None and predator.pq is not None else []
            keys += ["ee", "f"] if predator.stated_biomass is None and j != group else []
            yield from _list_entered(model, inputs.names[j], keys)
            yield from _list_diet_proportion(model, inputs.names[j], name)
    if is_living and own.catch:
        yield from _list_entered(model, name, ["catch"])
    elif is_living and (catch := fleet_catches(model.fleets).get(name, 0)) > excess:
        title = f"the catch of {quote(name)}"
        yield _Parameter(title, catch, lambda value: _scale_catch(model, name, value / catch))


def _list_entered(model: Model, name: str, keys: list[str]) -> Iterator[_Parameter]:
    """List those of `keys` that were entered. The leading stanza sets a stanza's B and Q/B."""
    for key in keys:
        owner, follows_leader = name, key in (*_BIOMASS_KEYS, "qb")
        for stanzas in model.stanzas.values():
            if follows_leader and name in stanzas.stages and not stanzas.keep_entered:
                owner = (qb_leader if key == "qb" else biomass_leader)(stanzas, model.groups)
        if value := getattr(model.groups[owner], key):
            title, apply = format_key(key), partial(_replace_number, model, owner, key)
            max_value = 1 if key in ("ee", "pq") else math.inf
            yield _Parameter(f"the {title} of {quote(owner)}", value, apply, max_value)


def _list_diet_proportion(model: Model, predator: str, prey: str) -> Iterator[_Parameter]:
    """List the prey's proportion in the diet, if the predator has other food to make up for it."""
    group = model.groups[predator]
    old = group.diet[prey]
    rest = sum(group.diet.values()) + group.diet_import - old

    def apply(new: float) -> Model:
        scale = 1 + (old - new) / rest
        diet = {food: x * scale for food, x in group.diet.items()} | {prey: new}
        return _replace_fields(model, predator, diet=diet, diet_import=group.diet_import * scale)

    if rest > 1e-9:
        title = f"the proportion of {quote(prey)} in the diet of {quote(predator)}"
        yield _Parameter(title, old, apply, old, _DIET_REMEDY)


def _replace_fields(model: Model, name: str, **fields: object) -> Model:
    """Change a group without validating the model, since this is done at each step of a search."""
    changed = model.groups[name].model_copy(update=fields)
    return model.model_copy(update={"groups": {**model.groups, name: changed}})


def _replace_number(model: Model, name: str, key: str, value: float) -> Model:
    return _replace_fields(model, name, **{key: value})


def _scale_catch(model: Model, name: str, factor: float) -> Model:
    fleets = {}
    for title, fleet in model.fleets.items():
        landings = {**fleet.landings, name: fleet.landings.get(name, 0) * factor}
        discards = {**fleet.discards, name: fleet.discards.get(name, 0) * factor}
        fleets[title] = fleet.model_copy(update={"landings": landings, "discards": discards})
    return model.model_copy(update={"fleets": fleets})
