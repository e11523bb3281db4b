"""A day to plan: rooms, surgeons, cases and rules. Each class is immutable and checks its own values."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orsched.model import records
from orsched.model.errors import InputError
from orsched.model.fields import as_choice, as_flag, as_name, as_names, as_number, as_whole, require_unique
from orsched.model.words import MINUTES_PER_DAY, clock, number, span

FORMAT = 1
MAX_CASES = 2000
MAX_ROOMS = 200
MAX_DURATION = MINUTES_PER_DAY
MAX_TIME = 30 * MINUTES_PER_DAY
MAX_WEIGHT = 1_000_000
MAX_CV = 3
OBJECTIVES = ("weighted", "overtime")
POSITIONS = ("first", "last")


def _settle(item: object, name: str, check: Callable[..., object], owner: str, *limits: object) -> None:
    """Check a field and store its tidy form. Fields that default to None may stay None."""
    value = getattr(item, name)
    if value is not None or getattr(type(item), name, ...) is not None:
        object.__setattr__(item, name, check(value, f"{owner}: {name}", *limits))


@dataclass(frozen=True)
class Room:
    """`specialties`, where given, are the only ones that the room takes; it still takes cases that have none."""

    name: str
    open: int
    close: int
    specialties: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        _settle(self, "name", as_name, "A room")
        owner = f"Room {self.name}"
        _settle(self, "open", as_whole, owner, 0, MAX_TIME)
        _settle(self, "close", as_whole, owner, 0, MAX_TIME)
        _settle(self, "specialties", as_names, owner)
        if self.close <= self.open:
            raise InputError(
                f"{owner}: the closing time ({clock(self.close)}) must be after the opening time ({clock(self.open)})."
            )

    def takes(self, specialty: str | None) -> bool:
        if specialty is None or self.specialties is None:
            return True
        return specialty.casefold() in map(str.casefold, self.specialties)


@dataclass(frozen=True)
class Surgeon:
    """`one_room` keeps the surgeon's list in one room; None follows the day's setting."""

    name: str
    rooms_at_once: int = 1
    arrival: int | None = None
    one_room: bool | None = None

    def __post_init__(self) -> None:
        _settle(self, "name", as_name, "A surgeon")
        owner = f"Surgeon {self.name}"
        _settle(self, "rooms_at_once", as_whole, owner, 1, MAX_ROOMS)
        _settle(self, "arrival", as_whole, owner, 0, MAX_TIME)
        _settle(self, "one_room", as_flag, owner)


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

    def __post_init__(self) -> None:
        _settle(self, "id", as_name, "A case")
        owner = f"Case {self.id}"
        for name in ("surgeon", "procedure", "specialty", "booked_room"):
            if getattr(self, name) == "":
                object.__setattr__(self, name, None)
            _settle(self, name, as_name, owner)
        _settle(self, "duration", as_whole, owner, 1, MAX_DURATION)
        _settle(self, "weight", as_number, owner, 0, MAX_WEIGHT)
        _settle(self, "rooms", as_names, owner)
        _settle(self, "earliest", as_whole, owner, 0, MAX_TIME)
        _settle(self, "position", as_choice, owner, POSITIONS)
        _settle(self, "turnover", as_whole, owner, 0, MAX_DURATION)
        _settle(self, "pin", _as_pin, owner)
        _settle(self, "booked_start", as_whole, owner, 0, MAX_TIME)
        _settle(self, "cv", as_number, owner, 0, MAX_CV)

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

    @classmethod
    def from_dict(cls, data: object, place: str = "A case") -> Case:
        if isinstance(data, Mapping) and "id" in data:
            place = f"Case {data['id']}"
        values, others = records.split(cls, data, place)
        if "pin" in values:
            values["pin"] = records.load(Pin, values["pin"], f"{place}: pin", strict=True)
        extra = records.as_mapping(values.get("extra", {}), f"{place}: extra") | others
        values["extra"] = tuple((str(header), str(text)) for header, text in extra.items())
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        return records.dump(self, always=("weight",)) | ({"extra": dict(self.extra)} if self.extra else {})


@dataclass(frozen=True)
class Day:
    """Everything a solver needs. `plain_units` marks the paper's days, whose times are not clock times."""

    rooms: tuple[Room, ...]
    cases: tuple[Case, ...]
    surgeons: tuple[Surgeon, ...] = ()
    objective: str = "weighted"
    turnover: int = 0
    one_room: bool = False
    date: str | None = None
    plain_units: bool = False

    def __post_init__(self) -> None:
        for name in ("rooms", "cases", "surgeons"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        require_size(len(self.cases), len(self.rooms))
        _settle(self, "objective", as_choice, "The day", OBJECTIVES)
        _settle(self, "turnover", as_whole, "The day", 0, MAX_DURATION)
        _settle(self, "one_room", as_flag, "The day")
        _settle(self, "plain_units", as_flag, "The day")
        _settle(self, "date", _as_date, "The day")
        require_unique((room.name for room in self.rooms), "room name")
        require_unique((case.id for case in self.cases), "case id")
        require_unique((surgeon.name for surgeon in self.surgeons), "surgeon name")

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Day:
        records.require_format(data, FORMAT, "The day")
        values, _ = records.split(cls, data, "The day")
        rooms, cases = (records.as_list(values[key], f"The day: {key}") for key in ("rooms", "cases"))
        require_size(len(cases), len(rooms))
        values["rooms"] = records.load_all(Room, rooms, "Room")
        values["cases"] = [Case.from_dict(case, f"Case number {at}") for at, case in enumerate(cases, 1)]
        values["surgeons"] = records.load_all(Surgeon, values.get("surgeons", []), "Surgeon")
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        data = {"format": FORMAT} | records.dump(self, always=("objective", "turnover"))
        data["cases"] = [case.to_dict() for case in self.cases]
        if self.surgeons:
            data["surgeons"] = [records.dump(surgeon, always=("rooms_at_once",)) for surgeon in self.surgeons]
        return data

    @cached_property
    def case_by_id(self) -> dict[str, Case]:
        return {case.id: case for case in self.cases}

    @cached_property
    def room_by_name(self) -> dict[str, Room]:
        return {room.name: room for room in self.rooms}

    @cached_property
    def lists(self) -> dict[str, list[Case]]:
        """Each surgeon's cases, by the surgeon's name."""
        lists: dict[str, list[Case]] = {}
        for case in self.cases:
            if case.surgeon:
                lists.setdefault(case.surgeon, []).append(case)
        return lists

    @cached_property
    def _surgeon_by_name(self) -> dict[str, Surgeon]:
        return {name: Surgeon(name) for name in self.lists} | {surgeon.name: surgeon for surgeon in self.surgeons}

    def surgeon(self, name: str) -> Surgeon:
        """The surgeon's rules, which are the defaults where the day states none."""
        return self._surgeon_by_name[name]

    def keeps_one_room(self, name: str) -> bool:
        own = self.surgeon(name).one_room
        return self.one_room if own is None else own

    def turnover_after(self, case: Case) -> int:
        return self.turnover if case.turnover is None else case.turnover

    def release(self, case: Case) -> int:
        """The later of the case's earliest start and its surgeon's arrival."""
        arrival = self.surgeon(case.surgeon).arrival if case.surgeon else None
        return max(case.earliest or 0, arrival or 0)

    def eligible_rooms(self, case: Case) -> list[Room]:
        """The rooms that can take the case, pins aside."""
        key = case.rooms, case.specialty
        if key not in self._eligible:
            named = self.room_by_name if case.rooms is None else set(case.rooms)
            self._eligible[key] = [room for room in self.rooms if room.name in named and room.takes(case.specialty)]
        return list(self._eligible[key])

    @cached_property
    def _eligible(self) -> dict[object, list[Room]]:
        return {}

    def time_text(self, time: float) -> str:
        return number(time) if self.plain_units else clock(time)

    def span_text(self, length: float) -> str:
        return number(length) if self.plain_units else span(length)


def require_size(cases: int, rooms: int) -> None:
    if cases > MAX_CASES:
        raise InputError(f"The day has {cases:,} cases; the limit is {MAX_CASES:,}.")
    if rooms > MAX_ROOMS:
        raise InputError(f"The day has {rooms:,} rooms; the limit is {MAX_ROOMS:,}.")
    if rooms < 1:
        raise InputError("The day has no open room.")


def _as_date(value: object, place: str) -> str:
    try:
        return datetime.date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise InputError(f"{place} must be written as 2027-01-12, not {value!r}.") from None
