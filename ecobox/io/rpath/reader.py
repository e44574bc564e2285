"""Rpath's CSV sets, converted so that they balance to Rpath's answer."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError, Problem
from ecobox.io.folders import HEADERS, set_name
from ecobox.io.rpath.diets import read_diets
from ecobox.io.rpath.pedigree import read_pedigree
from ecobox.io.rpath.stanzas import read_stanzas
from ecobox.io.tables import Names, Table, header_key, is_blank, is_total, read_table
from ecobox.model import (
    EXACT_WITHIN,
    Model,
    build_model,
    duplicate_name_problem,
    name_part,
    refuse_too_many,
    whole_of_shares,
)
from ecobox.text import list_names, quote

Fields = dict[str, Any]

_COLUMNS = {
    "biomass": ("biomass", "b"),
    "pb": ("pb",),
    "qb": ("qb",),
    "ee": ("ee",),
    "pq": ("prodcons", "pq", "ge"),
    "accumulation": ("bioacc", "ba"),
    "unassimilated": ("unassim", "unassimilated"),
    "detritus_import": ("detinput",),
}
_KEYS_OF_KIND = {
    "producer": ("biomass", "pb", "ee", "accumulation"),
    "detritus": ("biomass", "pb", "detritus_import"),
    "consumer": ("biomass", "pb", "qb", "ee", "pq", "accumulation", "unassimilated"),
}
# Messages are put in the words of the file.
_WORDS = {
    "biomass": "Biomass",
    "pb": "PB",
    "qb": "QB",
    "ee": "EE",
    "pq": "ProdCons",
    "accumulation": "BioAcc",
    "unassimilated": "Unassim",
    "detritus_import": "DetInput",
    "detritus_fate": "detritus fate",
    "discard_fate": "discard fate",
    "diet_import": "Import",
    "k": "VBGF_Ksp",
    "start_months": "First",
}
_PHRASES = {
    'kind = "producer" or "detritus"': "Type to 1 or 2",
    'kind = "mixotroph"': "Type between 0 and 1",
    'kind = "consumer"': "Type to 0",
}
_KINDS = {0.0: "consumer", 1.0: "producer", 2.0: "detritus", 3.0: "fleet"}
# The turnover that Rpath assumes for a pool with neither a biomass nor a P/B.
_DETRITUS_PB = 0.5


def read_rpath(files: Mapping[str, Path], notes: list[str]) -> Model:
    table = read_table(files["model"], HEADERS["model"], "Group, Type, Biomass, PB and QB", notes)
    try:
        groups, fleets = _read_model_table(table, notes)
    except EcoboxError as error:
        raise error.in_file(table.path) from None
    diets = read_table(files["diet"], HEADERS["diet"], "Group, then each predator", notes)
    read_diets(diets, groups, notes)
    problems = table.problems + diets.problems
    stanzas = read_stanzas(files, groups, problems, notes)
    if "pedigree" in files:
        pedigree = read_table(files["pedigree"], HEADERS["pedigree"], "Group and Diet", notes)
        read_pedigree(pedigree, groups, fleets, notes)
        problems += pedigree.problems
    for name, group in groups.items():
        if group["kind"] == "mixotroph":
            _convert_mixotroph(name, group, notes)
    _convert_pools({n: g for n, g in groups.items() if g["kind"] == "detritus"}, notes)
    fields = {"groups": groups, "fleets": fleets, "stanzas": stanzas}
    try:
        return build_model({"name": set_name(table.path), "convention": "rpath"} | fields, problems)
    except EcoboxError as error:
        raise EcoboxError(*(_in_its_file(p, files) for p in error.problems)) from None


def _in_its_file(problem: Problem, files: Mapping[str, Path]) -> Problem:
    role = "model"
    if problem.keys and problem.keys[0].startswith("diet"):
        role = "diet"
    elif problem.keys[:1] == ("pedigree",):
        role = "pedigree"
    elif problem.where.startswith("stanzas"):
        role = "stanzas" if problem.keys[:1] == ("start_months",) else "stanza_groups"
    # Only outside quotes, where the users' own names are.
    pattern = rf'{"|".join(map(re.escape, _PHRASES))}|"[^"]*"|\w+'
    text = re.sub(pattern, lambda word: (_WORDS | _PHRASES).get(word[0], word[0]), problem.text)
    return replace(problem, text=text, file=problem.file or str(files[role]))


def _read_model_table(
    table: Table, notes: list[str]
) -> tuple[dict[str, Fields], dict[str, Fields]]:
    columns = {"group": table.column("group"), "type": table.column("type")}
    columns |= {key: table.column(*spellings) for key, spellings in _COLUMNS.items()}
    if absent := [_COLUMNS[key][0] for key, column in columns.items() if column is None]:
        raise EcoboxError(f"it has no column {list_names(absent, 'or')}; add it, if need be empty.")
    at = {key: column for key, column in columns.items() if column is not None}
    group_rows, fleet_rows, types = _rows_by_name(table, at["group"], at["type"], notes)
    pools = [name for name in group_rows if types[name] == 2]
    others = [c for c in range(len(table.header)) if c not in at.values()]
    if others[:1] == [0] and header_key(table.header[0]) in ("", "x", "v1", "no"):
        others.pop(0)  # row numbers
    fates, landings, discards = _split_columns(table, others, pools, list(fleet_rows), notes)

    def fate(row: int, where: str, key: str) -> dict[str, float]:
        shares = {pool: table.number(row, column, where, key) for pool, column in fates.items()}
        return {pool: share for pool, share in shares.items() if share}

    def by_group(column: int, where: str, key: str) -> dict[str, float]:
        amounts = {name: table.number(row, column, where, key) for name, row in group_rows.items()}
        return {name: amount for name, amount in amounts.items() if amount}

    groups = {}
    for name, row in group_rows.items():
        where, kind = name_part("group", name), _KINDS.get(types[name], "mixotroph")
        keys = _KEYS_OF_KIND.get(kind, _KEYS_OF_KIND["consumer"])
        numbers = {key: table.number(row, at[key], where, key) for key in keys}
        group: Fields = {key: number for key, number in numbers.items() if number is not None}
        _drop_ignored(group, where, notes)
        if kind == "producer" and all(
            table.number(row, at[k], where, k) for k in ("qb", "unassimilated")
        ):
            notes.append(f"{where}: a producer's QB was left out; Rpath makes detritus of it.")
        if "unassimilated" in keys:
            group.setdefault("unassimilated", 0.0)
        if kind == "mixotroph":
            group["producer_share"] = types[name]
        groups[name] = group | {"kind": kind, "detritus_fate": fate(row, where, "detritus_fate")}
    fleets = {
        name: {
            "landings": by_group(landings[name], name_part("fleet", name), "landings"),
            "discards": by_group(discards[name], name_part("fleet", name), "discards"),
            "discard_fate": fate(row, name_part("fleet", name), "discard_fate"),
        }
        for name, row in fleet_rows.items()
    }
    return groups, fleets


def _drop_ignored(group: Fields, where: str, notes: list[str]) -> None:
    """Values that Rpath never uses can be anything."""
    if group.get("pq") == 0:
        del group["pq"]
    if group.get("ee", 0) > 1 and "biomass" in group and "pb" in group:
        notes.append(f"{where}: its EE of {group.pop('ee'):g} is recomputed from Biomass and PB.")


def _rows_by_name(
    table: Table, name_column: int, type_column: int, notes: list[str]
) -> tuple[dict[str, int], dict[str, int], dict[str, float]]:
    """The rows of the groups, the rows of the fleets, and each group's Type."""
    rows: dict[str, dict[str, int]] = {"group": {}, "fleet": {}}
    types, untyped = {}, []
    for row, cells in enumerate(table.rows):
        name, line = cells[name_column], table.lines[row]
        is_last = row == len(table.rows) - 1 and f"{name}.disc" not in table.header
        is_sum = is_total(name) and (is_last or is_blank(cells[type_column]))
        if all(map(is_blank, cells[1:])) or is_sum:
            notes.append(f"line {line} of {table.path.name} is not a group, and was left out.")
            continue
        code = table.number(row, type_column, name_part("group", name), "kind")
        if code is None or not (code in _KINDS or 0 < code < 1):
            text = (
                f"line {line} has {quote(cells[type_column])} for its Type. Give 0 (consumer), "
                "1 (producer), 2 (detritus), 3 (fleet), or between 0 and 1 for a mixotroph."
            )
            untyped.append(Problem(text, name_part("group", name)))
            continue
        noun = "fleet" if code == 3 else "group"
        if name in rows[noun]:
            name = f"{name} (line {line})"
            table.problems.append(duplicate_name_problem(noun, name))
        rows[noun][name] = row
        if noun == "group":
            types[name] = code
    if not table.rows or not all(cells[name_column] for cells in table.rows if cells[type_column]):
        raise EcoboxError("every row under the header needs a name in the column Group.")
    for noun, found in rows.items():
        refuse_too_many(len(found), noun)
    if untyped:
        # Which column belongs to which pool and fleet follows from the types.
        raise EcoboxError(*untyped)
    return rows["group"], rows["fleet"], types


def _split_columns(
    table: Table, columns: list[int], pools: list[str], fleets: list[str], notes: list[str]
) -> list[dict[str, int]]:
    """The columns of fate, landings and discards. Rpath knows them only by their position."""
    blocks = [pools, fleets, fleets]
    wanted = sum(map(len, blocks))
    if len(columns) < wanted:
        raise EcoboxError(
            f"it has {len(columns)} columns after DetInput and needs {wanted}: one for each "
            "detritus group, then each fleet's landings, then each fleet's discards."
        )
    headings = Names(table.header[column] for column in columns)
    column_of = {table.header[column]: column for column in reversed(columns)}
    result, start = [], 0
    for block, suffix in zip(blocks, ("", "", ".disc"), strict=True):
        by_position = dict(zip(block, columns[start:], strict=False))
        start += len(block)
        named = {name: headings.find(name + suffix) for name in block}
        found = {name: column_of[label] for name, label in named.items() if label}
        if len(set(found.values())) == len(block) and found != by_position:
            notes.append(
                f"the columns for {list_names(block)} in {table.path.name} were matched by name. "
                "Rpath goes by their position, and would give another answer."
            )
            by_position = found
        result.append(by_position)
    used = {column for block in result for column in block.values()}
    unused = [column for column in columns if column not in used]
    extra = list_names(table.header[column] for column in unused) if unused else ""
    if any(table.holds_numbers(column) for column in unused):
        raise EcoboxError(
            f"it has {len(columns)} columns after DetInput, and its detritus groups and fleets "
            f"explain {wanted}. Remove {extra}, or add the rows they belong to."
        )
    if unused:
        notes.append(f"the column {extra} was left out.")
    return result


def _convert_mixotroph(name: str, group: Fields, notes: list[str]) -> None:
    """Rpath feeds a mixotroph only 1 - Type of its diet; the rest of Q/B comes from outside."""
    own, diet = group["producer_share"], group.get("diet", {})
    imported = group.get("diet_import", 0.0)
    total = sum(diet.values()) + imported
    fed = (1 - own) / (whole_of_shares(total) or 1)
    if abs(total + own - 1) <= EXACT_WITHIN:
        own = 1 - total * fed
        notes.append(
            f"{name_part('group', name)}: its diet sums to 1 - Type, and "
            "Rpath's balance multiplies "
            f"it by 1 - Type again. That answer is kept, so producer_share is {own:.4g}."
        )
    elif whole_of_shares(total) is None:
        return
    group["diet"] = {prey: share * fed for prey, share in diet.items()}
    group |= {"diet_import": imported * fed + own, "producer_share": own}


def _convert_pools(pools: dict[str, Fields], notes: list[str]) -> None:
    """In Rpath a pool's fate shares out its DetInput, and no surplus passes between pools."""
    imports = dict.fromkeys(pools, 0.0)
    for name, pool in pools.items():
        entering, fate = pool.get("detritus_import", 0.0), pool.pop("detritus_fate")
        for target, share in fate.items():
            imports[target] += entering * share
        if entering and not fate:
            text = "its DetInput has no detritus fate, so it enters no pool, as in Rpath."
            notes.append(f"{name_part('group', name)}: {text}")
        elif set(fate) - {name}:
            text = "its detritus fate moves only its DetInput and no surplus, as in Rpath."
            notes.append(f"{name_part('group', name)}: {text}")
    for name, pool in pools.items():
        pool["detritus_import"] = imports[name]
        pb = pool.pop("pb", None)
        if not pool.get("biomass"):
            pool |= {"biomass": None, "pb": pb or _DETRITUS_PB}
