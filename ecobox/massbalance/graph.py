"""Build the networkx graph of a food web."""

import networkx as nx
import numpy as np

from ecobox.arrays import ratio
from ecobox.massbalance.box import BoxSolution, is_range
from ecobox.massbalance.ecopath import SteadyState
from ecobox.model import Model, fleet_labels


def build_graph(model: Model, state: SteadyState, boxes: BoxSolution | None) -> "nx.DiGraph[str]":
    """Build the graph `FoodWeb.graph`."""
    names, catch = state.inputs.names, state.inputs.fishery.catch
    graph: nx.DiGraph[str] = nx.DiGraph(name=model.name, unit=model.unit)
    keys = ("trophic_level", "biomass", "pb", "qb", "ee")
    for i, (name, group) in enumerate(model.groups.items()):
        numbers = {key: float(getattr(state, key)[i]) for key in keys}
        graph.add_node(name, kind=group.kind, **numbers)
    fleets = fleet_labels(model)
    levels = 1 + ratio(catch @ state.trophic_level, catch.sum(axis=1), np.nan)
    for node, level in zip(fleets, levels.tolist(), strict=True):
        graph.add_node(node, kind="fleet", trophic_level=level, biomass=0.0)
    for kind, flows, targets in (("predation", state.eaten, names), ("catch", catch.T, fleets)):
        rows, columns = np.nonzero(flows)
        graph.add_edges_from(
            (names[i], targets[j], {"kind": kind, "flow": flow})
            for i, j, flow in zip(rows, columns, flows[rows, columns].tolist(), strict=True)
        )
    if boxes:
        _add_ranges(graph, boxes)
    return graph


def _add_ranges(graph: "nx.DiGraph[str]", solution: BoxSolution) -> None:
    """Add a range to each biomass, P/B and flow that the box method completed."""
    names, ranges = solution.boxes.names, solution.ranges
    for i in np.flatnonzero(solution.unsolved):
        graph.nodes[names[i]]["is_unsized"] = True
    for key, ends in (("biomass", ranges.biomass), ("pb", solution.rate_ranges[0])):
        for i in np.flatnonzero(is_range(ends)):
            if np.isfinite(graph.nodes[names[i]][key]):
                graph.nodes[names[i]][f"{key}_range"] = tuple(ends[:, i].tolist())
    for i, j in np.argwhere(is_range(ranges.flows) & (solution.middle.flows[0] > 0)):
        graph.edges[names[i], names[j]]["flow_range"] = tuple(ranges.flows[:, i, j].tolist())
