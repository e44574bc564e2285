"""The panel beside the diagram: the inputs, prey and predators of one group, or a fleet's catches.

A node is a group or a fleet, under the name that it has in the food web's graph.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ecobox import FoodWeb, Model
from ecobox.analysis.repair import REPAIRED_SOURCE
from ecobox.explorer.editing import GROUP_INPUTS, IMPORTED, list_editable_keys
from ecobox.explorer.replies import render
from ecobox.explorer.states import State
from ecobox.massbalance import get_solved
from ecobox.model import diet_in_percent, fleet_labels
from ecobox.present.diagram import assign_css_classes
from ecobox.text import capitalise, rounded

_MAX_GROUPS_OFFERED = 300
# The quantity that stands for each of these inputs in the food web's table of origins.
_ORIGIN_QUANTITIES = {"z": "pb", "biomass_in_habitat": "biomass"}


@dataclass(frozen=True)
class Row:
    """A row of one of the panel's tables.

    If the row can be edited, `field` names its form field and `entered` is that field's text.
    `calculated` is shown where nothing is entered, and `origin` says where the value came from.
    """

    title: str
    field: str = ""
    entered: str = ""
    calculated: str = ""
    origin: str = ""
    flow: str = ""


def list_nodes(state: State) -> list[str]:
    """List the groups and then the fleets, in the order of the food web's graph."""
    if web := state.web:
        return list(web.graph)
    return [*state.model.groups, *fleet_labels(state.model)]


def find_fleet(model: Model, node: str) -> str | None:
    """Return the name of the fleet that this node stands for, or None if it is not a fleet."""
    return dict(zip(fleet_labels(model), model.fleets, strict=True)).get(node)


def render_panel(state: State, node: str) -> str:
    """Render the panel of a group or a fleet as HTML."""
    model, web, nodes = state.model, state.web, list_nodes(state)
    group = model.groups.get(node)
    has_diet = group is not None and group.feeds and model.method == "ecopath"
    fleet = model.fleets.get(find_fleet(model, node) or "")
    taken = group.diet if group else fleet.landings if fleet else {}
    offered = [name for name in model.groups if (has_diet or fleet) and name not in taken]
    return render(
        "food_web/panel",
        node=node,
        nodes=nodes,
        css_classes=assign_css_classes(nodes),
        kind=group.kind if group else "fleet",
        note=group.note if group else "",
        trophic_level=web.graph.nodes[node]["trophic_level"] if web else math.nan,
        unit=model.unit,
        inputs=_list_inputs(model, web, node) if group else [],
        inflows=_list_prey(state, web, node) if group else _list_catches(taken, web, node),
        has_diet=has_diet,
        offered=offered[:_MAX_GROUPS_OFFERED],
        outflows=_list_predators_and_fleets(web, node) if web and group else [],
    )


def _format_input(number: float | None) -> str:
    return "" if number is None else f"{number:.6g}"


def _list_inputs(model: Model, web: FoodWeb | None, name: str) -> list[Row]:
    group, rows = model.groups[name], []
    records = web.origins[web.origins["group"] == name].to_dict("records") if web else []
    origins = {record["quantity"]: record for record in records}
    for key in list_editable_keys(model, group):
        number = getattr(group, key)
        calculated, remark = "", "" if number is None else "entered"
        if origin := origins.get(_ORIGIN_QUANTITIES.get(key, key)):
            calculated, remark = rounded(origin["value"], 4), _describe_origin(origin)
            stated = group.stated_biomass if key == "biomass_in_habitat" else number
            if stated is not None and not math.isclose(stated, origin["value"], rel_tol=1e-6):
                remark = f"not used: the other inputs give {calculated}"
        if key == "unassimilated" and number is None and web:
            eaten, lost = (web.groups[flow][name] for flow in ("consumption", "unassimilated_food"))
            calculated, remark = rounded(lost / eaten) if eaten else "", "default value"
        title, unit = GROUP_INPUTS[key]
        label = f"{title} ({unit.format(model.unit)})" if unit else title
        rows.append(Row(capitalise(label), key, _format_input(number), calculated, remark))
    return rows


def _describe_origin(origin: dict[Any, Any]) -> str:
    """Say where a value came from, given its row in the table of origins."""
    how = origin["method"] if origin["origin"] == "completed" else ""
    if origin["origin"] == "estimated":
        how = f"estimated by {origin['method']} from {origin['inputs']}"
    elif origin["source"].startswith(REPAIRED_SOURCE):
        return str(origin["source"])
    how = how or ": ".join(filter(None, (origin["origin"], origin["method"])))
    cv = "" if pd.isna(origin["cv"]) else f"CV {rounded(origin['cv'], 2)}"
    return "; ".join(filter(None, (how, cv, origin["source"])))


def _find_inflows(web: FoodWeb | None, node: str) -> dict[str, float]:
    return {prey: link["flow"] for prey, link in web.graph.pred[node].items()} if web else {}


def _list_prey(state: State, web: FoodWeb | None, name: str) -> list[Row]:
    group, flows = state.model.groups[name], _find_inflows(web, name)
    if not (group.diet or group.diet_import):
        return [_make_flow_row(prey, flows, web) for prey in flows] or list(map(Row, group.eats))
    diet = diet_in_percent(group, IMPORTED)
    # The order is that of the diet as it was opened, so that no row moves during an edit.
    opened = diet_in_percent(state.opened.model.groups[name], IMPORTED)
    return [
        Row(prey, f"diet:{prey}", f"{diet[prey]:.4g}", flow=rounded(flows.get(prey, math.nan)))
        for prey in sorted(diet, key=lambda prey: -opened.get(prey, 0))
    ]


def _make_flow_row(name: str, flows: dict[str, float], web: FoodWeb | None) -> Row:
    """Make a row that cannot be edited, with one flow and its percentage of all the `flows`."""
    if web and get_solved(web).is_qualitative:
        return Row(name)
    percent = 100 * flows[name] / sum(flows.values())
    return Row(name, calculated=f"{percent:.1f}", flow=rounded(flows[name]))


def _list_catches(landings: Mapping[str, float], web: FoodWeb | None, node: str) -> list[Row]:
    catches = _find_inflows(web, node)
    return [
        Row(
            name,
            f"landings:{name}" if name in landings else "",
            _format_input(landings.get(name)),
            flow=rounded(catches.get(name, math.nan)),
        )
        for name in {**catches, **landings}
    ]


def _list_predators_and_fleets(web: FoodWeb, name: str) -> list[Row]:
    flows = {node: link["flow"] for node, link in web.graph.succ[name].items()}
    return [_make_flow_row(node, flows, web) for node in sorted(flows, key=lambda n: -flows[n])]
