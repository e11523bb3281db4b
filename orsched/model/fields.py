"""Checks on single values, each raising an error that names the place."""

import datetime
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from numbers import Integral, Real

from orsched.model.errors import InputError, shown
from orsched.model.words import listing


def settle(item: object, name: str, check: Callable[..., object], owner: str, *limits: object) -> None:
    """Check a frozen object's field, and store its tidy form. A field that still has its default needs neither."""
    value = getattr(item, name)
    if value is not getattr(type(item), name, ...):
        object.__setattr__(item, name, check(value, f"{owner}: {name}", *limits))


def as_number(value: object, place: str, least: float, most: float) -> float:
    """A finite number in range; an int where it is whole."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= value <= most:  # type: ignore[operator]
        raise InputError(f"{place} must be a number from {least:,} to {most:,}, not {shown(value)}.")
    return int(float(value)) if float(value).is_integer() else float(value)


def as_whole(value: object, place: str, least: int, most: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{place} must be a whole number from {least:,} to {most:,}, not {shown(value)}.")
    return int(value)


def as_name(value: object, place: str) -> str:
    """Text that is not blank. A whole number is taken as its digits."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{place} must be text that is not empty, not {shown(value)}.")
    if any("\ud800" <= letter <= "\udfff" for letter in value if not value.isascii()):
        raise InputError(f"{place} holds a broken character: {shown(value)}.")
    return value


def as_names(values: object, place: str) -> tuple[str, ...]:
    if not isinstance(values, list | tuple):
        raise InputError(f"{place} must be a list of names, not {shown(values)}.")
    return tuple(as_name(value, place) for value in values)


def as_choice(value: object, place: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{place} must be one of {', '.join(choices)}, not {shown(value)}.")
    return value


def as_flag(value: object, place: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{place} must be true or false, not {shown(value)}.")
    return value


def as_date(value: object, place: str) -> str:
    try:
        return datetime.date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise InputError(f"{place} must be written as 2027-01-12, not {value!r}.") from None


def require_unique(names: Iterable[str], what: str) -> None:
    repeated = [name for name, times in Counter(names).items() if times > 1]
    if repeated:
        raise InputError(f"Each {what} must be unique, but these are repeated: {listing(repeated)}.")
