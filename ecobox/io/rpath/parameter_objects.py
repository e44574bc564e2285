"""Read a model from one of Rpath's parameter objects in a data file of R."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ecobox.errors import EcoboxError
from ecobox.io.files import file_error
from ecobox.io.rpath.layout import TITLES
from ecobox.io.rpath.r_files import SEVERAL_MODELS
from ecobox.io.rpath.r_objects import RFile, read_r_file
from ecobox.io.rpath.reader import read_rpath_tables
from ecobox.io.tables import Account, Table
from ecobox.model import Model
from ecobox.text import did_you_mean, list_names, quote

_ROLES = {
    "model": "model",
    "diet": "diet",
    "stanzas$stgroups": "stanza_groups",
    "stanzas$stindiv": "stanzas",
    "pedigree": "pedigree",
}
_COMPUTED = ("stanzas$NStanzaGroups", "stanzas$StGroup")
# Rpath's other objects, by the items that mark them.
_OTHER_OBJECTS = {
    "a balanced model from rpath()": {"NUM_GROUPS", "DC", "TL"},
    "an Rsim scenario": {"params", "start_state", "forcing"},
    "the results of an Rsim run": {"out_Biomass", "end_state"},
}
_MAX_DEPTH = 3


def read_parameter_object(path: Path, name: str | None, account: Account) -> Model:
    """Build a model from the parameter object `name`, or else from the only one in the file."""
    file = read_r_file(path, account.notes)
    lists = dict(_find_lists(file, file.objects))
    name = _choose_object(path, lists, name)
    items = dict(lists[name])
    if "stanzas" in items:
        stanzas = file.list_items(items.pop("stanzas"))
        items |= {f"stanzas${key}": item for key, item in stanzas.items()}
    tables: dict[str, Table] = {}
    for key, item in items.items():
        label, role = f"{name}${key}".removeprefix("$"), _ROLES.get(key)
        if role and (role in ("model", "diet") or file.list_items(item)):
            tables[role] = account.use_table(file.build_table(item, label), TITLES[role])
        elif role or key in _COMPUTED:
            account.omit_files([file.name_object(label)], "it holds no inputs", is_expected=True)
        else:
            account.notes.append(f"{quote(label)} was not read, because Rpath has no such input.")
    others = [other for other in file.objects if other and not f"{name}.".startswith(f"{other}.")]
    account.omit_files(map(file.name_object, others), "it is another object", is_expected=True)
    has_several = sum(map(_is_parameter_object, lists.values())) > 1
    return read_rpath_tables(tables, name if has_several else path.stem, account)


def _find_lists(
    file: RFile, objects: dict[str, Any], prefix: str = "", depth: int = 1
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each list with its items. A list inside another is named as in "models.north"."""
    for key, node in objects.items():
        name = f"{prefix}.{key}" if prefix else key
        if "data.frame" not in file.read_attribute(node, "class"):
            yield name, (items := file.list_items(node))
            if depth < _MAX_DEPTH and not _is_parameter_object(items):
                yield from _find_lists(file, items, name, depth + 1)


def _is_parameter_object(items: dict[str, Any]) -> bool:
    """Judge by the items, since an object that was put together by hand has no class."""
    return items.keys() >= {"model", "diet"}


def _choose_object(path: Path, lists: dict[str, dict[str, Any]], name: str | None) -> str:
    names = [key for key, items in lists.items() if _is_parameter_object(items)]
    if name in names or (name is None and len(names) == 1):
        return name or names[0]
    if not names or (name in lists and _describe_other(lists[name])):
        raise _explain_other_objects(path, lists if name not in lists else {name: lists[name]})
    if names == [""]:
        raise file_error(path, "the file holds one object, which has no name. Leave out the #.")
    example = (
        f"Choose one by adding its name to the path, as in {shlex.quote(f'{path}#{names[0]}')}"
    )
    listed = list_names(names, most=50)
    if name is None:
        raise file_error(path, f"{SEVERAL_MODELS}: {listed}. {example}")
    hint = did_you_mean(name, names, f"It holds {listed}. {example}")
    raise file_error(path, f"the file holds no Rpath model named {quote(name)}. {hint}")


def _describe_other(items: dict[str, Any]) -> str:
    return next((text for text, marks in _OTHER_OBJECTS.items() if marks <= items.keys()), "")


def _explain_other_objects(path: Path, lists: dict[str, dict[str, Any]]) -> EcoboxError:
    text = "the file holds no Rpath parameter object."
    if found := [(name, kind) for name, items in lists.items() if (kind := _describe_other(items))]:
        name, kind = found[0]
        text = f"{quote(name) if name else 'the object in the file'} is {kind}, and not its inputs."
    fix = "In R, save the parameter object that you pass to rpath(), with save() or saveRDS()."
    return file_error(path, f"{text} {fix}")
