"""Write a release's folder. `pin` runs this among the unpacked files of that release."""

import json
import sys
import warnings
from pathlib import Path

import ecobox
from tests.released.saved_files import read_saved_file, save_files
from tests.released.surface import PARTS, collect_facts
from tests.released.surface.names import find_public_objects


def record_release(folder):
    assert Path(ecobox.__file__).is_relative_to(Path.cwd()), "this is not the release's ecobox"
    warnings.simplefilter("ignore", ecobox.EcoboxWarning)  # of what the CSV sets cannot hold
    for path in save_files(folder / "files"):
        write_json(path.with_name(f"{path.name}.json"), read_saved_file(path))
    (folder / "surface").mkdir()
    for part in PARTS:
        write_lines(folder / "surface" / f"{part}.txt", sorted(collect_facts(part)))
    modules = {name: item.__module__ for name, item in sorted(find_public_objects().items())}
    write_json(folder / "modules.json", modules)


def write_json(path, content):
    write_lines(path, [json.dumps(content, indent=1, ensure_ascii=False)])


def write_lines(path, lines):
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    record_release(Path(sys.argv[1]))
