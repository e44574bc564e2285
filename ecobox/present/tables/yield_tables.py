"""The conclusions, tables and plots of a yield study, for the terminal and for its report."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.present.tables.display_table import Cell, DisplayTable, format_table
from ecobox.text import list_names, pluralise, quote, rounded, rounded_range
from ecobox.yields.studies import CurveStudy, PopeStudy, Study, TwoSpeciesStudy

if TYPE_CHECKING:
    from ecobox.yields.derivation import Derivation
    from ecobox.yields.pope_system import Optimum

_IN_SYMBOLS = "The result is given in symbols."


@dataclass(frozen=True)
class StudyTable:
    """One table of a study. `view` is what people see of `frame`, if that is not all of it.

    A table that `is_long` is written as CSV or JSON, and is not shown.
    """

    title: str
    frame: pd.DataFrame
    view: DisplayTable | None = None
    is_long: bool = False

    @property
    def shown(self) -> DisplayTable:
        """The table as people read it."""
        return self.view or format_table(self.frame)


@dataclass(frozen=True)
class YieldSummary:
    """Everything that is shown of a study.

    `summary` has the first entries of the JSON output, and `plots` has the arguments of `plot` for
    each picture. `derivation` is a function, because the algebra is slow.
    """

    title: str
    headline: str
    remarks: list[str] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, StudyTable] = field(default_factory=dict)
    plots: dict[str, tuple[Any, dict[str, Any]]] = field(default_factory=dict)
    derivation: "Callable[[], Derivation] | None" = None


def summarise_study(study: Study) -> YieldSummary:
    """Summarise a study of Pope's model, of yield curves or of a two-species model."""
    if isinstance(study, PopeStudy):
        return _summarise_pope(study)
    return _summarise_curves(study) if isinstance(study, CurveStudy) else _summarise_pair(study)


def _summarise_pope(study: PopeStudy) -> YieldSummary:
    system, count = study.system, len(study.system.names)
    title = f"Pope's model for {count} species"
    if system.has_symbols:
        return YieldSummary(title, _IN_SYMBOLS, derivation=system.derivation)
    optimum, ratios = system.optimum, [ray.ratio for ray in study.rays]
    tables, has_maximum = {"species": _tabulate_optimum(optimum)}, math.isfinite(optimum.msy)
    remarks = [_describe_interaction(system.interactions)] if count == 2 else []
    if count > 2:
        tables["interactions"] = StudyTable("Interactions", system.interactions, is_long=count > 6)
    if study.rays:
        tables["ratios"] = _tabulate_ratios(study)
    summary: dict[str, Any] = {"msy": optimum.msy, "has_maximum": has_maximum}
    summary |= {"is_proven": optimum.is_proven, "f": optimum.f.to_dict()}
    if best := study.fleets:
        tables["fleets"] = StudyTable("The optimal effort of each fleet", best.effort.to_frame())
        if math.isfinite(best.best_yield):
            tables["fleet_yields"] = StudyTable("F and yield at the optimal efforts", best.species)
        summary |= {"fleets_best_yield": best.best_yield, "fleets_shortfall": best.shortfall}
        gap = f", {best.shortfall:.1%} short of MSY" if has_maximum else ""
        fleets = pluralise(len(best.effort), "fleet")
        remarks.append(f"The maximum yield with {fleets} is {rounded(best.best_yield, 4)}{gap}.")
    derivation = partial(system.derivation, ratios[0] if len(ratios) == 1 else None)
    plots = {"isopleths": (system, {"ratios": ratios})}
    return YieldSummary(title, optimum.conclusion, remarks, summary, tables, plots, derivation)


def _tabulate_optimum(optimum: "Optimum") -> StudyTable:
    note = "(for the single-species values, no other species is fished)"
    if math.isfinite(optimum.msy):
        return StudyTable(f"At the multispecies MSY {note}", optimum.species)
    return StudyTable(f"MSY of each species {note}", optimum.species[["f_alone", "msy_alone"]])


def _tabulate_ratios(study: PopeStudy) -> StudyTable:
    keys = [
        "rise",
        "bend",
        "parabola_maximum",
        "first_drop_out",
        "effort",
        "best_yield",
        "shortfall",
    ]
    ratios = pd.Index([" : ".join(f"{r:g}" for r in ray.ratio) for ray in study.rays], name="ratio")
    frame = pd.DataFrame([[getattr(ray, key) for key in keys] for ray in study.rays], ratios, keys)
    formulas = (
        "at effort t, F = ratio × t and yield = Rise × t − Bend × t², until a species is lost"
    )
    return StudyTable(f"Fixed F-ratios ({formulas})", frame)


def _describe_interaction(interactions: pd.DataFrame) -> str:
    pair = interactions.iloc[0]
    if pair["kind"] == "none":
        return "The species do not interact."
    prey = f", with {quote(pair['prey'])} as the prey" if pair["prey"] else ""
    return f"The signs of c1 and c2 show that the interaction is {pair['kind']}{prey}."


def _summarise_curves(study: CurveStudy) -> YieldSummary:
    fits, table = study.fits, study.fits.table
    shown = table.loc[:, :"r_squared"]
    view = format_table(shown, digits=3)
    for cells, (_, row) in zip(view.rows, table.iterrows(), strict=True):
        for column, key in enumerate(shown.columns, 1):
            if f"{key}_low" in row and math.isfinite(row[key]):
                interval = rounded_range(row[[f"{key}_low", f"{key}_high"]])
                cells[column] = Cell(f"{cells[column].text} ({interval})")
    best = fits.curves[str(table["rmse"].idxmin())]
    headline = (
        f"The curves put the maximum yield at {rounded_range(table['msy'].agg(['min', 'max']))}. "
        f"The {best.title} curve fits the catches best (lowest RMSE)."
    )
    title = "Fitted curves" + (", with 95% bootstrap intervals" if "msy_low" in table else "")
    page = YieldSummary(
        "Catch and effort", headline, list(fits.notes), plots={"curves": (fits, {})}
    )
    page.tables["curves"] = StudyTable(title, table, view)
    if (economics := study.economics) is not None:
        title = f"Economics on the {economics.curve.title} curve"
        page.remarks.insert(0, economics.conclusion)
        page.tables["economics"] = StudyTable(title, economics.table)
        page.plots["economics"] = (economics, {})
    return page


def _summarise_pair(study: TwoSpeciesStudy) -> YieldSummary:
    model, trajectory = study.model, study.trajectory
    if trajectory is None:
        return YieldSummary(model.title, _IN_SYMBOLS, derivation=model.derivation)
    headline = _describe_stability(model.equilibria["stability"])
    if absent := [str(name) for name, start in trajectory.abundance.iloc[0].items() if not start]:
        headline = f"The run starts without {list_names(absent)}. With both species: {headline}"
    page = YieldSummary(model.title, headline, derivation=model.derivation)
    page.tables["equilibria"] = StudyTable("Equilibria", model.equilibria)
    page.tables["trajectory"] = StudyTable("Trajectory", trajectory.abundance, is_long=True)
    page.plots["trajectory"] = (trajectory, {})
    with suppress(EcoboxError):  # not every model can be put in Pope's form
        optimum = model.pope().optimum
        page.tables["pope"] = _tabulate_optimum(optimum)
        page.remarks.append(f"As a Pope system: {optimum.conclusion}")
    return page


def _describe_stability(stability: "pd.Series[str]") -> str:
    stable = list(stability.index[stability.str.startswith("stable")])
    if len(stable) > 1:
        return "Either species can exclude the other, depending on their starting abundances."
    if stable:
        outcomes = {"both": "The two species coexist.", "neither": "Both species die out."}
        return outcomes.get(stable[0], f"In the end there is {stable[0]}.")
    cycles = (stability == "centre").any()
    return "The two species cycle for ever." if cycles else "No single equilibrium is stable."
