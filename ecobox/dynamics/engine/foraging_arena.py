"""Consumption by the foraging-arena equations, in Rpath's form and in EwE's form."""

from typing import Any

from ecobox.arrays import Floats
from ecobox.dynamics.engine import rows
from ecobox.dynamics.engine.compilation import compile_inline
from ecobox.dynamics.engine.data_structures import Records, WebParameters


@compile_inline
def saturated(effort: float, saturation: float) -> float:
    """Return a relative quantity after saturation. The result is 1 when `effort` is 1."""
    return effort / (1 - saturation + saturation * effort) if effort > 0 else 0.0


@compile_inline
def compute_consumption(web: WebParameters, search_rates: Floats) -> None:
    """Compute each group's relative CONSUMPTION, and add up its predators' DEMAND for it."""
    links, table = web.links, web.table
    available, demand = table[rows.AVAILABLE], table[rows.DEMAND]
    for j in range(len(web.groups)):
        predator = web.groups[j]
        size = table[rows.SEARCH_EFFORT if predator.is_stanza else rows.BIOMASS, j]
        effort, eaten = table[rows.FEEDING_TIME, j] * size, 0.0
        if predator.is_simple:
            intake = saturated(effort, predator.link_saturation)
            for k in range(predator.first_link, predator.end_link):
                prey, flow = web.prey[k], web.flows[k]
                eaten += flow * available[prey]
                demand[prey] += flow * intake
            eaten *= intake
        else:
            own_links = links[predator.first_link : predator.end_link]
            if web.has_ewe_forms:
                eaten = _feed_as_in_ewe(predator, own_links, table, search_rates, effort, size)
            else:
                eaten = _feed_as_in_rpath(predator, own_links, table, search_rates, effort)
        if predator.diet_import > 0:
            forager = table[rows.BIOMASS, j] if web.has_ewe_forms else effort
            eaten += predator.diet_import * saturated(forager, predator.import_saturation)
        table[rows.CONSUMPTION, j] = eaten * predator.inverse_consumption


@compile_inline
def _feed_as_in_rpath(
    predator: Any, links: Records, table: Floats, search_rates: Floats, effort: float
) -> float:
    """Return one predator's consumption, with handling time and switching applied link by link."""
    eaten = 0.0
    for link in links:
        available = table[rows.AVAILABLE, link.prey]
        demand = link.flow * saturated(effort * search_rates[link.forcing], link.saturation)
        if predator.switching_power > 0 or predator.handling_time > 0:
            appeal = available**predator.switching_power if predator.switching_power > 0 else 1.0
            demand *= appeal / (1 + predator.handling_time * (appeal * available - 1))
        table[rows.DEMAND, link.prey] += demand
        eaten += demand * available
    return eaten


@compile_inline
def _feed_as_in_ewe(
    predator: Any, links: Records, table: Floats, search_rates: Floats, effort: float, size: float
) -> float:
    """Return one predator's consumption, with one search time shared among all its prey.

    `size` is its relative biomass or search effort, and `effort` is that times its feeding time.
    """
    if predator.switching_power > 0:
        mean_appeal = 0.0
        for link in links:
            link.appeal = table[rows.BIOMASS, link.prey] ** predator.switching_power
            mean_appeal += link.preference * link.appeal
        effort /= mean_appeal

    # Handling leaves less time for searching, and the search time decides how much is handled.
    # Newton's method finds that time. Its last step is so small that the flows are linear in it.
    handling, inverse_qb = predator.handling_time, predator.inverse_prey_eaten / size
    search_time, step, eaten, slope = 1.0, 0.0, 0.0, 0.0
    for _ in range(100):
        eaten = slope = 0.0
        for link in links:
            search_rate = effort * search_rates[link.forcing] * link.appeal
            refuge = (1 - link.saturation) * table[rows.ARENA_EXCHANGE, link.prey]
            per_exchange = 1 / (refuge + link.saturation * search_rate * search_time)
            per_search = link.flow * search_rate * per_exchange
            link.demand, link.slope = per_search * search_time, per_search * refuge * per_exchange
            eaten += link.demand * table[rows.AVAILABLE, link.prey]
            slope += link.slope * table[rows.AVAILABLE, link.prey]
        used = (1 - handling) * search_time + handling * eaten * inverse_qb
        step = (1 - used) / (1 - handling + handling * slope * inverse_qb)
        if abs(step) < 1e-5 * search_time:
            break
        # From above, Newton's step can pass zero. From below, it never passes the root.
        search_time = max(search_time + step, search_time / 10)
    for link in links:
        table[rows.DEMAND, link.prey] += link.demand + link.slope * step
    return eaten + slope * step
