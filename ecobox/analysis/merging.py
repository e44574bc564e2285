"""`merge`: combine several groups into one, with the same total biomass and flows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.massbalance import SteadyState, balance, find_annotated_values, get_solved, to_ecopath
from ecobox.model import (
    Fleet,
    Group,
    Model,
    Origin,
    diet_import,
    get_origin,
    is_qb_solved,
    remove_negative_proportions,
    set_origin,
)
from ecobox.text import did_you_mean, list_names, quote, tidy_name


def merge(model: Model, groups: Sequence[str], into: str) -> Model:
    """Combine several functional groups into one, keeping their total biomass and flows.

    Parameters
    ----------
    model : Model
        The model, which is not changed. It must be solvable, but may be out of balance.
    groups : sequence of str
        The names of two or more groups. Producers can be merged only with producers, and detritus
        only with detritus. Consumers and mixotrophs can be merged with each other.
    into : str
        The name of the merged group. It can be a new name, or one of `groups`.

    Returns
    -------
    Model
        An Ecopath model in which the merged group takes the place of the last of its parts.

    Raises
    ------
    EcoboxError
        If a name is not in the model, if the groups cannot be merged, if `into` is the name of
        another group, or if the model cannot be solved.

    Warns
    -----
    InputWarning
        If a stanza is merged: the other stanzas of its multi-stanza group become ordinary groups.
        Also if the parts have uncertainties, sources or a pedigree, which are not kept.

    Notes
    -----
    Biomass, production, consumption, catches and flows to detritus are summed, so every other group
    balances as before. Trophic levels can change. The merged diet is the mean of the diets,
    weighted by consumption. Flows between merged detritus groups are no longer counted. Negative
    diet proportions are removed, as `repair` removes them.

    Examples
    --------
    >>> model = ecobox.load(ecobox.example_path("reef"))
    >>> merged = ecobox.merge(model, ["Parrotfish", "Planktivores"], into="Reef fish")
    >>> len(model.groups) - len(merged.groups)
    1
    >>> merged.groups["Reef fish"].note
    'Merged from Parrotfish, Planktivores.'
    """
    if not isinstance(model, Model):
        raise EcoboxError("merge() takes a Model. Use ecobox.load(path) to read one from a file.")
    into = tidy_name(str(into))
    names = _validate_names(model, groups, into)
    with collect_warnings():
        solved = get_solved(balance(to_ecopath(model)))
    solved = solved.without_negative_diets
    ecopath, merger = solved.model, _Merger(solved.model, solved.state, names, into)
    if solved.state.absent[merger.rows].all():
        text = "all have a biomass of 0, so their rates cannot be averaged. Give one a biomass."
        raise EcoboxError(f"{list_names(names)} {text}").in_file(get_origin(model).label)
    dissolved = [name for name, one in ecopath.stanzas.items() if set(one.stages) & set(names)]
    if dissolved:
        warn(
            f"the stanzas of {list_names(dissolved)} have become ordinary groups, because a stanza "
            "was merged. They keep their values."
        )
    if any(
        ecopath.groups[n].pedigree or any(find_annotated_values(model.groups[n])) for n in names
    ):
        warn(f"{quote(into)} does not keep the uncertainties, sources and pedigree of its parts.")
    former_stanzas = {stanza for name in dissolved for stanza in ecopath.stanzas[name].stages}
    merged: dict[str, Any] = {}
    for name, group in ecopath.groups.items():
        if name == names[-1]:  # last, so that it follows every detritus group that flows into it
            fields = merger.merge_detritus() if merger.is_detritus else merger.merge_living()
            merged[into] = fields | {"note": f"Merged from {', '.join(names)}."}
        elif name not in names:
            merged[name] = merger.update_group(name, group, name in former_stanzas)
    fleets = enumerate(ecopath.fleets.items())
    result = ecopath.replace(
        groups=merged,
        detritus_fate=ecopath.detritus_fate and merger.merge_entries(ecopath.detritus_fate),
        fleets={name: merger.update_fleet(i, fleet) for i, (name, fleet) in fleets},
        stanzas={name: one for name, one in ecopath.stanzas.items() if name not in dissolved},
    )
    set_origin(result, Origin(files=get_origin(model).files))
    return result


def _validate_names(model: Model, groups: Sequence[str], into: str) -> list[str]:
    """Check that the groups can be merged, and return their names in the order of the model."""
    wanted = {tidy_name(str(name)) for name in ([groups] if isinstance(groups, str) else groups)}
    for name in sorted(wanted - model.groups.keys()):
        hint = did_you_mean(name, model.groups, "Check the spelling.")
        raise EcoboxError(f"{quote(name)} is not a group. {hint}")
    if not into:
        raise EcoboxError("give the merged group a name.")
    if len(wanted) < 2:
        raise EcoboxError("name two groups or more to merge.")
    if into in model.groups and into not in wanted:
        text = "is another group's name. Choose a new name, or merge that group too."
        raise EcoboxError(f"{quote(into)} {text}")
    if len({model.groups[name].feeds or model.groups[name].kind for name in wanted}) > 1:
        raise EcoboxError("merge producers only with producers, and detritus only with detritus.")
    return [name for name in model.groups if name in wanted]


class _Merger:
    """Builds the groups and fleets of the merged model from the solved flows."""

    def __init__(self, model: Model, state: SteadyState, names: list[str], into: str) -> None:
        self.model, self.state, self.names, self.into = model, state, names, into
        self.rows = [state.inputs.position[name] for name in names]
        self.detritus_names = [state.inputs.names[i] for i in state.inputs.detritus]
        self.is_detritus = names[0] in self.detritus_names

    def merge_entries(self, table: Mapping[str, float]) -> dict[str, float]:
        """Replace the entries of the merged groups by their sum, under the new name."""
        result: dict[str, float] = {}
        for name, number in table.items():
            key = self.into if name in self.names else name
            result[key] = result[key] + number if key in result else number
        return result

    def build_table(self, names: Sequence[str], numbers: Floats) -> dict[str, float]:
        """Turn an array into a diet or a detritus fate of the merged model, leaving out zeros."""
        pairs = zip(names, numbers.tolist(), strict=True)
        return self.merge_entries({name: number for name, number in pairs if number > 0})

    def total(self, values: Floats) -> float:
        """Sum over the merged groups."""
        return float(values[self.rows].sum())

    def merge_living(self) -> dict[str, Any]:
        state, inputs, total, rows = self.state, self.state.inputs, self.total, self.rows
        biomass, production = total(state.biomass), total(state.production)
        producer_share = total(state.production * inputs.producer_share) / production
        to_detritus = state.other_deaths + state.unassimilated
        fate = state.detritus.from_groups[rows].sum(axis=0) / (total(to_detritus) or np.nan)
        if not ((fate >= 0).all() and fate.sum() <= 1 + 1e-9):
            # Out of balance, a flow to detritus can be negative. The sizes are then the weights.
            weights = np.abs(to_detritus)[rows] + 1e-300
            fate = weights @ inputs.detritus_fate[rows] / weights.sum()
        fields = {
            "biomass": biomass,
            "pb": production / biomass,
            "accumulation": total(state.accumulation),
            "immigration": total(state.immigration),
            "emigration": total(state.emigration),
            "detritus_fate": self.build_table(self.detritus_names, fate),
        }
        if not inputs.eats[rows[0]]:
            return fields | {"kind": "producer"}
        eaten = total(state.consumption)
        weights = ratio(state.consumption[rows], np.full(len(rows), eaten))
        return fields | {
            "kind": "mixotroph" if producer_share else "consumer",
            "producer_share": producer_share or None,
            "qb": eaten / biomass,
            "unassimilated": min(max(total(state.unassimilated) / eaten, 0), 1) if eaten else None,
            "diet": self.build_table(inputs.names, inputs.diet[:, rows] @ weights),
            "diet_import": float(inputs.diet_import[rows] @ weights),
        }

    def merge_detritus(self) -> dict[str, Any]:
        state, own = self.state, [self.detritus_names.index(name) for name in self.names]
        passed = state.detritus.from_groups[self.rows].sum(axis=0)
        surplus = state.detritus.inflow[own].sum() - passed[own].sum() - self.total(state.predation)
        passed[own] = 0
        fate = self.build_table(self.detritus_names, passed / surplus) if surplus > 0 else {}
        return {
            "kind": "detritus",
            "biomass": float(np.nansum(state.biomass[self.rows])) or None,
            "detritus_import": self.total(state.inputs.detritus_import),
            "accumulation": self.total(state.accumulation),
            "detritus_fate": fate,
        }

    def update_group(self, name: str, group: Group, was_stanza: bool) -> Group:
        """Update a group that is not merged. What was solved from other groups becomes an input."""
        state, i = self.state, self.state.inputs.position[name]
        group = remove_negative_proportions(group)
        fields: dict[str, Any] = {"diet": self.merge_entries(group.diet)}
        if self.is_detritus:
            fate = state.inputs.detritus_fate[i]
            fields["detritus_fate"] = self.build_table(self.detritus_names, fate)
        if was_stanza:
            fields |= {"biomass": float(state.biomass[i]), "biomass_in_habitat": None, "ee": None}
        if (was_stanza or is_qb_solved(self.model, name)) and np.isfinite(state.qb[i]):
            fields["qb"] = float(state.qb[i])
        return group.replace(diet_import=diet_import(group), **fields)

    def update_fleet(self, i: int, fleet: Fleet) -> Fleet:
        """Sum the merged groups' catches, and average their prices and discard mortalities."""
        fishery = self.state.inputs.fishery
        fields = {key: self.merge_entries(getattr(fleet, key)) for key in ("landings", "discards")}
        for key, weighted, weights in (
            ("discard_mortality", fishery.dead_discards, fishery.discards),
            ("prices", fishery.prices * fishery.landings, fishery.landings),
        ):
            entered = getattr(fleet, key)
            fields[key] = {name: x for name, x in entered.items() if name not in self.names}
            if (amount := self.total(weights[i])) and entered.keys() & set(self.names):
                fields[key][self.into] = self.total(weighted[i]) / amount
        if self.is_detritus:
            fields["discard_fate"] = self.build_table(self.detritus_names, fishery.discard_fate[i])
        return fleet.replace(**fields)
