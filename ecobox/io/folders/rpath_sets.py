"""Find the files of one Rpath model. Content decides their roles, and names pair them."""

from collections import defaultdict
from itertools import takewhile
from pathlib import Path

from ecobox.io.files import file_error
from ecobox.io.folders.grid_sets import find_basic_grids
from ecobox.io.folders.listing import choose_one, list_tables, preview_sheet
from ecobox.io.grids import strip_grid_name
from ecobox.io.rpath import identify_rpath_file, name_rpath_set, strip_role
from ecobox.io.tables import Account


def sort_rpath_files(folder: Path) -> dict[str, list[Path]]:
    """Sort the tables in a folder by their roles in an Rpath model."""
    by_role = defaultdict(list)
    for path in list_tables(folder, for_rpath=True):
        role = identify_rpath_file(preview_sheet(path))
        # Almost any table looks like a diet, and a damaged file must be reported and not skipped.
        if role in ("", "diet"):
            endings = ("diet", "stanzas", "stanza_groups")
            role = next(filter(path.stem.lower().endswith, endings), role)
        by_role[role].append(path)
    return by_role


def find_rpath_set(path: Path, account: Account) -> dict[str, Path] | None:
    """Find the files that belong with `path`, by role. Return None if it is not an Rpath file."""
    opened_role = identify_rpath_file(preview_sheet(path))
    if not opened_role or (opened_role != "model" and _is_in_grid_set(path)):
        return None
    by_role = sort_rpath_files(path.parent)
    models = by_role["model"]
    if opened_role != "model" and not models:
        raise file_error(
            path,
            "this file is not a model by itself. If it is part of an Rpath model, put the model "
            "file (with the columns Group, Type, Biomass, PB, QB, ...) in the same folder. A Basic "
            "input table needs one header row with at least three of B, P/B, Q/B and EE.",
        )
    model = path if opened_role == "model" else _choose_closest(path, models, "model", path)
    diets = [file for file in by_role["diet"] if "diet" in file.name.lower()] or by_role["diet"]
    diet = path if opened_role == "diet" else _find_diet(model, models, diets, account)
    files = {"model": model, "diet": diet}
    for role in ("stanza_groups", "stanzas", "pedigree"):
        # These files are paired with the diet file, which copies of one model file share.
        found = [file for file in by_role[role] if diet in _find_closest(file, [diet, *diets])]
        found = found or (by_role[role] if len(models) < 2 else [])
        if found or role == opened_role:
            files[role] = path if role == opened_role else _choose_closest(model, found, role, path)
    return files


def _is_in_grid_set(path: Path) -> bool:
    """Tell whether a Basic input grid beside the file is named like it, or is the only model.

    A diet file looks the same in an Rpath model and in a set of grids.
    """
    names = [strip_grid_name(file.stem) for file in find_basic_grids(path.parent)]
    is_namesake = strip_grid_name(path.stem) in names
    return is_namesake or (bool(names) and not sort_rpath_files(path.parent)["model"])


def _find_diet(model: Path, models: list[Path], diets: list[Path], account: Account) -> Path:
    if own := [diet for diet in diets if model in _find_closest(diet, [model, *models])]:
        return _choose_closest(model, own, "diet", model)
    # A later version, such as bay_model_v2.csv, shares the files of the first version.
    if shared := [diet for diet in diets if strip_role(model).startswith(strip_role(diet))]:
        diet = _choose_closest(model, shared, "diet", model)
        account.notes.append(
            f"this model has no diet file of its own, and was read with {diet.name}."
        )
        return diet
    name = f"{name_rpath_set(model)}_diet.csv"
    raise file_error(model, f"the diet file is missing. Put it in the same folder, as {name}.")


def _find_closest(path: Path, candidates: list[Path]) -> list[Path]:
    """Find the candidates whose model names equal that of `path`, or share its longest start."""

    def likeness(file: Path) -> tuple[bool, int]:
        same_start = takewhile(bool, map(str.__eq__, strip_role(file), strip_role(path)))
        return strip_role(file) == strip_role(path), sum(same_start)

    best = max(map(likeness, candidates), default=None)
    return [file for file in candidates if likeness(file) == best]


def _choose_closest(path: Path, candidates: list[Path], role: str, opened: Path) -> Path:
    problem = f"several files could be the {role.replace('_', ' ')} file"
    return choose_one(_find_closest(path, candidates), opened, problem)
