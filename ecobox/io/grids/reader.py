"""A model from EwE's grids, whether exported, typed in from a paper, or saved as a workbook."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import file_error
from ecobox.io.folders import is_basic_header
from ecobox.io.grids import layout as grid_layout
from ecobox.io.grids.details import add_sources, read_description, read_pedigree, read_stanzas
from ecobox.io.grids.diets import IMPORT, read_diets
from ecobox.io.grids.fleets import read_fates, read_fleets
from ecobox.io.grids.grid import Fields, Grid, Labels, grid_with_names, is_summary
from ecobox.io.tables import Sheet, Table, is_total
from ecobox.model import Model, build_model, duplicate_name_problem, name_part, refuse_too_many
from ecobox.text import list_names, rounded

_KINDS = {"0": "consumer", "1": "producer", "2": "detritus", "primary producer": "producer"}
_DEAD_MATTER = re.compile(
    r"(?i)detrit(us|o)\b(?!.(feed|eat))|détritus|\b[pd]o[mc]\b|offal|discard|carrion"
)
_OF_A_UNIT = r"/|²|-2|\b(m?t|k?g|tonnes?|tons?|units)\b"
_OF_A_CONSUMER = ("qb", "pq", "unassimilated")
_ROLE_OF_KEY = {"diet_import": "diet", "start_months": "stanzas", "k": "stanzas"}


@dataclass
class _Reader:
    sheets: Mapping[str, Sheet]
    notes: list[str]
    tables: list[Table] = field(default_factory=list)
    groups: dict[str, Fields] = field(default_factory=dict)
    by_number: dict[str, str] = field(default_factory=dict)
    species_of: dict[str, str] = field(default_factory=dict)
    unit: str = ""

    def read_basic(self) -> None:
        sheet = self.sheets["basic"]
        grid = grid_with_names(sheet.table(sheet.find_header(is_basic_header) or (",", 0)))
        self.tables.append(grid.table)
        refuse_too_many(sum(not grid.is_empty(r) for r in range(len(grid.table.rows))), "group")
        columns = grid.columns(grid_layout.BASIC | grid_layout.OTHER_PRODUCTION, self.notes)
        headings = [grid.table.header[c] for key, c in columns.items() if "biomass" in key]
        units = map(grid_layout.unit_in, headings)
        self.unit = next((unit for unit in units if re.search(_OF_A_UNIT, unit)), "")
        never_summed = {key: c for key, c in columns.items() if key in ("kind", "habitat_fraction")}
        species = ""
        for row in range(len(grid.table.rows)):
            name, number = grid.name_of(row), grid.number_of(row)
            if grid.is_empty(row) and (not name or (grid.label and not number)):
                species = name  # EwE's heading over the stages of a species
            elif not is_summary(name) or (
                (number or "kind" in columns) and grid.fields(row, never_summed, "")
            ):
                self._add_group(grid, row, columns)
                if (
                    species
                    and "pb" in columns
                    and self.groups.get(name, {}).keys() & {"z", "pb"} == {"z"}
                ):
                    self.species_of[name] = species

            elif not is_total(name):
                self.notes.append(f"the row {list_names([name])} is no group, and was left out.")
        if not self.groups:
            raise file_error(sheet.path, "it has no groups: each needs a row, with its name.")

    def _add_group(self, grid: Grid, row: int, columns: Mapping[str, int]) -> None:
        name = grid.name_of(row)
        if not name:
            grid.complain(f"line {grid.table.lines[row]} has no name; give it one.")
        elif name in self.groups:
            grid.table.problems.append(duplicate_name_problem("group", name))
        else:
            self.groups[name] = grid.fields(row, columns, name_part("group", name))
            self.by_number[grid.number_of(row) or str(len(self.groups))] = name

    def read_other_production(self, labels: Labels) -> None:
        grid = labels.grid_in(self.sheets["other"], "group")
        self.tables.append(grid.table)
        columns = grid.columns(grid_layout.OTHER_PRODUCTION, self.notes)
        for name, row in labels.rows_of(grid):
            self.groups[name] |= grid.fields(row, columns, name_part("group", name))

    def read_diets(self, labels: Labels, as_links: bool) -> None:
        diets, table = read_diets(self.sheets["diet"], labels, self.notes)
        self.tables.append(table)
        for name, diet in diets.items():
            if diet and name != IMPORT:
                shares = {prey: diet[prey] for prey in self.groups if prey in diet}
                feeding = {"diet": shares, "diet_import": diet.get(IMPORT, 0)}
                self.groups[name] |= {"eats": list(shares)} if as_links else feeding

    def settle_kinds(self, pools: list[str], fleets: Mapping[str, Fields]) -> None:
        """The grids have no column for it, so it follows from what each group is given."""
        used = {prey for group in self.groups.values() for prey in group.get("diet", ())}
        used |= {name for fleet in fleets.values() for name in fleet.get("landings", ())}
        bare, guessed = [], []
        for name, group in self.groups.items():
            grows = any(group.get(key) for key in ("pb", "z", "m", "catch"))
            if stated := group.get("kind", "").casefold():
                group["kind"] = _KINDS.get(stated, stated)
            elif name in pools:
                group["kind"] = "detritus"
            elif "diet" in group or "eats" in group or group.get("qb") or group.get("pq"):
                group["kind"] = "consumer"
            elif _DEAD_MATTER.search(name) and not (pools and grows):
                group["kind"] = "detritus"
            elif name not in used and not group.keys() - {
                "habitat_fraction",
                "detritus_fate",
                "note",
            }:
                bare.append(name)
            else:
                group["kind"] = "producer" if grows or pools else "detritus"
                guessed += [name] * (group["kind"] == "detritus")
        if guessed:
            self.notes.append(
                f"{list_names(guessed)}, with no diet and no P/B, is taken as detritus."
            )
        if bare:
            self.notes.append(
                f"{list_names(bare)}: a row with no numbers is no group, and was left out."
            )
        self.groups = {name: group for name, group in self.groups.items() if name not in bare}

    def settle_stages(self, stages: set[str]) -> None:
        """A stage's own accumulation is a result of its age structure, and not part of its EE."""
        unaged = {name: species for name, species in self.species_of.items() if name not in stages}
        for name in unaged.keys() & self.groups.keys():
            self.groups[name].setdefault("note", f"A life stage of {unaged[name]}.")
        for name in self.species_of.keys() & self.groups.keys():
            for key in ("accumulation", "accumulation_rate"):
                self.groups[name].pop(key, None)
        if unaged:
            self.notes.append(
                f"no ages are given for the stages of "
                f"{list_names(dict.fromkeys(unaged.values()))}, "
                "so each stage is a group of its own, with its stored values and no accumulation."
            )


def read_grids(sheets: Mapping[str, Sheet], name: str, notes: list[str]) -> Model:
    reader = _Reader(sheets, notes)
    reader.read_basic()
    description = read_description(sheets.get("model"), notes)
    unit = description.get("unit", "t/km²")
    if reader.unit and reader.unit not in unit:
        unit = reader.unit.replace("^2", "²").replace("km2", "km²")
    labels, tables = Labels(list(reader.groups), reader.by_number), reader.tables
    if "diet" in sheets:
        reader.read_diets(labels, as_links=description.get("method") == "box")
    else:
        notes.append("no diets were found; they belong in a file or sheet named Diet composition.")
    if "other" in sheets:
        reader.read_other_production(labels)
    fleets = read_fleets(sheets, labels, unit, tables, notes)
    reader.settle_kinds(read_fates(sheets, labels, reader.groups, fleets, tables), fleets)
    groups = reader.groups
    stanzas = read_stanzas(sheets.get("stanzas"), labels, tables, notes)
    read_pedigree(sheets.get("pedigree"), labels, groups, tables, notes)
    reader.settle_stages({stage for one in stanzas.values() for stage in one["start_months"]})
    for group_name, group in groups.items():
        _settle_numbers(group, name_part("group", group_name), notes)
    _drop_default_fates(groups, fleets)
    fields = {"name": name} | description | {"unit": unit}
    fields |= {"groups": groups, "fleets": fleets, "stanzas": stanzas}
    add_sources(sheets.get("sources"), fields, tables, notes)
    try:
        return build_model(fields, [problem for table in tables for problem in table.problems])
    except EcoboxError as error:
        raise EcoboxError(*(_in_its_grid(problem, sheets) for problem in error.problems)) from None


def _settle_numbers(group: Fields, where: str, notes: list[str]) -> None:
    """The grids show some things twice, and write 0 for others that are unknown."""
    for key in ("biomass", "biomass_in_habitat", "pb", "z", "pq", "habitat_fraction"):
        if group.get(key) == 0:
            del group[key]
            if "biomass" in key and group["kind"] != "detritus":
                notes.append(f"{where}: its biomass is 0, which is taken as unknown, as in EwE.")
    _settle_mortality(group, where, notes)
    in_habitat = group.pop("biomass_in_habitat", None)
    if in_habitat and "biomass" not in group:
        is_everywhere = group.get("habitat_fraction", 1) == 1
        group["biomass" if is_everywhere else "biomass_in_habitat"] = in_habitat
    for key in ("accumulation", "emigration"):
        if group.get(key):
            group.pop(f"{key}_rate", None)
    unused = {"producer": _OF_A_CONSUMER, "detritus": ("ee", "pq", "unassimilated")}
    for key in unused.get(group["kind"], ()):
        if key != "qb" or not group.get(key):
            group.pop(key, None)


def _settle_mortality(group: Fields, where: str, notes: list[str]) -> None:
    if "z" in group and ("pb" in group or group.keys().isdisjoint(("m", "f", "catch"))):
        z = group.pop("z")
        if abs(group.setdefault("pb", z) - z) > 0.01 * z:
            text = f"its P/B of {rounded(group['pb'])} is used, not its total mortality"
            notes.append(f"{where}: {text} of {rounded(z)}.")
    if other := group.pop("other_mortality", None):
        group.setdefault("ee", 1 - other)
    has_biomass = not group.keys().isdisjoint(("biomass", "biomass_in_habitat"))
    if group.get("ee", 0) > 1 and has_biomass and "pb" in group:
        notes.append(f"{where}: its EE of {group.pop('ee'):g} is recomputed from B and P/B.")


def _drop_default_fates(groups: Mapping[str, Fields], fleets: Mapping[str, Fields]) -> None:
    pools = [name for name, group in groups.items() if group["kind"] == "detritus"]
    default = {pools[0]: 1} if len(pools) == 1 else None if pools else {}
    for name, group in groups.items():
        if group.get("detritus_fate") == ({} if name in pools else default):
            group.pop("detritus_fate", None)
    for fleet in fleets.values():
        if fleet.get("discard_fate") == default:
            fleet.pop("discard_fate", None)


def _in_its_grid(problem: Problem, sheets: Mapping[str, Sheet]) -> Problem:
    key = problem.keys[0] if problem.keys else ""
    sheet = sheets.get(_ROLE_OF_KEY.get(key, key), sheets["basic"])
    text = problem.text.replace('kind = "', 'Type to "').replace(
        "as diet_import", "in a row Import"
    )
    return replace(problem, text=text, file=problem.file or str(sheet.path))
