"""Write the balanced food web as GraphML, for graph programs such as Gephi."""

import math
from io import BytesIO
from pathlib import Path

from ecobox.io.files import FileContents
from ecobox.massbalance import balance
from ecobox.model import Model
from ecobox.text import printable


def build_graphml(model: Model, path: Path, notes: list[str]) -> FileContents:
    """Balance the model and build its GraphML file.

    A range becomes two attributes, for its low and high ends. Unknown values are left out.
    """
    import networkx as nx

    graph, buffer = balance(model).graph.copy(), BytesIO()
    for attributes in (graph.graph, *graph.nodes.values(), *graph.edges.values()):
        for key, entry in list(attributes.items()):
            del attributes[key]
            if isinstance(entry, tuple):
                attributes |= dict(zip((f"{key}_low", f"{key}_high"), entry, strict=True))
            elif not (isinstance(entry, float) and math.isnan(entry)):
                attributes[key] = printable(entry) if isinstance(entry, str) else entry
    nx.write_graphml_xml(graph, buffer)
    notes.append("GraphML holds the balanced food web but no inputs, so ecobox cannot open it.")
    return {path: buffer.getvalue()}
