"""The solved food web, and the ways to look at it."""

import html
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.massbalance import frames
from ecobox.massbalance.box_flows import BoxSolution
from ecobox.massbalance.box_frames import box_findings, box_table
from ecobox.massbalance.origins import origins
from ecobox.massbalance.state import SteadyState
from ecobox.massbalance.verdict import Finding, imbalances
from ecobox.model.model import Model, size_of
from ecobox.text import counted, listed, quoted, rounded

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Solved:
    """`plain` is the Ecopath model that was solved: the user's, with what follows filled in."""

    plain: Model
    state: SteadyState
    boxes: BoxSolution | None = None
    is_qualitative: bool = False


@dataclass(frozen=True)
class Verdict:
    """`findings` are the imbalances, and then a box model's failed checks."""

    headline: str
    findings: list[Finding]


class FoodWeb:
    """The steady state that `balance` solves from a model.

    Biomass is per unit of the whole model area; flows are per unit area and year.
    """

    def __init__(self, model: Model, solved: Solved, notes: tuple[str, ...] = ()) -> None:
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
        groups = frames.groups(self.model, self._state)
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
        return frames.mortality(self._state)

    @cached_property
    def fishing_mortality(self) -> pd.DataFrame:
        """The fishing mortality of each living group (rows) by each fleet (columns)."""
        return frames.fishing_mortality(self._state)

    @cached_property
    def predation_mortality(self) -> pd.DataFrame:
        """The mortality of each living group (rows) by each predator (columns)."""
        return frames.predation_mortality(self._state)

    @cached_property
    def detritus(self) -> pd.DataFrame:
        """What enters and leaves each detritus pool."""
        return frames.detritus(self._state)

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Each fleet's landings, discards, trophic level of the catch, value and profit."""
        return frames.fleets(self._state)

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Every flow between two boxes: source, target, kind and flow."""
        flows = frames.flows(self._state)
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
        return origins(self.model, self._solved.plain, self._state)

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """Prey to predator and to fleet, with `biomass` on the nodes and `flow` on the edges."""
        from ecobox.massbalance.graph import graph_of

        return graph_of(self._solved.plain, self._state, self._solved.boxes)

    def __repr__(self) -> str:
        status = "balanced" if self.is_balanced else "out of balance"
        return f"<FoodWeb {quoted(self.model.name)}: {size_of(self.model)}, {status}>"

    def _repr_html_(self) -> str:
        verdict = verdict_on(self).headline
        shown = self.boxes if self._solved.boxes else self.groups.loc[:, :"pq"]
        table = shown.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.model.name)}</b> {verdict}</p>{table}"


def require_web(web: object, function: str) -> None:
    if not isinstance(web, FoodWeb):
        raise EcoboxError(f"{function}() takes a FoodWeb; ecobox.balance(model) makes one.")


def solved_of(web: FoodWeb) -> Solved:
    return web._solved


def verdict_on(web: FoodWeb) -> Verdict:
    solved = solved_of(web)
    if solved.is_qualitative:
        return Verdict("A qualitative web: it has links, and no amounts.", [])
    found = imbalances(web.model, solved.state)
    checks = list(box_findings(solved.boxes, solved.state)) if solved.boxes else []
    if found:
        headline = f"Out of balance in {counted(len({item.group for item in found}), 'group')}."
    elif checks:
        headline = f"The flows add up, but are out of range in {counted(len(checks), 'group')}."
    elif solved.boxes:
        headline = "The flows add up, and every ration and conversion is in range."
    else:
        headline = "Balanced: no EE is above 1."
    if solved.boxes and (alone := solved.boxes.boxes.without_prey):
        headline += f" Level 1 is shown for {listed(alone)}, with no prey in the model."
    return Verdict(headline, found + checks)
