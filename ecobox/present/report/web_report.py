"""The report: one self-contained page, with its pictures and tables beside it as files."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ecobox.analysis.checks import list_findings
from ecobox.analysis.network import Network
from ecobox.errors import EcoboxError
from ecobox.io.files import RESULT_TABLES, PathLike, as_path
from ecobox.massbalance import FoodWeb, get_solved, judge_balance
from ecobox.model import describe_size, get_origin
from ecobox.present.diagram import diagram
from ecobox.present.report import citations
from ecobox.present.report.pages import Picture, picture_files, render_template, write_folder
from ecobox.present.report.summary import key_figures, main_findings
from ecobox.present.report.web_sections import Chapter, flow_sections, input_sections
from ecobox.present.tables import Section, statistics_table

if TYPE_CHECKING:
    from ecobox.dynamics.comparison import Comparison
    from ecobox.dynamics.ensemble import Ensemble

_MOST_GROUPS_ANALYSED, _MOST_IMPACTS = 500, 45
_MORTALITY = "The causes of each group's deaths, with the largest named."
_CAPTIONS = {
    "impacts": "What a little more of each group or fleet (rows) does to the others, by all paths.",
    "keystoneness": "A keystone group has a large impact on the others, and a small biomass.",
    "spine": "The flows by whole trophic level. TE is the share that is passed on or caught.",
    "prebal": "PREBAL: biomass and rates should fall as trophic level rises. The groups furthest "
    "from each line are named, and outliers are red diamonds.",
}


def write_report(
    result: "FoodWeb | Comparison | Ensemble",
    folder: PathLike,
    *,
    plot_format: Literal["svg", "png", "pdf"] = "svg",
) -> Path:
    """Write report.html, diagram.svg, a file for each plot and a CSV file for each table.

    For what `compare` or `sample` gives, the report has the scenarios and the uncertainty too.
    `plot_format` is the format of the pictures' files. Returns the report's path.
    """
    web, later = (result, []) if isinstance(result, FoodWeb) else _chapters_of(result)
    has_network = web.model.method == "ecopath" and len(web.groups) <= _MOST_GROUPS_ANALYSED
    analysis, findings = Network(web) if has_network else None, list_findings(web)
    drawn, pictures = diagram(web), dict(_plots(analysis) if analysis else ())
    prebal = pictures.pop("network_prebal", None)
    statistics = [Section("System statistics", "", statistics_table(analysis))] if analysis else []
    network = Chapter("Flows and network", [], [*flow_sections(web), *statistics], pictures)
    chapters = [network] * bool(network.sections) + later
    page = render_template(
        "report.html",
        model=web.model,
        title=web.model.name or "Food web",
        size=describe_size(get_solved(web).model),
        verdict=judge_balance(web),
        is_balanced=web.is_balanced,
        figures=key_figures(web),
        main_findings=list(main_findings(web, analysis, findings)),
        notes=[*web.notes, *(note for chapter in chapters for note in chapter.notes)],
        svg=drawn.svg,
        inputs=input_sections(web),
        findings=findings,
        prebal=prebal,
        chapters=chapters,
        credits=[*citations.of_web(web, has_network), *(c for x in later for c in x.credits)],
    )
    tables, inputs = (
        {name: getattr(web, name) for name in _tables_of(web)},
        get_origin(web.model).files,
    )
    shown: dict[str, Picture] = {"diagram": drawn} | ({"prebal": prebal[0]} if prebal else {})
    for chapter in chapters:
        tables |= chapter.tables
        shown |= {name: picture for name, (picture, _) in chapter.pictures.items()}
        inputs += tuple(chapter.inputs)
    files = picture_files({"diagram": drawn}, "svg") | picture_files(shown, plot_format)
    return write_folder(as_path(folder), page, tables, files, inputs)


def _chapters_of(result: object) -> tuple[FoodWeb, list[Chapter]]:
    from ecobox.present.report.scenario_chapters import chapters_of

    return chapters_of(result)


def _tables_of(web: FoodWeb) -> list[str]:
    solved = get_solved(web)
    if solved.is_qualitative:
        return ["groups", "flows"]
    if solved.boxes:
        return ["boxes", "groups", "flows", "fleets", "origins"]
    return [name for name in RESULT_TABLES if name != "boxes"]


def _plots(analysis: Network) -> Iterator[tuple[str, tuple[Picture, str]]]:
    from ecobox.present.plots import plot, plot_in_pages

    for end, page in plot_in_pages(analysis, "mortality", list(analysis.web.mortality.index), 40):
        yield f"network_mortality{end}", (page, _MORTALITY)
    for kind, caption in _CAPTIONS.items():
        with suppress(EcoboxError):  # a web can be too small for one
            options = {}
            if kind == "impacts" and len(impacts := analysis.impacts) > _MOST_IMPACTS:
                strongest = (impacts**2).sum(axis=1).nlargest(_MOST_IMPACTS).index
                options["groups"] = [name for name in impacts.index if name in strongest]
                caption += f" These are the {_MOST_IMPACTS} with the most impact."
            yield f"network_{kind}", (plot(analysis, kind=kind, **options), caption)
