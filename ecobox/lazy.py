"""Public names that are imported when first used, so that a command pays only for what it needs."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazily(
    package: dict[str, Any], names_by_module: Mapping[str, tuple[str, ...]]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. A module that lists no names is public itself."""

    def attribute(name: str) -> Any:
        for module, names in names_by_module.items():
            if name in (names or (module,)):
                imported = import_module(f"{package['__name__']}.{module}")
                package[name] = getattr(imported, name) if names else imported
                return package[name]
        raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")

    return attribute, lambda: list(package["__all__"])
