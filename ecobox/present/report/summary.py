"""A web's main findings, for a reader who did not build it."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ecobox.analysis.checks import Finding
from ecobox.analysis.network import Network
from ecobox.analysis.repair import REPAIRED_DIET_NOTE, REPAIRED_SOURCE
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.text import join_words, pluralise, rounded

_MOST_NAMED = 3


def key_figures(web: FoodWeb) -> list[tuple[str, str, str]]:
    groups, unit, figures = web.groups, web.model.unit, []
    if web.model.method == "ecopath":
        primary = groups["production"].to_numpy() @ get_solved(web).state.inputs.producer_share
        living = groups.loc[groups["kind"] != "detritus", "biomass"].sum()
        figures.append(("Living biomass", rounded(living), unit))
        figures.append(("Primary production", rounded(float(primary)), f"{unit} a year"))
    if catch := groups["catch"].sum():
        level = (groups["catch"] * groups["trophic_level"]).sum() / catch
        figures.append(("Catch", rounded(catch), f"{unit} a year"))
        figures.append(("Trophic level of the catch", f"{level:.2f}", ""))
    return figures


def main_findings(
    web: FoodWeb, analysis: Network | None, findings: Sequence[Finding]
) -> Iterator[str]:
    if get_solved(web).is_qualitative:
        return
    living = web.groups[web.groups["kind"] != "detritus"]
    if catch := living["catch"].sum():
        yield f"The largest parts of the catch are {_leaders(living['catch'] / catch)}."
        if taken := _leaders(living["catch"] / living["production"]):
            yield f"As a share of their production, the catch is largest for {taken}."
    if analysis and len(living) > _MOST_NAMED:
        keystones = analysis.keystoneness["keystone_3"].dropna().nlargest(_MOST_NAMED).index
        if len(keystones):
            yield f"For their biomass, {join_words(keystones)} have the most effect on the others."
    if doubts := sum(found.severity == "warning" for found in findings):
        yield f"The checks give {pluralise(doubts, 'warning')} of what is rare in sound models."
    yield from _provenance(web)


def _leaders(shares: "pd.Series[float]") -> str:
    largest = shares[shares > 0].nlargest(_MOST_NAMED)
    return join_words(f"{name} ({rounded(100 * share, 2)}%)" for name, share in largest.items())


def _provenance(web: FoodWeb) -> Iterator[str]:
    origins = web.origins
    moved = int(origins["source"].str.startswith(REPAIRED_SOURCE).sum())
    diets = sum(REPAIRED_DIET_NOTE in group.note for group in web.model.groups.values())
    if parts := [pluralise(n, noun) for n, noun in ((moved, "number"), (diets, "diet")) if n]:
        yield f"To balance the model, a repair has changed {join_words(parts)}."
    given = origins[origins["origin"].isin(["entered", "estimated"])]
    given = given[given["quantity"].isin(["biomass", "pb", "qb", "ee", "m", "f"])]
    if len(given):
        told = given["source"] + given["method"]
        sourced = int((~told.str.fullmatch(rf"|{REPAIRED_SOURCE} \S+")).sum())
        verb = "names" if sourced < 2 else "name"
        yield (
            f"Of the {len(given):,} biomasses, rates and EEs put in, {sourced or 'none'} {verb} a "
            "source or a method."
        )
