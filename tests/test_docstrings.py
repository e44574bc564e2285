"""Everything public has a full numpydoc docstring, and its examples give what they show."""

import doctest
import inspect
import pkgutil
import pydoc
import re
from functools import cached_property
from importlib import import_module

import pytest
from numpydoc.docscrape import NumpyDocString

import ecobox
from ecobox.estimators.registry import METHODS

PACKAGES = (ecobox, ecobox.estimators, ecobox.yields)
PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in PACKAGES
    for name in package.__all__
    if not inspect.ismodule(getattr(package, name))
}
CLASSES = {
    name: item
    for found in pkgutil.walk_packages(ecobox.__path__, "ecobox.")
    if not found.name.startswith(("ecobox.__main__", "ecobox.cli", "ecobox.explorer"))
    for name, item in vars(import_module(found.name)).items()
    if inspect.isclass(item) and item.__module__ == found.name
}


def own_members(cls):
    """The public methods and properties that ecobox defines, each as its function."""
    members = {}
    for base in reversed([base for base in cls.__mro__ if base.__module__.startswith("ecobox")]):
        members |= vars(base)
    return {
        name: member
        for name, member in members.items()
        if not name.startswith(("_", "model_"))
        and (inspect.isfunction(member) or isinstance(member, property | cached_property))
    }


def function_of(member):
    return getattr(member, "fget", None) or getattr(member, "func", member)


def with_results(items):
    """Add the methods of each class, and the classes that functions and methods return."""
    found, waiting = {}, list(items.items())
    while waiting:
        name, item = waiting.pop(0)
        if any(item is known for known in found.values()):
            continue
        found[name] = item
        if inspect.isclass(item):
            waiting += [(f"{name}.{key}", member) for key, member in own_members(item).items()]
        else:
            returned = str(inspect.signature(function_of(item)).return_annotation)
            waiting += [(w, CLASSES[w]) for w in re.findall(r"\w+", returned) if w in CLASSES]
    return found


DOCUMENTED = with_results(PUBLIC)


def described(doc, *sections):
    return {
        name.strip(" *\\"): entry
        for section in sections
        for entry in doc[section]
        for name in entry.name.split(",")
    }


def parameters_of(item):
    """Whether each parameter has a default. Users make records, but never results."""
    if hasattr(item, "model_fields"):
        return {name: not field.is_required() for name, field in item.model_fields.items()}
    if not inspect.isfunction(item):
        return {}
    parameters = inspect.signature(item).parameters.values()
    return {p.name: p.default is not p.empty for p in parameters if p.name != "self"}


def find_gaps(name, item):
    doc = NumpyDocString(inspect.getdoc(item) or "")
    if not " ".join(doc["Summary"]).endswith("."):
        yield "It has no summary sentence."
    entries, parameters = described(doc, "Parameters", "Other Parameters"), parameters_of(item)
    for key, has_default in parameters.items():
        if not (key in entries and entries[key].type and entries[key].desc):
            yield f"The parameter {key} lacks a type or a description."
        elif has_default and not re.search("default|optional", entries[key].type):
            yield f"The parameter {key} does not give its default."
    if inspect.isfunction(item):
        yield from (f"{key} is not a parameter." for key in entries if key not in parameters)
        if inspect.signature(item).return_annotation is not None and not doc["Returns"]:
            yield "It does not say what it returns."
    is_record = inspect.isclass(item) and not issubclass(item, Exception)
    if is_record and not (entries or doc["Attributes"]):
        yield "It lists neither its parameters nor its attributes."
    if name in PUBLIC and not doc["Examples"]:
        yield "It has no example."


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_docstring_is_complete(name):
    assert list(find_gaps(name, DOCUMENTED[name])) == []


def test_each_gap_in_a_docstring_is_found():
    def catch(effort, q=1.0) -> float:
        """The catch

        Parameters
        ----------
        q : float
            Catchability.
        biomass : float
            No longer a parameter.
        """

    assert len(list(find_gaps("ecobox.load", catch))) == 6


@pytest.mark.parametrize("name", METHODS)
def test_an_estimator_cites_its_source(name):
    assert NumpyDocString(inspect.getdoc(METHODS[name].function))["References"]


WITH_EXAMPLES = {
    name: item
    for name, item in (DOCUMENTED | {package.__name__: package for package in PACKAGES}).items()
    if ">>>" in (item.__doc__ or "")
}


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(WITH_EXAMPLES[name])
    example = doctest.DocTestParser().get_doctest(text, {"ecobox": ecobox}, name, None, None)
    runner, failures = doctest.DocTestRunner(False, optionflags=doctest.NORMALIZE_WHITESPACE), []
    runner.run(example, out=failures.append)
    assert not failures, "".join(failures)


@pytest.mark.parametrize("name", ["Model", "Group", "Fleet", "Stanzas", "Scenario"])
def test_help_on_a_record_leaves_out_the_validation_library(name):
    text = pydoc.render_doc(getattr(ecobox, name), renderer=pydoc.plaintext)
    assert re.findall(r"__pydantic\w*|model_(?:dump|validate|config)|Annotated\[", text) == []
