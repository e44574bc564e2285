"""The solved food web, and the ways to look at it."""

import html
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.massbalance import frames
from ecobox.massbalance.state import SteadyState
from ecobox.massbalance.verdict import headline, imbalances
from ecobox.model.model import Model, size_of
from ecobox.text import quoted, rounded

if TYPE_CHECKING:
    import networkx as nx


class FoodWeb:
    """The steady state that `balance` solves from a model.

    Biomass is per unit of the whole model area; flows are per unit area and year.
    """

    def __init__(self, model: Model, state: SteadyState, notes: tuple[str, ...] = ()) -> None:
        self.model = model
        self.notes = notes
        self._state = state

    @property
    def is_balanced(self) -> bool:
        """False if any EE is above 1, or any respiration is negative."""
        return not imbalances(self.model, self._state)

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's kind, trophic_level, biomass, pb, qb, ee, and its yearly flows."""
        return frames.groups(self.model, self._state)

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
        return frames.flows(self._state)

    @cached_property
    def origins(self) -> pd.DataFrame:
        """Whether each B, P/B, Q/B and EE was entered or solved, with its cv and source."""
        return frames.origins(self.model, self._state)

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """Prey to predator and to fleet, with `biomass` on the nodes and `flow` on the edges."""
        from ecobox.massbalance.graph import graph_of

        return graph_of(self.model, self._state)

    def __repr__(self) -> str:
        status = "balanced" if self.is_balanced else "out of balance"
        return f"<FoodWeb {quoted(self.model.name)}: {size_of(self.model)}, {status}>"

    def _repr_html_(self) -> str:
        verdict = headline(imbalances(self.model, self._state))
        table = self.groups.loc[:, :"pq"].to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.model.name)}</b> {verdict}</p>{table}"


def require_web(web: object, function: str) -> None:
    if not isinstance(web, FoodWeb):
        raise EcoboxError(f"{function}() takes a FoodWeb; ecobox.balance(model) makes one.")


def state_of(web: FoodWeb) -> SteadyState:
    return web._state
