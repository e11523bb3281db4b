"""Dataclasses to and from JSON values, with errors that name the place."""

import dataclasses
import difflib
from collections.abc import Mapping
from typing import Any, TypeVar

from orsched.model.errors import InputError

Record = TypeVar("Record")


def as_mapping(data: object, place: str) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{place} must be an object with named fields, not {repr(data)[:40]}.")
    return dict(data)


def as_list(data: object, place: str) -> list[Any]:
    if not isinstance(data, list | tuple):
        raise InputError(f"{place} must be a list, not {repr(data)[:40]}.")
    return list(data)


def require_format(data: object, newest: int, place: str) -> None:
    version = as_mapping(data, place).get("format", 1)
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f"{place} has no valid format number: {version!r}.")
    if version > newest:
        raise InputError(f"{place} is in format {version}, from a newer orsched. This one reads up to format {newest}.")


def split(kind: type, data: object, place: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values of `kind`'s fields, and the rest. A null is an absent value; a misspelt field is an error."""
    given = {key: value for key, value in as_mapping(data, place).items() if value is not None}
    fields = {field.name: field for field in dataclasses.fields(kind)}
    others = {key: value for key, value in given.items() if key not in fields}
    absent = [name for name in fields if name not in given]
    for key in others:
        # Ignoring "surgon" would drop a rule without a word.
        for meant in difflib.get_close_matches(str(key).lower(), absent, n=1, cutoff=0.9):
            raise InputError(f"{place} has an unknown field '{key}'. Did you mean '{meant}'?")
    for name in absent:
        if fields[name].default is fields[name].default_factory is dataclasses.MISSING:
            raise InputError(f"{place} has no '{name}'.")
    return {key: value for key, value in given.items() if key in fields}, others


def load(kind: type[Record], data: object, place: str, strict: bool = False) -> Record:
    values, others = split(kind, data, place)
    if strict and others:
        raise InputError(f"{place} has an unknown field '{next(iter(others))}'.")
    return kind(**values)


def load_all(kind: type[Record], data: object, noun: str) -> tuple[Record, ...]:
    items = as_list(data, f"The {noun.lower()}s")
    return tuple(load(kind, item, f"{noun} number {at}") for at, item in enumerate(items, 1))


def dump(item: Any, always: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields that differ from their defaults, and those named in `always`."""
    return {
        field.name: _plain(getattr(item, field.name))
        for field in dataclasses.fields(item)
        if field.name in always or getattr(item, field.name) != field.default
    }


def _plain(value: object) -> object:
    if dataclasses.is_dataclass(value):
        return dump(value)
    return [_plain(part) for part in value] if isinstance(value, tuple) else value
