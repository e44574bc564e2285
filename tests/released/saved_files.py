"""Save one file of each kind, and say what ecobox reads and computes from such a file."""

import json
import os
import tomllib
import warnings
from pathlib import Path

import ecobox
from tests.released import INPUTS

WEB_TABLES = ("groups", "mortality", "detritus", "fleets")
RUN_TABLES = ("biomass", "catch", "fleet_profit")


def save_files(folder):
    """Return the paths that were saved."""
    reef, boxes, pond = (ecobox.load(INPUTS / f"{name}.toml") for name in ("reef", "boxes", "pond"))
    changes, effort = (
        ecobox.load_scenario(INPUTS / f"{name}.toml") for name in ("reef_changes", "pond_effort")
    )
    history = ecobox.load_series(INPUTS / "pond_history.csv", pond)
    fitted = ecobox.fit(ecobox.balance(pond), history, count=2, anomaly=2).scenario
    contents = {
        "reef.toml": reef,
        "reef.xlsx": reef,
        "reef_repaired.toml": ecobox.repair(reef, max_ee=0.8).model,
        "reef_changes.toml": changes.replace(model=folder / "reef.toml"),
        "boxes.toml": boxes,
        "boxes.xlsx": boxes,
        "boxes_as_ecopath.toml": ecobox.to_ecopath(boxes),
        "pond.toml": pond,
        "pond_repaired.toml": ecobox.repair(pond, max_ee=0.5).model,
        "pond_effort.toml": effort.replace(model=folder / "pond.toml"),
        "pond_ewe.toml": effort.replace(model=folder / "pond.toml", dynamics={"preset": "ewe"}),
        "pond_fitted.toml": fitted.replace(model=folder / "pond.toml"),
    }
    for name, content in contents.items():
        ecobox.save(content, folder / name)
    sets = {"reef_rpath": "rpath", "reef_grids": "grids"}
    for name, file_format in sets.items():
        ecobox.save(reef, folder / name, to=file_format)
    return [folder / name for name in (*contents, *sets)]


def read_saved_file(path):
    """Return its contents, its results, and the classes of the warnings on the way to them."""
    is_scenario = path.suffix == ".toml" and "model" in tomllib.loads(path.read_text("utf-8"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        reading = read_scenario(path) if is_scenario else read_model(path)
    own = [one.category for one in caught if issubclass(one.category, ecobox.EcoboxWarning)]
    return {"warnings": sorted(category.__name__ for category in own), **reading}


def read_model(path):
    model = ecobox.load(path)
    web = ecobox.balance(model)
    tables = ("groups", "boxes") if model.method == "box" else WEB_TABLES
    origins = web.origins.set_index(["group", "quantity"])
    return {
        "contents": model.to_dict(),
        "group_order": list(model.groups),
        "is_balanced": web.is_balanced,
        "balance": {name: extract_numbers(getattr(web, name)) for name in tables},
        "uncertainty": extract_numbers(origins[["cv"]].dropna()),
        "run": extract_numbers(ecobox.simulate(web, build_short_scenario()).biomass.tail(1)),
    }


def build_short_scenario():
    return ecobox.Scenario(years=3, changes=[{"effort": 1.5}])


def read_scenario(path):
    scenario = ecobox.load_scenario(path)
    runs = ecobox.compare(ecobox.balance(ecobox.load(scenario.model)), scenario).runs
    model = Path(os.path.relpath(scenario.model, path.parent)).as_posix()
    return {
        "contents": scenario.to_dict() | {"model": model},
        # A list, since ecobox words the names of some runs itself.
        "runs": [
            {name: extract_numbers(getattr(run, name)) for name in RUN_TABLES}
            for run in runs.values()
        ],
    }


def extract_numbers(table):
    """Return them by column and row. Text is left out, because it may be reworded."""
    return json.loads(table.select_dtypes("number").to_json(double_precision=12))
