"""`merge`: several groups as one, with the same biomass and flows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.massbalance import SteadyState, annotated_values, balance, get_solved, to_ecopath
from ecobox.model import (
    Fleet,
    Group,
    Model,
    Origin,
    diet_import,
    get_origin,
    qb_is_solved,
    set_origin,
)
from ecobox.text import did_you_mean, list_names, quote, tidy_name


def merge(model: Model, groups: Sequence[str], into: str) -> Model:
    """The model with these groups as one, named `into`. Every other group balances as before."""
    if not isinstance(model, Model):
        raise EcoboxError("merge() takes a Model; ecobox.load(path) reads one from a file.")
    names, into = _checked(model, groups, tidy_name(str(into)))
    with collect_warnings():
        solved = get_solved(balance(to_ecopath(model)))
    plain, state = solved.model, solved.state
    merger = _Merger(plain, state, names, into)
    broken = [name for name, one in plain.stanzas.items() if not set(one.stages).isdisjoint(names)]
    if broken:
        warn(
            f"the stages of {list_names(broken)} are now plain groups, "
            "with the values that they had."
        )
    if any(plain.groups[n].pedigree or any(annotated_values(model.groups[n])) for n in names):
        warn(f"{quote(into)} has none of its parts' uncertainties, sources and pedigree.")
    loose = {stage for name in broken for stage in plain.stanzas[name].stages}
    merged: dict[str, Any] = {}
    for name, group in plain.groups.items():
        if name == names[-1]:  # last, so that every pool that fed one of them comes before it
            merged[into] = merger.pool() if group.kind == "detritus" else merger.living()
        elif name not in names:
            merged[name] = merger.other(name, group, name in loose)
    result = plain.replace(
        groups=merged,
        detritus_fate=plain.detritus_fate and merger.renamed(plain.detritus_fate),
        fleets={
            name: merger.fleet(i, fleet) for i, (name, fleet) in enumerate(plain.fleets.items())
        },
        stanzas={name: one for name, one in plain.stanzas.items() if name not in broken},
    )
    set_origin(result, Origin(files=get_origin(model).files))
    return result


def _checked(model: Model, groups: Sequence[str], into: str) -> tuple[list[str], str]:
    wanted = {tidy_name(str(name)) for name in ([groups] if isinstance(groups, str) else groups)}
    for name in sorted(wanted - model.groups.keys()):
        raise EcoboxError(
            f"{quote(name)} is not a group. {did_you_mean(name, model.groups, '')}".strip()
        )
    if not into:
        raise EcoboxError("give the merged group a name.")
    if len(wanted) < 2:
        raise EcoboxError("name two groups or more to merge.")
    if into in model.groups and into not in wanted:
        raise EcoboxError(
            f"{quote(into)} is another group's name; choose a new one, or merge it too."
        )
    if len({model.groups[name].feeds or model.groups[name].kind for name in wanted}) > 1:
        raise EcoboxError("producers merge only with producers, and detritus only with detritus.")
    return [name for name in model.groups if name in wanted], into


@dataclass
class _Merger:
    model: Model
    state: SteadyState
    names: list[str]
    into: str

    def __post_init__(self) -> None:
        inputs = self.state.inputs
        self.at = [inputs.position[name] for name in self.names]
        self.pools = [inputs.names[pool] for pool in inputs.detritus]
        self.merges_pools = self.names[0] in self.pools

    def renamed(self, table: Mapping[str, float]) -> dict[str, float]:
        result: dict[str, float] = {}
        for name, number in table.items():
            key = self.into if name in self.names else name
            result[key] = result[key] + number if key in result else number
        return result

    def by_name(self, names: Sequence[str], numbers: Floats) -> dict[str, float]:
        return self.renamed({n: x for n, x in zip(names, numbers.tolist(), strict=True) if x > 0})

    def total(self, flows: Floats) -> float:
        return float(flows[self.at].sum())

    def living(self) -> dict[str, Any]:
        state, inputs, total = self.state, self.state.inputs, self.total
        biomass, production, eaten = map(
            total, (state.biomass, state.production, state.consumption)
        )
        primary = total(state.production * inputs.producer_share) / production
        waste = np.abs(state.other_deaths + state.unassimilated)[self.at] + 1e-300
        signed = state.detritus.from_groups[self.at].sum(axis=0) / (
            total(state.other_deaths + state.unassimilated) or np.nan
        )
        fate = (
            signed
            if ((signed >= 0).all() and signed.sum() <= 1 + 1e-9)
            else waste @ inputs.detritus_fate[self.at] / waste.sum()
        )
        fields = {
            "kind": "producer"
            if not inputs.eats[self.at[0]]
            else "mixotroph"
            if primary
            else "consumer",
            "note": f"Merged from {', '.join(self.names)}.",
            "biomass": biomass,
            "pb": production / biomass,
            **{
                key: total(getattr(state, key))
                for key in ("accumulation", "immigration", "emigration")
            },
            "detritus_fate": self.by_name(self.pools, fate),
        }
        if fields["kind"] == "producer":
            return fields
        shares = ratio(state.consumption[self.at], np.full(len(self.at), eaten))
        return fields | {
            "producer_share": primary or None,
            "qb": eaten / biomass,
            "unassimilated": min(max(total(state.unassimilated) / eaten, 0), 1) if eaten else None,
            "diet": self.by_name(inputs.names, inputs.diet[:, self.at] @ shares),
            "diet_import": float(inputs.diet_import[self.at] @ shares),
        }

    def pool(self) -> dict[str, Any]:
        state, own = self.state, [self.pools.index(name) for name in self.names]
        passed = state.detritus.from_groups[self.at].sum(axis=0)
        surplus = state.detritus.inflow[own].sum() - passed[own].sum() - self.total(state.predation)
        passed[own] = 0
        return {
            "kind": "detritus",
            "note": f"Merged from {', '.join(self.names)}.",
            "biomass": float(np.nansum(state.biomass[self.at])) or None,
            "detritus_import": self.total(state.inputs.detritus_import),
            "accumulation": self.total(state.accumulation),
            "detritus_fate": self.by_name(self.pools, passed / surplus) if surplus > 0 else {},
        }

    def other(self, name: str, group: Group, is_loose: bool) -> Group:
        """What was solved with the help of a merged group is now stated."""
        state, i = self.state, self.state.inputs.position[name]
        fields: dict[str, Any] = {
            "diet": self.renamed(group.diet),
            "diet_import": diet_import(group),
        }
        if self.merges_pools:
            fields["detritus_fate"] = self.by_name(self.pools, state.inputs.detritus_fate[i])
        if is_loose:
            fields |= {"biomass": float(state.biomass[i]), "biomass_in_habitat": None, "ee": None}
        if is_loose or qb_is_solved(self.model, name):
            fields["qb"] = float(state.qb[i])
        return group.replace(**fields)

    def fleet(self, number: int, fleet: Fleet) -> Fleet:
        fishery = self.state.inputs.fishery
        fields = {
            "landings": self.renamed(fleet.landings),
            "discards": self.renamed(fleet.discards),
        }
        for key, part, whole in (
            ("discard_mortality", fishery.dead_discards, fishery.discards),
            ("prices", fishery.prices * fishery.landings, fishery.landings),
        ):
            fields[key] = {n: x for n, x in getattr(fleet, key).items() if n not in self.names}
            if (amount := self.total(whole[number])) and getattr(fleet, key).keys() & set(
                self.names
            ):
                fields[key][self.into] = self.total(part[number]) / amount
        if self.merges_pools:
            fields["discard_fate"] = self.by_name(self.pools, fishery.discard_fate[number])
        return fleet.replace(**fields)
