"""`ecobox msy`: reference points at equilibrium."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import ecobox
from ecobox.cli import loading, options, printing
from ecobox.cli.options import Format, input_argument, option, table_option
from ecobox.dynamics import reference_points
from ecobox.errors import warn
from ecobox.io.files import refuse_to_overwrite
from ecobox.present import tables


class Table(StrEnum):
    """The choices of `--table`."""

    SYSTEM = "system"
    EFFORTS = "efforts"
    BIOMASS = "biomass"
    GROUPS = "groups"
    FLEET_CURVES = "fleet_curves"
    GROUP_CURVES = "group_curves"
    TRADE_OFF = "trade_off"


_PLOT_KINDS = {Table.GROUPS: "groups", Table.GROUP_CURVES: "groups", Table.TRADE_OFF: "trade_off"}


def msy(
    path: Annotated[Path, input_argument("A model, a scenario or an EwE file.")],
    min_biomass: Annotated[
        float,
        option("X", "Keep every living group above X times its unfished biomass (0 ≤ X < 1)."),
    ] = 0.0,
    max_effort: Annotated[
        float, option("X", "Limit each fleet's effort to X times the Ecopath baseline.")
    ] = 10.0,
    pope: Annotated[
        list[str] | None,
        option("NAME", "Derive Pope's model for this group or fleet. Repeat for each one."),
    ] = None,
    scenario: options.ScenarioName = None,
    table: Annotated[Table | None, table_option(Table, "a summary (csv: groups)")] = None,
    plot: options.PlotFile = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Find the reference points MSY, MEY and F_MSY, at equilibrium.

    The maximum sustainable yield (MSY) and the maximum economic yield (MEY) are for the whole
    fishery. F_MSY is for each fished group. A scenario or an EwE file also supplies its dynamics,
    such as the vulnerabilities.

    --plot draws the yield curves by fleet. With --table groups, group_curves or trade_off, it draws
    that table.

    \b
    Examples:
      ecobox msy bay.toml --min-biomass 0.3 --plot curves.png
      ecobox msy bay.toml --pope Grouper --pope "Bottom fish"
    """
    given = loading.load_scenario_or_baseline(path, scenario)
    web = loading.load_shared_web(given)
    if given.changes or given.alternatives:
        warn(f"{path}: the scenario's changes do not apply at equilibrium; only its dynamics do.")
    refuse_to_overwrite([plot] if plot else [], [path])
    points = ecobox.msy(web, given, min_biomass=min_biomass, max_effort=max_effort)
    if pope:
        are_groups = set(pope) <= set(web.groups.index) or pope[0] not in web.fleets.index
        approximation = points.pope(groups=pope) if are_groups else points.pope(fleets=pope)
        picture = ecobox.plot(approximation) if plot else None
        _print_pope(approximation, output_format)
    else:
        kind = _PLOT_KINDS.get(table or Table.SYSTEM, "fleets")
        picture = ecobox.plot(points, kind=kind) if plot else None
        if table or output_format is Format.CSV:
            printing.print_table(getattr(points, table or Table.GROUPS), output_format)
        elif output_format is Format.JSON:
            frames = {key: getattr(points, key) for key in ("system", "efforts", "groups")}
            printing.print_json({"msy": points.system.loc["MSY", "landings"]} | frames)
        else:
            printing.print_sections(tables.build_reference_point_sections(points))
    if picture and plot:
        printing.save_picture(picture, plot)
    printing.exit_with_status(web)


def _print_pope(pope: "reference_points.PopeApproximation", output_format: Format) -> None:
    coefficients, optimum = pope.coefficients, pope.system.optimum
    if output_format is Format.CSV:
        printing.print_table(coefficients, output_format)
    elif output_format is Format.JSON:
        frames = {"coefficients": coefficients, "optimum": optimum.species, "errors": pope.errors}
        printing.print_json({"msy": optimum.msy} | frames)
    else:
        sections = [
            tables.Section(
                "Pope's coefficients",
                "Each yield is a·F − b·F² + Σ c·F·F'. F is a group's fishing mortality or a "
                "fleet's effort, and F' is that of each other group or fleet.",
                tables.format_table(coefficients.rename_axis(columns="key")),
            ),
            tables.Section(
                "Pope's optimum",
                optimum.conclusion,
                tables.format_table(optimum.species[["f", "yield", "state"]]),
            ),
            tables.Section(
                "Error of the approximation",
                "The largest error in each range of F, relative to the yield at baseline fishing.",
                tables.format_table(pope.errors, digits=3),
            ),
        ]
        printing.print_sections(sections)
