"""`network`: the system statistics and network indices of a web."""

from functools import cached_property

import pandas as pd

from ecobox.analysis.network import flow_indices, impacts, lindeman_spine
from ecobox.analysis.network.production_required import production_required
from ecobox.analysis.network.system_statistics import summary
from ecobox.arrays import Floats, ratio
from ecobox.errors import EcoboxError, warn
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import fleet_labels, get_origin
from ecobox.text import quote, rounded


class Network:
    """Made by `network`. Each table is worked out when it is first asked for."""

    def __init__(self, web: FoodWeb) -> None:
        self.web = web
        self._model, self._state = get_solved(web).model, get_solved(web).state

    @cached_property
    def statistics(self) -> "pd.Series[float]":
        """Every number for the whole system. One that it has no meaning for is NaN."""
        numbers = summary(self._model, self._state)
        numbers |= flow_indices.cycling(self._flows, self._state.inputs.living)
        whole = self.ascendency.loc["total"].to_dict()
        numbers |= {
            key: whole[key] for key in ("ascendency", "overhead", "capacity", "ascendency_percent")
        }
        numbers |= lindeman_spine.spine_statistics(self.spine)
        required = self.production_required.sum()
        numbers |= {
            "production_required": required["required"],
            "production_required_percent": required["percent"],
        }
        return pd.Series(numbers, name="value", dtype=float).rename_axis("statistic")

    @cached_property
    def _flows(self) -> Floats:
        return flow_indices.flow_matrix(self._state)

    @cached_property
    def impacts(self) -> pd.DataFrame:
        """The mixed trophic impact of each group and fleet (rows) on each other (columns)."""
        names = pd.Index([*self._model.groups, *fleet_labels(self._model)], name="impacting")
        return pd.DataFrame(impacts.mixed_impacts(self._state), names, names.rename("impacted"))

    @cached_property
    def keystoneness(self) -> pd.DataFrame:
        return impacts.keystoneness(self._state, self.impacts.to_numpy())

    @cached_property
    def spine(self) -> pd.DataFrame:
        """Flows by whole trophic level, from producers, from detritus, and from all."""
        return lindeman_spine.spine(self._state)

    @cached_property
    def ascendency(self) -> pd.DataFrame:
        """Ascendency, overhead and capacity by part, in flow × bits and in percent of capacity."""
        return flow_indices.ascendency(self._flows)

    @cached_property
    def production_required(self) -> pd.DataFrame:
        """The primary production and detritus that each group's catch requires."""
        return production_required(self._state)

    @cached_property
    def prey_overlap(self) -> pd.DataFrame:
        """How alike two consumers' diets are, from 0 to 1."""
        return impacts.overlap(self._state.inputs.diet, self._state.inputs.names)

    @cached_property
    def predator_overlap(self) -> pd.DataFrame:
        """How alike two groups' predators are, from 0 to 1."""
        state = self._state
        return impacts.overlap(ratio(state.eaten.T, state.predation), state.inputs.names)

    @cached_property
    def cycles(self) -> pd.DataFrame:
        """The sets of groups that all eat each other, by some path."""
        from ecobox.analysis.network.graph_structure import cycles

        return cycles(self.web.graph)

    @cached_property
    def positions(self) -> pd.DataFrame:
        """Each group's numbers of prey and predators, chain lengths and centrality."""
        from ecobox.analysis.network.graph_structure import positions

        return positions(self.web.graph)

    def __repr__(self) -> str:
        return f"<Network of {quote(self._model.name)}>"

    def _repr_html_(self) -> str:
        return self.statistics.to_frame().to_html(na_rep="", float_format=lambda x: rounded(x, 4))


def network(web: FoodWeb) -> Network:
    """EwE's statistics and network analysis, and the structure of the graph."""
    require_web(web, "network")
    if get_solved(web).is_qualitative:
        text = "a qualitative web has no flows to analyse; web.graph has its links."
        raise EcoboxError(text).in_file(get_origin(web.model).label)
    if not len(get_solved(web).state.inputs.detritus):
        warn("the model has no detritus, so its waste is in no total. Add a detritus group.")
    return Network(web)
