"""The report: one self-contained page, with the diagram and the tables beside it as files."""

from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from ecobox.io.files import RESULT_TABLES, PathLike, as_path, refuse_to_overwrite, write_whole
from ecobox.io.results import as_csv
from ecobox.massbalance.foodweb import FoodWeb, require_web, state_of
from ecobox.massbalance.verdict import headline, imbalances
from ecobox.model.model import origin_of, size_of
from ecobox.present.diagram.picture import Diagram, diagram
from ecobox.present.views import View, basic_estimates, view_of
from ecobox.text import printable, rounded

_CAUSES_NAMED = 4


@dataclass(frozen=True)
class Section:
    title: str
    explanation: str
    view: View


def write_report(web: FoodWeb, folder: PathLike) -> Path:
    """Write report.html, diagram.svg and a CSV file for each table. Returns the report's path."""
    require_web(web, "write_report")
    folder = as_path(folder)
    picture = diagram(web)
    files = {folder / f"{name}.csv": as_csv(getattr(web, name)) for name in RESULT_TABLES}
    report, svg = folder / "report.html", folder / "diagram.svg"
    refuse_to_overwrite([*files, report, svg], origin_of(web.model).files)
    page = _page(web, picture)
    for path, text in files.items():
        # Without the mark, Excel reads UTF-8 as the computer's own code page.
        write_whole(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))
    picture.save(svg)
    write_whole(report, page)
    return report


def _page(web: FoodWeb, picture: Diagram) -> str:
    environment = Environment(
        loader=PackageLoader("ecobox.present"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found = imbalances(web.model, state_of(web))
    page = environment.get_template("report.html").render(
        model=web.model,
        title=web.model.name or "Food web",
        size=size_of(web.model),
        headline=headline(found),
        imbalances=found,
        notes=web.notes,
        figures=_key_figures(web),
        svg=picture.svg,
        sections=[section for section in _sections(web) if section.view.rows],
        version=_version(),
    )
    return printable(page)


def _version() -> str:
    try:
        return version("ecobox")
    except PackageNotFoundError:
        return ""


def _key_figures(web: FoodWeb) -> list[tuple[str, str, str]]:
    groups, unit = web.groups, web.model.unit
    primary = float(groups["production"].to_numpy() @ state_of(web).inputs.producer_share)
    figures = [
        (
            "Living biomass",
            rounded(groups.loc[groups["kind"] != "detritus", "biomass"].sum()),
            unit,
        ),
        ("Primary production", rounded(primary), f"{unit} a year"),
    ]
    if catch := groups["catch"].sum():
        level = (groups["catch"] * groups["trophic_level"]).sum() / catch
        figures.append(("Catch", rounded(catch), f"{unit} a year"))
        figures.append(("Trophic level of the catch", f"{level:.2f}", ""))
    return figures


def _sections(web: FoodWeb) -> list[Section]:
    yearly = f"{web.model.unit} a year"
    living = web.groups[web.groups["kind"] != "detritus"]
    budget = living.loc[:, "consumption":"other_deaths"]
    budget.insert(1, "production", living["production"])
    mortality = _without_empty_columns(web.mortality).assign(main_causes=_main_causes(web))
    origins = web.origins
    annotated = (
        origins["cv"].notna() | (origins["source"] != "") | (origins["origin"] == "recomputed")
    )
    return [
        Section(
            "Basic estimates",
            "A biomass, P/B, Q/B or EE in blue italics was solved, and otherwise entered. EE is "
            "the share of production that is eaten, caught, accumulated or lost by migration.",
            basic_estimates(web),
        ),
        Section(
            "Mortality",
            "Rates per year, which sum to P/B. The causes are shares of fishing and predation.",
            view_of(mortality),
        ),
        Section(
            "Where the food goes",
            f"In {yearly}. Consumption becomes production, respiration and unassimilated food; "
            "production goes to the columns after those.",
            view_of(_without_empty_columns(budget)),
        ),
        Section(
            "Fleets",
            f"In {yearly}. The catch is the landings and the discards that die. Value is landings "
            f"× price{f', in {web.model.money}' if web.model.money else ''}.",
            view_of(_without_empty_columns(web.fleets)),
        ),
        Section(
            "Detritus",
            f"In {yearly}. A pool's EE is what is eaten over what flows in.",
            view_of(_without_empty_columns(web.detritus)),
        ),
        Section(
            "Sources and uncertainty",
            "The inputs that state a source or a coefficient of variation, or were recomputed.",
            view_of(origins[annotated]),
        ),
    ]


def _without_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.loc[:, frame.fillna(0).ne(0).any() | (frame.columns == "ee")]


def _main_causes(web: FoodWeb) -> list[str]:
    fleets = web.fishing_mortality.add_suffix(" (fleet)")
    rates = pd.concat([web.predation_mortality, fleets], axis=1)
    causes = []
    for row in rates.to_numpy():
        largest = [i for i in (-row).argsort()[:_CAUSES_NAMED] if row[i] > 0.01 * row.sum()]
        causes.append(", ".join(f"{rates.columns[i]} {row[i] / row.sum():.0%}" for i in largest))
    return causes
