"""The solved food web, and the ways to look at it."""

import html
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.massbalance import tables
from ecobox.massbalance.box import BoxSolution, box_table, check_box_ranges
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.origins import origins
from ecobox.massbalance.verdict import Imbalance, imbalances
from ecobox.model import Model, describe_size
from ecobox.text import list_names, pluralise, quote, rounded

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class SolvedWeb:
    """`model` is the Ecopath model that was solved: the user's, with what follows filled in."""

    model: Model
    state: SteadyState
    boxes: BoxSolution | None = None
    is_qualitative: bool = False


@dataclass(frozen=True)
class Verdict:
    """`findings` are the imbalances, and then a box model's failed checks."""

    headline: str
    findings: list[Imbalance]


class FoodWeb:
    """The steady state that `balance` solves from a model.

    Biomass is per unit of the whole model area; flows are per unit area and year.
    """

    def __init__(self, model: Model, solved: SolvedWeb, notes: tuple[str, ...] = ()) -> None:
        self.model = model
        self.notes = notes
        self._solved = solved
        self._state = solved.state

    @property
    def is_balanced(self) -> bool:
        """False if any EE is above 1, or any respiration is negative."""
        return not imbalances(self.model, self._state)

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's kind, trophic_level, biomass, pb, qb, ee, and its yearly flows."""
        groups = tables.groups(self.model, self._state)
        if self._solved.boxes is None:
            return groups
        return groups.join(self.boxes[["completed", "biomass_low", "biomass_high"]])

    @cached_property
    def boxes(self) -> pd.DataFrame:
        """For a box model: each box's rates, intake, ration and conversion, and their ranges."""
        if self._solved.boxes is None:
            raise EcoboxError('only a model with method = "box", and numbers, has this table.')
        return box_table(self._solved.boxes, self._state)

    @cached_property
    def mortality(self) -> pd.DataFrame:
        """Each living group's P/B, split into rates of fishing, predation and the rest."""
        return tables.mortality(self._state)

    @cached_property
    def fishing_mortality(self) -> pd.DataFrame:
        """The fishing mortality of each living group (rows) by each fleet (columns)."""
        return tables.fishing_mortality(self._state)

    @cached_property
    def predation_mortality(self) -> pd.DataFrame:
        """The mortality of each living group (rows) by each predator (columns)."""
        return tables.predation_mortality(self._state)

    @cached_property
    def detritus(self) -> pd.DataFrame:
        """What enters and leaves each detritus pool."""
        return tables.detritus(self._state)

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Each fleet's landings, discards, trophic level of the catch, value and profit."""
        return tables.fleets(self._state)

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Every flow between two boxes: source, target, kind and flow."""
        flows = tables.flows(self._state)
        if self._solved.boxes is None:
            return flows
        # The box method has no flows to detritus.
        flows = flows[flows["kind"].isin(["predation", "catch"])].reset_index(drop=True)
        pairs = zip(flows["source"], flows["target"], flows["kind"], flows["flow"], strict=True)
        ends = [
            self.graph.edges[a, b].get("flow_range", (flow, flow))
            if kind == "predation"
            else (flow, flow)
            for a, b, kind, flow in pairs
        ]
        return flows.join(pd.DataFrame(ends, columns=["low", "high"]))

    @cached_property
    def origins(self) -> pd.DataFrame:
        """Whether each number was entered, estimated or solved, with its cv and source."""
        return origins(self.model, self._solved.model, self._state)

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """Prey to predator and to fleet, with `biomass` on the nodes and `flow` on the edges."""
        from ecobox.massbalance.graph import graph_of

        return graph_of(self._solved.model, self._state, self._solved.boxes)

    def __repr__(self) -> str:
        status = "balanced" if self.is_balanced else "out of balance"
        return f"<FoodWeb {quote(self.model.name)}: {describe_size(self.model)}, {status}>"

    def _repr_html_(self) -> str:
        verdict = judge_balance(self).headline
        shown = self.boxes if self._solved.boxes else self.groups.loc[:, :"pq"]
        table = shown.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.model.name)}</b> {verdict}</p>{table}"


def require_web(web: object, function: str) -> None:
    if not isinstance(web, FoodWeb):
        raise EcoboxError(f"{function}() takes a FoodWeb; ecobox.balance(model) makes one.")


def get_solved(web: FoodWeb) -> SolvedWeb:
    return web._solved


def judge_balance(web: FoodWeb) -> Verdict:
    solved = get_solved(web)
    if solved.is_qualitative:
        return Verdict("A qualitative web: it has links, and no amounts.", [])
    found = imbalances(web.model, solved.state)
    checks = list(check_box_ranges(solved.boxes, solved.state)) if solved.boxes else []
    if found:
        headline = f"Out of balance in {pluralise(len({item.group for item in found}), 'group')}."
    elif checks:
        headline = f"The flows add up, but are out of range in {pluralise(len(checks), 'group')}."
    elif solved.boxes:
        headline = "The flows add up, and every ration and conversion is in range."
    else:
        headline = "Balanced: no EE is above 1."
    if solved.boxes and (alone := solved.boxes.boxes.without_prey):
        headline += f" Level 1 is shown for {list_names(alone)}, with no prey in the model."
    return Verdict(headline, found + checks)
