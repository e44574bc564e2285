"""Lay out the parts of a model as rows of cells, for both the workbook and the CSV files."""

from collections.abc import Mapping
from typing import Any

from ecobox.io.grids.layout import STANZAS, Column
from ecobox.io.tables import Rows
from ecobox.io.toml import format_value
from ecobox.model import Model, Record, diet_import, stated_fields
from ecobox.text import list_names


def to_cell(entry: Any) -> Any:
    """Format a table or a range as TOML text, so that it fits in one cell."""
    if isinstance(entry, Mapping):
        return format_value({name: float(number) for name, number in entry.items()})
    return format_value(list(entry)) if isinstance(entry, tuple) else entry


def describe_zero_biomass(model: Model) -> list[str]:
    """Warn of a biomass of 0 beside an EE: in a grid, as in EwE, such a 0 stands for unknown."""
    names = [name for name, group in model.groups.items() if group.stated_biomass == 0 and group.ee]
    text = f"the biomass of 0 of {list_names(names)} will be read as unknown, and solved from EE."
    return [f"{text} Remove the EE to keep it at 0."] if names else []


def tabulate_records(
    parts: Mapping[str, Record], columns: Mapping[str, Column], corner: str, unit: str
) -> Rows:
    """Lay out a row for each group or fleet. `corner` is the heading of the names."""

    def get_entry(fields: Mapping[str, Any], key: str) -> Any:
        table, _, item = key.partition(".")
        found = fields.get(table, {}).get(item) if item else to_cell(fields.get(key))
        is_percent = found is not None and columns[key].heading.endswith("(%)")
        return float(f"{100 * found:.15g}") if is_percent else found

    stated = {name: stated_fields(part) for name, part in parts.items()}
    rows = [[name, *(get_entry(fields, key) for key in columns)] for name, fields in stated.items()]
    return [[corner, *(column.heading.format(unit) for column in columns.values())], *rows]


def tabulate_diet_matrix(model: Model) -> Rows:
    """Lay out a column for each predator, a row for each prey, and a last row of imported diet."""
    diets = _collect_diets(model)
    rows: Rows = [[prey, *(diet.get(prey) for diet, _ in diets.values())] for prey in model.groups]
    imports = ["Import", *(imported or None for _, imported in diets.values())]
    return [["Prey \\ predator", *diets], *rows, imports]


def tabulate_diet_list(model: Model) -> Rows:
    """Lay out a row for each pair of predator and prey."""
    rows: Rows = [["Predator", "Prey", "Share"]]
    for name, (diet, imported) in _collect_diets(model).items():
        rows += [[name, prey, proportion] for prey, proportion in diet.items()]
        rows += [[name, "Import", imported]] if imported else []
    return rows


def _collect_diets(model: Model) -> dict[str, tuple[Mapping[str, float], float]]:
    feeders = {name: group for name, group in model.groups.items() if group.feeds}
    return {n: (g.diet or dict.fromkeys(g.eats, 1), diet_import(g)) for n, g in feeders.items()}


def tabulate_by_fleet(model: Model, key: str) -> Rows:
    """Lay out `key`, such as "landings", with a row for each group and a column for each fleet."""
    tables = [getattr(fleet, key) for fleet in model.fleets.values()]
    rows = [[name, *(table.get(name) for table in tables)] for name in model.groups]
    return [["Group name", *model.fleets], *rows]


def tabulate_fates(model: Model, key: str) -> Rows:
    """Lay out the "detritus_fate" of each group or the "discard_fate" of each fleet."""
    of_groups = key == "detritus_fate"
    detritus = [name for name, group in model.groups.items() if group.kind == "detritus"]
    rows: Rows = [["Source / fate" if of_groups else "Fleet name", *detritus, "Export"]]
    for name, part in (model.groups if of_groups else model.fleets).items():
        fate = getattr(part, key)
        exported = None if fate is None else max(round(1 - sum(fate.values()), 12), 0.0)
        rows.append([name, *map((fate or {}).get, detritus), exported])
    return rows


def tabulate_stanzas(model: Model) -> Rows:
    """Lay out a row for each stanza. The first stanza has the values of its multi-stanza group."""
    columns = {key: c for key, c in STANZAS.items() if key not in ("species", "start_months")}
    header, *records = tabulate_records(model.stanzas, columns, "", "")
    rows: Rows = [["Group name", "Species", STANZAS["start_months"].heading, *header[1:]]]
    for name, *shared in records:
        for position, (stanza, age) in enumerate(model.stanzas[name].start_months.items()):
            rows.append([stanza, name, age, *([None] * len(shared) if position else shared)])
    return rows
