"""Read a model from EwE's grids: exported from EwE, typed from a paper, or saved as a workbook."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ecobox.errors import EcoboxError, Problem
from ecobox.io.grids.basic_input import (
    infer_kinds,
    read_basic_input,
    resolve_numbers,
    resolve_stanzas,
)
from ecobox.io.grids.diets import read_diets
from ecobox.io.grids.extra_grids import add_sources, read_description, read_pedigree, read_stanzas
from ecobox.io.grids.fates import drop_default_fates, read_fates
from ecobox.io.grids.fleets import read_fleets
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.layout import OTHER_PRODUCTION
from ecobox.io.tables import Account, Sheet
from ecobox.model import Model, build_model, name_part

_ROLE_OF_KEY = {"diet_import": "diet", "start_months": "stanzas", "k": "stanzas"}


def read_grids(sheets: Mapping[str, Sheet], name: str, account: Account) -> Model:
    """Build a model from its grids, given by role. `name` is used unless the grids give one."""
    grids, notes = GridSet(sheets, account), account.notes
    description = read_description(grids) if "model" in sheets else {}
    stanza_parents = read_basic_input(grids, description)
    if "diet" in sheets:
        read_diets(grids, as_links=description.get("method") == "box")
    else:
        notes.append("no diets were found. Put them in a file or sheet named Diet composition.")
    if "other" in sheets:
        _read_other_production(grids)
    read_fleets(grids)
    infer_kinds(grids, detritus=read_fates(grids))
    stanzas = read_stanzas(grids)
    if "pedigree" in sheets:
        read_pedigree(grids)
    with_ages = {stanza for one in stanzas.values() for stanza in one["start_months"]}
    resolve_stanzas(grids, stanza_parents, with_ages)
    for group_name, group in grids.groups.items():
        resolve_numbers(group, name_part("group", group_name), notes, group_name in with_ages)
    drop_default_fates(grids)
    fields = {"name": name} | description | {"unit": grids.units.biomass}
    fields |= {"groups": grids.groups, "fleets": grids.fleets, "stanzas": stanzas}
    add_sources(grids, fields)
    try:
        return build_model(fields, account.problems)
    except EcoboxError as error:
        raise EcoboxError(*(_restate(problem, sheets) for problem in error.problems)) from None


def _read_other_production(grids: GridSet) -> None:
    grid = grids.open_grid("other")
    columns = grid.match_columns(OTHER_PRODUCTION, grids.units)
    for name, row in grids.labels.match_rows(grid):
        grids.groups[name] |= grid.read_fields(row, columns, name_part("group", name))


def _restate(problem: Problem, sheets: Mapping[str, Sheet]) -> Problem:
    """Name the grid that a problem is in, and speak of its columns in place of TOML keys."""
    key = problem.keys[0] if problem.keys else ""
    sheet = sheets.get(_ROLE_OF_KEY.get(key, key), sheets["basic"])
    text = re.sub(r'(?<=[Ss]et )kind = "', 'Type to "', problem.text).replace('kind = "', 'Type "')
    text = text.replace("as diet_import", "in a row named Import")
    return replace(problem, text=text, file=problem.file or str(sheet.path))
