"""A three-way merge of immutable values. Undo, tables, later exports and changes to the set-up all rest on it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from orsched.model import Actual, InputError, Pin
from orsched.model.durations import Durations

Value = TypeVar("Value")
Path = tuple[Hashable, ...]
# Given where the two sides disagree, and their values there, it returns the one that stands. None is an absent value.
Settle = Callable[[Path, Any, Any], Any]
_WHOLE = (Actual, Pin, Durations)  # whose fields mean nothing apart


def merged(base: Value, ours: Value, theirs: Value, settle: Settle, path: Path = ()) -> Value:
    """`ours`, with whatever `theirs` has changed since `base`.

    Dataclasses are merged by field and mappings by key. The items of a tuple are told apart by their id or name, or
    else by their value.
    """
    if theirs in (base, ours):
        return ours
    if ours == base:
        return theirs
    sides: tuple[Any, ...] = base, ours, theirs
    if all(isinstance(side, Mapping) for side in sides):
        return _by_key(*sides, settle=settle, path=path)  # type: ignore[return-value]
    if all(type(side) in (tuple, frozenset) for side in sides):
        items = _by_key(*({_key(item): item for item in side} for side in sides), settle=settle, path=path)
        return type(sides[1])(items.values())
    if all(is_dataclass(side) and not isinstance(side, _WHOLE) for side in sides):
        names = [one.name for one in fields(sides[1]) if one.init]
        parts = {name: merged(*(getattr(side, name) for side in sides), settle, (*path, name)) for name in names}  # type: ignore[call-arg]
        try:
            return replace(sides[1], **parts)
        except InputError:
            pass  # each side's change is sound, but not both together
    return settle(path, ours, theirs)


def keep_ours(path: Path, ours: Value, theirs: Value) -> Value:
    return ours


_ABSENT = object()


def _by_key(*sides: Mapping[Any, Any], settle: Settle, path: Path) -> dict[Any, Any]:
    """In our order. What only they have goes where they have it, or last if they have it last."""

    def settle_present(at: Path, ours: Any, theirs: Any) -> Any:
        values = [None if value is _ABSENT else value for value in (ours, theirs)]
        chosen = settle(at, *values)
        return ours if chosen is values[0] else theirs if chosen is values[1] else chosen

    _, ours, theirs = sides
    keys, following = list(ours), None
    for key in reversed(list(theirs)):
        if key not in ours:
            keys.insert(len(keys) if following is None else keys.index(following), key)
        following = key
    values = {key: merged(*(side.get(key, _ABSENT) for side in sides), settle_present, (*path, key)) for key in keys}  # type: ignore[call-arg]
    return {key: value for key, value in values.items() if value is not _ABSENT}


def _key(item: object) -> Hashable:
    return getattr(item, "id", None) or getattr(item, "name", None) or item
