"""Find the columns of Rpath's model file for detritus fates, landings and discards.

Rpath takes them by position, in that order, and people head them in many ways.
"""

import re

from ecobox.errors import EcoboxError
from ecobox.io.rpath.named_columns import find_name, list_free_columns, use_named_column
from ecobox.io.tables import Field, Names, Table, is_summary_label
from ecobox.text import list_names, quote

# A column's key, such as "landings", and the name of its fleet or detritus group.
_Slot = tuple[str, str]
_DISCARD_WORD = re.compile(r"(?i)(?<![^\W_])disc(ards?)?(?![^\W_])")


def match_flow_columns(
    table: Table, detritus: list[str], fleets: list[str], unit: str
) -> dict[str, dict[str, int]]:
    """Claim the columns, and return them by "fate", "landings" or "discards", and then by name.

    The columns of one kind go by name if all of them are named, and otherwise by position.
    """
    owners = {"fate": detritus, "landings": fleets, "discards": fleets}
    slots = [(key, name) for key, names in owners.items() for name in names]
    columns = list_free_columns(table)
    if len(columns) < len(slots):
        count = f"the file has {len(columns)} columns after DetInput, but needs {len(slots)}"
        order = "each fleet's landings, then each fleet's discards"
        raise EcoboxError(f"{count}: one for each detritus group, then {order}.")
    named = _find_named_columns(table, columns, detritus, fleets)
    complete = [key for key in owners if all((key, name) in named for name in owners[key])]
    chosen = {slot: column for slot, column in named.items() if slot[0] in complete}
    rest = [column for column in columns if column not in chosen.values()]
    # Remarks and totals are passed over, as far as there are columns to spare.
    odd = [c for c in reversed(rest) if c not in named.values() and _is_remark_or_total(table, c)]
    rest = [column for column in rest if column not in odd[: len(columns) - len(slots)]]
    chosen |= dict(zip([slot for slot in slots if slot not in chosen], rest, strict=False))
    _note_other_orders(table, chosen, named, dict(zip(slots, columns, strict=False)))
    for (key, name), column in chosen.items():
        title = f"{'detritus fate to' if key == 'fate' else f'{key} of'} {name}"
        use_named_column(table, column, name, Field(title, "" if key == "fate" else f"{unit}/year"))
    for column in list_free_columns(table):
        if not table.is_empty_column(column):
            table.omit_column(column, "belongs to no detritus group or fleet in the column Group")
    return {key: {name: chosen[key, name] for name in names} for key, names in owners.items()}


def _find_named_columns(
    table: Table, columns: list[int], detritus: list[str], fleets: list[str]
) -> dict[_Slot, int]:
    """Find the columns whose headings say whose they are. A repeated name takes its next slot."""
    slots: dict[str, list[_Slot]] = {name: [("fate", name)] for name in detritus}
    for name in fleets:
        slots.setdefault(name, []).extend([("landings", name), ("discards", name)])
        slots.setdefault(f"{name}.disc", []).append(("discards", name))
    names, fleet_names, named = Names(slots), Names(fleets), dict[_Slot, int]()
    for column in columns:
        found = find_name(heading := table.header[column], names)
        fitting = slots[found.name] if found else []
        if _DISCARD_WORD.search(" ".join(found.remarks) if found else heading):
            fleet = find_name(_DISCARD_WORD.sub("", heading).strip(" ._"), fleet_names)
            fitting = [("discards", fleet.name)] if fleet else fitting
        if slot := next((slot for slot in fitting if slot not in named), None):
            named[slot] = column
    return named


def _is_remark_or_total(table: Table, column: int) -> bool:
    is_text = not (table.has_numbers(column) or table.is_empty_column(column))
    return is_text or is_summary_label(table.header[column])


def _note_other_orders(
    table: Table, chosen: dict[_Slot, int], named: dict[_Slot, int], in_rpath: dict[_Slot, int]
) -> None:
    file = table.path.name
    if moved := dict.fromkeys(slot[1] for slot in in_rpath if chosen[slot] != in_rpath[slot]):
        text = f"the columns for {list_names(moved)} in {file} were matched by their headings."
        table.notes.append(f"{text} Rpath matches them by position, and would give other results.")
    for slot, column in chosen.items():
        if column in named.values() and named.get(slot) != column:
            text = f"{table.name_column(column)} of {file} was read as the {slot[0]} column for"
            table.notes.append(
                f"{text} {quote(slot[1])}, by position as in Rpath. Check the order."
            )
