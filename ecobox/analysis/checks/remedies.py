"""For an EE above 1: who takes the production, and each single change that would cure it."""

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
    key_title,
    qb_leader,
    states_rates,
    to_ecopath_inputs,
)
from ecobox.text import quote

_MOST_TAKERS = 3
_BIOMASS = ("biomass", "biomass_in_habitat")


@dataclass(frozen=True)
class _Lever:
    """An entered number. `apply` gives the model with another value, up to `most`."""

    name: str
    now: float
    apply: Callable[[float], Model]
    most: float = math.inf
    remark: str = ""


def takers(state: SteadyState, group: int) -> list[tuple[str, float]]:
    """The shares of all that is taken from a group, the largest first."""
    inputs = state.inputs
    names = [*map(quote, inputs.names), *(f"the fleet {quote(n)}" for n in inputs.fishery.names)]
    others = [state.accumulation[group], state.emigration[group]] * int(inputs.living[group])
    catches = inputs.fishery.catch[:, group] * inputs.living[group]
    amounts = np.concatenate([inputs.diet[group] * state.consumption, catches, others]).clip(0)
    names += ["accumulation", "emigration"]
    return [(names[i], amounts[i] / amounts.sum()) for i in np.argsort(-amounts) if amounts[i] > 0]


def cures(model: Model, state: SteadyState, group: int) -> Iterator[str]:
    """Each is found by solving the user's own model again, with one entered number changed."""
    inputs, ee = state.inputs, float(state.ee[group])
    if not inputs.living[group]:
        needed = inputs.detritus_import[group] + state.predation[group] * (1 - 1 / ee)
        yield _worded("its detritus_import", inputs.detritus_import[group], needed)
    for lever in _levers(model, state, group):
        if value := _value_for_ee_of_one(lever, ee, group):
            yield _worded(lever.name, lever.now, value) + lever.remark


def _worded(name: str, now: float, value: float) -> str:
    """Rounded so that it still cures."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    rounded = math.ceil(value / step - 1e-6) if value > now else math.floor(value / step + 1e-6)
    verb = "raise" if value > now else "lower"
    return f"{verb} {name} from {_short(now, 4)} to {_short(rounded * step, 3)}"


def _short(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):,.10g}"


def _value_for_ee_of_one(lever: _Lever, ee: float, group: int) -> float | None:
    """By the secant method, in the logarithms."""
    last, last_gap, step = 0.0, math.log(ee), -0.01
    for _ in range(16):
        value = lever.now * math.exp(last + step)
        if value > lever.most or abs(last + step) > 14:
            return None
        try:
            gap = math.log(_ee_of(lever.apply(value), group))
        except (EcoboxError, ValueError):  # past what can be solved
            step /= 2
            continue
        if abs(gap) < 1e-10:
            return value
        if abs(gap - last_gap) < 1e-12:
            return None
        last, last_gap, step = last + step, gap, min(max(-gap * step / (gap - last_gap), -4), 4)
    return None


def _ee_of(model: Model, group: int) -> float:
    catches = fleet_catches(model.fleets)
    for name, one in model.groups.items():
        if states_rates(one) and any(find_rate_conflicts(one, catches.get(name, 0))):
            raise EcoboxError
    return float(solve_steady_state(to_ecopath_inputs(model), []).ee[group])


def _levers(model: Model, state: SteadyState, group: int) -> Iterator[_Lever]:
    inputs, name = state.inputs, state.inputs.names[group]
    supply = (
        state.production[group]
        if inputs.living[group]
        else state.predation[group] / state.ee[group]
    )
    excess, own = (state.ee[group] - 1) * supply, model.groups[name]
    if inputs.living[group]:
        keys = [
            *_BIOMASS,
            "pb",
            "z",
            "m",
            "f",
            *["pq", "qb"] * (own.pb is None and own.pq is not None),
        ]
        yield from _of_numbers(model, name, keys, name)
    eaten = inputs.diet[group] * state.consumption
    for j in np.argsort(-eaten)[:_MOST_TAKERS]:
        if eaten[j] > excess:
            eater = model.groups[predator := inputs.names[j]]
            keys = [*_BIOMASS] * (predator != name) + [
                "qb",
                *["pq", "pb"] * (eater.qb is None and eater.pq is not None),
            ]
            keys += ["ee", "f"] * (eater.stated_biomass is None and predator != name)
            yield from _of_numbers(model, predator, keys, name)
            yield from _of_a_share(model, predator, name)
    if inputs.living[group] and own.catch:
        yield from _of_numbers(model, name, ["catch"], name)
    elif inputs.living[group] and (catch := fleet_catches(model.fleets).get(name, 0)) > excess:
        yield _Lever("its catch", catch, lambda x: _with_catch(model, name, x / catch))


def _with(model: Model, name: str, **fields: object) -> Model:
    changed = model.groups[name].model_copy(update=fields)
    return model.model_copy(update={"groups": {**model.groups, name: changed}})


def _of_numbers(model: Model, name: str, keys: list[str], about: str) -> Iterator[_Lever]:
    """Those that are entered. A stage's biomass and Q/B are set by those of its leader."""
    for key in keys:
        holder = name
        for species in model.stanzas.values():
            if name in species.stages and key in (*_BIOMASS, "qb") and not species.keep_entered:
                holder = (qb_leader if key == "qb" else biomass_leader)(species, model.groups)
        if now := getattr(model.groups[holder], key):
            title = key_title(key)
            title = f"its {title}" if holder == about else f"the {title} of {quote(holder)}"
            most = 1 if key in ("ee", "pq") else math.inf
            yield _Lever(title, now, partial(_with_number, model, holder, key), most)


def _with_number(model: Model, name: str, key: str, value: float) -> Model:
    return _with(model, name, **{key: value})


def _of_a_share(model: Model, predator: str, prey: str) -> Iterator[_Lever]:
    """The other foods make up for it, in proportion."""
    group = model.groups[predator]
    now = group.diet[prey]
    rest = sum(group.diet.values()) + group.diet_import - now

    def apply(share: float) -> Model:
        scale = 1 + (now - share) / rest
        diet = {food: x * scale for food, x in group.diet.items()} | {prey: share}
        return _with(model, predator, diet=diet, diet_import=group.diet_import * scale)

    if rest > 1e-9:
        title = f"its share in the diet of {quote(predator)}"
        yield _Lever(title, now, apply, now, ", and scale up the rest")


def _with_catch(model: Model, name: str, factor: float) -> Model:
    fleets = {}
    for title, fleet in model.fleets.items():
        tables = {"landings": fleet.landings, "discards": fleet.discards}
        scaled = {
            key: {**table, name: table.get(name, 0) * factor} for key, table in tables.items()
        }
        fleets[title] = fleet.model_copy(update=scaled)
    return model.model_copy(update={"fleets": fleets})
