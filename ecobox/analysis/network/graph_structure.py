"""What the graph alone says: cycles, chain lengths and centrality."""

import networkx as nx
import pandas as pd

# With more groups than this, betweenness is taken from a sample of starting points.
_MOST_STARTS = 200


def _feeding_graph(graph: "nx.DiGraph[str]") -> "nx.DiGraph[str]":
    feeding: nx.DiGraph[str] = nx.DiGraph()
    feeding.add_nodes_from(name for name, data in graph.nodes.items() if data["kind"] != "fleet")
    feeding.add_edges_from(
        link for link, data in graph.edges.items() if data["kind"] == "predation"
    )
    return feeding


def cycles(graph: "nx.DiGraph[str]") -> pd.DataFrame:
    """The sets of groups that all eat each other. Single cycles are too many to list."""
    feeding = _feeding_graph(graph)
    sets = [
        [n for n in feeding if n in members]
        for members in nx.strongly_connected_components(feeding)
    ]
    rows = [
        (len(names), feeding.subgraph(names).number_of_edges(), ", ".join(names)) for names in sets
    ]
    rows = sorted((row for row in rows if row[1]), key=lambda row: (-row[0], row[2]))
    return pd.DataFrame(rows, columns=["size", "links", "groups"])


def positions(graph: "nx.DiGraph[str]") -> pd.DataFrame:
    """Chains count links from a group with no prey. In the longest, a set of cycles is one box."""
    feeding = _feeding_graph(graph)
    feeding.remove_edges_from(list(nx.selfloop_edges(feeding)))
    condensed = nx.condensation(feeding)
    depth = {
        part: n for n, parts in enumerate(nx.topological_generations(condensed)) for part in parts
    }
    part_of = condensed.graph["mapping"]
    base = [name for name in feeding if depth[part_of[name]] == 0]
    shortest = {name: n for n, layer in enumerate(nx.bfs_layers(feeding, base)) for name in layer}
    starts = _MOST_STARTS if len(feeding) > _MOST_STARTS else None
    columns = {
        "prey": dict(feeding.in_degree),
        "predators": dict(feeding.out_degree),
        "shortest_chain": shortest,
        "longest_chain": {name: max(depth[part_of[name]], shortest[name]) for name in feeding},
        "degree_centrality": nx.degree_centrality(feeding),
        "betweenness": nx.betweenness_centrality(feeding, k=starts, seed=0),
    }
    return pd.DataFrame(columns, pd.Index(list(feeding), name="group"))
