"""The commands that start, balance and draw a model."""

import shlex
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import ecobox
from ecobox.cli.opening import web_at
from ecobox.cli.options import (
    Format,
    FormatOption,
    ModelPath,
    PictureFormat,
    StoredScenarioOption,
    switch,
    table_option,
)
from ecobox.cli.output import finish, remark, show, show_sections, verdict_lines
from ecobox.cli.sampling import (
    LimitOption,
    SamplesOption,
    Sampling,
    SchedulerOption,
    SeedOption,
    WorkersOption,
)
from ecobox.errors import EcoboxError
from ecobox.io.examples import find_data_files, list_examples
from ecobox.io.files import file_error, refuse_to_overwrite, write_atomically
from ecobox.text import printable

if TYPE_CHECKING:
    import pandas as pd

    from ecobox import Ensemble, FoodWeb


class Table(StrEnum):
    GROUPS = "groups"
    MORTALITY = "mortality"
    FISHING_MORTALITY = "fishing_mortality"
    PREDATION_MORTALITY = "predation_mortality"
    DETRITUS = "detritus"
    FLEETS = "fleets"
    FLOWS = "flows"
    ORIGINS = "origins"
    BOXES = "boxes"
    DRIVERS = "drivers"
    DIAGNOSTICS = "diagnostics"


class Scale(StrEnum):
    AUTO = "auto"
    LINEAR = "linear"
    LOG = "log"


def run(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="PATH",
            help="A model in any format, a scenario file, or a yield study.",
            show_default=False,
            readable=False,
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", show_default="NAME-results", help="Where to write."
        ),
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Run this Ecosim scenario of a file of EwE's too."),
    ] = None,
    plot_format: Annotated[
        PictureFormat, typer.Option(help="The format of the pictures beside the report.")
    ] = PictureFormat.SVG,
    output_format: FormatOption = Format.TABLE,
    samples: SamplesOption = None,
    seed: SeedOption = None,
    limit: LimitOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Run a model, a scenario or a yield study, and write its report, pictures and tables."""
    from ecobox.cli.scenarios import run_scenario
    from ecobox.cli.yields import run_study
    from ecobox.io.formats import find_model_file
    from ecobox.io.tables import as_json
    from ecobox.io.toml import is_scenario, is_study
    from ecobox.massbalance import get_solved, judge_balance
    from ecobox.model import describe_size

    folder = output or _results_folder(path)
    sampling = Sampling(samples, seed, workers, scheduler, limit)
    if is_study(find_model_file(path)):
        if sampling:
            raise file_error(path, "a yield study has no uncertain inputs; leave out --samples.")
        run_study(find_model_file(path), folder, plot_format, output_format)
        return
    if scenario is not None or is_scenario(find_model_file(path)):
        run_scenario(find_model_file(path), scenario, folder, plot_format, output_format, sampling)
    web = web_at(path)
    ensemble = sampling.of(web) if sampling else None
    report, groups = (
        ecobox.write_report(ensemble or web, folder, plot_format=plot_format.value),
        _groups(web, ensemble),
    )
    if output_format is Format.JSON:
        summary = {
            "name": web.model.name,
            "balanced": web.is_balanced,
            "findings": list(map(asdict, judge_balance(web).findings)),
            "report": str(report),
            "groups": groups,
        }
        typer.echo(as_json(summary), nl=False)
    elif output_format is Format.CSV:
        show(groups, output_format)
    else:
        heading = f"{web.model.name or path.name}: {describe_size(get_solved(web).model)}"
        typer.echo(printable("\n".join([heading, *verdict_lines(web), ""])))
        _show_groups(web, ensemble)
        typer.echo()
    remark(f"Wrote {report}, with its pictures and tables beside it.")
    finish(web, verdict_is_told=output_format is Format.TABLE)


def _results_folder(path: Path) -> Path:
    path = path.resolve()
    name = path.name if path.is_dir() else path.stem
    return Path(f"{path.parent.name if name == 'model' else name}-results")


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to put it in.")],
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=f"Start from an example: {', '.join(list_examples())}; or all."
        ),
    ] = None,
) -> None:
    """Write a commented model to start from."""
    if example == "all":
        source = ecobox.example_path()
        files = [path for ending in ("toml", "csv") for path in source.parent.rglob(f"*.{ending}")]
    else:
        source = ecobox.example_path(example or "bay")
        files = find_data_files(source)
    target = folder / (source.name if example else "model.toml")
    if target.exists():
        raise file_error(target, "it exists already, and was left as it is. Choose another folder.")
    for file in files:
        if not (copy := folder / file.relative_to(source.parent)).exists():
            write_atomically(copy, file.read_bytes())
    write_atomically(target, source.read_bytes())
    written = f"the examples to {folder}. Try" if example == "all" else f"{target}. Edit it, then"
    remark(f"Wrote {written}: ecobox run {shlex.quote(target.as_posix())}")


def balance(
    path: ModelPath,
    table: Annotated[Table, table_option(Table)] = Table.GROUPS,
    output_format: FormatOption = Format.TABLE,
    samples: SamplesOption = None,
    seed: SeedOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Balance a model, and print its groups or another of its tables."""
    from ecobox.present.tables import main_table

    sampling = Sampling(samples, seed, workers, scheduler)
    is_of_samples = table in (Table.DRIVERS, Table.DIAGNOSTICS)
    if table is not Table.GROUPS and is_of_samples != bool(sampling):
        raise EcoboxError("--samples goes with the tables groups, drivers and diagnostics.")
    web = web_at(path)
    ensemble = sampling.of(web) if sampling else None
    if table is Table.GROUPS and output_format is Format.TABLE:
        _show_groups(web, ensemble)
    else:
        frame = _groups(web, ensemble) if table is Table.GROUPS else getattr(ensemble or web, table)
        show(frame, output_format, main_table(web) if table is Table.BOXES else None)
        if ensemble:
            remark(str(ensemble))
    finish(web)


def _groups(web: "FoodWeb", ensemble: "Ensemble | None") -> "pd.DataFrame":
    if ensemble is None:
        return web.groups
    return web.groups.join(ensemble.groups.drop(columns=web.groups.columns, errors="ignore"))


def _show_groups(web: "FoodWeb", ensemble: "Ensemble | None") -> None:
    from ecobox.present.tables import ensemble_sections, main_table

    if ensemble:
        show_sections(ensemble_sections(ensemble))
    else:
        show(web.groups, Format.TABLE, main_table(web))


def diagram(
    path: ModelPath,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="Ends with .svg, .png, .pdf or .dot."),
    ] = Path("diagram.svg"),
    focus: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only this group or fleet, and its neighbours."),
    ] = None,
    scale: Annotated[
        Scale, typer.Option(help="Box area by biomass, or by its logarithm.")
    ] = Scale.AUTO,
    min_share: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            show_default="the least that stays readable",
            help="Leave out flows under this share of a predator's food or a fleet's catch.",
        ),
    ] = None,
) -> None:
    """Draw a model's box diagram."""
    web = web_at(path)
    ecobox.diagram(web, focus=focus, scale=scale.value, min_share=min_share).save(output)
    remark(f"Wrote {output}.")
    finish(web)


def convert(
    path: ModelPath,
    target: Annotated[
        Path | None,
        typer.Argument(metavar="OUT", help="A .toml, .xlsx or .graphml file; with --to, a folder."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="The same as OUT.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help="rpath or grids: a set of CSV files, for Rpath or EwE. "
            "scenario: the Ecosim scenario in a file of EwE's, as a scenario file.",
        ),
    ] = None,
    scenario: StoredScenarioOption = None,
    to_ecopath: Annotated[
        bool, switch("--to-ecopath", help="Turn a box model into an Ecopath model.")
    ] = False,
) -> None:
    """Write a model in another format."""
    from ecobox.model import get_origin

    if (target and output) or not (output := output or target):
        raise EcoboxError("name one place to write, as in: ecobox convert bay.toml bay.xlsx")
    if scenario is not None or (to or "").lower() == "scenario":
        refuse_to_overwrite([output], [path])
        ecobox.save(ecobox.load_scenario(path, scenario), output)
    else:
        model = ecobox.load(path)
        refuse_to_overwrite([output], get_origin(model).files)
        ecobox.save(ecobox.to_ecopath(model) if to_ecopath else model, output, to)
    remark(f"Wrote {output}.")
