"""What a function, a record or a class accepts."""

import inspect
import json
from typing import Literal, get_args, get_origin

from pydantic import BaseModel


def describe_parameters(subject, function, skip_self=False):
    yield f"{subject}: can be called"
    parameters = list(inspect.signature(function).parameters.values())[skip_self:]
    for position, parameter in enumerate(parameters):
        name, kind = parameter.name, parameter.kind
        if kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            rest = f"*args from position {position}"
            yield f"{subject}: takes {rest if kind is parameter.VAR_POSITIONAL else '**kwargs'}"
            continue
        # Position and keyword are separate facts, so that a parameter may gain either.
        if kind is parameter.POSITIONAL_ONLY:
            name = f"argument {position}"  # no caller can use its name
        else:
            yield f"{subject}: takes the keyword {name}"
        if kind is not parameter.KEYWORD_ONLY:
            yield f"{subject}: takes {name} at position {position}"
        if parameter.default is parameter.empty:
            yield f"{subject}: requires {name}"
        else:
            yield f"{subject}: {name} defaults to {format_default(parameter.default)}"
        yield from describe_choices(subject, name, parameter.annotation)


def describe_fields(subject, record_class):
    for name, field in record_class.model_fields.items():
        yield f"{subject}: has the key {name}"
        if field.is_required():
            yield f"{subject}: requires {name}"
        else:
            default = field.get_default(call_default_factory=True)
            yield f"{subject}: {name} defaults to {format_default(default)}"
        yield from describe_choices(subject, name, field.annotation)


def describe_choices(subject, name, annotation):
    for inner in get_args(annotation):
        if get_origin(annotation) is Literal:
            yield f"{subject}: {name} can be {format_default(inner)}"
        else:
            yield from describe_choices(subject, name, inner)


def format_default(value):
    """Write it so that 1 and 1.0, or a tuple and a list, read the same, and no class is named."""
    if inspect.isroutine(value):
        return value.__name__
    if isinstance(value, BaseModel):
        value = value.to_dict()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(dict(value) if hasattr(value, "keys") else value, default=str)


def list_own_members(item):
    """List the public attributes of a class or an object, but not those from other libraries."""
    classes = (item if inspect.isclass(item) else type(item)).__mro__
    own = {name for base in classes if is_from_ecobox(base) for name in vars(base)}
    own |= set(getattr(item, "__dict__", ()))
    if BaseModel in classes:
        own -= set(dir(BaseModel))  # pydantic copies some of its names into each subclass
    return sorted(name for name in own if not name.startswith("_"))


def is_from_ecobox(cls):
    return cls.__module__.partition(".")[0] == "ecobox"
