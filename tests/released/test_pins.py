"""A pin is complete. These read only the pinned folders, so new features do not disturb them."""

import json
import re
import zipfile

import pytest

from tests.released import RELEASES
from tests.released.surface.outputs import list_json_paths

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# For each record, where its keys stand in a file's contents.
PLACES = {
    "Model": "",
    "Group": r"\.groups\.[^.]+",
    "Fleet": r"\.fleets\.[^.]+",
    "Stanzas": r"\.stanzas\.[^.]+",
    "Scenario": "",
    "Scenario.dynamics": r"\.dynamics",
    "Scenario.dynamics.groups[]": r"\.dynamics\.groups\.[^.]+",
}
IN_A_CHANGE = r"\.(changes|alternatives\.[^.]+)\[\](\.\w+)?"


def read_facts(release, part):
    return (release / "surface" / f"{part}.txt").read_text(encoding="utf-8")


def test_a_release_is_pinned():
    assert RELEASES


@each_release
def test_the_saved_files_use_every_key(release):
    readings = (json.loads(path.read_text("utf-8")) for path in release.glob("files/*.json"))
    used = "\n".join({path for one in readings for path in list_json_paths(one["contents"])})
    keys = re.findall(r"^ecobox\.(\S+): has the key (\w+)$", read_facts(release, "names"), re.M)
    unused = [
        f"{record}.{key}"
        for record, key in keys
        if not re.search(rf"^{PLACES.get(record, IN_A_CHANGE)}\.{key}$", used, re.M)
    ]
    assert not unused, f"Use these in inputs/, delete the new pin, and pin again: {unused}"


@each_release
def test_every_command_and_table_was_run(release):
    commands, outputs = read_facts(release, "commands"), read_facts(release, "outputs")
    names = set(re.findall(r"^(.+): is a command$", commands, re.M)) - {"ecobox explore"}
    wanted = [rf"^{name} .*: exits" for name in names]
    for name, table in re.findall(r"^(.+): --table can be (.+)$", commands, re.M):
        for printed in ("csv: prints the column", "json: prints"):
            wanted.append(rf"^{name} .*--table {table} --format {printed}")
    missed = [pattern for pattern in wanted if not re.search(pattern, outputs, re.M)]
    assert not missed, f"Run these in outputs.py, delete the new pin, and pin again: {missed}"


@each_release
def test_no_file_names_a_folder_of_the_computer_that_saved_it(release):
    for path in (path for path in release.rglob("*") if path.is_file()):
        contents = [path.read_bytes()]
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                contents = [book.read(name) for name in book.namelist()]
        for content in contents:
            assert not re.search(rb"/(tmp|home|Users|var)/|\b[A-Z]:\\", content), path
