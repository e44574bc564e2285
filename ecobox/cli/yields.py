"""`ecobox yield`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ecobox
from ecobox.cli.assignments import assignments, values_in
from ecobox.cli.options import Format, FormatOption, PictureFormat, PlotOption, switch
from ecobox.cli.output import remark, show
from ecobox.errors import EcoboxError
from ecobox.text import printable

if TYPE_CHECKING:
    from ecobox.present.tables import YieldSummary

app = typer.Typer(
    help="Work out yield theory: Pope's surface, catch and effort, two species.",
    no_args_is_help=True,
)

Inputs = Annotated[list[str] | None, typer.Argument(metavar="KEY=VALUE...", show_default=False)]
Symbols = Annotated[bool, switch("--symbols", help="Keep what is left out as symbols.")]
Steps = Annotated[bool, switch("--steps", help="Show the derivation.")]
Latex = Annotated[bool, switch("--latex", help="Show only the derivation, as LaTeX.")]


@app.command()
def pope(
    inputs: Inputs = None,
    ratio: Annotated[
        list[str] | None,
        typer.Option(metavar="1:2", help="A fixed F-ratio to follow; can be repeated."),
    ] = None,
    fleet: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=1:2",
            help="A fleet's F on each species per unit of effort; can be repeated.",
        ),
    ] = None,
    symbols: Symbols = False,
    steps: Steps = False,
    latex: Latex = False,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """The MSY of interacting species: a=100 b=50 d=50 e=25 c1=10 c2=25.

    P yields a·Fp − b·Fp² + c1·Fp·Fq, and Q yields d·Fq − e·Fq² + c2·Fp·Fq. For more species, a and b are lists with commas, and c is the matrix row by row. names=Cod,Herring names them. With --symbols, species=3 gives the general case.
    """  # noqa: E501 (the help keeps these line breaks)
    given = assignments(inputs or (), lists=("a", "b", "c", "names"))
    if isinstance(given.get("c"), list) and (size := math.isqrt(len(given["c"]))) ** 2 == len(
        given["c"]
    ):
        given["c"] = [given["c"][start : start + size] for start in range(0, size**2, size)]
    if misplaced := sorted(given.keys() & {"ratios", "fleets", "symbols"}):
        raise EcoboxError(f"for {misplaced[0]}, use the options --ratio, --fleet and --symbols.")
    given |= {"ratios": [values_in(text, ":") for text in ratio or ()], "symbols": symbols}
    if fleet:
        pairs = [text.rpartition("=") for text in fleet]
        given["fleets"] = {
            name or f"Fleet {i}": values_in(q, ":") for i, (name, _, q) in enumerate(pairs, 1)
        }
        if len(given["fleets"]) < len(fleet):
            raise EcoboxError("each fleet needs a name of its own.")
    _work_out("pope", given, plot, output_format, steps, latex)


@app.command()
def curve(
    path: Annotated[
        Path, typer.Argument(metavar="FILE", help="A CSV file with the columns catch and effort.")
    ],
    inputs: Inputs = None,
    samples: Annotated[
        int, typer.Option(metavar="N", help="Resample the years N times, for the intervals.")
    ] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same draws.")] = 0,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fit the Schaefer, Fox and asymptotic curves to catch and effort.

    For the economics, add price=.. cost=.. and optionally subsidy=0.2 model=fox; --plot then draws those. on=catch fits every curve to the catch.
    """  # noqa: E501
    from ecobox.io.toml import read_catch_and_effort

    file = Path(str(path).removeprefix("data="))
    given = (
        {"samples": samples, "seed": seed} | assignments(inputs or ()) | read_catch_and_effort(file)
    )
    try:
        _work_out("curve", given, plot, output_format)
    except EcoboxError as error:
        raise error.in_file(file) from None


@app.command("two-species")
def two_species(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL", help="competition, logistic_competition, predator_prey or larkin."
        ),
    ],
    inputs: Inputs = None,
    symbols: Symbols = False,
    steps: Steps = False,
    latex: Latex = False,
    plot: PlotOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Equilibria, stability and trajectories: larkin r1=1 r2=0.3 a1=0.01 a2=0.02 c1=0.02 c2=0.005.

    f1 and f2 add fishing; start=10,5 and years=50 set the trajectory. --symbols shows a model's equations.
    """  # noqa: E501
    given = assignments(inputs or (), lists=("start", "names"))
    given |= {"model": model.removeprefix("model="), "symbols": symbols}
    _work_out("two_species", given, plot, output_format, steps, latex)


def run_study(path: Path, folder: Path, plot_format: PictureFormat, output_format: Format) -> None:
    from ecobox.io.toml import read_study
    from ecobox.present.report import write_yield_report
    from ecobox.present.tables import summarise_study

    file = read_study(path)
    page = summarise_study(file.study)
    report = write_yield_report(file, page, folder, plot_format.value)
    if output_format is Format.TABLE:
        typer.echo(printable(file.name or page.title))
    _show(page, output_format, steps=False)
    remark(f"Wrote {report}, with its pictures and tables beside it.")


def _work_out(
    kind: str,
    given: dict[str, Any],
    plot: Path | None,
    output_format: Format,
    steps: bool = False,
    latex: bool = False,
) -> None:
    from ecobox.present.tables import summarise_study
    from ecobox.yields.studies import STUDIES

    page = summarise_study(STUDIES[kind](given))
    if plot:
        if not page.plots:
            raise EcoboxError("--plot needs numbers for all the coefficients.")
        *_, (subject, options) = page.plots.values()
        ecobox.plot(subject, **options).save(plot)
        remark(f"Wrote {plot}.")
    if latex and page.derivation:
        typer.echo(printable(page.derivation().latex))
    else:
        _show(page, output_format, steps)


def _show(page: "YieldSummary", output_format: Format, steps: bool) -> None:
    import pandas as pd

    from ecobox.io.tables import as_json

    derivation = page.derivation() if page.derivation and (steps or not page.tables) else None
    if output_format is Format.TABLE:
        typer.echo(printable("\n".join([page.headline, *(f"  {text}" for text in page.remarks)])))
        for exhibit in (exhibit for exhibit in page.tables.values() if not exhibit.is_long):
            typer.echo(f"\n{exhibit.title}")
            show(exhibit.frame, output_format, exhibit.shown)
        typer.echo(printable(f"\n{derivation}\n") if derivation else "", nl=False)
        return
    frames = {name: exhibit.frame for name, exhibit in page.tables.items()}
    if derivation:
        rows = [(s.title, f.text, f.latex) for s in derivation.steps for f in s.formulas]
        frames["derivation"] = pd.DataFrame(rows, columns=["step", "formula", "latex"])
    if output_format is Format.JSON:
        typer.echo(
            as_json({**page.summary, "conclusion": page.headline, "notes": page.remarks, **frames}),
            nl=False,
        )
    else:
        remark("\n".join([page.headline, *page.remarks]))
        show(next(iter(frames.values())), output_format)
