"""What the commands print and write: CSV headers, JSON keys, file names and exit statuses."""

import csv
import io
import json
import shlex
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import ecobox
from ecobox.cli.main import main
from tests.released.surface.commands import find_commands, list_tables

SAMPLED = "--samples 50 --workers 1"
POPE = "a=100 b=50 d=50 e=25 c1=10 c2=25 names=Cod,Hake"
# Each is tried with every --table of its command, and prints those that suit its other flags.
WITH_EVERY_TABLE = [
    "balance pond.toml",
    "balance boxes.toml",
    f"balance pond.toml {SAMPLED}",
    "network reef.toml",
    "simulate reef.toml --years 2 --effort 2",
    "msy pond.toml",
    "fit pond.toml --series pond_history.csv --count 1",
]
AS_CSV_AND_JSON = [
    *WITH_EVERY_TABLE,
    "check pond_unbalanced.toml",
    "repair pond.toml --max-ee 0.5",
    "simulate pond_effort.toml --monthly",
    "simulate reef_changes.toml",
    *(
        f"simulate pond_effort.toml {SAMPLED} --table {table}"
        for table in ("biomass", "totals", "risks", "drivers", "diagnostics")
    ),
    "simulate pond.toml --years 3 --effort 50 --table events",
    "msy pond.toml --pope Pike --pope Roach",
    "estimate",
    "estimate palomares1989 w_inf=1000 temperature=20 aspect_ratio=1.5",
    "estimate m l_inf=55 k=0.24 temperature=27 t_max=12",
    "estimate qb --species species.csv temperature=27",
    "estimate fit_conversion data=hind_feeding.csv w_inf=1880",
    "estimate diet_boxes data=diets.csv",
    f"yield pope {POPE} --ratio 1:3 --fleet Trawl=2:1 --steps",
    "yield curve java_sea.csv price=1 cost=0.04 subsidy=0.3 --samples 100",
    "yield two-species larkin r1=1.2 r2=0.1 a1=0.005 a2=0.01 c1=0.03 c2=0.006 years=5",
]
# Drawing a report is slow, so these are run in one format each.
WRITING = [
    "run pond_unbalanced.toml --format json -o out",
    "run boxes.toml --format csv -o out --plot-format png",
    "run pond_effort.toml --format csv -o out",
    f"run pond_effort.toml {SAMPLED} --format json -o out",
    "run study_pope.toml --format json -o out",
    "run study_curve.toml --format csv -o out",
    "run study_two_species.toml --format json -o out",
    "new out",
    "diagram pond.toml -o out/web.dot",
    "merge reef.toml Algae Phytoplankton --into Plants -o out/merged.toml",
    "convert pond.toml out/web.graphml",
    "convert reef.toml out --to rpath",
    "convert reef.toml out --to grids",
]


def describe_outputs():
    commands, lines = find_commands(), list(AS_CSV_AND_JSON)
    for line in WITH_EVERY_TABLE:
        tables = list_tables(commands[f"ecobox {line.split()[0]}"])
        lines += [f"{line} --table {table}" for table in tables]
    for line in lines:
        yield from describe_output(f"{line} --format csv")
        yield from describe_output(f"{line} --format json")
    for line in WRITING:
        yield from describe_output(line)
        yield from describe_files(f"ecobox {line}", Path("out"))
        shutil.rmtree("out", ignore_errors=True)
    yield from describe_catalogues()


def run_command(line):
    """Return the exit status and the standard output."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        try:
            main(shlex.split(line))
        except SystemExit as stop:
            return stop.code or 0, output.getvalue()
    return 0, output.getvalue()


def describe_output(line):
    status, text = run_command(line)
    if status > 1:  # a refusal is no promise
        return
    subject = f"ecobox {line}"
    yield f"{subject}: exits with {status}"
    if "--format json" in line:
        yield from (f"{subject}: prints {path}" for path in list_json_paths(json.loads(text)))
    elif "--format csv" in line:
        yield from (f"{subject}: prints the column {name}" for name in read_header(text))


def describe_files(subject, folder):
    for path in folder.glob("*"):
        yield f"{subject}: writes {path.name}"
        if path.suffix == ".csv" and subject.startswith("ecobox run"):
            for name in read_header(path.read_text(encoding="utf-8-sig")):
                yield f"{subject}: writes {path.name} with the column {name}"


def describe_catalogues():
    for row in json.loads(run_command("estimate --format json")[1]):
        yield f"ecobox estimate: has the method {row['method']}"
    run_command("new examples --example all")
    for path in Path("examples").rglob("*.toml"):
        if ecobox.example_path(path.stem).is_file():
            yield f"ecobox new: has the example {path.stem}"


def read_header(text):
    return next(csv.reader(io.StringIO(text)), [])


def list_json_paths(item, path=""):
    """List the keys at every depth, as in .groups[].biomass."""
    if isinstance(item, dict):
        for key, entry in item.items():
            yield f"{path}.{key}"
            yield from list_json_paths(entry, f"{path}.{key}")
    elif isinstance(item, list):
        for entry in item:
            yield from list_json_paths(entry, f"{path}[]")
