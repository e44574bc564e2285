"""Read an Rpath model, and convert it so that it balances to the same results as in Rpath."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ecobox.errors import EcoboxError, Problem
from ecobox.io.files import name_file_in_errors
from ecobox.io.rpath.diets import read_diets
from ecobox.io.rpath.groups_and_fleets import read_groups_and_fleets
from ecobox.io.rpath.layout import HEADERS, MODEL_COLUMNS, name_rpath_set
from ecobox.io.rpath.pedigree import read_pedigree
from ecobox.io.rpath.stanzas import read_stanzas
from ecobox.io.tables import Account, Fields, read_table
from ecobox.model import SECTIONS, SUM_TOLERANCE, Model, build_model, intended_sum, name_part

# What messages say in place of the words of an ecobox model file.
_RPATH_WORDS = {key: headings[0] for key, headings in MODEL_COLUMNS.items()} | {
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
# The P/B that Rpath assumes for a detritus group with neither a biomass nor a P/B.
_DETRITUS_PB = 0.5


def read_rpath(files: Mapping[str, Path], account: Account) -> Model:
    """Build a model from Rpath's files, given by role. Only "model" and "diet" are required."""
    expected = "the columns Group, Type, Biomass, PB and QB"
    table = read_table(files["model"], HEADERS["model"], expected, account, "Rpath model")
    with name_file_in_errors(table.path):
        groups, fleets = read_groups_and_fleets(table, account)
    problems = table.problems + read_diets(files["diet"], groups, account)
    stanzas = read_stanzas(files, groups, problems, account)
    if "pedigree" in files:
        problems += read_pedigree(files["pedigree"], groups, fleets, account)
    for name, group in groups.items():
        if group["kind"] == "mixotroph":
            _convert_mixotroph(name, group, account)
    _convert_detritus({n: g for n, g in groups.items() if g["kind"] == "detritus"}, account)
    fields = {"name": name_rpath_set(table.path), "convention": "rpath"}
    parts = {"groups": groups, "fleets": fleets, "stanzas": stanzas}
    try:
        return build_model(fields | parts, problems)
    except EcoboxError as error:
        raise EcoboxError(*(_restate(problem, files) for problem in error.problems)) from None


def _restate(problem: Problem, files: Mapping[str, Path]) -> Problem:
    """Name the file that a problem is in, and speak of its columns in place of TOML keys."""
    role, key = "model", problem.keys[0] if problem.keys else ""
    if key.startswith("diet") or key == "pedigree":
        role = "pedigree" if key == "pedigree" else "diet"
    elif problem.where.startswith(SECTIONS["stanzas"]):
        role = "stanzas" if key == "start_months" else "stanza_groups"
    # Text in quotes is matched whole, so that the user's own names are never changed.
    phrases = "|".join(re.escape(words) for words in _RPATH_WORDS if " " in words)
    text = re.sub(rf'{phrases}|"[^"]*"|\w+', lambda m: _RPATH_WORDS.get(m[0], m[0]), problem.text)
    return replace(problem, text=text, file=problem.file or str(files[role]))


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
