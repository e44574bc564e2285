"""Load a model: recognise the format of a file, and call the reader for that format."""

from pathlib import Path

from ecobox.io import ewe, folders, grids, rpath, toml
from ecobox.io.data_references import DataFiles
from ecobox.io.files import PathLike, as_path, file_error, name_file_in_errors
from ecobox.io.tables import Account, is_workbook, keep_account, read_sheets, read_text
from ecobox.model import Model, Origin, describe_negative_diets, set_origin


def load(path: PathLike) -> Model:
    """Read a model from a file or a folder.

    Parameters
    ----------
    path : str or path-like
        One of the following. The content of a file decides its format.

        - An ecobox model file (.toml).
        - An EwE database (.ewemdb, .eweaccdb or .ewesqlite), an EwE export (.eiixml), or
          EcoBase XML.
        - A workbook (.xlsx, .xlsm, .xls or .ods) with a sheet for each EwE grid, such as Basic
          input and Diet composition.
        - Any one CSV file of an Rpath model or of a set of EwE grids. The other files are
          found in the same folder, and paired by their names if it holds several models.
        - A data file of R (.RData, .rda or .rds) with an Rpath parameter object. If it holds
          several, add the name of one, as in ``"models.RData#north"``.
        - A folder that holds one model in any of these formats.

    Returns
    -------
    Model
        The inputs as the file gives them. Unknown values stay unknown until `balance` solves them.

    Raises
    ------
    EcoboxError
        If the file is missing, damaged or not a model, if an input is invalid, or if a folder
        or a data file of R holds several models. The error lists every problem that was found.

    Warns
    -----
    InputWarning
        If a part of the file was not read, or if something had to be guessed, such as the
        text encoding.

    See Also
    --------
    save : Write a model to a file.
    load_scenario : Read a scenario file, or an Ecosim scenario from an EwE file.

    Notes
    -----
    No database driver or other program is needed. Ecospace, Ecotracer, Ecosampler and taxonomy
    tables are not read. An Rpath model is converted so that it balances to Rpath's results.
    The limits are 200 MB for a file, also when unpacked, and 2,000 groups for a model.

    Examples
    --------
    >>> model = ecobox.load(ecobox.example_path("bay"))
    >>> model.groups["Sardine"].pb
    1.8
    """
    path = as_path(path)
    with keep_account(path) as account:
        try:
            file, name = rpath.split_object_name(path)
            file = folders.find_model_file(file) if file.is_dir() else file
            with name_file_in_errors(file):
                found = _read_binary_file(file, name, account)
                model, files = found or _read_text_file(file, account)
                text = read_text(file, []) if file.suffix.lower() == ".toml" else ""
        except OSError as error:
            text = f"the file or folder cannot be read ({error.strerror})."
            raise file_error(path, text) from None
        account.notes += map(str, describe_negative_diets(model))
        account.path = files[0] if name is None else path
        inputs = tuple(file.absolute() for file in files)
        set_origin(model, Origin(str(account.path), inputs, tuple(account.list_notes()), text))
    return model


def _read_binary_file(
    path: Path, name: str | None, account: Account
) -> tuple[Model, list[Path]] | None:
    """Read a database, a workbook, or R's object `name`. Return None for any other file."""
    if name is not None or rpath.is_r_file(path):
        return rpath.read_parameter_object(path, name, account), [path]
    if ewe.is_database(path):
        tables = ewe.read_database(path, ewe.ECOPATH_TABLES)
        return ewe.read_ecopath_model(tables, account.notes), [path]
    if is_workbook(path):
        sheets = folders.find_workbook_grids(path, account)
        return grids.read_grids(sheets, path.stem, account), [path]
    return None


def _read_text_file(path: Path, account: Account) -> tuple[Model, list[Path]]:
    """Return the model and all the files that it was read from."""
    start = read_text(path, [], max_bytes=4096).lstrip()
    if not start:
        raise file_error(path, "the file is empty.")
    if start.startswith("<"):
        return ewe.read_xml_model(read_text(path, account.notes), account.notes), [path]
    if toml.is_model(path):
        return _read_model_file(path, account)
    if toml.is_study(path):
        text = "this is a yield study and not a food-web model. Run it with `ecobox run`."
        raise file_error(path, text)
    if toml.is_scenario(path):
        fix = "Open the model that it names, or run it with `ecobox simulate` or load_scenario()."
        raise file_error(path, f"this is a scenario and not a model. {fix}")
    is_table = path.suffix.lower() in folders.TABLE_SUFFIXES
    if is_table and "[groups" not in read_text(path, []):
        return _read_file_set(path, account)
    if rpath.identify_rpath_file(folders.preview_sheet(path)):
        return _read_file_set(path, account)
    return _read_model_file(path, account)


def _read_file_set(path: Path, account: Account) -> tuple[Model, list[Path]]:
    is_rpath, files = folders.find_file_set(path, account)
    if is_rpath:
        return rpath.read_rpath(files, account), list(files.values())
    sheets = {role: read_sheets(file, account.notes)[0] for role, file in files.items()}
    model = grids.read_grids(sheets, grids.name_grid_set(sheets["basic"]), account)
    return model, list(files.values())


def _read_model_file(path: Path, account: Account) -> tuple[Model, list[Path]]:
    account.use_file(path, "model file")
    data_files = DataFiles(path.parent, account)
    return toml.read_toml(read_text(path, account.notes), data_files), [path, *data_files.paths]
