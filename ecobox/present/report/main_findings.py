"""The top of the report: key figures and main findings, for a reader who did not build it."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ecobox.analysis.checks import Finding
from ecobox.analysis.network import Network
from ecobox.analysis.repair import REPAIRED_DIET_NOTE, REPAIRED_SOURCE
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.text import join_words, pluralise, rounded

_MAX_NAMED = 3


def list_key_figures(web: FoodWeb) -> list[tuple[str, str, str]]:
    """List the name, value and unit of each figure at the head of the report."""
    groups, unit, figures = web.groups, web.model.unit, []
    if web.model.method == "ecopath":
        primary = groups["production"].to_numpy() @ get_solved(web).state.inputs.producer_share
        living = groups.loc[groups["kind"] != "detritus", "biomass"].sum()
        figures.append(("Living biomass", rounded(living), unit))
        figures.append(("Primary production", rounded(float(primary)), f"{unit}/year"))
    if catch := groups["catch"].sum():
        level = (groups["catch"] * groups["trophic_level"]).sum() / catch
        figures.append(("Catch", rounded(catch), f"{unit}/year"))
        figures.append(("Mean trophic level of the catch", f"{level:.2f}", ""))
    return figures


def describe_main_findings(
    web: FoodWeb, network: Network | None, findings: Sequence[Finding]
) -> Iterator[str]:
    """Yield sentences on the catch, the keystone groups, the warnings and the inputs' sources."""
    if get_solved(web).is_qualitative:
        return
    living = web.groups[web.groups["kind"] != "detritus"]
    if catch := living["catch"].sum():
        yield f"The largest parts of the catch are {_name_largest(living['catch'] / catch)}."
        producing = living[living["production"] > 0]
        if taken := _name_largest(producing["catch"] / producing["production"]):
            yield f"The exploitation rate (catch / production) is highest for {taken}."
    if network and len(living) > _MAX_NAMED:
        keystones = network.keystoneness["keystone_3"].dropna().nlargest(_MAX_NAMED).index
        if len(keystones):
            names = join_words(keystones)
            yield f"Keystoneness (a large impact with a small biomass) is highest for {names}."
    if count := sum(found.severity == "warning" for found in findings):
        warnings = pluralise(count, "warning")
        yield f"The checks give {warnings} about values that are rare in well-built models."
    yield from _describe_inputs(web)


def _name_largest(proportions: "pd.Series[float]") -> str:
    largest = proportions[proportions > 0].nlargest(_MAX_NAMED)
    return join_words(f"{name} ({rounded(100 * part, 2)}%)" for name, part in largest.items())


def _describe_inputs(web: FoodWeb) -> Iterator[str]:
    origins = web.origins
    moved = int(origins["source"].str.startswith(REPAIRED_SOURCE).sum())
    diets = sum(REPAIRED_DIET_NOTE in group.note for group in web.model.groups.values())
    if parts := [pluralise(n, noun) for n, noun in ((moved, "number"), (diets, "diet")) if n]:
        yield f"To balance the model, a repair has changed {join_words(parts)}."
    given = origins[origins["origin"].isin(["entered", "estimated"])]
    given = given[given["quantity"].isin(["biomass", "pb", "qb", "ee", "m", "f"])]
    if len(given):
        sources = given["source"] + given["method"]
        count = int((~sources.str.fullmatch(rf"|{REPAIRED_SOURCE} \S+")).sum())
        yield (
            f"Of the {len(given):,} input values for biomass, rates and EE, {count or 'none'} "
            f"{'has' if count < 2 else 'have'} a source or an estimation method."
        )
