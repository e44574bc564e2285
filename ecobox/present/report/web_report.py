"""`write_report`: one self-contained page on a food web, with its pictures and tables as files."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ecobox.analysis.checks import list_findings
from ecobox.analysis.network import Network
from ecobox.errors import EcoboxError
from ecobox.io.files import RESULT_TABLES, PathLike, as_path
from ecobox.massbalance import FoodWeb, get_solved, judge_balance
from ecobox.model import describe_size, get_origin
from ecobox.present.diagram import diagram
from ecobox.present.report.chapter import Chapter
from ecobox.present.report.inputs_chapter import build_input_sections
from ecobox.present.report.main_findings import describe_main_findings, list_key_figures
from ecobox.present.report.methods_chapter import credit_web_methods
from ecobox.present.report.network_chapter import build_network_chapter
from ecobox.present.report.output_folder import render_pictures, write_folder
from ecobox.present.report.rendering import render_template

if TYPE_CHECKING:
    from ecobox.dynamics.comparison import Comparison
    from ecobox.dynamics.ensemble import Ensemble

_MAX_GROUPS_ANALYSED = 500


def write_report(
    result: "FoodWeb | Comparison | Ensemble",
    folder: PathLike,
    *,
    plot_format: Literal["svg", "png", "pdf"] = "svg",
) -> Path:
    """Write an HTML report, with each of its pictures and tables beside it as a file.

    The report is one page that needs no internet connection. It has the main findings, the flow
    diagram, the inputs and their sources, the checks, the flows and network analysis, and the
    methods with their citations.

    Parameters
    ----------
    result : FoodWeb, Comparison or Ensemble
        The result of `balance`, `compare` or `sample`. A comparison adds a chapter on the
        scenarios. An ensemble adds one on uncertainty, after that on any scenarios it ran.
    folder : str or path-like
        The folder to write to. It is created if necessary. The results of an earlier run in it are
        replaced or removed, and your own files stay.
    plot_format : {"svg", "png", "pdf"}, default "svg"
        The format of the picture files. The pictures inside the page are always SVG.

    Returns
    -------
    pathlib.Path
        The path of ``report.html``.

    Raises
    ------
    EcoboxError
        If `result` or `plot_format` is not one of those above. Also if a file cannot be written, is
        read-only, or is one that the model or a scenario was read from; then the folder is left as
        it was.

    Warns
    -----
    InputWarning
        If a file that you made or edited has the name of a result. It is kept as ``NAME.bak``. Also
        if an earlier result stays in the folder because you edited it or made it read-only.

    Notes
    -----
    These files are written. The tables are at full precision, and the pictures have the ending of
    `plot_format`. A picture is left out if there is nothing for it to show.

    Always
        ``report.html``, and the picture ``diagram``. ``diagram.svg`` is written in any case.
    For an Ecopath model
        ``groups.csv``, ``mortality.csv``, ``fishing_mortality.csv``, ``predation_mortality.csv``,
        ``detritus.csv``, ``fleets.csv``, ``flows.csv`` and ``origins.csv``, which are the tables of
        the `FoodWeb`. The pictures ``prebal``, ``network_mortality``, ``network_impacts``,
        ``network_keystoneness`` and ``network_spine``.
    For a box model
        ``boxes.csv``, ``groups.csv``, ``flows.csv``, ``fleets.csv`` and ``origins.csv``. A
        qualitative model has only ``groups.csv`` and ``flows.csv``.
    With scenarios
        ``yearly_biomass.csv``, ``yearly_catch.csv``, ``yearly_fleet_catch.csv``,
        ``yearly_fleet_value.csv`` and ``yearly_totals.csv``, for all the runs.
        ``scenario_groups.csv``, ``scenario_fleets.csv`` and ``scenario_events.csv``, which are the
        tables of the `Comparison`. The pictures ``scenario_changes``, ``scenario_biomass``,
        ``scenario_totals``, ``scenario_fleet_catch``, ``scenario_fleet_value`` and
        ``scenario_spawning_biomass``.
    With Monte Carlo samples
        ``sampled_groups.csv``, ``sampled_drivers.csv``, ``sampled_diagnostics.csv`` and the picture
        ``sampled_balance``. With scenarios too, ``sampled_risks.csv``, and a file such as
        ``sampled_yearly_biomass.csv`` for each of the five yearly tables whose bands were kept.

    In a large food web, ``network_mortality`` and ``scenario_biomass`` continue in files that end
    with ``_2``, ``_3`` and so on, and they are left out above 150 groups. The plot of impacts shows
    the 45 groups and fleets with the largest impact. The network analysis is left out above 500
    groups.

    The hidden file ``.ecobox-results.json`` records which files are results.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("pauly1981")))
    >>> report = ecobox.write_report(web, "results")
    >>> sorted(path.name for path in report.parent.glob("[!.]*"))
    ['boxes.csv', 'diagram.svg', 'fleets.csv', 'flows.csv', 'groups.csv', 'origins.csv',
     'report.html']
    """
    web, added = (result, []) if isinstance(result, FoodWeb) else _build_added_chapters(result)
    has_network = web.model.method == "ecopath" and len(web.groups) <= _MAX_GROUPS_ANALYSED
    network, findings = Network(web) if has_network else None, list_findings(web)
    web_diagram, flows = diagram(web), build_network_chapter(web, network)
    prebal = flows.pictures.pop("network_prebal", None)  # it is shown with the checks
    chapters = [flows, *added] if flows.sections else added
    page = render_template(
        "web_report.html",
        model=web.model,
        title=web.model.name or "Food web",
        size=describe_size(get_solved(web).model),
        verdict=judge_balance(web),
        is_balanced=web.is_balanced,
        figures=list_key_figures(web),
        main_findings=list(describe_main_findings(web, network, findings)),
        notes=[*web.notes, *(note for chapter in chapters for note in chapter.notes)],
        svg=web_diagram.svg,
        inputs=build_input_sections(web),
        findings=findings,
        prebal=prebal,
        chapters=chapters,
        credits=[*credit_web_methods(web, has_network), *(c for x in added for c in x.credits)],
    )
    tables = {name: getattr(web, name) for name in _list_table_names(web)}
    inputs, plots = get_origin(web.model).files, {"prebal": prebal[0]} if prebal else {}
    for chapter in chapters:
        tables |= chapter.frames
        plots |= {name: picture for name, (picture, _) in chapter.pictures.items()}
        inputs += tuple(chapter.input_files)
    files = render_pictures({"diagram": web_diagram}, "svg")
    files |= render_pictures({"diagram": web_diagram, **plots}, plot_format)
    return write_folder(as_path(folder), page, tables, files, inputs)


def _build_added_chapters(result: object) -> tuple[FoodWeb, list[Chapter]]:
    """Return the food web behind a comparison or an ensemble, and the chapters that it adds."""
    # These load numba, which the report of a food web alone does not need.
    from ecobox.dynamics.comparison import Comparison
    from ecobox.dynamics.ensemble import Ensemble
    from ecobox.present.report.scenario_chapter import build_scenario_chapter
    from ecobox.present.report.uncertainty_chapter import build_uncertainty_chapter

    if isinstance(result, Comparison):
        return result.baseline.web, [build_scenario_chapter(result, None)]
    if not isinstance(result, Ensemble):
        raise EcoboxError("write_report() takes the result of ecobox.balance, compare or sample.")
    scenarios = [build_scenario_chapter(result.comparison, result)] if result.comparison else []
    return result.web, [*scenarios, build_uncertainty_chapter(result)]


def _list_table_names(web: FoodWeb) -> list[str]:
    solved = get_solved(web)
    if solved.is_qualitative:
        return ["groups", "flows"]
    if solved.boxes:
        return ["boxes", "groups", "flows", "fleets", "origins"]
    return [name for name in RESULT_TABLES if name != "boxes"]
