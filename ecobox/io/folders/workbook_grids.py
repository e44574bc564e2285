"""Find the EwE grids of one model among the sheets of a workbook."""

from collections import defaultdict
from pathlib import Path

from ecobox.io import grids
from ecobox.io.files import file_error
from ecobox.io.folders.listing import choose_one
from ecobox.io.tables import Account, Sheet, read_sheets

NEEDS_BASIC = (
    "ecobox needs a Basic input table, with a row for each group and columns such as Group name, "
    "Biomass, P/B, Q/B and EE."
)


def find_workbook_grids(path: Path, account: Account) -> dict[str, Sheet]:
    """Read the sheets of a workbook. Return each grid by its role."""
    by_role = defaultdict(list)
    for sheet in read_sheets(path, account.notes):
        if not sheet.is_empty:
            by_role[grids.identify_grid(sheet)].append(sheet)
    by_role["basic"] = by_role["basic"] or by_role.pop("estimates", [])
    if not by_role["basic"]:
        raise file_error(path, f"no sheet of this workbook holds a model. {NEEDS_BASIC}")
    chosen = {r: _choose_grid(by_role[r], path, r) for r in grids.GRIDS if by_role[r]}
    for role, sheet in chosen.items():
        rivals = [other.path for other in by_role[role] if other is not sheet]
        account.omit_files(rivals, f'the sheet "{sheet.title}" was read instead')
    account.omit_files([s.path for s in by_role["estimates"]], "it holds results", is_expected=True)
    help_sheets = [sheet.path for sheet in by_role[""] if sheet.title == "Help"]
    account.omit_files(help_sheets, "it is not a table", is_expected=True)
    unknown = [sheet.path for sheet in by_role[""] if sheet.path not in help_sheets]
    account.omit_files(unknown, "ecobox knows neither the name nor the header as that of a grid")
    return chosen


def _choose_grid(sheets: list[Sheet], opened: Path, role: str) -> Sheet:
    title = grids.GRIDS[role].title
    exact = [sheet for sheet in sheets if sheet.title.casefold() == title.casefold()]
    exact = exact or [sheet for sheet in sheets if grids.is_exact_title(sheet.title, role)]
    problem, fix = f"several tables could be the {title}", f'Name the right one "{title}".'
    return choose_one(exact if len(exact) == 1 else sheets, opened, problem, fix)
