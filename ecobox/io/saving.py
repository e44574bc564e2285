"""Writing a model in any of the formats, and saying what the format cannot hold."""

import math
import re
import tempfile
from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from ecobox.errors import EcoboxError, collect_warnings, warn
from ecobox.io.files import (
    PathLike,
    as_path,
    file_error,
    read_bytes,
    refuse_to_overwrite,
    write_together,
)
from ecobox.io.formats import load
from ecobox.io.grids import Rows, annotated, ewe_grids, workbook_grids
from ecobox.io.rpath import as_rpath_needs_it, rpath_tables
from ecobox.io.tables import LONGEST_TEXT, csv_text, spreadsheet_text, workbook_bytes
from ecobox.io.toml import edited_toml, is_scenario, model_to_toml, scenario_to_toml
from ecobox.massbalance import SteadyState, balance, get_solved, to_ecopath
from ecobox.model import Model, Scenario, get_origin, stated_fields, to_ecopath_inputs
from ecobox.text import join_words, list_names, printable, quote

Files = dict[Path, bytes | str]
_SUFFIXES = (".toml", ".xlsx", ".graphml")
_DESCRIPTIVE = {"description", "authors", "citation", "year", "area_km2", "money"}


def save(model: Model | Scenario, path: PathLike, to: str | None = None) -> None:
    """Write a model as .toml, .xlsx or .graphml; or to a folder, with `to="rpath"` or `"grids"`.

    A scenario is written as .toml, with its series in it.
    A file is replaced whole, or not at all. Whatever the format cannot hold is warned of. Of the
    files that the model was read from, only its own TOML can be replaced.
    """
    path = as_path(path)
    if isinstance(model, Scenario):
        _save_scenario(model, path, to)
        return
    if not isinstance(model, Model):
        raise EcoboxError(
            "save() takes a Model or a Scenario; a FoodWeb keeps its own as web.model."
        )
    if to is None and path.suffix.lower() not in _SUFFIXES:
        endings = join_words(_SUFFIXES, "or")
        raise file_error(
            path, f"end the name with {endings}; or for a folder, say --to rpath or grids."
        )
    to = str(to or path.suffix[1:]).lower()
    if to not in _WRITERS:
        raise EcoboxError(f"{quote(to)} is not a format; it can be {list_names(_WRITERS, 'or')}.")
    notes: list[str] = []
    files = _WRITERS[to](model, path, notes)
    is_own_toml = to == "toml" and path.suffix.lower() == ".toml"
    refuse_to_overwrite(files, () if is_own_toml else get_origin(model).files)
    write_together(files)
    for note in dict.fromkeys(notes):
        warn(f"{path}: {note}")


def _save_scenario(scenario: Scenario, path: Path, to: str | None) -> None:
    if to not in (None, "toml"):
        raise file_error(path, f"a scenario is written as TOML, and not as {quote(to)}.")
    check_scenario_path(path)
    write_together({path: scenario_to_toml(scenario, path)})


def check_scenario_path(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise file_error(path, "a scenario is written as TOML; end the name with .toml.")
    if path.is_file() and read_bytes(path, 1) and not is_scenario(path):
        raise file_error(path, "it exists and is no scenario, so it is kept. Choose another name.")


def _toml(model: Model, path: Path, notes: list[str]) -> Files:
    origin = get_origin(model)
    if origin.toml and origin.before is not None:
        if text := edited_toml(origin.toml, origin.files[0], origin.before, model, path):
            return {path: text}
        notes.append(f"the comments of {origin.files[0].name} could not be kept.")
    return {path: model_to_toml(model)}


def _workbook(model: Model, path: Path, notes: list[str]) -> Files:
    sheets = workbook_grids(model, notes)
    cells = (cell for rows in sheets.values() for row in rows for cell in row)
    if any(isinstance(cell, str) and len(cell) > LONGEST_TEXT for cell in cells):
        notes.append(f"a text was cut to the {LONGEST_TEXT:,} characters that a cell holds.")
    return {path: workbook_bytes(sheets)}


def _graphml(model: Model, path: Path, notes: list[str]) -> Files:
    import networkx as nx

    graph, buffer = balance(model).graph.copy(), BytesIO()
    everything = [graph.graph, *graph.nodes.values(), *(data for *_, data in graph.edges.data())]
    for data in everything:
        for key, entry in list(data.items()):
            del data[key]
            if isinstance(entry, tuple):
                data |= dict(zip((f"{key}_low", f"{key}_high"), entry, strict=True))
            elif not (isinstance(entry, float) and math.isnan(entry)):
                data[key] = printable(entry) if isinstance(entry, str) else entry
    nx.write_graphml_xml(graph, buffer)
    notes.append("GraphML holds the balanced web and not its inputs, so it cannot be opened again.")
    return {path: buffer.getvalue()}


def _grids(model: Model, folder: Path, notes: list[str]) -> Files:
    model = _plain(model, notes, keeps_pedigree=False)
    return {
        # Excel needs the mark to know UTF-8.
        folder / f"{_stem(folder)}-{title}.csv": "\ufeff" + _csv(rows, "")
        for title, rows in ewe_grids(model, notes).items()
    }


def _rpath(model: Model, folder: Path, notes: list[str]) -> Files:
    label = get_origin(model).label
    model = as_rpath_needs_it(_plain(model, notes, keeps_pedigree=True), notes)
    try:
        state = _state(model)
    except EcoboxError as error:
        why = "Rpath solves less than ecobox does, so a model must balance to be written for it."
        raise EcoboxError(*error.problems, why).in_file(label) from None
    texts = {
        f"{_stem(folder)}_{role}.csv": _csv(rows, "NA")
        for role, rows in rpath_tables(model, state, notes).items()
    }
    notes += _differences(state, texts)
    return {folder / name: text for name, text in texts.items()}


def _differences(state: SteadyState, texts: Mapping[str, str]) -> list[str]:
    """By reading the set back, which gives Rpath's answer."""
    with tempfile.TemporaryDirectory() as folder, collect_warnings():
        write_together({Path(folder, name): text for name, text in texts.items()})
        try:
            theirs = _state(load(Path(folder, next(iter(texts)))))
        except EcoboxError as error:
            return [
                f"Rpath may not balance it. {error.problems[0].where}: {error.problems[0].text}"
            ]
    names, found = state.inputs.names, []
    at = [theirs.inputs.position[name] for name in names]
    for key, title in (("biomass", "biomass"), ("ee", "EE"), ("trophic_level", "trophic level")):
        ours = getattr(state, key)
        gap = np.abs(getattr(theirs, key)[at] - ours) / (ours if key == "biomass" else 1)
        if (worst := np.nanmax([*gap, 0])) > (0.005 if key == "trophic_level" else 1e-4):
            size = f"{100 * worst:.2g}%" if key == "biomass" else f"{worst:.2g}"
            found.append(f"{title} by up to {size} ({quote(names[np.nanargmax(gap)])})")
    why = "Rpath has its own rules for life stages and trophic levels, and will differ in"
    return [f"{why} {join_words(found)}."] if found else []


def _state(model: Model) -> SteadyState:
    with collect_warnings():
        return get_solved(balance(model)).state


def _plain(model: Model, notes: list[str], keeps_pedigree: bool) -> Model:
    """As an Ecopath model in terms of biomass, P/B and fleets."""
    if model.method == "box":
        notes.append("the box model is written as the Ecopath model with the same flows.")
        model = to_ecopath(model)
    parts = [*model.groups.values(), *model.fleets.values(), *model.stanzas.values()]
    used = {key for part in parts for key in stated_fields(part)}
    lost = {
        "description": _DESCRIPTIVE & stated_fields(model).keys(),
        "notes": "note" in used,
        "pedigree": "pedigree" in used and not keeps_pedigree,
        "pedigree indices": "pedigree_index" in used,
        "habitat fractions": "habitat_fraction" in used and keeps_pedigree,
        "estimators, uncertainties and sources": any(annotated(model)),
    }
    if things := [thing for thing, is_lost in lost.items() if is_lost]:
        notes.append(f"this format has no place for the model's {'; '.join(things)}.")
    return to_ecopath_inputs(model)


def _stem(folder: Path) -> str:
    return re.sub(r"^[.~]+", "", folder.resolve().name) or "model"


def _csv(rows: Rows, blank: str) -> str:
    def text(cell: Any) -> str:
        if cell is None or isinstance(cell, str):
            return blank if cell is None else spreadsheet_text(cell)
        # R takes a column without points for integers, and Rpath then truncates its results.
        return str(cell) if isinstance(cell, int) else repr(float(cell))

    return csv_text(map(text, row) for row in rows)


_WRITERS: dict[str, Callable[[Model, Path, list[str]], Files]] = {
    "toml": _toml,
    "xlsx": _workbook,
    "graphml": _graphml,
    "rpath": _rpath,
    "grids": _grids,
}
