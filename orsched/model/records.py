"""Dataclasses to and from JSON values, with errors that name the place."""

import dataclasses
import difflib
from collections.abc import Mapping
from typing import Any, TypeVar

from orsched.model.errors import InputError, shown

Record = TypeVar("Record")
NEWEST_FORMAT = 3


def stored(*, default: Any = dataclasses.MISSING, since: int = 1, key: str | None = None) -> Any:
    """A field that files have had only `since` a later format, or that has another `key` in them."""
    return dataclasses.field(default=default, metadata={"since": since, "key": key})


def as_mapping(data: object, place: str) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{place} must be an object with named fields, not {shown(data)}.")
    return dict(data)


def as_list(data: object, place: str) -> list[Any]:
    if not isinstance(data, list | tuple):
        raise InputError(f"{place} must be a list, not {shown(data)}.")
    return list(data)


def require_format(data: object, place: str, newest: int = NEWEST_FORMAT) -> int | None:
    """The format that the data states, if it states one."""
    if "format" not in (given := as_mapping(data, place)):
        return None
    version = given["format"]
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f"{place} has no valid format number: {shown(version)}.")
    if version > newest:
        raise InputError(f"{place} is in format {version}, from a newer orsched. This one reads up to format {newest}.")
    return version


def format_of(value: object) -> int:
    """The oldest format that holds all of a record, or of a tuple of them."""
    if isinstance(value, tuple):
        return max(map(format_of, value), default=1)
    if not dataclasses.is_dataclass(value):
        return 1
    used = (field for field in _fields(type(value)).values() if not _is_default(value, field))
    return max((max(_since(field), format_of(getattr(value, field.name))) for field in used), default=1)


def split(kind: type, data: object, place: str, version: int | None = None) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values of `kind`'s fields, and the rest. A null is an absent value; a misspelt field is an error.

    Fields that came after the stated `version` belong to the rest. With no version stated all fields are read, but a
    name that only resembles a later one stays as harmless as it was in format 1.
    """
    given = {key: value for key, value in as_mapping(data, place).items() if value is not None}
    fields = {key: field for key, field in _fields(kind).items() if _since(field) <= (version or NEWEST_FORMAT)}
    others = {key: value for key, value in given.items() if key not in fields}
    absent = [key for key, field in fields.items() if key not in given and _since(field) <= (version or 1)]
    for key in others:
        # Ignoring "surgon" would drop a rule without a word.
        for meant in difflib.get_close_matches(str(key).lower(), absent, n=1, cutoff=0.9):
            raise InputError(f"{place} has an unknown field '{key}'. Did you mean '{meant}'?")
    for key in absent:
        if fields[key].default is fields[key].default_factory is dataclasses.MISSING:
            raise InputError(f"{place} has no '{key}'.")
    return {fields[key].name: value for key, value in given.items() if key in fields}, others


def load(kind: type[Record], data: object, place: str, strict: bool = False, version: int | None = None) -> Record:
    values, others = split(kind, data, place, version)
    if strict and others:
        raise InputError(f"{place} has an unknown field '{next(iter(others))}'.")
    return kind(**values)


def load_all(kind: type[Record], data: object, noun: str, version: int | None = None) -> tuple[Record, ...]:
    items = as_list(data, f"The {noun.lower()}s")
    return tuple(load(kind, item, f"{noun} number {at}", version=version) for at, item in enumerate(items, 1))


def dump(item: Any, always: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields that differ from their defaults, and those named in `always`."""
    return {
        key: _plain(getattr(item, field.name))
        for key, field in _fields(type(item)).items()
        if field.name in always or not _is_default(item, field)
    }


def narrowed(item: Any, kind: type[Record], **changes: object) -> Record:
    """`item` as an instance of `kind`, which is a base class of its own."""
    return kind(**{field.name: getattr(item, field.name) for field in _fields(kind).values()} | changes)


def _fields(kind: type) -> dict[str, dataclasses.Field]:
    """By their keys in JSON."""
    return {field.metadata.get("key") or field.name: field for field in dataclasses.fields(kind) if field.init}


def _is_default(item: object, field: dataclasses.Field) -> bool:
    """An empty mapping of the first format is written all the same, as it always was."""
    value = getattr(item, field.name)
    return value == field.default or (value == {} and _since(field) > 1)


def _since(field: dataclasses.Field) -> int:
    return field.metadata.get("since", 1)


def _plain(value: object) -> object:
    if dataclasses.is_dataclass(value):
        return dump(value)
    return [_plain(part) for part in value] if isinstance(value, tuple) else value
