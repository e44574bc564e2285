"""Give each column of a table its meaning, and convert it from the unit that it states."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import itemgetter

from ecobox.io.tables.cells import is_blank
from ecobox.io.tables.headings import (
    Field,
    Reading,
    header_key,
    list_readings,
    split_brackets,
    split_remark,
)
from ecobox.io.tables.stated_units import is_amount, list_title_units
from ecobox.io.tables.table import ColumnUse, Table
from ecobox.io.tables.units import (
    MissingAreaError,
    Unit,
    UnitError,
    UnknownUnitError,
    find_conversion,
    is_unit,
    parse_unit,
)
from ecobox.text import list_names, quote

AREA_ADVICE = (
    "Give the area as area_km2: in a TOML model at the top, and with grids as the line "
    '"area_km2,120" (for 120 km²) in a file or sheet named Model.'
)
_PER = re.compile(r"\s*/\s*| per |[ ·.](?=(?:k?g|t|k?m|ha)\^?[-−⁻])")
_STATES_A_VALUE = re.compile(r"[:=)] ?(?!(19|20)\d\d\b)\d")  # as in "Mesh in mm: 40"
_PLAIN_TON = re.compile(r"(?i)(?<!metric )(?<!short )(?<!long )(?<![a-z])tons?(?![a-z])")


@dataclass(frozen=True)
class _Candidate:
    """A column that may be a field's. Of several, the one with the lowest `rank` is taken."""

    rank: int
    column: int
    remarks: tuple[str, ...]
    letter: str = ""


def find_field(heading: str, fields: Mapping[str, Field]) -> tuple[str, Reading] | None:
    """Find which of `fields` a heading may stand for, and how the heading is then divided.

    This looks only at the heading. `match_columns` also weighs its unit and the other columns.
    """
    for reading in list_readings(heading):
        name = header_key(reading.name)
        if not name:
            continue
        # Brackets can hold part of the name, as in "Total mortality (Z)".
        longer = name + header_key(reading.remarks[0]) if reading.remarks else name
        matches = [key for key in fields if name == header_key(key)]
        matches += [key for key, field in fields.items() if name in field.keys]
        matches += [k for k, f in fields.items() if name in map(str.casefold, f.letters)]
        if not (reading.is_bracketed or _can_follow_name(reading.remarks[0])):
            # A symbol can follow its own name, as in "Biomass B".
            matches = [k for k in matches if header_key(reading.remarks[0]) in fields[k].keys]
        if _is_per_time(reading.remarks):  # "Emigration (/year)" is a rate, and not an amount
            matches.sort(key=lambda key: fields[key].unit != "/year")
        whole = [key for key in fields if longer != name and longer in fields[key].keys]
        if (
            whole
            and reading.is_bracketed
            and (whole[0] in matches or not is_unit(reading.remarks[0]))
        ):
            is_in_name = reading.remarks[0] != fields[whole[0]].unit  # "catch (kg)" keeps its unit
            return whole[0], replace(reading, remarks=reading.remarks[is_in_name:])
        if matches:
            return matches[0], reading
    return None


def match_columns(
    table: Table,
    fields: Mapping[str, Field],
    columns: Iterable[int] | None = None,
    area_km2: float | None = None,
    default_units: Mapping[str, str] | None = None,
) -> dict[str, int]:
    """Find the column for each of `fields` that the table has, and set up its conversion.

    Only `columns` are looked at, if they are given. `default_units` has the unit to assume for a
    field whose heading states none, where that is not the field's own.
    """
    candidates: dict[str, list[_Candidate]] = {}
    for column in range(len(table.header)) if columns is None else columns:
        if found := find_field(table.header[column], fields):
            key, reading = found
            if candidate := _weigh_column(table, column, key, fields[key], reading, area_km2):
                candidates.setdefault(key, []).append(candidate)
    chosen: dict[str, _Candidate] = {}
    for key, rivals in candidates.items():
        best, *others = sorted(rivals, key=lambda candidate: candidate.rank)
        title = fields[key].title
        ties = [other.column for other in others if other.rank == best.rank]
        if ties and not fields[key].is_text:
            both = list_names(table.header[column] for column in (best.column, *ties))
            text = f"the columns {both} give the same input, {title}."
            table.add_problem(f"{text} Keep or rename only one of them.")
        for other in others:
            reason = f"is a second column for {title}, besides {quote(table.header[best.column])}"
            table.omit_column(other.column, reason)
        if best.letter:
            text = f"{table.name_column(best.column)} of {table.path.name} was read as {title}."
            table.notes.append(
                f"{text} The letter has other meanings too. If this is right, name it {key}."
            )
        chosen[key] = best
    bare = {key: fields[key] for key, best in chosen.items() if not best.remarks}
    unstated = dict(default_units or {})
    unstated |= _find_units_in_captions(table, {k: f for k, f in bare.items() if k not in unstated})
    for key, best in chosen.items():
        unit = unstated.get(key, "")
        convert_column(table, best.column, fields[key], best.remarks, area_km2, unit)
    return dict(sorted(((key, best.column) for key, best in chosen.items()), key=itemgetter(1)))


def fold_unit_column(table: Table) -> None:
    """Move the unit in a column named Unit to the heading of the table's only column of numbers.

    If it could belong to several columns, or changes from row to row, that is a problem.
    """
    for column, heading in enumerate(table.header):
        units = {row[column] for row in table.rows if not is_blank(row[column])}
        if not (header_key(heading).endswith(("unit", "units")) and any(map(is_unit, units))):
            continue
        table.use_column(column, "Unit")
        numeric = [c for c in range(len(table.header)) if table.has_numbers(c)]
        if len(units) == len(numeric) == 1:
            table.header[numeric[0]] += f" ({units.pop()})"
        else:
            fix = 'Give all rows one unit, and write it in the heading, as in "length (mm)".'
            table.add_problem(f"{table.name_column(column)} cannot be used. {fix}")


def convert_column(
    table: Table,
    column: int,
    field: Field,
    remarks: Sequence[str],
    area_km2: float | None = None,
    default_unit: str = "",
) -> None:
    """Use a column as `field`, converting it from the unit among the `remarks` of its heading.

    A unit that cannot be converted, or text that may be a unit, adds a problem to the table.
    `default_unit` is assumed if the heading states none. Otherwise the field's own unit is.
    """
    subject = table.name_column(column)
    table.used_columns[column] = ColumnUse(field.title, "; ".join(filter(None, remarks)))
    if field.unit is None:
        return
    try:
        unit, unknown = _find_unit(remarks, field, area_km2)
        unit = unit or default_unit
        conversion = find_conversion(unit, field.unit, area_km2)
    except UnitError as error:
        fix = "" if isinstance(error, UnknownUnitError) else " Convert its values, or remove it."
        advice = f" {AREA_ADVICE}" if isinstance(error, MissingAreaError) else fix
        table.add_problem(f"{subject} {error}{advice}")
        return
    table.used_columns[column] = ColumnUse(field.title, unit, field.unit, conversion)
    if unknown:
        text = f"{list_names(unknown)} in the heading of {subject} of {table.path.name}"
        table.notes.append(f"{text} is not a unit that ecobox knows, and was ignored.")
    if _PLAIN_TON.search(unit) and not _PLAIN_TON.search(field.unit):
        text = f"the tons in {table.path.name} were read as metric tonnes."
        table.notes.append(f'{text} If they are not, write "short tons" or "long tons".')


def convert_price_column(
    table: Table, column: int, meaning: str, remarks: Sequence[str], biomass_unit: str
) -> str:
    """Use a column of prices, converting "EUR/kg" to a price per unit of the model's biomass.

    Return the money that the heading names, or "".
    """
    unit = " ".join(remarks)
    money, weight, *_ = [*_PER.split(unit), ""]
    own, stated = _PER.split(biomass_unit)[0], parse_unit(weight)
    table.used_columns[column] = ColumnUse(meaning, unit)
    if stated and stated.is_amount:
        try:
            conversion = find_conversion(own, weight)
        except UnitError:
            text = f"{table.name_column(column)} is a price per {weight}, and biomass is in {own}."
            table.add_problem(f"{text} Convert its values, and write ({money}/{own}).")
        else:
            table.used_columns[column] = ColumnUse(meaning, unit, f"{money}/{own}", conversion)
    return money.strip()


def _find_units_in_captions(table: Table, fields: Mapping[str, Field]) -> dict[str, str]:
    """Find units in a title, as in "Lengths in mm", for the `fields` whose headings have none."""
    texts = (
        unit
        for title in table.captions[:-1]
        for unit in list_title_units(title)
        if is_amount(unit) or not _STATES_A_VALUE.search(title)
    )
    found = {}
    for unit in filter(is_unit, texts):
        for key, field in fields.items():
            with suppress(UnitError):
                if field.unit and key not in found and str(find_conversion(unit, field.unit)):
                    found[key] = unit
                    text = (
                        f"{field.title} in {table.path.name} was read in {unit}, as a title says."
                    )
                    table.notes.append(f"{text} If that is wrong, write the unit in the heading.")
    return found


def _is_per_time(remarks: Sequence[str]) -> bool:
    unit = parse_unit(remarks[0]) if remarks else None
    return bool(unit and unit.powers and all(p < 0 or n == "percent" for n, p in unit.powers))


def _can_follow_name(text: str) -> bool:
    """Tell whether text without brackets is a unit or a qualifier, and not the rest of a name."""
    return is_unit(text) or parse_unit(text) == Unit() or text.casefold() in ("c", "f", "oc")


def _weigh_column(
    table: Table, column: int, key: str, field: Field, reading: Reading, area_km2: float | None
) -> _Candidate | None:
    """Rank a column as a candidate for a field, or leave it out if it is something else."""
    remarks, upper = reading.remarks, table.above[column]
    if not remarks:
        in_brackets = split_brackets(upper)[1] if upper.endswith((")", "]")) else ()
        remarks = tuple(filter(is_unit, (upper, *in_brackets)))[:1]
    unit, fits = "", True
    try:
        unit = _find_unit(remarks, field, area_km2)[0]
        find_conversion(unit, field.unit or "", area_km2)
    except UnitError as error:
        fits = isinstance(error, MissingAreaError)
        if not (fits or reading.is_bracketed):
            table.omit_column(column, str(error).partition(". ")[0].rstrip("."))
            return None
    name = reading.name.strip(" _")
    if name == key or name.casefold() not in map(str.casefold, field.letters):
        return _Candidate(int(not reading.is_bracketed) if fits else 2, column, remarks)
    # A letter with other meanings needs a fitting unit, or else its usual case and likely values.
    values = [f.value for r in range(len(table.rows)) if (f := table.read_figure(r, column))]
    are_years = bool(values) and all(v.is_integer() and 1900 <= v < 2100 for v in values[:3])
    low, high = field.letters.get(name, (1, 0))
    if fits and field.unit != "" and (unit or (field.unit is None and remarks)) and not are_years:
        return _Candidate(3, column, remarks)
    if fits and low <= high and not are_years and all(low <= value <= high for value in values):
        return _Candidate(4, column, remarks, letter=name)
    fix = f"For the methods that need {key}, give the column that name"
    table.omit_column(column, f"is named by a letter that has several meanings. {fix}")
    return None


def _find_unit(
    remarks: Sequence[str], field: Field, area_km2: float | None
) -> tuple[str, list[str]]:
    """Return the unit among the remarks of a heading, and the parts that were not understood.

    If nothing is understood, the remark may be a unit that ecobox does not know, so it is an error.
    """
    if field.unit is None:
        return "", []
    known, unknown = [], dict[str, UnitError]()
    whole = field.unit.removesuffix("/year")
    for part in (p for r in remarks for p in ([r] if whole and whole in r else split_remark(r))):
        try:
            find_conversion(part, field.unit, area_km2)
        except UnitError as error:
            if header_key(part) in field.keys:
                continue  # the quantity's own symbol, as in "Biomass (B)"
            if isinstance(error, UnknownUnitError):
                unknown[part] = error
                continue
        known += [part] * (parse_unit(part) != Unit())
    if unknown and field.unit and not known:
        raise next(iter(unknown.values()))
    # One unit can be written twice, as in "catch_kg (kilograms)".
    return " ".join({parse_unit(part) or part: part for part in known}.values()), list(unknown)
