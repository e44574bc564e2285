"""A package's modules are its own: other packages use only the names that its `__init__` offers.

The order of the layers, and that no imports run in a circle, are import-linter's to check.
"""

import ast
from importlib import import_module

import pytest

from tests.support import ROOT

# These folders hold several jobs side by side, each a module or a package. Any other is one job.
FOLDERS_OF_JOBS = {
    "ecobox",
    "ecobox.analysis",
    "ecobox.cli",
    "ecobox.dynamics",
    "ecobox.estimators",
    "ecobox.io",
    "ecobox.present",
    "ecobox.yields",
}
SOURCES = sorted([*ROOT.glob("ecobox/**/*.py"), *ROOT.glob("ecobox/**/*.pyi")])


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


JOBS = {module_name(path.parent) for path in SOURCES} - FOLDERS_OF_JOBS


def list_imports(importer, source):
    """Each import as a module and a name. The name is empty for `import module`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = importer.split(".")[: -node.level]
            module = ".".join([*start, *filter(None, [node.module])])
            yield from ((module, alias.name) for alias in node.names)


def find_intrusions(importer, source):
    return [
        f"{importer} imports {module} {name}".strip()
        for module, name in list_imports(importer, source)
        for job in JOBS
        if not importer.startswith(f"{job}.")
        if module.startswith(f"{job}.")
        or (module == job and name and name not in import_module(job).__all__)
    ]


def test_no_package_reaches_inside_another():
    assert [
        intrusion
        for path in SOURCES
        for intrusion in find_intrusions(module_name(path), path.read_text(encoding="utf-8"))
    ] == []


@pytest.mark.parametrize(
    "line",
    [
        "from ecobox.io.grids.reader import read_grids",
        "from ecobox.io.grids import reader",
        "import ecobox.io.grids.reader",
        "from ..grids.reader import read_grids",
        "def later():\n    from ecobox.model.parts import Group",
    ],
)
def test_each_way_of_reaching_inside_is_found(line):
    assert len(find_intrusions("ecobox.io.rpath.reader", line)) == 1


def test_a_package_may_use_its_own_modules_and_what_others_offer():
    source = "from ecobox.io.grids.layout import GRIDS\nfrom ecobox.model import Group"
    assert find_intrusions("ecobox.io.grids.reader", source) == []
