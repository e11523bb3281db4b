"""Periods of the day: when someone or something is away, and when a room is kept."""

import math
from dataclasses import dataclass
from typing import TypeVar

from orsched.model import records
from orsched.model.errors import InputError
from orsched.model.fields import as_names, as_whole
from orsched.model.limits import MAX_CAPACITY, MAX_PERIODS, MAX_TIME, require_at_most
from orsched.model.words import clock


@dataclass(frozen=True)
class Period:
    """From `start` until `end`, which is free again. With no end it lasts for ever. Its owner checks it."""

    start: int = records.stored(key="from")
    end: int | None = records.stored(key="to", default=None)

    @property
    def until(self) -> float:
        return math.inf if self.end is None else self.end

    def overlaps(self, start: float, end: float) -> bool:
        return start < self.until and self.start < end


@dataclass(frozen=True)
class Absence(Period):
    """A period in which `units` of a resource, or of a surgeon's `rooms_at_once`, are missing; by default all."""

    units: int | None = None


@dataclass(frozen=True)
class Block(Period):
    """A period in which a room takes only the specialties and surgeons that it is `kept_for`; by default nobody."""

    kept_for: tuple[str, ...] = records.stored(key="for", default=())


Kind = TypeVar("Kind", Absence, Block)


def as_periods(values: object, place: str, kind: type[Kind]) -> tuple[Kind, ...]:
    """Checked periods, from objects or from their JSON form."""
    given = records.as_list(values, place)
    require_at_most(len(given), MAX_PERIODS, place, "periods")
    return tuple(_as_period(value, f"{place}, period {at}", kind) for at, value in enumerate(given, 1))


def _as_period(value: object, place: str, kind: type[Kind]) -> Kind:
    period = value if isinstance(value, kind) else records.load(kind, value, place, strict=True)
    start = as_whole(period.start, f"{place}: from", 0, MAX_TIME)
    end = None if period.end is None else as_whole(period.end, f"{place}: to", 0, MAX_TIME)
    if end is not None and end <= start:
        raise InputError(f"{place} must end after it begins, but is from {clock(start)} to {clock(end)}.")
    if isinstance(period, Block):
        return kind(start, end, as_names(period.kept_for, f"{place}: for"))  # type: ignore[arg-type]
    units = None if period.units is None else as_whole(period.units, f"{place}: units", 1, MAX_CAPACITY)
    return kind(start, end, units)
