"""The panel of one group or fleet: its inputs and their origins, what it eats and what eats it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ecobox import FoodWeb, Model
from ecobox.analysis.repair import REPAIRED_SOURCE
from ecobox.explorer.editing import IMPORTED, editable_keys
from ecobox.explorer.exchange import part
from ecobox.explorer.states import State
from ecobox.massbalance import get_solved
from ecobox.model import diet_in_percent, fleet_labels, key_title
from ecobox.present.diagram import css_classes
from ecobox.text import capitalise, rounded

_MOST_OFFERED = 300


@dataclass(frozen=True)
class Row:
    """`field` is the name of its input, if it has one, and `typed` the input's text."""

    title: str
    field: str = ""
    typed: str = ""
    shown: str = ""
    remark: str = ""
    flow: str = ""


def places_in(state: State) -> list[str]:
    """The groups, then the fleets, in the order of the web's graph."""
    if web := state.web:
        return list(web.graph)
    return [*state.model.groups, *fleet_labels(state.model)]


def fleet_at(model: Model, place: str) -> str | None:
    return dict(zip(fleet_labels(model), model.fleets, strict=True)).get(place)


def panel(state: State, place: str) -> str:
    model, web, places = state.model, state.web, places_in(state)
    group = model.groups.get(place)
    has_diet = group is not None and group.feeds and model.method == "ecopath"
    fleet = model.fleets.get(fleet_at(model, place) or "")
    taken = group.diet if group else fleet.landings if fleet else {}
    offered = [name for name in model.groups if (has_diet or fleet) and name not in taken]
    return part(
        "panel",
        place=place,
        places=places,
        marks=css_classes(places),
        kind=group.kind if group else "fleet",
        note=group.note if group else "",
        level=web.graph.nodes[place]["trophic_level"] if web else float("nan"),
        unit=model.unit,
        inputs=_inputs(model, web, place) if group else [],
        food=_food(state, web, place) if group else _landings(taken, web, place),
        has_diet=has_diet,
        offered=offered[:_MOST_OFFERED],
        takers=_takers(web, place) if web and group else [],
    )


def _typed(number: float | None) -> str:
    return "" if number is None else f"{number:.6g}"


def _inputs(model: Model, web: FoodWeb | None, name: str) -> list[Row]:
    group, rows = model.groups[name], []
    known = web.origins[web.origins["group"] == name].to_dict("records") if web else []
    origins = {row["quantity"]: row for row in known}
    aliases = {"z": "pb", "biomass_in_habitat": "biomass"}
    for key in editable_keys(model, group):
        origin, number = origins.get(aliases.get(key, key)), getattr(group, key)
        unit = {"biomass": model.unit, "catch": f"{model.unit} a year"}.get(aliases.get(key, key))
        unit = "per year" if key in ("pb", "qb", "z", "m", "f") else unit
        title = capitalise(key_title(key)) + f" ({unit})" * bool(unit)
        told = _origin_in_words(origin) if origin else "entered" * (number is not None)
        solved = rounded(origin["value"], 4) if origin else ""
        stated = group.stated_biomass if key == "biomass_in_habitat" else number
        if (
            origin
            and stated is not None
            and not math.isclose(stated, origin["value"], rel_tol=1e-6)
        ):
            told = f"not used: the other inputs give {solved}"
        if key == "unassimilated" and number is None and web:
            food, lost = (web.groups[flow][name] for flow in ("consumption", "unassimilated_food"))
            solved, told = rounded(lost / food) if food else "", "by default"
        rows.append(Row(title, key, _typed(number), solved, told))
    return rows


def _origin_in_words(origin: dict[Any, Any]) -> str:
    how = origin["method"] if origin["origin"] == "completed" else ""
    if origin["origin"] == "estimated":
        how = f"estimated by {origin['method']} from {origin['inputs']}"
    elif origin["source"].startswith(REPAIRED_SOURCE):
        return str(origin["source"])
    how = how or ": ".join(filter(None, (origin["origin"], origin["method"])))
    spread = "" if pd.isna(origin["cv"]) else f"CV {rounded(origin['cv'], 2)}"
    return "; ".join(filter(None, (how, spread, origin["source"])))


def _flows_into(web: FoodWeb | None, place: str) -> dict[str, float]:
    return {prey: link["flow"] for prey, link in web.graph.pred[place].items()} if web else {}


def _food(state: State, web: FoodWeb | None, name: str) -> list[Row]:
    group, flows = state.model.groups[name], _flows_into(web, name)
    if group.diet or group.diet_import:
        # In the order of the model as it was opened, so that no row moves while it is typed in.
        first = diet_in_percent(state.source.model.groups[name], IMPORTED)
        shares = sorted(
            diet_in_percent(group, IMPORTED).items(), key=lambda pair: -first.get(pair[0], 0)
        )
        return [
            Row(prey, f"diet:{prey}", f"{share:.4g}", flow=rounded(flows.get(prey, float("nan"))))
            for prey, share in shares
        ]
    return [_share_row(prey, flows, web) for prey in flows] or list(map(Row, group.eats))


def _share_row(name: str, flows: dict[str, float], web: FoodWeb | None) -> Row:
    if web and get_solved(web).is_qualitative:
        return Row(name)
    return Row(
        name, shown=f"{100 * flows[name] / sum(flows.values()):.1f}", flow=rounded(flows[name])
    )


def _landings(landings: Mapping[str, float], web: FoodWeb | None, place: str) -> list[Row]:
    catches = _flows_into(web, place)
    return [
        Row(
            name,
            f"landings:{name}" * (name in landings),
            _typed(landings.get(name)),
            flow=rounded(catches.get(name, float("nan"))),
        )
        for name in {**catches, **landings}
    ]


def _takers(web: FoodWeb, name: str) -> list[Row]:
    flows = {taker: link["flow"] for taker, link in web.graph.succ[name].items()}
    return [_share_row(taker, flows, web) for taker in sorted(flows, key=lambda t: -flows[t])]
