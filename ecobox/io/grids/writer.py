"""A model as grids: all of it for a workbook, or what EwE's own grids can hold."""

from collections.abc import Iterator, Mapping
from typing import Any

from ecobox.io.grids import layout as grid_layout
from ecobox.io.grids.details import WORKBOOK_FORMAT
from ecobox.io.grids.layout import GRIDS, Column
from ecobox.io.tables import LONGEST_TEXT
from ecobox.io.toml import toml_value
from ecobox.model import SECTIONS, EstimatedValue, Model, Record, Value, diet_import, stated_fields
from ecobox.text import quote

Rows = list[list[Any]]
# Past this a matrix is too wide to read, and slow.
_MOST_GROUPS_IN_A_MATRIX = 250
_ALWAYS = ("kind", "biomass", "pb", "qb", "ee", "pq", "unassimilated", "detritus_import", "note")
_HELP = [
    "How to fill in this workbook",
    "Leave blank what is unknown. Rates are per year. Add, rename or remove rows and columns.",
    "Basic input: a row for each group. Type is consumer, producer, mixotroph or detritus.",
    "Give two of Biomass, Production / biomass and Ecotrophic Efficiency; the third is solved.",
    "Diet composition: a column for each predator, which with its Import sums to 1 or 100.",
    "In a box model (method is box on the sheet Model), a 1 marks each prey.",
    "Landings, Discards and the like: a column for each fleet.",
    "Detritus fate: a column for each detritus group. With only one, a blank row sends all to it.",
    "Multi-stanza: a row for each life stage. Give the species' K once.",
    "Pedigree: a range of 0.3 means that the input may be 30% off, either way.",
    "Sources: the uncertainty and source of single numbers, or the estimator that gave them.",
    "Then run: ecobox run FILE.xlsx",
]


def workbook_grids(model: Model, notes: list[str]) -> dict[str, Rows]:
    groups, unit = model.groups, model.unit
    used = {key for group in groups.values() for key in stated_fields(group)} | set(_ALWAYS)
    used |= {"catch", "z", "m", "f"} if model.method == "box" else set()
    order = dict.fromkeys(("kind", "biomass", *grid_layout.BASIC))
    basic = {key: grid_layout.BASIC[key] for key in order if key in used}
    grids = {
        "model": _description(model),
        "basic": by_record(groups, basic, "Group name", unit),
        "diet": _diet_list(model) if len(groups) > _MOST_GROUPS_IN_A_MATRIX else diet_matrix(model),
        **{
            key: by_fleet(model, key)
            for key in ("landings", "discards", "discard_mortality", "prices")
        },
        "fleets": by_record(model.fleets, grid_layout.FLEETS, "Fleet name", unit),
        "detritus_fate": fates(model, groups, "detritus_fate", "Source / fate"),
        "discard_fate": fates(model, model.fleets, "discard_fate", "Fleet name"),
        "other": by_record(groups, grid_layout.OTHER_PRODUCTION, "Group name", unit),
        "stanzas": stanza_rows(model),
        "pedigree": by_record(groups, grid_layout.PEDIGREE, "Group name", unit),
        "sources": [list(grid_layout.SOURCES_HEADER), *_sources(model, notes)],
    }
    for row, group in zip(grids["basic"][1:], groups.values(), strict=True):
        row[1] = group.kind
    return {GRIDS[role][0]: rows for role, rows in grids.items()} | {"Help": [[t] for t in _HELP]}


def _description(model: Model) -> Rows:
    keys = [key for key in Model.model_fields if key not in SECTIONS]
    shown = [
        key for key in keys if key in stated_fields(model) or not key.endswith(("range", "fate"))
    ]
    rows = [[key, _cell(getattr(model, key))] for key in shown]
    return [["Key", "Value"], ["format", WORKBOOK_FORMAT], *rows]


def _cell(entry: Any) -> Any:
    if isinstance(entry, Mapping):
        return toml_value({name: float(number) for name, number in entry.items()})
    return toml_value(list(entry)) if isinstance(entry, tuple) else entry


def by_record(
    parts: Mapping[str, Record], columns: Mapping[str, Column], corner: str, unit: str
) -> Rows:
    def entry(fields: Mapping[str, Any], key: str) -> Any:
        table, _, item = key.partition(".")
        found = fields.get(table, {}).get(item) if item else _cell(fields.get(key))
        is_percent = found is not None and columns[key].heading.endswith("(%)")
        return float(f"{100 * found:.15g}") if is_percent else found

    header = [corner, *(column.heading.format(unit) for column in columns.values())]
    everything = {name: stated_fields(part) for name, part in parts.items()}
    return [
        header,
        *([name, *(entry(f, key) for key in columns)] for name, f in everything.items()),
    ]


def _diets(model: Model) -> dict[str, tuple[Mapping[str, float], float]]:
    return {
        name: (group.diet or dict.fromkeys(group.eats, 1), diet_import(group))
        for name, group in model.groups.items()
        if group.feeds
    }


def diet_matrix(model: Model) -> Rows:
    diets = _diets(model)
    rows: Rows = [[prey, *(diet.get(prey) for diet, _ in diets.values())] for prey in model.groups]
    imports = ["Import", *(imported or None for _, imported in diets.values())]
    return [["Prey \\ predator", *diets], *rows, imports]


def _diet_list(model: Model) -> Rows:
    rows: Rows = [["Predator", "Prey", "Share"]]
    for name, (diet, imported) in _diets(model).items():
        rows += [[name, prey, share] for prey, share in diet.items()]
        rows += [[name, "Import", imported]] * bool(imported)
    return rows


def by_fleet(model: Model, key: str) -> Rows:
    tables = [getattr(fleet, key) for fleet in model.fleets.values()]
    rows = [[name, *(table.get(name) for table in tables)] for name in model.groups]
    return [["Group name", *model.fleets], *rows]


def fates(model: Model, parts: Mapping[str, Record], key: str, corner: str) -> Rows:
    pools = [name for name, group in model.groups.items() if group.kind == "detritus"]
    rows: Rows = [[corner, *pools, "Export"]]
    for name, part in parts.items():
        if (fate := getattr(part, key)) is None:
            rows.append([name, *[None] * (len(pools) + 1)])
        else:
            exported = max(round(1 - sum(fate.values()), 12), 0.0)
            rows.append([name, *(fate.get(pool) for pool in pools), exported])
    return rows


def stanza_rows(model: Model) -> Rows:
    columns = {k: c for k, c in grid_layout.STANZAS.items() if k not in ("species", "start_months")}
    header, *of_species = by_record(model.stanzas, columns, "", "")
    rows: Rows = [
        ["Group name", "Species", grid_layout.STANZAS["start_months"].heading, *header[1:]]
    ]
    for name, *shared in of_species:
        for position, (stage, age) in enumerate(model.stanzas[name].start_months.items()):
            rows.append([stage, name, age, *([None] * len(shared) if position else shared)])
    return rows


def annotated(model: Model) -> Iterator[tuple[str, str, str, str, Value]]:
    """The name, section, key and item of each number that is more than a number."""
    parts = [(n, s, part) for s in SECTIONS for n, part in getattr(model, s).items()]
    for name, section, part in (("", "model", model), *parts):
        for key, entry in stated_fields(part).items():
            entries = entry if isinstance(entry, Mapping) else {"": entry}
            yield from (
                (name, section, key, i, v) for i, v in entries.items() if isinstance(v, Value)
            )


def _sources(model: Model, notes: list[str]) -> Iterator[list[Any]]:
    for name, *place, value in annotated(model):
        call = None
        if isinstance(value, EstimatedValue):
            call = toml_value(value.to_dict()).replace("\n    ", " ").replace(",\n]", " ]")
        if call and len(call) > LONGEST_TEXT:
            notes.append(
                f"an estimate for {quote(name)} has too many data for a cell; its result is kept."
            )
            call = None
        yield [name, *place, value.cv, value.source, call]
