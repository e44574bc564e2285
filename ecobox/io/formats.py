"""Open a model from whatever kind of file holds it, and save one."""

from pathlib import Path

from ecobox.errors import EcoboxError, warn
from ecobox.io import rpath_files
from ecobox.io.data_files import DataFiles
from ecobox.io.files import PathLike, as_path, fault, write_whole
from ecobox.io.rpath import read_rpath
from ecobox.io.studies import is_study
from ecobox.io.tables import read_text
from ecobox.io.toml import read_toml, write_toml
from ecobox.model.model import Model, Origin, set_origin
from ecobox.text import listed

_SINGLE_FILE_SUFFIXES = (".toml", ".eiixml")


def load(path: PathLike) -> Model:
    """Read a model: a TOML or .eiixml file, or an Rpath set by its folder or any of its files.

    The content decides the format. Raises `EcoboxError` with every problem that was found.
    """
    path = as_path(path)
    notes: list[str] = []
    try:
        file = file_at(path)
        try:
            model, files = _read(file, notes)
        except EcoboxError as error:
            raise error.in_file(file) from None
    except OSError as error:
        raise fault(path, f"it cannot be read ({error.strerror}).") from None
    notes = list(dict.fromkeys(notes))
    set_origin(model, Origin(str(files[0]), tuple(f.absolute() for f in files), tuple(notes)))
    for note in notes:
        warn(f"{files[0]}: {note}")
    return model


def save(model: Model, path: PathLike) -> None:
    """Write a model as TOML. The file is replaced whole, or not at all."""
    path = as_path(path)
    if not isinstance(model, Model):
        raise EcoboxError("save() takes a Model; a FoodWeb keeps its own as web.model.")
    if path.suffix.lower() != ".toml":
        raise fault(path, "ecobox saves models as TOML; end the name with .toml.")
    write_whole(path, write_toml(model))


def _read(path: Path, notes: list[str]) -> tuple[Model, list[Path]]:
    start = read_text(path, [], most=4096).lstrip()
    if not start:
        raise fault(path, "it is empty.")
    if start.startswith("<"):
        from ecobox.io.eiixml import read_eiixml

        return read_eiixml(read_text(path, notes), notes), [path]
    if role := rpath_files.role_of(path):
        files = rpath_files.set_of(path, role, notes)
        return read_rpath(files, notes), list(dict.fromkeys([*files.values(), path]))
    if path.suffix.lower() in (".csv", ".tsv") and "[groups" not in read_text(path, []):
        raise fault(
            path,
            "it is not one of the files of an Rpath set. The set's model file has the columns "
            "Group, Type, Biomass, PB, QB, EE, ProdCons, BioAcc, Unassim and DetInput.",
        )
    if is_study(path):
        raise fault(path, "it is a yield study and not a food-web model; `ecobox run` takes it.")
    data_files = DataFiles(path.parent, notes)
    return read_toml(read_text(path, notes), data_files), [path, *data_files.paths]


def file_at(path: Path) -> Path:
    """The file that a path stands for: itself, or the one model in a folder."""
    return _model_file_in(path) if path.is_dir() else path


def _model_file_in(folder: Path) -> Path:
    def models_in(place: Path) -> list[Path]:
        single = [
            file
            for file in sorted(place.glob("[!.]*"))
            if file.suffix.lower() in _SINGLE_FILE_SUFFIXES and file.name != "pyproject.toml"
        ]
        return rpath_files.tables_in(place)["model"] + single

    found = models_in(folder) or models_in(folder / "model")
    if not found:
        raise fault(folder, "this folder has no .toml or .eiixml file, and no Rpath model file.")
    if len(found) > 1:
        names = listed(file.name for file in found)
        raise fault(folder, f"this folder holds several models: {names}. Open the one you mean.")
    return found[0]
