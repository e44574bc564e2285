"""Read an Rpath model, and convert it so that it balances to the same results as in Rpath."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import name_file_in_errors
from ecobox.io.rpath.age_structure import apply_stanza_mortalities
from ecobox.io.rpath.diets import read_diets
from ecobox.io.rpath.groups_and_fleets import read_groups_and_fleets
from ecobox.io.rpath.layout import HEADERS, MODEL_COLUMNS, TITLES, name_rpath_set
from ecobox.io.rpath.pedigree import read_pedigree
from ecobox.io.rpath.stanzas import read_stanzas
from ecobox.io.tables import AREA_ADVICE, Account, Fields, Names, Table, read_table, read_text
from ecobox.model import SECTIONS, SUM_TOLERANCE, Model, build_model, intended_sum, name_part

# What messages say in place of the words of an ecobox model file.
_RPATH_WORDS = {key: field.title for key, field in MODEL_COLUMNS.items()} | {
    "biomass accumulation": "BioAcc",
    "unassimilated consumption": "Unassim",
    "detritus_fate": "detritus fate",
    "discard_fate": "discard fate",
    "diet_import": "Import",
    "k": "VBGF_Ksp",
    "start_months": "First",
    'kind = "producer" or "detritus"': "Type to 1 or 2",
    'kind = "mixotroph"': "Type between 0 and 1",
    'kind = "consumer"': "Type to 0",
}
_EXPECTED = {
    "model": "the columns Group, Type, Biomass, PB and QB",
    "diet": "a column Group, then one for each predator",
    "stanza_groups": "the columns StGroupNum and StanzaGroup",
    "stanzas": "the columns StGroupNum and First",
    "pedigree": "the columns Group, PB, QB and Diet",
}
_NO_AREA = "Rpath's files hold no area, so convert the column to the unit of Biomass."
# The P/B that Rpath assumes for a detritus group with neither a biomass nor a P/B.
_DETRITUS_PB = 0.5


def read_rpath(files: Mapping[str, Path], account: Account) -> Model:
    """Build a model from Rpath's files, given by role. Only "model" and "diet" are required."""
    tables = {}
    for role, path in files.items():
        # R writes no more than a pair of quotes for the stanzas of a model that has none.
        if role.startswith("stanza") and not read_text(path, []).strip('" \n'):
            account.omit_files([path], "it is empty", is_expected=True)
        else:
            tables[role] = read_table(path, HEADERS[role], _EXPECTED[role], account, TITLES[role])
    return read_rpath_tables(tables, name_rpath_set(files["model"]), account)


def read_rpath_tables(tables: Mapping[str, Table], name: str, account: Account) -> Model:
    """Build the model `name` from Rpath's tables, which are given by role and in the `account`."""
    diets = tables["diet"]
    in_diets = Names({*diets.header, *(cell for row in diets.rows for cell in row[:2])} - {""})
    with name_file_in_errors(tables["model"].path):
        fields = read_groups_and_fleets(tables["model"], in_diets)
    groups = fields["groups"]
    read_diets(diets, groups, fields["fleets"])
    fields["stanzas"], mortalities = read_stanzas(tables, groups)
    if "pedigree" in tables:
        read_pedigree(tables["pedigree"], groups, fields["fleets"])
    for group_name, group in groups.items():
        if group["kind"] == "mixotroph":
            _convert_mixotroph(group_name, group, account)
    _convert_detritus({n: g for n, g in groups.items() if g["kind"] == "detritus"}, account)
    try:
        model = build_model(fields | {"name": name, "convention": "rpath"}, account.problems)
        return apply_stanza_mortalities(model, mortalities, account.notes)
    except EcoboxError as error:
        raise EcoboxError(*(_restate(problem, tables) for problem in error.problems)) from None


def _restate(problem: Problem, tables: Mapping[str, Table]) -> Problem:
    """Name the file that a problem is in, and speak of its columns in place of TOML keys."""
    role, key = "model", problem.keys[0] if problem.keys else ""
    if key.startswith("diet") or key == "pedigree":
        role = "pedigree" if key == "pedigree" else "diet"
    elif problem.where.startswith(SECTIONS["stanzas"]):
        role = "stanzas" if key == "start_months" else "stanza_groups"
    text = problem.text.replace(AREA_ADVICE, _NO_AREA)
    # Text in quotes is matched whole, so that the user's own names are never changed.
    phrases = "|".join(re.escape(words) for words in _RPATH_WORDS if " " in words)
    text = re.sub(rf'{phrases}|"[^"]*"|\w+', lambda m: _RPATH_WORDS.get(m[0], m[0]), text)
    return replace(problem, text=text, file=problem.file or str(tables[role].path))


def _convert_mixotroph(name: str, group: Fields, account: Account) -> None:
    """Scale the diet by 1 - Type as Rpath does, and make the rest of Q/B imported diet."""
    produced, diet = group["producer_share"], group.get("diet", {})
    imported = group.get("diet_import", 0.0)
    total = sum(diet.values()) + imported
    scale = (1 - produced) / (intended_sum(total) or 1)
    if abs(total + produced - 1) <= SUM_TOLERANCE:
        produced = 1 - total * scale
        account.notes.append(
            f"{name_part('group', name)}: its diet sums to 1 - Type, and Rpath multiplies the diet "
            f"by 1 - Type again. To keep Rpath's results, producer_share is set to {produced:.4g}."
        )
    elif intended_sum(total) is None:
        return
    group["diet"] = {prey: proportion * scale for prey, proportion in diet.items()}
    group |= {"diet_import": imported * scale + produced, "producer_share": produced}


def _convert_detritus(detritus: dict[str, Fields], account: Account) -> None:
    """Turn the fates of detritus groups into imports, since in Rpath they only divide DetInput."""
    imports = dict.fromkeys(detritus, 0.0)
    for name, group in detritus.items():
        entering, fate = group.get("detritus_import", 0.0), group.pop("detritus_fate")
        for target, proportion in fate.items():
            imports[target] += entering * proportion
        where = name_part("group", name)
        if entering and not fate:
            account.notes.append(
                f"{where}: its DetInput has no detritus fate and is lost, as in Rpath."
            )
        elif set(fate) - {name}:
            account.notes.append(
                f"{where}: as in Rpath, its detritus fate moves DetInput but no surplus."
            )
    for name, group in detritus.items():
        group["detritus_import"], pb = imports[name], group.pop("pb", None)
        if not group.get("biomass"):
            group |= {"biomass": None, "pb": pb or _DETRITUS_PB}
