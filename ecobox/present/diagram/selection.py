"""Which boxes and arrows a diagram shows."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, quote, rounded_range, tidy_name

if TYPE_CHECKING:
    import networkx as nx

_THRESHOLDS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)


@dataclass(frozen=True)
class Arrow:
    """One flow to draw. In a qualitative food web, it has no label and all flows are alike.

    `share` is its proportion of the target's total inflow, or of the focus group's total outflow.
    """

    source: str
    target: str
    flow: float
    share: float
    is_catch: bool
    label: str
    is_range: bool


@dataclass(frozen=True)
class Selection:
    """The nodes and arrows to draw. `left_out` is the legend's text on the other flows."""

    nodes: list[str]
    arrows: list[Arrow]
    focus: str | None
    left_out: str


def select(graph: "nx.DiGraph[str]", focus: str | None, min_share: float | None) -> Selection:
    """Choose the flows to draw, leaving out the minor ones if there are too many to read."""
    if min_share is not None and not (isinstance(min_share, int | float) and 0 <= min_share <= 1):
        raise EcoboxError(f"min_share is {min_share}; give a number from 0 to 1 (0.1 for 10%).")
    if focus is not None and (focus := tidy_name(str(focus))) not in graph:
        hint = did_you_mean(focus, graph, "Give the name of a group or a fleet.")
        raise EcoboxError(f"{quote(focus)} is not in the model. {hint}")
    if any(math.isnan(edge["flow"]) for edge in graph.edges.values()):
        links = sorted(edge for edge in graph.edges if focus in (None, *edge))
        ends = {focus, *(end for link in links for end in link)} if focus else graph
        arrows = [Arrow(*link, 1, 1, False, "", False) for link in links]
        return Selection(sorted(ends), arrows, focus, "")
    arrows = _list_arrows(graph, focus)
    if focus:
        shown, threshold = _keep_major(arrows, min_share, set(), limit=30)
        rule = f"Flows under {threshold} of the inflow or outflow of {focus} are not drawn"
    else:
        food = [arrow for arrow in arrows if not arrow.is_catch]
        catches = [arrow for arrow in arrows if arrow.is_catch]
        kept = _find_largest_flows(arrows)
        shown, threshold = _keep_major(food, min_share, kept, limit=max(50, 1.3 * len(graph)))
        caught, of_catch = _keep_major(catches, min_share, kept, limit=max(12, 0.2 * len(graph)))
        parts = [f"under {threshold} of a predator's diet"] if len(shown) < len(food) else []
        parts += [f"under {of_catch} of a fleet's catch"] if len(caught) < len(catches) else []
        rule = f"Flows {' or '.join(parts)} are not drawn, unless a box would then have no arrow"
        shown += caught

    nodes = {focus} if focus else {n for n in graph if graph.nodes[n]["kind"] != "fleet"}
    nodes |= {end for arrow in shown for end in (arrow.source, arrow.target)}
    left_out = ""
    if len(shown) < len(arrows):
        amount = math.floor(100 * sum(a.flow for a in shown) / sum(a.flow for a in arrows))
        drawn = f"{len(shown):,} of {len(arrows):,} flows"
        left_out = f"{rule}. The diagram shows {drawn}, or {amount}% of the total flow."
    return Selection(sorted(nodes), shown, focus, left_out)


def _list_arrows(graph: "nx.DiGraph[str]", focus: str | None) -> list[Arrow]:
    """List the arrows by size and then by name, so that the order of the groups has no effect."""
    intake = dict(graph.in_degree(weight="flow"))
    outflow = graph.out_degree(focus, weight="flow") if focus else 0
    arrows = [
        Arrow(
            source,
            target,
            edge["flow"],
            edge["flow"] / (outflow if source == focus else intake[target]),
            edge["kind"] == "catch",
            rounded_range(edge.get("flow_range", [edge["flow"]] * 2)),
            "flow_range" in edge,
        )
        for source, target, edge in graph.edges(data=True)
        if focus in (None, source, target)
    ]
    return sorted(arrows, key=lambda a: (-float(f"{a.flow:.9g}"), a.source, a.target))


def _keep_major(
    arrows: list[Arrow], min_share: float | None, kept: set[Arrow], limit: float
) -> tuple[list[Arrow], str]:
    """Return the arrows to draw, and the threshold as a percentage.

    The threshold is `min_share`, or else the lowest that leaves at most `limit` arrows. The arrows
    in `kept` are always drawn.
    """
    for threshold in _THRESHOLDS if min_share is None else [min_share]:
        shown = [a for a in arrows if a.share >= threshold - 1e-9 or a in kept]
        if len(shown) <= limit:
            break
    return shown, f"{100 * threshold:g}%"


def _find_largest_flows(arrows: list[Arrow]) -> set[Arrow]:
    """Return each box's largest inflow or, if it has no inflow, its largest outflow."""
    into: dict[str, Arrow] = {}
    out_of: dict[str, Arrow] = {}
    for arrow in arrows:
        if arrow.source != arrow.target:
            into.setdefault(arrow.target, arrow)
            out_of.setdefault(arrow.source, arrow)
    return {*into.values(), *(arrow for box, arrow in out_of.items() if box not in into)}
