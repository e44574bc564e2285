"""Derive a group's catch, biomass, Z, M and F from those that it gives.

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
DEFAULT_FLEET = "Fishery"
_TOLERANCE = 0.01  # the relative difference at which two rates disagree


class DerivedValue(Value):
    """A number that is computed from other inputs. Its `source` is the formula."""

    __slots__ = ()


@dataclass(frozen=True)
class Rates:
    """A group's catch, biomass and mortalities; None if unknown. `note` tells of any conflict."""

    catch: float
    biomass: float | None
    z: float | None
    m: float | None
    f: float | None
    note: str = ""


def _get_cv(number: float, otherwise: float = math.nan) -> float:
    return number.cv if isinstance(number, Value) and number.cv is not None else otherwise


def _build_derived(value: float, cv: float, formula: str) -> float:
    """Build a derived value. The CV is NaN if that of any input is unknown, and is then dropped."""
    return DerivedValue(value, cv if 0 < cv < MAX_NUMBER else None, formula)


def _add_rates(a: float, b: float, sign: int, formula: str) -> float:
    """Add (`sign` 1) or subtract (`sign` -1) two rates whose errors are independent."""
    total, spread = max(a + sign * b, 0.0), math.hypot(a * _get_cv(a), b and b * _get_cv(b))
    return _build_derived(total, total and spread / total, formula)


def _divide_catch(catch: float, number: float, formula: str) -> float:
    # A catch without a CV is taken as exact.
    return _build_derived(catch / number, math.hypot(_get_cv(catch, 0), _get_cv(number)), formula)


def fleet_catches(fleets: Mapping[str, Fleet]) -> dict[str, float]:
    """Sum the landings and dead discards of each group over all fleets."""
    catches: dict[str, float] = {}
    for fleet in fleets.values():
        dead = {n: d * fleet.discard_mortality.get(n, 1) for n, d in fleet.discards.items()}
        for name, amount in (*fleet.landings.items(), *dead.items()):
            catches[name] = catches[name] + amount if name in catches else amount
    return catches


def gives_rates(group: Group) -> bool:
    """Tell whether a group gives any of `catch`, `z`, `m` and `f`."""
    return not (group.catch is None and group.z is None and group.m is None and group.f is None)


def derive_rates(group: Group, fleet_catch: float) -> Rates:
    """Derive what follows from a group's inputs and from the catch that the fleets take of it."""
    z = group.stated_pb if group.z is None else group.z
    rates = _complete_mortalities(
        Rates(group.catch or fleet_catch, group.stated_biomass, z, group.m, group.f)
    )
    catch, biomass, f = rates.catch, rates.biomass, rates.f
    if catch and biomass:
        observed, note = _divide_catch(catch, biomass, "catch / B"), ""
        if f is not None and abs(observed - f) > _TOLERANCE * f:
            note = f"F is taken as catch / biomass = {rounded(observed)}, not as {rounded(f)}."
            if z and group.m is not None:
                note += f" So M is Z − F = {rounded(z - observed)}, not the {rounded(group.m)} "
                note += "entered. To keep m, leave out z."
        # An entered Z is kept, and M is recomputed. Without a Z, Z follows from M.
        rates = Rates(catch, biomass, z, None if z else rates.m, observed, note)
    elif catch and f and biomass is None:
        rates = replace(rates, biomass=_divide_catch(catch, f, "catch / F"))
    elif biomass and f:
        cv = math.hypot(_get_cv(f), _get_cv(biomass))
        rates = replace(rates, catch=_build_derived(f * biomass, cv, "F × B"))
    elif not catch and f is None:
        rates = replace(rates, f=0.0)
    return _complete_mortalities(rates)


def _complete_mortalities(rates: Rates) -> Rates:
    """Compute the third of Z, M and F if two are known."""
    z, m, f = rates.z, rates.m, rates.f
    if z is None and m is not None and f is not None:
        return replace(rates, z=_add_rates(m, f, 1, "M + F") or None)
    if z is not None and m is None and f is not None:
        return replace(rates, m=_add_rates(z, f, -1, "Z − F"))
    if z is not None and m is not None and f is None:
        return replace(rates, f=_add_rates(z, m, -1, "Z − M"))
    return rates


def find_rate_conflicts(group: Group, fleet_catch: float) -> Iterator[tuple[str, str]]:
    """Yield the key and the message for each contradiction among a group's catch, Z, M and F."""
    z, m, f = group.stated_pb if group.z is None else group.z, group.m, group.f
    if group.catch and fleet_catch:
        yield "catch", "the catch is given both in the group and under a fleet; keep one."
    if z is not None and m is not None and f is not None:
        if abs(m + f - z) > _TOLERANCE * z:
            yield "z", f"z is {rounded(z)}, but m + f is {rounded(m + f)}. Give only two of them."
        return
    for key, part in (("m", m), ("f", f)):
        if z is not None and part is not None and part > z:
            yield key, f"{key} is {rounded(part)}, but it cannot exceed z = m + f = {rounded(z)}."
            return
    rates = derive_rates(group, fleet_catch)
    if rates.catch and rates.f == 0:
        yield "f", "the group is caught, but its fishing mortality is 0. Give f, or a z above m."


def resolve_rates(
    groups: Mapping[str, Group], fleets: Mapping[str, Fleet]
) -> tuple[dict[str, Group], dict[str, Fleet]]:
    """Restate the groups with biomass and P/B alone, and put every catch under a fleet."""
    catches, resolved, landings = fleet_catches(fleets), dict(groups), {}
    for name, group in groups.items():
        if gives_rates(group):
            rates = derive_rates(group, catches.get(name, 0))
            fields = {"catch": None, "z": None, "m": None, "f": None, "pb": rates.z}
            if group.stated_biomass is None:
                fields["biomass"] = rates.biomass
            resolved[name] = group.model_copy(update=fields)
            if rates.catch and not catches.get(name):
                landings[name] = rates.catch
    return resolved, add_landings(fleets, landings)


def add_landings(fleets: Mapping[str, Fleet], landings: Mapping[str, float]) -> dict[str, Fleet]:
    """Return the fleets with these landings added to the fleet `DEFAULT_FLEET`."""
    if not landings:
        return dict(fleets)
    fishery = fleets.get(DEFAULT_FLEET, Fleet())
    return {**fleets, DEFAULT_FLEET: fishery.replace(landings={**fishery.landings, **landings})}
