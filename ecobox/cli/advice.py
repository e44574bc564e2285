"""The commands that give reference points, and that fit a model to time series."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import ecobox
from ecobox.cli.options import Format, FormatOption, PlotOption, StoredScenarioOption, table_option
from ecobox.cli.output import finish, remark, show, show_sections
from ecobox.cli.sampling import progress_bar
from ecobox.cli.scenarios import scenario_at, web_of
from ecobox.errors import EcoboxError, warn
from ecobox.io.files import refuse_to_overwrite
from ecobox.text import printable

if TYPE_CHECKING:
    from ecobox.dynamics.reference_points import PopeApproximation

StartPath = Annotated[
    Path,
    typer.Argument(
        metavar="PATH",
        help="A model; or a scenario, or a file of EwE's, for its dynamics too.",
        show_default=False,
        readable=False,
    ),
]


class MsyTable(StrEnum):
    SYSTEM = "system"
    EFFORTS = "efforts"
    BIOMASS = "biomass"
    GROUPS = "groups"
    FLEET_CURVES = "fleet_curves"
    GROUP_CURVES = "group_curves"
    TRADE_OFF = "trade_off"


class FitTable(StrEnum):
    SUMMARY = "summary"
    PARAMETERS = "parameters"
    SERIES = "series"
    POINTS = "points"


class By(StrEnum):
    PREDATOR = "predator"
    LINK = "link"


def msy(
    path: StartPath,
    min_biomass: Annotated[
        float,
        typer.Option(
            metavar="SHARE", help="Keep every group above this share of its unfished biomass."
        ),
    ] = 0.0,
    max_effort: Annotated[
        float, typer.Option(metavar="X", help="The most effort, as a multiple of the model's.")
    ] = 10.0,
    pope: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Derive Pope's model for this group or fleet; repeat it for each."
        ),
    ] = None,
    scenario: StoredScenarioOption = None,
    table: Annotated[
        MsyTable | None,
        table_option(MsyTable, "a summary; as csv, groups"),
    ] = None,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Find MSY and MEY for the whole fishery, and each group's F_MSY, at equilibrium."""
    from ecobox.io.tables import as_json
    from ecobox.present.tables import reference_point_sections

    given = scenario_at(path, scenario)
    web = web_of([given])
    if given.changes or given.alternatives:
        warn(f"{path}: only its dynamics are used; an equilibrium has no changes through time.")
    refuse_to_overwrite([plot] if plot else [], [path])
    points = ecobox.msy(web, given, min_biomass=min_biomass, max_effort=max_effort)
    if pope:
        are_groups = (
            all(name in web.groups.index for name in pope) or pope[0] not in web.fleets.index
        )
        derived = points.pope(groups=pope) if are_groups else points.pope(fleets=pope)
        picture = ecobox.plot(derived) if plot else None
        _show_pope(derived, output_format)
    else:
        kinds = {
            MsyTable.GROUPS: "groups",
            MsyTable.GROUP_CURVES: "groups",
            MsyTable.TRADE_OFF: "trade_off",
        }
        picture = (
            ecobox.plot(points, kind=kinds.get(table or MsyTable.SYSTEM, "fleets"))
            if plot
            else None
        )
        if table or output_format is Format.CSV:
            show(getattr(points, table or MsyTable.GROUPS), output_format)
        elif output_format is Format.JSON:
            tables = {key: getattr(points, key) for key in ("system", "efforts", "groups")}
            typer.echo(as_json({"msy": points.system.loc["MSY", "landings"]} | tables), nl=False)
        else:
            show_sections(reference_point_sections(points))
    if picture and plot:
        picture.save(plot)
        remark(f"Wrote {plot}.")
    finish(web)


def _show_pope(pope: "PopeApproximation", output_format: Format) -> None:
    from ecobox.io.tables import as_json
    from ecobox.present.tables import Section, format_table

    optimum = pope.system.optimum
    if output_format is Format.CSV:
        show(pope.coefficients, output_format)
    elif output_format is Format.JSON:
        tables = {
            "coefficients": pope.coefficients,
            "optimum": optimum.species,
            "errors": pope.errors,
        }
        typer.echo(as_json({"msy": optimum.msy} | tables), nl=False)
    else:
        formula = "Each yields a·F − b·F² + Σ c·F·F', where F' is another's F, or effort."
        errors = "The worst in each range, as a share of the yield now."
        show_sections(
            [
                Section(
                    "Pope's coefficients",
                    formula,
                    format_table(pope.coefficients.rename_axis(columns="key")),
                ),
                Section(
                    "Pope's optimum",
                    optimum.conclusion,
                    format_table(optimum.species[["f", "yield", "state"]]),
                ),
                Section(
                    "The error of the approximation", errors, format_table(pope.errors, digits=3)
                ),
            ]
        )


def fit(
    path: StartPath,
    series: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            show_default="those in a file of EwE's",
            help="Time series: a CSV file, or a folder of them. It can be repeated.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the fitted scenario, as .toml."),
    ] = None,
    by: Annotated[
        By, typer.Option(help="One vulnerability for each predator, or each link.")
    ] = By.PREDATOR,
    count: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            show_default="as AICc supports",
            help="How many to fit, the most sensitive first.",
        ),
    ] = None,
    anomaly: Annotated[
        int,
        typer.Option(metavar="N", help="Also fit an anomaly of primary production, with N points."),
    ] = 0,
    holdout: Annotated[
        int | None,
        typer.Option(
            metavar="YEARS", show_default="a fifth", help="Keep the last years back, to test on."
        ),
    ] = None,
    start_year: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR",
            show_default="the series' first",
            help="The year that the model describes.",
        ),
    ] = None,
    force_catch: Annotated[
        bool | None,
        typer.Option(
            show_default="if nothing else drives it", help="Drive the run by the catches."
        ),
    ] = None,
    dataset: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            show_default="the largest",
            help="Which set of series in a file of EwE's.",
        ),
    ] = None,
    scenario: StoredScenarioOption = None,
    table: Annotated[
        FitTable | None,
        table_option(FitTable, "the summary and the parameters"),
    ] = None,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fit vulnerabilities to time series of biomass and catch."""
    import pandas as pd

    from ecobox.io.ewe import read_ewe_tables
    from ecobox.io.formats import find_model_file
    from ecobox.io.saving import check_scenario_path
    from ecobox.io.tables import as_json
    from ecobox.present.tables import fit_sections

    given = scenario_at(path, scenario)
    web, stored = web_of([given], are_read=not series), find_model_file(Path(given.model))
    if not series and read_ewe_tables(stored, ()) is None:
        raise EcoboxError("give the time series to fit to, with --series FILE.")
    refuse_to_overwrite([file for file in (output, plot) if file], [path, *(series or ())])
    if output:
        check_scenario_path(output)
    rows = pd.concat([ecobox.load_series(file, web.model, dataset) for file in series or [stored]])
    with progress_bar() as progress:
        result = ecobox.fit(
            web,
            rows,
            given,
            by=by.value,
            count=count,
            anomaly=anomaly,
            holdout=holdout,
            start_year=start_year,
            force_catch=force_catch,
            progress=progress,
        )
    if table or output_format is Format.CSV:
        show(getattr(result, table or FitTable.SUMMARY), output_format)
    elif output_format is Format.JSON:
        typer.echo(
            as_json({key: getattr(result, key) for key in ("summary", "parameters", "series")}),
            nl=False,
        )
    else:
        span = f"years {result.scenario.start_year} to {result.scenario.last_year}"
        typer.echo(printable(f"{web.model.name or path.name}, {span}\n"))
        show_sections(fit_sections(result))
    if output:
        ecobox.save(result.scenario, output)
        remark(f"Wrote {output}; `ecobox simulate` runs it.")
    if plot:
        ecobox.plot(result).save(plot)
        remark(f"Wrote {plot}.")
    finish(web)
