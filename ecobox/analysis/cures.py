"""For an EE above 1: who takes the production, and each single change that would cure it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ecobox.errors import EcoboxError
from ecobox.massbalance.ecopath import steady_state
from ecobox.massbalance.state import SteadyState
from ecobox.model.model import Model
from ecobox.model.parts import biomass_leader, qb_leader
from ecobox.text import quoted

_MOST_TAKERS = 3
# Past this many groups, solving the model again for each cure takes too long.
_MOST_GROUPS_SOLVED_AGAIN = 300
_NAMES = {"biomass": "biomass", "pb": "P/B", "qb": "Q/B", "detritus_import": "detritus_import"}


@dataclass(frozen=True)
class _Lever:
    """`guess` is the cure if nothing else responded. `apply` gives the model with another value."""

    name: str
    now: float
    guess: float
    apply: Callable[[float], Model]


def takers(state: SteadyState, group: int) -> list[tuple[str, float]]:
    """The shares of all that is taken from a group, the largest first."""
    inputs = state.inputs
    names = [*map(quoted, inputs.names), *(f"the fleet {quoted(n)}" for n in inputs.fishery.names)]
    others = [state.accumulation[group], state.emigration[group]] * int(inputs.living[group])
    catches = inputs.fishery.catch[:, group] * inputs.living[group]
    amounts = np.concatenate([inputs.diet[group] * state.consumption, catches, others]).clip(0)
    names += ["accumulation", "emigration"]
    return [(names[i], amounts[i] / amounts.sum()) for i in np.argsort(-amounts) if amounts[i] > 0]


def cures(model: Model, state: SteadyState, group: int) -> Iterator[str]:
    """Each is found by solving the model again, so it allows for stages and solved biomasses."""
    for lever in _levers(model, state, group):
        value = _value_for_ee_of_one(lever, state, group)
        if value is not None:
            step = 10.0 ** (math.floor(math.log10(value)) - 2)
            rounded = (math.ceil if value > lever.now else math.floor)(value / step) * step
            verb = "raise" if value > lever.now else "lower"
            yield f"{verb} {lever.name} from {_short(lever.now, 4)} to {_short(rounded, 3)}"


def _short(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):,.10g}"


def _value_for_ee_of_one(lever: _Lever, state: SteadyState, group: int) -> float | None:
    if len(state.ee) > _MOST_GROUPS_SOLVED_AGAIN:
        return lever.guess if lever.guess > 0 else None
    # 1/EE is near linear in what raises the supply, and EE in what lowers the demand.
    power = -1 if lever.guess > lever.now else 1
    last, last_gap = lever.now, state.ee[group] ** power - 1
    value = lever.guess if lever.guess > 0 else lever.now / 100
    for _ in range(12):
        try:
            gap = max(steady_state(lever.apply(value), []).ee[group], 1e-9) ** power - 1
        except EcoboxError:
            return None
        if abs(gap) < 1e-9:
            return float(value)
        if gap == last_gap:
            return None
        last, last_gap, value = value, gap, value - gap * (value - last) / (gap - last_gap)
        if not 0 < value < 1e6 * lever.guess + lever.now:
            return None
    return None


def _levers(model: Model, state: SteadyState, group: int) -> Iterator[_Lever]:
    inputs, name, ee = state.inputs, state.inputs.names[group], state.ee[group]
    if inputs.living[group]:
        excess = (ee - 1) * state.production[group]
        yield from _of_a_number(model, name, "biomass", ee, name)
        yield from _of_a_number(model, name, "pb", ee, name)
    else:
        excess = state.predation[group] * (1 - 1 / ee)
        now = float(inputs.detritus_import[group])
        yield _Lever(
            "its detritus_import",
            now,
            now + excess,
            lambda x: _with(model, name, detritus_import=x),
        )
    eaten = inputs.diet[group] * state.consumption
    for j in np.argsort(-eaten)[:_MOST_TAKERS]:
        if eaten[j] > excess:
            factor, predator = 1 - excess / eaten[j], inputs.names[j]
            for key in ("biomass", "qb")[int(predator == name) :]:
                yield from _of_a_number(model, predator, key, factor, name)
            yield from _of_a_share(model, predator, name, factor)
    if inputs.living[group] and (catch := float(state.catch[group])) > excess:
        yield _Lever(
            "its catch", catch, catch - excess, lambda x: _with_catch(model, name, x / catch)
        )


def _with(model: Model, name: str, **fields: object) -> Model:
    changed = model.groups[name].model_copy(update=fields)
    return model.model_copy(update={"groups": {**model.groups, name: changed}})


def _of_a_number(model: Model, name: str, key: str, factor: float, about: str) -> Iterator[_Lever]:
    """A stage's biomass and Q/B are set by those of its leader."""
    for species in model.stanzas.values():
        if name in species.stages and key != "pb" and not species.keep_entered:
            name = (biomass_leader if key == "biomass" else qb_leader)(species, model.groups)
    group = model.groups[name]
    field = "biomass_in_habitat" if key == "biomass" and group.biomass_in_habitat else key
    if now := getattr(group, field):
        title = f"its {_NAMES[key]}" if name == about else f"the {_NAMES[key]} of {quoted(name)}"
        yield _Lever(title, now, now * factor, lambda x: _with(model, name, **{field: x}))


def _of_a_share(model: Model, predator: str, prey: str, factor: float) -> Iterator[_Lever]:
    """The other foods make up for it, in proportion."""
    group = model.groups[predator]
    now = group.diet[prey]
    rest = sum(group.diet.values()) + group.diet_import - now

    def apply(share: float) -> Model:
        scale = 1 + (now - share) / rest
        diet = {food: x * scale for food, x in group.diet.items()} | {prey: share}
        return _with(model, predator, diet=diet, diet_import=group.diet_import * scale)

    if rest > 1e-9:
        yield _Lever(f"its share in the diet of {quoted(predator)}", now, now * factor, apply)


def _with_catch(model: Model, name: str, factor: float) -> Model:
    fleets = {}
    for title, fleet in model.fleets.items():
        tables = {"landings": fleet.landings, "discards": fleet.discards}
        scaled = {
            key: {**table, name: table.get(name, 0) * factor} for key, table in tables.items()
        }
        fleets[title] = fleet.model_copy(update=scaled)
    return model.model_copy(update={"fleets": fleets})
