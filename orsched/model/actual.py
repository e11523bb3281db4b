"""What has happened to a case, and when one that is still running can be expected to end."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from orsched.model import records
from orsched.model.errors import InputError, shown
from orsched.model.fields import as_name, as_whole
from orsched.model.limits import MAX_TIME
from orsched.model.words import clock


@dataclass(frozen=True)
class Actual:
    """Where and when a case started. It has no `end` while it runs, but the room may have told an `expected_end`."""

    room: str
    start: int
    end: int | None = None
    expected_end: int | None = None


def as_actual(value: object, place: str) -> Actual:
    """A checked record, from an object or from its JSON form."""
    if isinstance(value, Mapping):
        value = records.load(Actual, value, place, strict=True)
    if not isinstance(value, Actual):
        raise InputError(f"{place} must hold a room, a start and perhaps an end, not {shown(value)}.")
    start = as_whole(value.start, f"{place} start", 0, MAX_TIME)

    def later(name: str, time: int | None) -> int | None:
        if time is not None and (time := as_whole(time, f"{place} {name}", 0, MAX_TIME)) <= start:
            raise InputError(f"{place} {name} ({clock(time)}) must be after its start ({clock(start)}).")
        return time

    room = as_name(value.room, f"{place} room")
    return Actual(room, start, later("end", value.end), later("expected_end", value.expected_end))


def end_of(actual: Actual, duration: int, cv: float, now: int) -> int:
    """A running case ends when told, or else when planned. Past both, it ends when expected of one that ran so long."""
    if actual.end is not None:
        return actual.end
    for end in (actual.expected_end, actual.start + duration):
        if end is not None and end > now:
            return end
    return max(now + 1, round(actual.start + mean_beyond(duration, cv, now - actual.start)))


def mean_beyond(mean: float, cv: float, elapsed: float) -> float:
    """The mean of a lognormal duration, given that it is longer than `elapsed`, which is positive."""
    sigma = math.sqrt(math.log1p(cv**2))
    if not sigma:
        return max(mean, elapsed)
    score = math.log(elapsed / mean) / sigma + sigma / 2
    if not (longer := upper_tail(score)) > 1e-300:
        return elapsed
    return mean * upper_tail(score - sigma) / longer


def upper_tail(score: float) -> float:
    """Of the standard normal distribution."""
    return math.erfc(score / math.sqrt(2)) / 2
