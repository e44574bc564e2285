"""Cycles, chain lengths and centrality, which depend only on who eats whom."""

import networkx as nx
import pandas as pd

# With more groups than this, betweenness is estimated from a sample of this many starting groups.
_MAX_STARTS = 200


def _build_feeding_graph(graph: "nx.DiGraph[str]") -> "nx.DiGraph[str]":
    """Keep only the groups and the links from prey to predator."""
    feeding: nx.DiGraph[str] = nx.DiGraph()
    feeding.add_nodes_from(name for name, data in graph.nodes.items() if data["kind"] != "fleet")
    feeding.add_edges_from(key for key, data in graph.edges.items() if data["kind"] == "predation")
    return feeding


def find_cycles(graph: "nx.DiGraph[str]") -> pd.DataFrame:
    """List the strongly connected sets of groups, since single cycles are too many to list."""
    feeding, rows = _build_feeding_graph(graph), []
    for members in nx.strongly_connected_components(feeding):
        names = [name for name in feeding if name in members]
        if links := feeding.subgraph(names).number_of_edges():
            rows.append((len(names), links, ", ".join(names)))
    rows.sort(key=lambda row: (-row[0], row[2]))
    return pd.DataFrame(rows, columns=["size", "links", "groups"])


def find_positions(graph: "nx.DiGraph[str]") -> pd.DataFrame:
    """List each group's numbers of prey and predators, its chain lengths and its centrality."""
    feeding = _build_feeding_graph(graph)
    feeding.remove_edges_from(list(nx.selfloop_edges(feeding)))
    # Each set of cycles becomes one node, so that a longest chain exists.
    condensed = nx.condensation(feeding)
    generations = enumerate(nx.topological_generations(condensed))
    depth = {node: n for n, nodes in generations for node in nodes}
    node_of = condensed.graph["mapping"]
    base = [name for name in feeding if depth[node_of[name]] == 0]
    shortest = {name: n for n, layer in enumerate(nx.bfs_layers(feeding, base)) for name in layer}
    starts = _MAX_STARTS if len(feeding) > _MAX_STARTS else None
    columns = {
        "prey": dict(feeding.in_degree),
        "predators": dict(feeding.out_degree),
        "shortest_chain": shortest,
        "longest_chain": {name: max(depth[node_of[name]], shortest[name]) for name in feeding},
        "degree_centrality": nx.degree_centrality(feeding),
        "betweenness": nx.betweenness_centrality(feeding, k=starts, seed=0),
    }
    return pd.DataFrame(columns, pd.Index(list(feeding), name="group"))
