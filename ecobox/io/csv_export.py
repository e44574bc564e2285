"""Prepare a model for the CSV files of EwE or Rpath, which hold less than an ecobox model."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from ecobox.io.files import is_one_of
from ecobox.massbalance import to_ecopath
from ecobox.model import SECTIONS, Model, Value, stated_fields, to_ecopath_inputs
from ecobox.text import list_names

_DESCRIPTIVE_KEYS = {"description", "authors", "citation", "year", "area_km2", "money"}


def simplify_model(model: Model, unsaved: Mapping[str, str], notes: list[str]) -> Model:
    """Restate the model as plain Ecopath inputs, and note what will not be saved.

    `unsaved` gives the keys that only this format lacks, each with its name for the note.
    """
    if model.method == "box":
        notes.append("the box model is saved as an Ecopath model with the same flows.")
        model = to_ecopath(model)
    parts = [*model.groups.values(), *model.fleets.values(), *model.stanzas.values()]
    used = {key for part in parts for key in stated_fields(part)}
    unsaved = {"note": "notes", **unsaved, "pedigree_index": "pedigree indices"}
    lost = ["description"] if _DESCRIPTIVE_KEYS & stated_fields(model).keys() else []
    lost += [name for key, name in unsaved.items() if key in used]
    lost += ["estimators, uncertainties and sources"] if any(find_annotated_values(model)) else []
    if lost:
        notes.append(f"this format cannot hold these parts of the model: {'; '.join(lost)}.")
    return to_ecopath_inputs(model)


def find_annotated_values(model: Model) -> Iterator[tuple[str, str, str, str, Value]]:
    """Yield each number that has an uncertainty, a source or an estimator.

    Before the number come the name of its group or fleet, its section, its key, and its item
    within that key (such as a prey), or "".
    """
    parts = [(name, s, part) for s in SECTIONS for name, part in getattr(model, s).items()]
    for name, section, part in (("", "model", model), *parts):
        for key, entry in stated_fields(part).items():
            for item, number in (entry if isinstance(entry, Mapping) else {"": entry}).items():
                if isinstance(number, Value):
                    yield name, section, key, item, number


def choose_file_prefix(folder: Path) -> str:
    """Name a set of files after its folder, without any first character that would hide them."""
    return re.sub(r"^[.~]+", "", folder.resolve().name) or "model"


def describe_other_sets(folder: Path, written: Collection[Path]) -> list[str]:
    """Return a note if the folder holds another set of files, which `load` might open instead."""
    main_files = [*folder.glob("[!.~]*_model.csv"), *folder.glob("[!.~]*Basic input.csv")]
    others = sorted(file.name for file in main_files if not is_one_of(file, written))
    text = f"this folder also holds another set of CSV files, with {list_names(others)}."
    fix = "To open a model here, give the name of its file, and not of the folder."
    return [f"{text} {fix}"] if others else []
