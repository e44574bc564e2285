"""The chapter "Flows and network": mortality, consumption, detritus and network analysis."""

from contextlib import suppress

import pandas as pd

from ecobox.analysis.network import Network
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.present import plots
from ecobox.present.report.chapter import CaptionedPlots, Chapter, drop_empty_columns
from ecobox.present.tables import Section, format_box_flows, format_statistics, format_table

_MAX_CAUSES_NAMED, _MAX_BARS_PER_PAGE, _MAX_IMPACTS_SHOWN = 4, 40, 45
_MORTALITY_CAPTION = "The causes of each group's mortality. The largest causes are named."
_CAPTIONS = {
    "impacts": "The direct and indirect impact that a small increase in each group or fleet (rows) "
    "has on the others (columns).",
    "keystoneness": "A keystone group has a large impact on other groups and a small biomass.",
    "spine": "The flows through each integer trophic level. B is biomass. TE is transfer "
    "efficiency: the percentage of a level's throughput that is eaten or caught.",
    "prebal": "PREBAL diagnostics. Biomass and rates should fall as trophic level rises. The "
    "groups furthest from each line are named, and outliers are red diamonds.",
}


def build_network_chapter(web: FoodWeb, network: Network | None) -> Chapter:
    """Build the chapter. Without `network`, it has only the tables of flows."""
    sections = [] if get_solved(web).is_qualitative else _build_flow_sections(web)
    if network:
        sections.append(Section("System statistics", "", format_statistics(network)))
    return Chapter("Flows and network", [], sections, _plot_network(network) if network else {})


def _build_flow_sections(web: FoodWeb) -> list[Section]:
    unit = f"Flows are in {web.model.unit}/year."
    if get_solved(web).boxes:
        text = (
            f"{unit} Each box's natural mortality (M × B) is divided among its predators in "
            "proportion to their biomass. The rest of a predator's intake comes in equal parts "
            "from those of its prey that have no data."
        )
        return [Section("Flows", text, format_box_flows(web))]
    living = web.groups[web.groups["kind"] != "detritus"]
    budget = living.loc[:, "consumption":"other_deaths"]
    budget.insert(1, "production", living["production"])
    return [
        Section(
            "Mortality rates",
            "The rates sum to P/B. Each main cause is given as a percentage of total mortality.",
            format_table(drop_empty_columns(web.mortality).assign(main_causes=_list_causes(web))),
        ),
        Section(
            "Consumption and production",
            f"{unit} Consumption is divided into production, respiration and unassimilated "
            "consumption. The columns after those show what happens to the production.",
            format_table(drop_empty_columns(budget)),
        ),
        Section(
            "Detritus",
            f"{unit} The EE of a detritus group is the proportion of its inflow that is eaten.",
            format_table(drop_empty_columns(web.detritus)),
        ),
    ]


def _list_causes(web: FoodWeb) -> list[str]:
    """List, for each living group, the predators and fleets that cause most of its mortality."""
    fleets = web.fishing_mortality.add_suffix(" (fleet)")
    rates = pd.concat([web.predation_mortality, fleets], axis=1)
    others, causes = web.mortality["other"].fillna(0).clip(lower=0), []
    for row, other in zip(rates.to_numpy(), others, strict=True):
        total = row.sum() + other
        largest = [i for i in (-row).argsort()[:_MAX_CAUSES_NAMED] if row[i] > 0.01 * total]
        causes.append(", ".join(f"{rates.columns[i]} {row[i] / total:.0%}" for i in largest))
    return causes


def _plot_network(network: Network) -> CaptionedPlots:
    groups = list(network.web.mortality.index)
    pages = plots.plot_in_pages(network, "mortality", groups, _MAX_BARS_PER_PAGE)
    pictures = {f"network_mortality{suffix}": (page, _MORTALITY_CAPTION) for suffix, page in pages}
    for kind, caption in _CAPTIONS.items():
        with suppress(EcoboxError):  # a food web can be too small for a plot
            options = {}
            if kind == "impacts" and len(impacts := network.impacts) > _MAX_IMPACTS_SHOWN:
                strongest = (impacts**2).sum(axis=1).nlargest(_MAX_IMPACTS_SHOWN).index
                options["groups"] = [name for name in impacts.index if name in strongest]
                caption += f" Only the {_MAX_IMPACTS_SHOWN} with the largest impact are shown."
            pictures[f"network_{kind}"] = plots.plot(network, kind=kind, **options), caption
    return pictures
