"""Catch, biomass and the three mortalities: what follows from those that a group states.

Z = M + F, and F = catch / B.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ecobox.limits import MAX_NUMBER
from ecobox.model.parts import Fleet, Group
from ecobox.model.value import Value
from ecobox.text import rounded

# The fleet that takes a catch stated on the group itself.
FISHERY = "Fishery"
_AGREE_WITHIN = 0.01


class DerivedValue(Value):
    """Worked out from other inputs. Its `source` is the formula."""

    __slots__ = ()


@dataclass(frozen=True)
class Rates:
    catch: float
    biomass: float | None
    z: float | None
    m: float | None
    f: float | None
    note: str = ""


def _cv(number: float, otherwise: float = math.nan) -> float:
    return number.cv if isinstance(number, Value) and number.cv is not None else otherwise


def _derived(value: float, cv: float, formula: str) -> float:
    """The parts' errors are independent. If one is unknown, so is that of the result."""
    return DerivedValue(value, cv if 0 < cv < MAX_NUMBER else None, formula)


def _sum(a: float, b: float, sign: int, formula: str) -> float:
    total, spread = max(a + sign * b, 0.0), math.hypot(a * _cv(a), b and b * _cv(b))
    return _derived(total, total and spread / total, formula)


def _catch_over(catch: float, number: float, formula: str) -> float:
    # A catch with no stated error is taken as exact.
    return _derived(catch / number, math.hypot(_cv(catch, 0), _cv(number)), formula)


def fleet_catches(fleets: Mapping[str, Fleet]) -> dict[str, float]:
    """Landings and dead discards, by group."""
    catches: dict[str, float] = {}
    for fleet in fleets.values():
        dead = {n: d * fleet.discard_mortality.get(n, 1) for n, d in fleet.discards.items()}
        for name, amount in (*fleet.landings.items(), *dead.items()):
            catches[name] = catches[name] + amount if name in catches else amount
    return catches


def states_rates(group: Group) -> bool:
    return not (group.catch is None and group.z is None and group.m is None and group.f is None)


def derive_rates(group: Group, fleet_catch: float) -> Rates:
    z = group.stated_pb if group.z is None else group.z
    rates = _completed(Rates(group.catch or fleet_catch, group.stated_biomass, z, group.m, group.f))
    catch, biomass, f = rates.catch, rates.biomass, rates.f
    if catch and biomass:
        observed, note = _catch_over(catch, biomass, "catch / B"), ""
        if f is not None and abs(observed - f) > _AGREE_WITHIN * f:
            note = f"F is taken as catch / biomass, {rounded(observed)}, not as {rounded(f)}."
            if z and group.m is not None:
                note = (
                    f"F is taken as catch / biomass, {rounded(observed)}, and so M as z − F, "
                    f"{rounded(z - observed)}, not the {rounded(group.m)} entered. Leave out z to "
                    "keep m."
                )
        # An entered Z stands, and M gives way; otherwise Z follows from M.
        rates = Rates(catch, biomass, z, None if z else rates.m, observed, note)
    elif catch and f:
        rates = replace(rates, biomass=_catch_over(catch, f, "catch / F"))
    elif biomass and f:
        rates = replace(
            rates, catch=_derived(f * biomass, math.hypot(_cv(f), _cv(biomass)), "F × B")
        )
    elif not catch and f is None:
        rates = replace(rates, f=0.0)
    return _completed(rates)


def _completed(rates: Rates) -> Rates:
    z, m, f = rates.z, rates.m, rates.f
    if z is None and m is not None and f is not None:
        return replace(rates, z=_sum(m, f, 1, "M + F") or None)
    if z is not None and m is None and f is not None:
        return replace(rates, m=_sum(z, f, -1, "Z − F"))
    if z is not None and m is not None and f is None:
        return replace(rates, f=_sum(z, m, -1, "Z − M"))
    return rates


def find_rate_conflicts(group: Group, fleet_catch: float) -> Iterator[tuple[str, str]]:
    z, m, f = group.stated_pb if group.z is None else group.z, group.m, group.f
    if group.catch and fleet_catch:
        yield "catch", "its catch is given both here and under a fleet; keep one."
    if z is not None and m is not None and f is not None:
        if abs(m + f - z) > _AGREE_WITHIN * z:
            yield "z", f"z is {rounded(z)}, but m + f is {rounded(m + f)}. Give only two of them."
        return
    for key, part in (("m", m), ("f", f)):
        if z is not None and part is not None and part > z:
            yield key, f"{key} is {rounded(part)}, which is more than z, {rounded(z)}; z = m + f."
            return
    rates = derive_rates(group, fleet_catch)
    if rates.catch and rates.f == 0:
        yield "f", "it has a catch, but its fishing mortality is 0. Give f, or z above m."


def with_rates_resolved(
    groups: Mapping[str, Group], fleets: Mapping[str, Fleet]
) -> tuple[dict[str, Group], dict[str, Fleet]]:
    """The same groups in terms of biomass and P/B alone, with every catch under a fleet."""
    catches, resolved, landings = fleet_catches(fleets), dict(groups), {}
    for name, group in groups.items():
        if states_rates(group):
            rates = derive_rates(group, catches.get(name, 0))
            fields = {"catch": None, "z": None, "m": None, "f": None, "pb": rates.z}
            if group.stated_biomass is None:
                fields["biomass"] = rates.biomass
            resolved[name] = group.model_copy(update=fields)
            if rates.catch and not catches.get(name):
                landings[name] = rates.catch
    return resolved, with_landings(fleets, landings)


def with_landings(fleets: Mapping[str, Fleet], landings: Mapping[str, float]) -> dict[str, Fleet]:
    if not landings:
        return dict(fleets)
    fishery = fleets.get(FISHERY, Fleet())
    return {**fleets, FISHERY: fishery.replace(landings={**fishery.landings, **landings})}
