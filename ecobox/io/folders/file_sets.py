"""Find the CSV files of one model, as grids or for Rpath, and account for the other tables.

Content decides the role of a file, and names pair the files.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ecobox.io import grids, rpath
from ecobox.io.files import file_error
from ecobox.io.folders.folder import Folder
from ecobox.io.folders.listing import WORKBOOK_SUFFIXES, choose_one, list_files
from ecobox.io.folders.pairing import Likeness, MainFile, find_closest, find_owners
from ecobox.io.folders.workbook_grids import NEEDS_BASIC
from ecobox.io.tables import Account, Sheet

_NUMBER = re.compile(r"[-+<]?[\d.]*\d([eE][-+]?\d+)?%?")


class FileSet(NamedTuple):
    """The files of one model by role, with the main file first."""

    is_rpath: bool
    files: dict[str, Path]


def find_file_set(path: Path, account: Account) -> FileSet:
    """Find the files of the model that the table at `path` is part of."""
    folder = Folder(path.parent, path)
    main = _find_main_file(folder, path)
    files = _choose_files(folder, main, path, account)
    if main.is_rpath and "diet" not in files:
        name = f"{rpath.name_rpath_set(main.path)}_diet.csv"
        text = f"the diet file is missing. Put it in the same folder, as {name}."
        raise file_error(main.path, text)
    left_out = defaultdict(list)
    for file in folder.sheets:
        if file not in (main.path, *files.values()):
            left_out[_explain_omission(folder, main, files, file)].append(file)
    for (reason, is_expected), paths in left_out.items():
        account.omit_files(paths, reason, is_expected)
    account.omit_files(_find_stray_workbooks(folder, main), "a set is read only from CSV files")
    return FileSet(main.is_rpath, {"model" if main.is_rpath else "basic": main.path} | files)


def _find_main_file(folder: Folder, opened: Path) -> MainFile:
    if own := [main for main in folder.mains if main.path == opened]:
        return own[0]
    if closest := find_closest(opened, (m for m in folder.mains if folder.get_role(opened, m))):
        # A diet is alike in both formats, except for the heading over its prey.
        is_grid = folder.sheets[opened].has_heading("preypredator")
        closest = [main for main in closest if main.is_rpath != is_grid] or closest
        paths = [main.path for main in closest]
        return closest[paths.index(choose_one(paths, opened, "it could be part of several models"))]
    if folder.rpath_roles[opened]:
        raise file_error(
            opened,
            "this file is not a model by itself. If it is part of an Rpath model, put the model "
            "file (with the columns Group, Type, Biomass, PB, QB, ...) in the same folder. A Basic "
            "input table needs one header row with at least three of B, P/B, Q/B and EE.",
        )
    text = "this file is not part of an Rpath model or a set of EwE grids."
    raise file_error(opened, f"{text} {NEEDS_BASIC}")


def _choose_files(
    folder: Folder, main: MainFile, opened: Path, account: Account
) -> dict[str, Path]:
    """Choose the file for each role, and note those whose names leave a doubt."""
    own, inherited, owners = defaultdict(list), defaultdict(list), {}
    for file in folder.sheets:
        if role := folder.get_role(file, main):
            owners[file] = find_owners(file, [m for m in folder.mains if folder.get_role(file, m)])
            if main in owners[file] or file == opened:
                own[role].append(file)
            elif main.is_version_of(file):
                inherited[role].append(file)
    # A copy of only the main file, such as bay_model_v2.csv, shares the files of the original.
    candidates = own if "diet" in own else inherited | own
    files = {}
    for role in rpath.TITLES if main.is_rpath else grids.GRIDS:
        if not (found := candidates.get(role)):
            continue
        title = role.replace("_", " ") if main.is_rpath else grids.GRIDS[role].title
        files[role] = file = opened if opened in found else _choose_closest(found, main, title)
        is_only_ours = owners[file] == [main] and main.is_version_of(file)
        if role not in own:
            text = f"this model has no {title} file of its own, and was read with {file.name}."
            account.notes.append(text)
        elif not (is_only_ours or main.compare(file).has_same_letters):
            text = f"{file.name} was read as this model's {title}, although it is not named like"
            account.notes.append(f"{text} {main.path.name}.")
    return files


def _choose_closest(files: list[Path], main: MainFile, title: str) -> Path:
    def rank(file: Path) -> tuple[Likeness, bool, bool]:
        has_title = title.casefold() in file.stem.casefold().replace("_", " ")
        return main.compare(file), main.is_version_of(file), has_title

    best = max(map(rank, files))
    closest = [file for file in files if rank(file) == best]
    problem = f"several files could be the {title} file"
    return choose_one(
        closest, main.path, problem, "Open the one that you mean, or move the others."
    )


def _explain_omission(
    folder: Folder, main: MainFile, used: dict[str, Path], file: Path
) -> tuple[str, bool]:
    """Say why a table is not part of the model, and whether that needs no warning."""
    sheet, role = folder.sheets[file], folder.get_role(file, main)
    if any(other.path == file for other in folder.mains):
        return "it is another model", True
    if folder.grid_roles[file] == "estimates":
        return "it holds results", True
    if reason := rpath.describe_rpath_companion(sheet):
        return reason, True
    if not role and _is_prose(sheet):
        return "it is not a table", True
    others = [m for m in find_closest(file, folder.mains) if m != main and m.is_plain_owner(file)]
    if others and (role or main not in find_closest(file, folder.mains) or _has_role(folder, file)):
        # A version may be meant to share a file for which it has none of its own.
        is_plain = not role or role in used or not main.is_version_of(file)
        return f"it belongs to {others[0].path.name}", is_plain
    if role in used:
        return f"{used[role].name} was read instead", False
    if role:
        return f"it is not named like {main.path.name} or any one other model here", False
    kind = "an input file of Rpath" if main.is_rpath else "a grid"
    return f"ecobox knows neither the name nor the header as that of {kind}", False


def _has_role(folder: Folder, file: Path) -> bool:
    return any(folder.get_role(file, main) for main in folder.mains)


def _is_prose(sheet: Sheet) -> bool:
    """Tell a text such as a README from a table, which has lines that are largely numbers."""
    lines = (re.findall(r'[^\s,;|"]+', line) for line in sheet.text.splitlines()[:100])
    has_numbers = any(0 < len(w) <= 2 * sum(bool(_NUMBER.fullmatch(x)) for x in w) for w in lines)
    return sheet.title == "Help" or (sheet.path.suffix.lower() == ".txt" and not has_numbers)


def _find_stray_workbooks(folder: Folder, main: MainFile) -> list[Path]:
    """Find the workbooks that are named as a table of this model and have no CSV copy."""
    exported = {file.stem for file in folder.sheets}
    return [
        file
        for file in list_files(main.path.parent, *WORKBOOK_SUFFIXES)
        if file.stem not in exported and grids.is_named_as_part(file.stem)
        if main in find_owners(file, folder.mains)
    ]
