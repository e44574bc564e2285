"""The base of everything that a user states: immutable, and validated in the user's own words."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from ecobox.errors import EcoboxError, Problem
from ecobox.model.fields import ImmutableError
from ecobox.model.value import Value
from ecobox.text import did_you_mean, join_words, nearest_name, quote

_EXPECTED = {
    "dict_type": 'a table of names and numbers, such as { Sardine = 0.7, "Small shrimp" = 0.3 }',
    "string_type": "text in quotes",
    "bool_type": "true or false, without quotes",
    "int_type": "a whole number",
}


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    # Keys that people try and that look nothing like the right one.
    _known_as: ClassVar[Mapping[str, str]] = {}

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise EcoboxError(*map(self._explain, error.errors())) from None

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise ImmutableError
        super().__setattr__(name, value)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with these fields changed. `None` makes a value unknown."""
        return type(self)(**{**stated_fields(self), **changes})

    def to_dict(self) -> dict[str, Any]:
        """As it is written in a file: plain tables and numbers, without the defaults."""
        return {key: _plain(entry) for key, entry in stated_fields(self).items()}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_dict() == other.to_dict()

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(stated_fields(self).items())

    @classmethod
    def _salvage(cls, fields: Mapping[str, Any]) -> tuple[Self | None, list[Problem]]:
        """The record without its faulty entries, so that the rest of it can still be checked."""
        kept = {str(key): entry for key, entry in fields.items()}
        try:
            return cls(**kept), []
        except EcoboxError as error:
            problems = list(error.problems)
        for problem in problems:
            key, *inner = problem.keys
            if inner and isinstance(kept.get(key), Mapping):
                kept[key] = {name: entry for name, entry in kept[key].items() if name != inner[0]}
            else:
                kept.pop(key, None)
        try:
            return cls(**kept), problems
        except EcoboxError:
            return None, problems

    @classmethod
    def _explain(cls, error: ErrorDetails) -> Problem:
        keys = tuple(map(str, error["loc"]))
        subject = f"{keys[0]} of {quote(keys[1])}" if len(keys) > 1 else keys[0]
        given = quote(error["input"]) if isinstance(error["input"], str) else repr(error["input"])
        match error["type"]:
            case "extra_forbidden":
                text = f"{quote(keys[0])} is not a key. {cls._suggest_key(keys[0], error['input'])}"
            case "missing":
                text = f"{subject} is missing; add it."
            case "value_error":
                text = f"{subject} {error['ctx']['error']}"
            case "literal_error":
                choices = error["ctx"]["expected"].replace("'", '"')
                hint = did_you_mean(str(error["input"]), choices.split('"')[1::2], "")
                text = f"{subject} is {given}; it can be {choices}. {hint}".strip()
            case kind:
                expected = _EXPECTED.get("dict_type" if kind == "is_instance_of" else kind)
                text = f"{subject} is {given[:80]}; " + (
                    f"write it as {expected}." if expected else f"{error['msg'].lower()}."
                )
        return Problem(text, keys=keys)

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        if isinstance(entry, Mapping) and entry.keys() & cls.model_fields.keys():
            return 'Put a name with a dot in quotes, as in [groups."E.coioides"].'
        meant = cls._known_as.get(key.casefold()) or nearest_name(key, cls.model_fields)
        if meant:
            return f"Did you mean {quote(meant)}?"
        return f"The keys are {join_words(cls.model_fields)}."


def stated_fields(record: Record) -> dict[str, Any]:
    """The fields that are not at their defaults."""
    defaults = _defaults(type(record))
    return {
        key: entry
        for key, entry in record.__dict__.items()
        if isinstance(entry, Value) or entry != defaults[key]
    }


@cache
def _defaults(kind: type[Record]) -> dict[str, Any]:
    return {k: f.get_default(call_default_factory=True) for k, f in kind.model_fields.items()}


def _plain(entry: object) -> Any:
    if isinstance(entry, Value | Record):
        return entry.to_dict()
    if isinstance(entry, Mapping):
        return {key: _plain(inner) for key, inner in entry.items()}
    return list(map(_plain, entry)) if isinstance(entry, tuple) else entry
