"""The commands, with their arguments, flags, defaults and choices."""

import typer

from ecobox.cli.main import app
from tests.released.surface.signatures import format_default


def find_commands(command=None, name="ecobox"):
    """Return each command and sub-command by the words that call it."""
    command = command or typer.main.get_command(app)
    found = {name: command}
    for word, inner in getattr(command, "commands", {}).items():
        found |= find_commands(inner, f"{name} {word}")
    return found


def describe_commands(command=None):
    for subject, one in find_commands(command).items():
        yield f"{subject}: is a command"
        for flag in one.context_settings.get("help_option_names", ()):
            yield f"{subject}: takes {flag}"
        # An argument is known by its position, since nobody types its name.
        arguments = [item for item in one.params if item.param_type_name == "argument"]
        for position, argument in enumerate(arguments):
            yield from describe_parameter(subject, f"argument {position}", argument)
        for option in (item for item in one.params if item.param_type_name == "option"):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{subject}: {flag} {'is a switch' if option.is_flag else 'needs a value'}"
                yield from describe_parameter(subject, flag, option)


def describe_parameter(subject, name, parameter):
    yield f"{subject}: takes {name}"
    if parameter.required:
        yield f"{subject}: requires {name}"
    else:
        yield f"{subject}: {name} defaults to {format_default(parameter.default)}"
    if parameter.multiple or parameter.nargs == -1:
        yield f"{subject}: {name} can be repeated"
    for choice in list_choices(parameter):
        yield f"{subject}: {name} can be {choice}"


def list_choices(parameter):
    # Newer versions of typer keep them in another place.
    kind = getattr(parameter, "type_descriptor", None) or parameter.type
    return [getattr(choice, "value", choice) for choice in getattr(kind, "choices", None) or ()]


def list_tables(command):
    options = (item for item in command.params if "--table" in item.opts)
    return [choice for option in options for choice in list_choices(option)]
