"""`ecobox yield pope`, `ecobox yield curve` and `ecobox yield two-species`."""

import math
from pathlib import Path
from typing import Annotated, Any

import ecobox
from ecobox.cli import options, printing
from ecobox.cli.key_values import parse_key_values, split_values
from ecobox.cli.options import Format, argument, option, switch
from ecobox.errors import EcoboxError
from ecobox.present import tables

Inputs = Annotated[list[str] | None, argument("KEY=VALUE...", "The inputs, as described above.")]
Symbols = Annotated[bool, switch("--symbols", "Use symbols for the coefficients that you omit.")]
Steps = Annotated[bool, switch("--steps", "Also show the derivation, step by step.")]
Latex = Annotated[bool, switch("--latex", "Show only the derivation, as LaTeX.")]


def pope(
    inputs: Inputs = None,
    ratio: Annotated[
        list[str] | None, option("1:2", "Show the yield at this fixed F-ratio. Repeat for more.")
    ] = None,
    fleet: Annotated[
        list[str] | None,
        option("NAME=1:2", "Give a fleet's F on each species per unit of effort. Repeat for more."),
    ] = None,
    symbols: Symbols = False,
    steps: Steps = False,
    latex: Latex = False,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Find the MSY of interacting species with Pope's model.

    \b
    Two species, P and Q, are fished at the fishing mortalities Fp and Fq:
      yield of P = a·Fp − b·Fp² + c1·Fp·Fq
      yield of Q = d·Fq − e·Fq² + c2·Fp·Fq

    For more species, give a and b as lists with commas, and c as the interaction matrix, row by
    row. Use names=Cod,Herring to name the species. With --symbols, species=3 gives the general case
    for three species.

    \b
    Examples:
      ecobox yield pope a=100 b=50 d=50 e=25 c1=10 c2=25 --ratio 1:3
      ecobox yield pope --symbols --latex
    """
    given = parse_key_values(inputs or (), lists=("a", "b", "c", "names"))
    if isinstance(c := given.get("c"), list) and (size := math.isqrt(len(c))) ** 2 == len(c):
        given["c"] = [c[start : start + size] for start in range(0, len(c), size)]
    if misplaced := sorted(given.keys() & {"ratios", "fleets", "symbols"}):
        raise EcoboxError(f"{misplaced[0]} is not a key; use --ratio, --fleet or --symbols.")
    given |= {"ratios": [split_values(text, ":") for text in ratio or ()], "symbols": symbols}
    if fleet:
        given["fleets"] = {}
        for number, text in enumerate(fleet, 1):
            name, _, catchabilities = text.rpartition("=")
            given["fleets"][name or f"Fleet {number}"] = split_values(catchabilities, ":")
        if len(given["fleets"]) < len(fleet):
            raise EcoboxError("two fleets have the same name; give each --fleet its own name.")
    _solve_study("pope", given, plot, output_format, steps, latex)


def curve(
    path: Annotated[Path, argument("FILE", "A CSV file with the columns catch and effort.")],
    inputs: Inputs = None,
    samples: Annotated[int, option("N", "Resample the years N times for the intervals.")] = 1000,
    seed: Annotated[int, option("S", "Set the random seed, to repeat a result.")] = 0,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Fit Schaefer, Fox and asymptotic yield curves to catch and effort.

    Schaefer's and Fox's curves are fitted to catch per unit of effort. Add on=catch to fit every
    curve to the catch.

    For the maximum economic yield and the open-access equilibrium, add price (per unit of catch)
    and cost (per unit of effort). You can also add subsidy (a proportion of the cost) and model
    (schaefer, fox or asymptotic). --plot then draws the economics.

    \b
    Examples:
      ecobox yield curve data/java_sea.csv --plot curves.png
      ecobox yield curve data/java_sea.csv price=1 cost=0.04 subsidy=0.2 model=fox
    """
    file = Path(str(path).removeprefix("data="))
    given = {"samples": samples, "seed": seed} | parse_key_values(inputs or ())
    from ecobox.io.data_files import read_catch_and_effort

    given |= read_catch_and_effort(file)
    try:
        _solve_study("curve", given, plot, output_format)
    except EcoboxError as error:
        raise error.in_file(file) from None


def two_species(
    model: Annotated[
        str,
        argument("MODEL", "One of competition, logistic_competition, predator_prey and larkin."),
    ],
    inputs: Inputs = None,
    symbols: Symbols = False,
    steps: Steps = False,
    latex: Latex = False,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Find the equilibria, stability and trajectory of two species.

    Use --symbols to see a model's equations and the keys of its coefficients. The keys f1 and f2
    add fishing mortality (per year). For the trajectory, start=10,5 sets the two starting
    abundances, and years=50 sets its length.

    \b
    Examples:
      ecobox yield two-species larkin --symbols
      ecobox yield two-species predator_prey r=1 g=0.5 c1=0.02 c2=0.01 f1=0.2
    """
    given = parse_key_values(inputs or (), lists=("start", "names"))
    given |= {"model": model.removeprefix("model="), "symbols": symbols}
    _solve_study("two_species", given, plot, output_format, steps, latex)


def _solve_study(
    kind: str,
    given: dict[str, Any],
    plot: Path | None,
    output_format: Format,
    steps: bool = False,
    latex: bool = False,
) -> None:
    from ecobox.yields.studies import STUDIES

    study = tables.summarise_study(STUDIES[kind](given))
    if plot:
        if not study.plots:
            raise EcoboxError("--plot needs numbers for all the coefficients.")
        *_, (subject, plot_options) = study.plots.values()
        printing.save_picture(ecobox.plot(subject, **plot_options), plot)
    if latex and study.derivation:
        printing.print_lines(study.derivation().latex)
    else:
        print_study(study, output_format, steps)


def print_study(study: "tables.YieldSummary", output_format: Format, steps: bool = False) -> None:
    """Print a yield study. Its derivation is added with `steps`, or if the study has no tables."""
    import pandas as pd

    derivation = study.derivation() if study.derivation and (steps or not study.tables) else None
    if output_format is Format.TABLE:
        printing.print_lines(study.headline, *(f"  {text}" for text in study.remarks))
        for table in (table for table in study.tables.values() if not table.is_long):
            printing.print_lines("", table.title)
            printing.print_table(table.frame, output_format, table.shown)
        if derivation:
            printing.print_lines("", str(derivation))
        return
    frames = {name: table.frame for name, table in study.tables.items()}
    if derivation:
        rows = [(s.title, f.text, f.latex) for s in derivation.steps for f in s.formulas]
        frames["derivation"] = pd.DataFrame(rows, columns=["step", "formula", "latex"])
    if output_format is Format.JSON:
        text = {"conclusion": study.headline, "notes": study.remarks}
        printing.print_json({**study.summary, **text, **frames})
    else:
        printing.print_message("\n".join([study.headline, *study.remarks]))
        printing.print_table(next(iter(frames.values())), output_format)
