"""The table of a food web's system statistics, under the names that EwE gives them."""

import pandas as pd

from ecobox.analysis.network import Network
from ecobox.present.tables.display_table import DisplayTable, format_table

_FLOW = "{unit}/year"
# Each statistic's name and unit. A key that is not here is its own name, and has no unit.
_STATISTICS = {
    "consumption": ("Sum of all consumption", _FLOW),
    "exports": ("Sum of all exports", _FLOW),
    "respiration": ("Sum of all respiratory flows", _FLOW),
    "flow_to_detritus": ("Sum of all flows into detritus", _FLOW),
    "total_system_throughput": ("Total system throughput", _FLOW),
    "production": ("Sum of all production", _FLOW),
    "net_primary_production": ("Net primary production", _FLOW),
    "net_system_production": ("Net system production", _FLOW),
    "primary_production_over_respiration": ("Total primary production / total respiration", ""),
    "primary_production_over_biomass": ("Total primary production / total biomass", "/year"),
    "biomass": ("Total biomass (excluding detritus)", "{unit}"),
    "biomass_over_throughput": ("Total biomass / total throughput", "years"),
    "catch": ("Total catch (landings and all discards)", _FLOW),
    "mean_trophic_level_of_catch": ("Mean trophic level of the catch", ""),
    "gross_efficiency": ("Gross efficiency (catch / net primary production)", ""),
    "value": ("Total value of the landings", ""),
    "system_omnivory": ("System omnivory index", ""),
    "pedigree_fit": ("Pedigree measure of fit, t*", ""),
    "throughput_cycled": ("Throughput cycled", _FLOW),
    "finn_cycling_index": ("Finn's cycling index", "%"),
    "predatory_cycling_index": ("Predatory cycling index", "%"),
    "mean_path_length": ("Finn's mean path length", ""),
    "straight_path_length": ("Finn's straight-through path length", ""),
    **{key: (key.title(), "flow × bits") for key in ("ascendency", "overhead", "capacity")},
    "ascendency_percent": ("Relative ascendency", "% of capacity"),
    "share_of_flow_from_detritus": ("Proportion of total flow from detritus", ""),
    "production_required": ("Primary production required for the catch", _FLOW),
    "production_required_percent": ("Primary production required (% of total)", "%"),
}


def format_statistics(network: Network) -> DisplayTable:
    """Format the system statistics, leaving out those that do not apply to this food web."""
    rows = []
    statistics = network.statistics.dropna()
    for key, value in zip(statistics.index, statistics, strict=True):
        if value or key not in ("value", "cost"):
            default = key.replace("_", " ").capitalize(), "%" if "transfer" in key else ""
            name, unit = _STATISTICS.get(key, default)
            rows.append((name, value, unit.format(unit=network.web.model.unit)))
    return format_table(pd.DataFrame(rows, columns=["statistic", "value", "unit"]))
