"""The tables of a folder: which of them are models, and what each could be in a model."""

from functools import cached_property, lru_cache
from pathlib import Path

from ecobox.io import grids, rpath
from ecobox.io.folders.listing import list_tables, preview_sheet
from ecobox.io.folders.pairing import MainFile
from ecobox.io.tables import Sheet


class Folder:
    """The start of each table in a folder. `opened` counts as one, whatever its name."""

    def __init__(self, path: Path, opened: Path | None = None) -> None:
        files = dict.fromkeys([*list_tables(path), *([opened] if opened else [])])
        self.opened, self.sheets = opened, {file: preview_sheet(file) for file in files}

    @cached_property
    def rpath_roles(self) -> dict[Path, str]:
        """The role that each table would have in an Rpath model, or ""."""
        return {file: _identify_rpath_file(sheet) for file, sheet in self.sheets.items()}

    @cached_property
    def grid_roles(self) -> dict[Path, str]:
        """The role that each table would have in a set of grids, or ""."""
        return {file: self._find_grid_role(file) for file in self.sheets}

    @cached_property
    def rpath_models(self) -> list[Path]:
        """Rpath's model files."""
        return [file for file, role in self.rpath_roles.items() if role == "model"]

    @cached_property
    def basic_grids(self) -> list[Path]:
        """The Basic input grids, or else the Basic estimates."""
        return self._list_grids("basic") or self._list_grids("estimates")

    @cached_property
    def mains(self) -> list[MainFile]:
        """The main file of each model. Basic estimates count, if they have no inputs here."""
        mains = [MainFile(file, True, rpath.strip_role) for file in self.rpath_models]
        mains += [MainFile(f, False, grids.strip_grid_name) for f in self._list_grids("basic")]
        estimates = [
            MainFile(file, False, grids.strip_grid_name)
            for file in self._list_grids("estimates")
            if file == self.opened
            or not any(m.is_rpath or m.is_plain_owner(file) or m.is_version_of(file) for m in mains)
        ]
        return mains + estimates

    def get_role(self, file: Path, main: MainFile) -> str:
        """Return the role that a table would have in the model of `main`, or ""."""
        role = (self.rpath_roles if main.is_rpath else self.grid_roles)[file]
        return "" if role in ("basic", "estimates") or (main.is_rpath and role == "model") else role

    def _list_grids(self, role: str) -> list[Path]:
        return [file for file, own in self.grid_roles.items() if own == role]

    def _find_grid_role(self, file: Path) -> str:
        is_rpath_pedigree = self.rpath_models and self.rpath_roles[file] == "pedigree"
        # The name of a temporary copy starts with a tilde.
        if is_rpath_pedigree or file.name.startswith("~"):
            return ""
        return _identify_grid(self.sheets[file])


# A folder is searched twice: for its model, and then for the files of that model.
@lru_cache(maxsize=100)
def _identify_rpath_file(sheet: Sheet) -> str:
    return rpath.identify_rpath_file(sheet)


@lru_cache(maxsize=100)
def _identify_grid(sheet: Sheet) -> str:
    is_rpath = sheet.has_heading("stgroupnum") or rpath.describe_rpath_companion(sheet)
    return "" if is_rpath else grids.identify_grid(sheet)
