"""What to show of a yield study, on screen and in its report."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.present.tables.web_tables import Cell, DisplayTable, format_table
from ecobox.text import list_names, pluralise, quote, rounded, rounded_range
from ecobox.yields.studies import CurveStudy, PopeStudy, Study, TwoSpeciesStudy

if TYPE_CHECKING:
    from ecobox.yields.derivation import Derivation
    from ecobox.yields.pope_system import Optimum, PopeSystem


@dataclass(frozen=True)
class Exhibit:
    """`view` is what people see of `frame`, if not all of it."""

    title: str
    frame: pd.DataFrame
    view: DisplayTable | None = None
    is_long: bool = False

    @property
    def shown(self) -> DisplayTable:
        return self.view or format_table(self.frame)


@dataclass(frozen=True)
class YieldSummary:
    """`plots` has each picture's subject and options; `summary` is the head of the JSON."""

    title: str
    headline: str
    remarks: list[str] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Exhibit] = field(default_factory=dict)
    plots: dict[str, tuple[Any, dict[str, Any]]] = field(default_factory=dict)
    derivation: "Callable[[], Derivation] | None" = None


def summarise_study(study: Study) -> YieldSummary:
    if isinstance(study, PopeStudy):
        return _pope(study)
    return _curves(study) if isinstance(study, CurveStudy) else _two_species(study)


def _pope(study: PopeStudy) -> YieldSummary:
    system = study.system
    title = f"Pope's model for {len(system.names)} species"
    if system.has_symbols:
        return YieldSummary(title, "In symbols.", derivation=system.derivation)
    optimum, tables = system.optimum, {}
    tables["species"] = _optimum(optimum)
    if len(system.names) > 2:
        tables["interactions"] = Exhibit(
            "Interactions", system.interactions, is_long=len(system.names) > 6
        )
    remarks = [_interaction(system)] if len(system.names) == 2 else []
    if study.rays:
        keys = (
            "rise",
            "bend",
            "parabola_maximum",
            "first_drop_out",
            "effort",
            "best_yield",
            "shortfall",
        )
        ratios = pd.Index(
            [" : ".join(f"{r:g}" for r in ray.ratio) for ray in study.rays], name="ratio"
        )
        rays = pd.DataFrame(
            [[getattr(ray, key) for key in keys] for ray in study.rays], ratios, list(keys)
        )
        tables["ratios"] = Exhibit(
            "Along F = ratio × t, where the yield is rise·t − bend·t² until a species drops out",
            rays,
        )
    summary: dict[str, Any] = {
        "msy": optimum.msy,
        "has_maximum": math.isfinite(optimum.msy),
        "is_proven": optimum.is_proven,
    }
    summary |= {"f": optimum.f.to_dict()}
    if study.fleets:
        reach = study.fleets
        tables["fleets"] = Exhibit("The fleets' best efforts", reach.effort.to_frame())
        if math.isfinite(reach.best_yield):
            tables["fleet_yields"] = Exhibit("What those efforts do", reach.species)
        summary |= {"fleets_best_yield": reach.best_yield, "fleets_shortfall": reach.shortfall}
        gap = f", {reach.shortfall:.1%} short of MSY" if math.isfinite(optimum.msy) else ""
        remarks.append(
            f"The most that {pluralise(len(reach.effort), 'fleet')} can take is "
            f"{rounded(reach.best_yield, 4)}{gap}."
        )
    derivation = partial(system.derivation, study.rays[0].ratio if len(study.rays) == 1 else None)
    plots = {"isopleths": (system, {"ratios": [ray.ratio for ray in study.rays]})}
    return YieldSummary(title, optimum.conclusion, remarks, summary, tables, plots, derivation)


def _optimum(optimum: "Optimum") -> Exhibit:
    alone = "“alone” is with no other species fished"
    if math.isfinite(optimum.msy):
        return Exhibit(f"At the system's optimum; {alone}", optimum.species)
    return Exhibit(f"Each species' optimum; {alone}", optimum.species[["f_alone", "msy_alone"]])


def _interaction(system: "PopeSystem") -> str:
    pair = system.interactions.iloc[0]
    if pair["kind"] == "none":
        return "The species do not interact."
    prey = f", with {quote(pair['prey'])} as the prey" if pair["prey"] else ""
    return f"By the signs of c1 and c2, this is {pair['kind']}{prey}."


def _curves(study: CurveStudy) -> YieldSummary:
    fits, table = study.fits, study.fits.table
    shown = table.loc[:, :"r_squared"]
    view = format_table(shown, digits=3)
    for cells, (_, row) in zip(view.rows, table.iterrows(), strict=True):
        for column, key in enumerate(shown.columns, 1):
            if f"{key}_low" in row and math.isfinite(row[key]):
                cells[column] = Cell(
                    f"{cells[column].text} ({rounded_range(row[[f'{key}_low', f'{key}_high']])})"
                )
    headline = (
        f"The curves put the greatest yield at {rounded_range(table['msy'].agg(['min', 'max']))}."
    )
    best = fits.curves[str(table["rmse"].idxmin())]
    page = YieldSummary(
        "Catch and effort",
        f"{headline} The {best.title} curve has the smallest error in the catch.",
        list(fits.notes),
        tables={
            "curves": Exhibit(
                "The curves" + ", with 95% bootstrap intervals" * ("msy_low" in table),
                table,
                view,
            )
        },
        plots={"curves": (fits, {})},
    )
    if (money := study.economics) is not None:
        page.remarks.insert(0, money.conclusion)
        page.tables["economics"] = Exhibit(
            f"Economics on the {money.curve.title} curve", money.table
        )
        page.plots["economics"] = (money, {})
    return page


def _two_species(study: TwoSpeciesStudy) -> YieldSummary:
    model = study.model
    page = YieldSummary(model.title, "In symbols.", derivation=model.derivation)
    if study.trajectory is None:
        return page
    equilibria = model.equilibria
    stable = list(equilibria.index[equilibria["stability"].str.startswith("stable")])
    if len(stable) > 1:
        headline = "Either species can exclude the other, depending on the start."
    elif stable:
        outcomes = {"both": "The two coexist.", "neither": "Both die out."}
        headline = outcomes.get(stable[0], f"In the end there is {stable[0]}.")
    else:
        cycles = (equilibria["stability"] == "centre").any()
        headline = "The two cycle for ever." if cycles else "No single equilibrium is stable."
    if absent := [name for name, n in study.trajectory.abundance.iloc[0].items() if not n]:
        headline = f"The run starts without {list_names(map(str, absent))}. With both: {headline}"
    page.tables["equilibria"] = Exhibit("Equilibria", equilibria)
    page.tables["trajectory"] = Exhibit("Trajectory", study.trajectory.abundance, is_long=True)
    page.plots["trajectory"] = (study.trajectory, {})
    try:
        optimum = model.pope().optimum
    except EcoboxError:
        return replace(page, headline=headline)
    page.tables["pope"] = _optimum(optimum)
    page.remarks.append(f"As a Pope system: {optimum.conclusion}")
    return replace(page, headline=headline)
