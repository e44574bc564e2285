"""The attributes, methods and table columns of results. No internal class is ever named."""

import inspect
from collections.abc import Mapping

import networkx as nx
import pandas as pd

import ecobox
from tests.released.surface import samples
from tests.released.surface.signatures import describe_parameters, is_from_ecobox, list_own_members

# The tables in which a program looks a row up by a label that ecobox chose.
KEYED_ROWS = {
    "compare().totals",
    "estimators.compare()",
    "estimators.estimate(fit_qb_regression).table",
    "fit().summary",
    "msy().system",
    "network().ascendency",
    "network().spine",
    "network().statistics",
    "yields.economics().table",
    "yields.fit_curves().table",
    "yields.larkin().equilibria",
}


def describe_results():
    found = samples.build_web_results() | samples.build_yield_results()
    for subject, result in (found | samples.build_estimator_results()).items():
        yield from describe_value(subject, result, is_nested=False)


def describe_value(subject, value, is_nested=True):
    # Many results lead back to these, and each is described once, at the call that makes it.
    for cls in (ecobox.Model, ecobox.Scenario, ecobox.FoodWeb, ecobox.Run, ecobox.Comparison):
        if isinstance(value, cls):
            yield f"{subject}: is a {cls.__name__}"
            if is_nested:
                return
    if isinstance(value, pd.DataFrame | pd.Series):
        yield from describe_table(subject, value)
    elif isinstance(value, nx.Graph):
        yield from describe_graph(subject, value)
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            yield f"{subject}: has the key {key}"
            yield from describe_value(f"{subject}[{key}]", entry)
    elif is_from_ecobox(type(value)):
        yield from describe_object(subject, value)
    elif isinstance(value, list | tuple) and value:
        yield from describe_value(f"{subject}[]", value[0])


def describe_object(subject, result):
    for position, name in enumerate(getattr(result, "_fields", ())):
        yield f"{subject}: unpacks {name} at position {position}"
    for name in list_own_members(result):
        yield f"{subject}: has the attribute {name}"
        try:
            member = getattr(result, name)
        except ecobox.EcoboxError:  # such as the boxes of an Ecopath model
            continue
        if inspect.ismethod(member):
            yield from describe_parameters(f"{subject}.{name}", member)
        else:
            yield from describe_value(f"{subject}.{name}", member)


def describe_table(subject, table):
    yield f"{subject}: is a {type(table).__name__} indexed by {list(table.index.names)}"
    for column in table.columns if table.ndim == 2 else ():
        yield f"{subject}: has the column {column}"
    if subject in KEYED_ROWS:
        yield from (f"{subject}: has the row {label}" for label in table.index)


def describe_graph(subject, graph):
    yield f"{subject}: is {'directed' if graph.is_directed() else 'undirected'}"
    for part, items in (("nodes", graph.nodes), ("edges", graph.edges)):
        for attributes in items.values():
            yield from (f"{subject}: has {key} on its {part}" for key in attributes)
