"""The base class of everything that a user states: immutable, and validated with plain messages."""

from collections.abc import Iterator, Mapping
from functools import cache
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from ecobox.errors import EcoboxError, Problem
from ecobox.model.fields import ImmutableError
from ecobox.model.value import Value
from ecobox.text import did_you_mean, join_words, quote

# pydantic's metaclass has no public name, and only a type checker needs the private one.
if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

_EXPECTED = {
    "dict_type": 'a table of names and numbers, such as { Sardine = 0.7, "Small shrimp" = 0.3 }',
    "string_type": "text in quotes",
    "bool_type": "true or false, without quotes",
    "int_type": "a whole number",
}


class _RecordType(ModelMetaclass):
    """Makes `help()` and `dir()` on a record class show only what ecobox defines."""

    def __dir__(self) -> list[str]:
        return [n for n in super().__dir__() if not (n.startswith("_") or hasattr(BaseModel, n))]


class Record(BaseModel, metaclass=_RecordType):
    """A table of keys, as in a model or scenario file. Its fields are the keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    # For a key, the words that people try in its place and that a spelling check would not find.
    _synonyms: ClassVar[Mapping[str, list[str]]] = {}

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """Give the class a signature of keys and defaults. pydantic's would list the validators."""
        cls.__signature__ = Signature(
            [Parameter(k, Parameter.KEYWORD_ONLY, default=v) for k, v in _get_defaults(cls).items()]
        )

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise EcoboxError(*map(self._explain_error, error.errors())) from None

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise ImmutableError
        super().__setattr__(name, value)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some keys changed.

        Parameters
        ----------
        **changes : any
            The new value of each key. None makes a number unknown. A table, such as a diet, is
            replaced as a whole.

        Returns
        -------
        same type as the original
            The validated copy. The original does not change.

        Raises
        ------
        EcoboxError
            If the copy is not valid.
        """
        return type(self)(**{**stated_fields(self), **changes})

    def to_dict(self) -> dict[str, Any]:
        """Return the keys and values as plain data, as they are written in a file.

        Returns
        -------
        dict
            Nested dicts, lists, numbers and text. A key that has its default value is left out.
        """
        return {key: _to_plain_data(entry) for key, entry in stated_fields(self).items()}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_dict() == other.to_dict()

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(stated_fields(self).items())

    @classmethod
    def _build_from_valid_entries(
        cls, fields: Mapping[str, Any]
    ) -> tuple[Self | None, list[Problem]]:
        """Build the record without its faulty entries, so that the rest can still be checked."""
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
    def _explain_error(cls, error: ErrorDetails) -> Problem:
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
                advice = f"write it as {expected}" if expected else error["msg"].lower()
                text = f"{subject} is {given[:80]}; {advice}."
        return Problem(text, keys=keys)

    @classmethod
    def _suggest_key(cls, key: str, entry: object) -> str:
        """Say what the user probably meant by an unknown key, whose value is `entry`."""
        if isinstance(entry, Mapping) and entry.keys() & cls.model_fields.keys():
            return 'Put a name with a dot in quotes, as in [groups."E.coioides"].'
        for meant, synonyms in cls._synonyms.items():
            if key.casefold() in synonyms:
                return f"Did you mean {quote(meant)}?"
        return did_you_mean(key, cls.model_fields, f"The keys are {join_words(cls.model_fields)}.")


def stated_fields(record: Record) -> dict[str, Any]:
    """Return the fields that differ from their defaults or carry a CV or a source."""
    defaults = _get_defaults(type(record))
    return {
        key: entry
        for key, entry in record.__dict__.items()
        if isinstance(entry, Value) or entry != defaults[key]
    }


@cache
def _get_defaults(record_class: type[Record]) -> dict[str, Any]:
    return {
        key: Parameter.empty if info.is_required() else info.get_default(call_default_factory=True)
        for key, info in record_class.model_fields.items()
    }


def _to_plain_data(entry: object) -> Any:
    if isinstance(entry, Value | Record):
        return entry.to_dict()
    if isinstance(entry, Mapping):
        return {key: _to_plain_data(inner) for key, inner in entry.items()}
    return list(map(_to_plain_data, entry)) if isinstance(entry, tuple) else entry
