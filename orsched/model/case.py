"""One operation, and its own rules."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from orsched.model import records
from orsched.model.actual import Actual, as_actual
from orsched.model.errors import InputError
from orsched.model.fields import as_choice, as_name, as_names, as_number, as_whole, require_unique, settle
from orsched.model.limits import MAX_CV, MAX_DURATION, MAX_NEEDS, MAX_TIME, MAX_WEIGHT, require_at_most

POSITIONS = ("first", "last")


@dataclass(frozen=True)
class Pin:
    """A fixed room, a fixed start, or both."""

    room: str | None = None
    start: int | None = None


def _as_pin(pin: object, place: str) -> Pin | None:
    if not isinstance(pin, Pin):
        raise InputError(f"{place} must hold a room, a start or both, not {pin!r}.")
    room = None if pin.room is None else as_name(pin.room, f"{place} room")
    start = None if pin.start is None else as_whole(pin.start, f"{place} start", 0, MAX_TIME)
    return None if room is None and start is None else Pin(room, start)


@dataclass(frozen=True)
class Case:
    """One operation.

    `booked_room` and `booked_start` say where the case stands today and bind nothing. `cv` is the duration's
    coefficient of variation. `extra` carries the list's other columns, as (header, text) pairs.

    It holds one unit of each resource that it `needs`, and then a bed for `recovery` minutes. Its surgeon and
    `assistants` are free for the first `prep` and the last `wrap_up` minutes of the duration.

    `booked_duration` is what the list said, where `duration` was learnt or overrules what was learnt.
    A case with an `actual` has started, and no plan moves it.

    Cases with the same `patient` never overlap and keep their order. Those booked back to back stay so.
    """

    id: str
    duration: int
    weight: float = 1
    surgeon: str | None = None
    rooms: tuple[str, ...] | None = None
    earliest: int | None = None
    position: str | None = None
    turnover: int | None = None
    pin: Pin | None = None
    procedure: str | None = None
    specialty: str | None = None
    booked_room: str | None = None
    booked_start: int | None = None
    cv: float | None = None
    extra: tuple[tuple[str, str], ...] = ()
    needs: tuple[str, ...] = records.stored(since=2, default=())
    recovery: int = records.stored(since=2, default=0)
    prep: int = records.stored(since=2, default=0)
    wrap_up: int = records.stored(since=2, default=0)
    assistants: tuple[str, ...] = records.stored(since=2, default=())
    latest: int | None = records.stored(since=2, default=None)
    booked_duration: int | None = records.stored(since=2, default=None)
    actual: Actual | None = records.stored(since=2, default=None)  # noqa: RUF009 (frozen)
    patient: str | None = records.stored(since=3, default=None, key="same_patient")  # "patient" is text in files

    def __post_init__(self) -> None:
        settle(self, "id", as_name, "A case")
        owner = f"Case {self.id}"
        for name in ("surgeon", "procedure", "specialty", "booked_room", "patient"):
            if getattr(self, name) == "":
                object.__setattr__(self, name, None)
            settle(self, name, as_name, owner)
        for name in ("duration", "booked_duration"):
            settle(self, name, as_whole, owner, 1, MAX_DURATION)
        settle(self, "weight", as_number, owner, 0, MAX_WEIGHT)
        settle(self, "position", as_choice, owner, POSITIONS)
        settle(self, "pin", _as_pin, owner)
        settle(self, "actual", as_actual, owner)
        settle(self, "cv", as_number, owner, 0, MAX_CV)
        for name in ("rooms", "needs", "assistants"):
            settle(self, name, as_names, owner)
        for name in ("earliest", "latest", "booked_start"):
            settle(self, name, as_whole, owner, 0, MAX_TIME)
        for name in ("turnover", "recovery", "prep", "wrap_up"):
            settle(self, name, as_whole, owner, 0, MAX_DURATION)
        if self.prep + self.wrap_up >= self.duration:
            raise InputError(
                f"{owner}: prep ({self.prep} min) and wrap_up ({self.wrap_up} min) fill its duration of "
                f"{self.duration} min, and leave no time to operate."
            )
        if self.needs or self.assistants:
            require_at_most(len(self.needs), MAX_NEEDS, owner, "needs")
            require_at_most(len(self.assistants), MAX_NEEDS, owner, "assistants")
            require_unique(self.needs, f"need of case {self.id}")
            require_unique(self.surgeons, f"surgeon and assistant of case {self.id}")

    @property
    def surgeons(self) -> tuple[str, ...]:
        """The surgeon, if it has one, and the assistants."""
        return (self.surgeon, *self.assistants) if self.surgeon else self.assistants

    @property
    def pinned_room(self) -> str | None:
        return self.pin.room if self.pin else None

    @property
    def pinned_start(self) -> int | None:
        return self.pin.start if self.pin else None

    @property
    def rank(self) -> int:
        """0 for first cases, 2 for last ones, else 1. Ranks never fall along a room's list."""
        return {"first": 0, None: 1, "last": 2}[self.position]

    def as_booked(self) -> Case:
        if self.booked_duration is None:
            return self
        return replace(self, duration=max(self.booked_duration, self.prep + self.wrap_up + 1), booked_duration=None)

    @classmethod
    def from_dict(cls, data: object, place: str = "A case", version: int | None = None) -> Case:
        """`version` is the format that the file states. Fields that came later are text, as all unknown ones are."""
        if isinstance(data, Mapping) and "id" in data:
            place = f"Case {data['id']}"
        values, others = records.split(cls, data, place, version)
        if "pin" in values:
            values["pin"] = records.load(Pin, values["pin"], f"{place}: pin", strict=True)
        extra = records.as_mapping(values.get("extra", {}), f"{place}: extra") | others
        values["extra"] = tuple((str(header), str(text)) for header, text in extra.items())
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        return records.dump(self, always=("weight",)) | ({"extra": dict(self.extra)} if self.extra else {})


def equal_weights(cases: Iterable[Case]) -> bool:
    """Whether no case's lateness counts for more than another's, as on a list with no weights."""
    return len({case.weight for case in cases}) < 2
