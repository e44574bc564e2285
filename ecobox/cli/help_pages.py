"""The layout of `--help` and of usage lines.

Typer's own layout shows Python's type names, which mean nothing to most users. These classes
replace it through the methods that Click documents for that purpose. The context, formatter and
parameters are typed as `Any`, because typer keeps their classes in a private module.
"""

from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from ecobox.cli.printing import UNUSABLE_INPUT


class Command(TyperCommand):
    """A command with a plain help page."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [item for item in self.params if item.param_type_name == "argument"]
        return [
            "[OPTIONS]",
            *(f"{a.metavar}" if a.required else f"[{a.metavar}]" for a in arguments),
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write_sections(formatter, list(_describe_parameters(self.get_params(ctx))))


class CommandGroup(TyperGroup):
    """A group of commands, whose help page lists them under their headings."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not args:  # typer's no_args_is_help would print a plain page to standard error
            typer.echo(ctx.get_help())
            raise typer.Exit(UNUSABLE_INPUT)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except EOFError as error:  # typer would print only "Aborted", and exit with status 1
            raise RuntimeError("a file ended too early") from error

    def format_options(self, ctx: Any, formatter: Any) -> None:
        commands: dict[str, Any] = dict(self.commands)
        rows = [(c.rich_help_panel, name, c.help.split("\n")[0]) for name, c in commands.items()]
        _write_sections(formatter, [*rows, *_describe_parameters(self.get_params(ctx))])


def _describe_parameters(parameters: list[Any]) -> Iterator[tuple[str, str, str]]:
    """Give each argument or option as its section's heading, what to type, and its help."""
    for item in parameters:
        is_option = item.param_type_name == "option"
        flags = ", ".join(sorted([*item.opts, *item.secondary_opts], key=len)) if is_option else ""
        default = item.default if item.show_default is True else item.show_default
        text = (
            item.help if default is None or default is False else f"{item.help} Default: {default}."
        )
        heading = item.rich_help_panel or ("Options" if is_option else "Arguments")
        yield heading, f"{flags} {item.metavar or ''}".strip(), text


def _write_sections(formatter: Any, rows: list[tuple[str, str, str]]) -> None:
    for heading in dict.fromkeys(row[0] for row in rows):
        with formatter.section(typer.style(heading, bold=True)):
            formatter.write_dl([row[1:] for row in rows if row[0] == heading], col_max=24)
