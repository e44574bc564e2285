"""The public names, their parameters, and the keys of the records."""

import inspect
from importlib import import_module

from pydantic import BaseModel

import ecobox
from tests.released.surface.signatures import describe_fields, describe_parameters, list_own_members

# Users receive these and never build them, so their constructors are free to change.
RESULT_CLASSES = {
    "ecobox.Comparison",
    "ecobox.Diagram",
    "ecobox.Ensemble",
    "ecobox.Fit",
    "ecobox.FoodWeb",
    "ecobox.Network",
    "ecobox.Plot",
    "ecobox.ReferencePoints",
    "ecobox.Repair",
    "ecobox.Run",
    "ecobox.estimators.Estimate",
}


def find_public_objects(package="ecobox"):
    """Return each public function and class by its full name, with those of public packages."""
    found, module = {}, import_module(package)
    for name in module.__all__:
        if inspect.ismodule(item := getattr(module, name)):
            found |= find_public_objects(f"{package}.{name}")
        elif callable(item):
            found[f"{package}.{name}"] = item
    return found


def describe_names():
    public = find_public_objects()
    for subject, item in public.items():
        yield f"{subject}: is public"
        if inspect.isclass(item):
            yield from describe_class(subject, item)
            for base in item.__mro__[1:-1]:
                if base.__module__ == "builtins" or base in public.values():
                    yield f"{subject}: is a subclass of {base.__name__}"
        else:
            yield from describe_parameters(subject, item)
    for subject, record in find_scenario_parts().items():
        yield from describe_fields(subject, type(record))


def describe_class(subject, cls):
    if issubclass(cls, BaseModel):
        yield from describe_fields(subject, cls)
    elif subject not in RESULT_CLASSES and not issubclass(cls, Warning):
        yield from describe_parameters(subject, cls)
    for name in list_own_members(cls):
        member = getattr(cls, name)
        if inspect.isfunction(member) or inspect.ismethod(member):
            has_self = inspect.isfunction(inspect.getattr_static(cls, name))
            yield from describe_parameters(f"{subject}.{name}", member, skip_self=has_self)
        elif subject not in RESULT_CLASSES:  # `results` finds theirs, on real objects
            yield f"{subject}: has the attribute {name}"


def find_scenario_parts():
    """Reach the records inside a scenario, whose classes are not public."""
    scenario = ecobox.Scenario(
        dynamics={"groups": {"Cod": {}}},
        changes=[{"effort": [1, 2]}, {"group": "Cod", "harvest_rule": {"f": 1, "trigger": 1}}],
    )
    return {
        "ecobox.Scenario.dynamics": scenario.dynamics,
        "ecobox.Scenario.dynamics.groups[]": scenario.dynamics.groups["Cod"],
        "ecobox.Scenario.changes[]": scenario.changes[0],
        "ecobox.Scenario.changes[].<series>": scenario.changes[0].effort,
        "ecobox.Scenario.changes[].harvest_rule": scenario.changes[1].harvest_rule,
    }
