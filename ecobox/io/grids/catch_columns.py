"""Match the columns of a grid of landings, discards, discard mortality or prices to the fleets."""

import re
from dataclasses import dataclass, replace

from ecobox.io.grids.grid import Grid, ModelUnits
from ecobox.io.grids.labels import Labels
from ecobox.io.grids.layout import FLEET_HEADINGS, RESULTS, ROW_NUMBERS
from ecobox.io.tables import (
    Field,
    Table,
    convert_column,
    convert_price_column,
    find_title_unit,
    header_key,
    is_amount,
    is_summary_label,
    is_unit,
    list_name_readings,
    parse_unit,
    split_remark,
)
from ecobox.model import DEFAULT_FLEET
from ecobox.text import did_you_mean, list_names, quote

CATCH_KEYS = ("landings", "discards", "catch")
_TITLES = {
    "catch": "Catch",
    "landings": "Landings",
    "discards": "Discards",
    "discard_mortality": "Discard mortality",
    "prices": "Price",
}
_CATCH_TYPE = re.compile(
    r"(?i)[\W_]*(?<![a-z])(?:(landings?|landed|retained)|discard(?:s|ed)?)(?![a-z])[\W_]*"
)
_WHOLE_CATCH = ("catch", "catches", "yield")
_FOR_ALL_FLEETS = re.compile(r"(offvessel|market)?prices?|value|(discard)?mortality(rate)?")
_REMARKS = ("note", "notes", "remarks", "source", "comment", "comments", "reference")


@dataclass(frozen=True)
class _FleetColumn:
    """What a heading says. `key` is "" unless it says landings or discards."""

    fleet: str
    key: str
    remarks: tuple[str, ...]
    is_known: bool = False


def use_fleet_column(
    table: Table, column: int, key: str, fleet: str, remarks: tuple[str, ...], units: ModelUnits
) -> str:
    """Use a column as `key` of a fleet, in the model's units. Return a price's money, or ""."""
    title = f"{_TITLES[key]} of {fleet}" if fleet else _TITLES[key]
    if key == "prices":
        return convert_price_column(table, column, title, remarks, units.biomass)
    if key == "discard_mortality":
        convert_column(table, column, Field(title, ""), remarks)
        return ""
    # A unit for the whole table can stand over the column, in the corner, or in a title.
    unstated = "" if remarks else find_title_unit(table, column, True) or units.unstated
    field = Field(title, f"{units.biomass.removesuffix('/year')}/year")
    convert_column(table, column, field, remarks, units.area_km2, unstated)
    return ""


def match_fleet_columns(
    grid: Grid, key: str, fleets: list[str], rows: list[int], units: ModelUnits
) -> dict[tuple[str, str], int]:
    """Find the column for each fleet and key, such as ("Trawl", "discards").

    `key` is what the grid holds, unless a heading says otherwise. `fleets` are those known so far,
    and `rows` are those of the groups.
    """
    table, labels, columns = grid.table, Labels("fleet", fleets), dict[int, _FleetColumn]()
    if any(
        header_key(text) in ("unit", "units") and not labels.find(text)
        for text in grid.headings.values()
    ):
        table.add_problem('the column "Unit" cannot be used. Write the unit in each heading.')
    table.captions = [table.header[grid.name_column], *table.captions]
    for column in grid.headings:
        said = _read_heading(table, column, key, labels, units.biomass)
        is_repeated = said in columns.values()
        if (said.is_known and not is_repeated) or _can_be_fleet(grid, column, said, key, rows):
            columns[column] = _FleetColumn(
                said.fleet, said.key, said.remarks, not is_repeated and said.is_known
            )
    if key in CATCH_KEYS:
        _settle_unstated_units(table, columns)
    moneys = {
        use_fleet_column(table, column, said.key or key, said.fleet, said.remarks, units)
        for column, said in columns.items()
    } - {""}
    if len(moneys) > 1:
        text = f"the prices are in different kinds of money: {list_names(sorted(moneys))}."
        table.add_problem(f"{text} Convert them to one.")
    _omit_totals(table, columns, key, rows)
    columns = {c: said for c, said in columns.items() if c not in table.omitted_columns}
    _note_possible_units(table, [said for said in columns.values() if not said.is_known])
    return _assign_fleets(table, columns, key, fleets)


def _read_heading(table: Table, column: int, key: str, labels: Labels, unit: str) -> _FleetColumn:
    """Divide a heading, with the one above it, into a fleet, a type of catch and a unit."""
    heading, upper = table.header[column], table.get_spanning_heading(column)
    is_catch = key in CATCH_KEYS
    upper_type = _CATCH_TYPE.search(upper) if is_catch else None
    of_upper = _name_catch_type(upper_type) if upper_type else ""
    if known := labels.divide(heading, any_remark=not is_catch):
        return _FleetColumn(known.name, of_upper, known.remarks, is_known=True)
    is_only_unit = len(heading) > 2 and is_unit(heading) and not is_summary_label(heading)
    if is_catch and is_only_unit and _is_of_a_catch(heading):
        return _FleetColumn("", of_upper, (heading,))
    name, remarks = _split_off_unit(heading, unit, any_remark=not is_catch)
    if not (is_catch and (word := _CATCH_TYPE.search(name))):
        return _FleetColumn(name, of_upper, remarks)
    # "Trawl" can stand over its two columns "Landings" and "Discards".
    name = _CATCH_TYPE.sub(" ", name).strip() or (
        "" if upper_type else _split_off_unit(upper, unit)[0]
    )
    known = labels.divide(name)
    return _FleetColumn(known.name if known else name, _name_catch_type(word), remarks, bool(known))


def _name_catch_type(word: re.Match[str]) -> str:
    return "landings" if word[1] else "discards"


def _split_off_unit(
    heading: str, unit: str, any_remark: bool = False
) -> tuple[str, tuple[str, ...]]:
    """Take off only the unit of a catch, or "%": "Gillnet (50 mm)" and "Seine 50%" are names."""
    for reading in list(list_name_readings(heading))[1:]:
        first = reading.remarks[0]
        is_own = first.removesuffix("/year") == unit
        if first[:1].isdigit() and not reading.is_bracketed:
            break  # "Seine 1000 t" gives the size of the boats
        if any_remark or first == "%" or is_own or any(map(_is_of_a_catch, split_remark(first))):
            return reading.name, reading.remarks
    return heading, ()


def _is_of_a_catch(text: str) -> bool:
    """Tell whether a text is a weight, or any unit per area or time, such as "ind/km²"."""
    unit = parse_unit(text)
    is_ratio = unit and unit.is_familiar and any(power < 0 for _, power in unit.powers)
    return bool(unit and (unit.is_amount or is_ratio))


def _can_be_fleet(grid: Grid, column: int, said: _FleetColumn, role: str, rows: list[int]) -> bool:
    """Tell whether a column of an unknown name can be a fleet's. If not, say why."""
    table, heading = grid.table, grid.table.header[column]
    key = header_key(heading)
    if not heading:
        return table.has_numbers(column)  # it may be a total
    if re.fullmatch(r"(19|20)\d\d", said.fleet) or key in FLEET_HEADINGS:
        fix = "Give the values of one year, with one column for each fleet."
        table.add_problem(f"the table has {table.name_column(column)}. {fix}")
    elif heading.startswith("%") or (said.remarks == ("%",) and not _FOR_ALL_FLEETS.fullmatch(key)):
        table.omit_column(column, "is in percent, and so cannot be the catch of a fleet")
    elif role in CATCH_KEYS and "price" in key and _FOR_ALL_FLEETS.fullmatch(key):
        table.omit_column(column, "is a price, which belongs in the Off-vessel price grid")
    elif len(rows) > 2 and len(grid.headings) > 1 and table.counts_rows(column, rows):
        table.omit_column(column, "numbers the rows", bool(ROW_NUMBERS.fullmatch(key)))
    else:
        is_other = key in _REMARKS or RESULTS.fullmatch(key) or ROW_NUMBERS.fullmatch(key)
        return not (grid.is_text(column) or (is_other and key))
    return False


def _settle_unstated_units(table: Table, columns: dict[int, _FleetColumn]) -> None:
    """Give the fleets the unit that only their total states. Warn of a gap beside tonnes."""
    stated = [said for said in columns.values() if said.remarks]
    if len({said.remarks for said in stated}) != 1:
        return
    remarks, is_of_total = stated[0].remarks, all(_is_unnamed(s) and not s.key for s in stated)
    unit = parse_unit(remarks[0])
    is_for_whole_area = unit and all(power > 0 or name == "year" for name, power in unit.powers)
    for column, said in columns.items():
        if said.remarks or _is_unnamed(said) or find_title_unit(table, column, True):
            continue
        if is_of_total:
            columns[column] = replace(said, remarks=remarks)
        elif is_for_whole_area:
            text = f"{table.name_column(column)} of {table.path.name} was read in the model's unit."
            table.notes.append(f"{text} If it is in {remarks[0]} too, write that in its heading.")


def _is_unnamed(said: _FleetColumn) -> bool:
    """Tell whether a column names no fleet, as "Landings" and "Total catch" do."""
    is_general = not said.fleet or header_key(said.fleet) in _WHOLE_CATCH
    return not said.is_known and (is_general or is_summary_label(said.fleet))


def _omit_totals(table: Table, columns: dict[int, _FleetColumn], key: str, rows: list[int]) -> None:
    """Leave out the totals of landings and of discards, and then the totals of both together."""

    def compare(chosen: list[int], certain: list[int]) -> None:
        labels = {c: "Total" if _is_unnamed(columns[c]) else columns[c].fleet for c in chosen}
        labels |= {column: "" for column in chosen if not table.header[column]}
        if len(labels) > 1 and not all(c not in certain and labels[c] == "Total" for c in labels):
            table.omit_summary_columns(labels, rows, certain)

    overall = [c for c, said in columns.items() if _is_unnamed(said) and not said.key]
    known = [column for column, said in columns.items() if said.is_known]
    kinds = {columns[column].key or key for column in columns if column not in overall}
    if len(kinds) > 1:
        for kind in kinds:
            compare(
                [c for c, s in columns.items() if (s.key or key) == kind and c not in overall],
                known,
            )
        known = [c for c in columns if c not in overall and c not in table.omitted_columns]
    elif len(columns) - len(overall) == 1:
        known = [column for column in columns if column not in overall]
    compare([column for column in columns if column not in table.omitted_columns], known)


def _note_possible_units(table: Table, columns: list[_FleetColumn]) -> None:
    """Warn of text in brackets that all fleets share, or that stands where others have a unit."""
    texts = [
        m[1] if (m := re.search(r"\((.*)\)$", c.fleet)) else "" for c in columns if not c.remarks
    ]
    for said in columns:
        if (rest := list(list_name_readings(said.fleet))[-1].remarks) and is_amount(rest[0]):
            text = f"{quote(rest[0])} in {table.path.name} was read as part of a fleet's name."
            table.notes.append(f"{text} If it is the unit, put it in brackets.")
    if len(set(texts)) == 1 or len(texts) < len(columns):
        for remark in dict.fromkeys(filter(None, texts)):
            text = f"{quote(remark)} in {table.path.name} is not a unit that ecobox knows"
            table.notes.append(f"{text}, and was read as part of a fleet's name.")


def _assign_fleets(
    table: Table, columns: dict[int, _FleetColumn], key: str, fleets: list[str]
) -> dict[tuple[str, str], int]:
    found: dict[tuple[str, str], int] = {}
    with_names = {said.key or key for said in columns.values() if not _is_unnamed(said)}
    for column, said in columns.items():
        own_key, names = said.key or key, [said.fleet]
        if not table.header[column]:
            text = f"{table.name_column(column)} has numbers but no heading."
            table.add_problem(f"{text} Add a fleet's name.")
        elif key in CATCH_KEYS and _is_unnamed(said) and own_key not in with_names:
            # For a model without fleets, EwE exports a total of zeros.
            is_zero = not any(row[column].strip("0.,") for row in table.rows)
            names = [] if is_zero else fleets if len(fleets) == 1 else [DEFAULT_FLEET]
        elif key not in CATCH_KEYS and not said.is_known:
            names = fleets if _FOR_ALL_FLEETS.fullmatch(header_key(said.fleet)) else []
            if not names:
                hint = did_you_mean(said.fleet, fleets, "Use its name as in the Landings.")
                table.add_problem(f"{table.name_column(column)} is not a fleet. {hint}")
        for name in names:
            if found.setdefault((name or DEFAULT_FLEET, own_key), column) != column:
                text = f"the fleet {quote(name)} has two {table.nouns[1]}s."
                table.add_problem(f"{text} Keep only one of them.")
    return found
