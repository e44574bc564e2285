"""What an EwE database says about its inputs, and what else it holds."""

from collections.abc import Iterable, Mapping
from typing import Any

from ecobox.io.ewe.rows import Row
from ecobox.text import join_words

UNREAD_TABLES = {
    "ecosimscenario": "",
    "ecosimtimeseries": "",
    "ecospacescenario": "Ecospace maps",
    "ecotracerscenario": "Ecotracer scenarios",
    "ecopathsample": "Ecosampler samples",
    "ecopathtaxon": "taxonomy",
}
HAS_SCENARIOS = (
    "its Ecosim scenarios and time series are not part of the model. `ecobox simulate` and "
    "`ecobox fit` read them, and `ecobox convert --to scenario` gives one to edit."
)
_KEYS = {"biomassareainput": "biomass", "biomass": "biomass", "pbinput": "pb", "qbinput": "qb"}
_KEYS |= {"dietcomp": "diet", "tcatchinput": "catch", "eeinput": "ee"}


def add_pedigree(
    groups_by_id: Mapping[str, dict[str, Any]], levels: Iterable[Row], assigned: Iterable[Row]
) -> None:
    """A group can state its own confidence, in place of its level's."""
    level_of = {level.text("LevelID"): level for level in levels}
    for row in assigned:
        group, key = groups_by_id.get(row.text("GroupID")), _KEYS.get(row.text("VarName").lower())
        if group is None or key in (None, "ee"):
            continue
        level = level_of.get(row.text("LevelID"))
        if percent := row.positive("Confidence") or (level and level.positive("Confidence")):
            group.setdefault("pedigree", {})[key] = percent / 100
        if level and (index := level.not_negative("IndexValue")) is not None:
            group.setdefault("pedigree_index", {})[key] = min(index, 1.0)


def add_remarks(groups_by_id: Mapping[str, dict[str, Any]], rows: Iterable[Row]) -> int:
    """Remarks on a group's cells become its note. Returns how many were on something else."""
    others = 0
    for row in (row for row in rows if row.text("Remark")):
        kind, number, variable, *_ = [*row.text("ValueID").split(":"), "", ""]
        if kind.lower() != "ecopathgroupinput" or number not in groups_by_id:
            others += 1
            continue
        group, key = groups_by_id[number], _KEYS.get(variable.lower(), variable)
        remark = ("" if key == "Name" else f"{key}: ") + " ".join(row.text("Remark").split())
        group["note"] = f"{group.get('note', '')} {remark}".strip()
    return others


def left_behind(tables: Mapping[str, list[Any]], other_remarks: int) -> list[str]:
    things = [what for table, what in UNREAD_TABLES.items() if tables.get(table) and what]
    things += ["remarks on other things than groups"] * bool(other_remarks)
    notes = [f"its {join_words(things)} were left behind."] if things else []
    return notes + [HAS_SCENARIOS] * any(
        tables.get(f"ecosim{t}") for t in ("scenario", "timeseries")
    )
