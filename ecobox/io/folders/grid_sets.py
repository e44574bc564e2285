"""Find the EwE grids of one model, among the files of a folder or the sheets of a workbook."""

from collections import defaultdict
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.folders.listing import choose_one, list_tables, preview_sheet
from ecobox.io.grids import GRIDS, identify_grid, is_exact_title, strip_grid_name
from ecobox.io.notes import describe_unread
from ecobox.io.rpath import is_rpath_table
from ecobox.io.tables import Account, Sheet, read_sheets

_NEEDS_BASIC = (
    "ecobox needs a Basic input table, with a row for each group and columns such as Group name, "
    "Biomass, P/B, Q/B and EE."
)


def find_basic_grids(folder: Path) -> list[Path]:
    """Find the Basic input grids in a folder, or else the Basic estimates."""
    sheets = [preview_sheet(file) for file in list_tables(folder, for_rpath=False)]
    return [sheet.path for sheet in _sort_by_role(sheets)["basic"]]


def find_grid_set(path: Path, account: Account) -> dict[str, Sheet]:
    """Read the set of grids that a CSV file belongs to. Return each grid by its role."""
    beside = [preview_sheet(f) for f in list_tables(path.parent, for_rpath=False) if f != path]
    opened = preview_sheet(path)
    by_role, opened_role = _sort_by_role([opened, *beside]), _identify(opened)
    basics = [opened] if opened_role in ("basic", "estimates") else by_role["basic"]
    if not basics or not opened_role:
        text = "this file is not part of an Rpath model or a set of EwE grids."
        raise file_error(path, f"{text} {_NEEDS_BASIC}")
    chosen = {"basic": _choose_grid(_find_namesakes(opened, basics) or basics, path, "basic")}
    is_only_set = len(by_role["basic"]) == 1
    for role in (role for role in GRIDS if role != "basic"):
        found = _find_namesakes(chosen["basic"], by_role[role])
        if not found and is_only_set:
            found = by_role[role]
            if len(found) == 1:
                text = f"{found[0].path.name} was read as this model's {GRIDS[role].title}"
                account.notes.append(f"{text}, although it is not named like the Basic input file.")
        if found or role == opened_role:
            chosen[role] = opened if role == opened_role else _choose_grid(found, path, role)
    name = strip_grid_name(chosen["basic"].title)
    unread = [s for s in by_role[""] if is_only_set or name in strip_grid_name(s.title)]
    account.notes += describe_unread(
        "file", [sheet.path.name for sheet in unread if sheet.title != "Help"]
    )
    return {role: read_sheets(sheet.path, account.notes)[0] for role, sheet in chosen.items()}


def find_workbook_grids(path: Path, account: Account) -> dict[str, Sheet]:
    """Read the sheets of a workbook. Return each grid by its role."""
    sheets = [sheet for sheet in read_sheets(path, account.notes) if sheet.text.strip(', \n"')]
    by_role = _sort_by_role(sheets)
    if not by_role["basic"]:
        raise file_error(path, f"no sheet of this workbook holds a model. {_NEEDS_BASIC}")
    chosen = {role: _choose_grid(by_role[role], path, role) for role in GRIDS if by_role[role]}
    used = {"Help", *(sheet.title for sheet in chosen.values())}
    account.notes += describe_unread(
        "sheet", [sheet.title for sheet in sheets if sheet.title not in used]
    )
    return chosen


def _identify(sheet: Sheet) -> str:
    """Identify a grid, but not an Rpath table that has the same columns as Basic input."""
    role = identify_grid(sheet)
    return "" if role in ("basic", "estimates") and is_rpath_table(sheet) else role


def _sort_by_role(sheets: list[Sheet]) -> dict[str, list[Sheet]]:
    by_role = defaultdict(list)
    for sheet in sheets:
        by_role[_identify(sheet)].append(sheet)
    by_role["basic"] = by_role["basic"] or by_role.pop("estimates", [])
    return by_role


def _find_namesakes(sheet: Sheet, others: list[Sheet]) -> list[Sheet]:
    """Find the sheets whose titles have the same model name as that of `sheet`."""
    return [one for one in others if strip_grid_name(one.title) == strip_grid_name(sheet.title)]


def _choose_grid(sheets: list[Sheet], opened: Path, role: str) -> Sheet:
    exact, title = [one for one in sheets if is_exact_title(one.title, role)], GRIDS[role].title
    problem, fix = f"several tables could be the {title}", f'Name the right one "{title}".'
    return choose_one(exact if len(exact) == 1 else sheets, opened, problem, fix)
