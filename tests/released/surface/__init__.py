"""The public surface of the ecobox that is imported, as facts written "subject: statement"."""

import shutil
import tempfile
import warnings
from contextlib import chdir
from functools import cache

import ecobox
from tests.released import INPUTS
from tests.released.surface import commands, explorer, names, outputs, plots, results

PARTS = {
    "names": names.describe_names,
    "results": results.describe_results,
    "plots": plots.describe_plots,
    "commands": commands.describe_commands,
    "outputs": outputs.describe_outputs,
    "explorer": explorer.describe_explorer,
}


@cache
def collect_facts(part):
    """Describe one part, working in a copy of the inputs."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("ignore", ecobox.EcoboxWarning)
        shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
        return frozenset(PARTS[part]())
