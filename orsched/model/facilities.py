"""What a hospital has: rooms, surgeons, and the people and equipment that cases share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from orsched.model import records
from orsched.model.errors import InputError
from orsched.model.fields import as_flag, as_name, as_names, as_whole, settle
from orsched.model.limits import MAX_CAPACITY, MAX_DURATION, MAX_ROOMS, MAX_TIME
from orsched.model.periods import Absence, Block, as_periods
from orsched.model.words import clock


@dataclass(frozen=True)
class Room:
    """`specialties`, where given, are the only ones that the room takes; it still takes cases that have none."""

    name: str
    open: int
    close: int
    specialties: tuple[str, ...] | None = None
    blocks: tuple[Block, ...] = records.stored(since=2, default=())

    def __post_init__(self) -> None:
        settle(self, "name", as_name, "A room")
        owner = f"Room {self.name}"
        settle(self, "open", as_whole, owner, 0, MAX_TIME)
        settle(self, "close", as_whole, owner, 0, MAX_TIME)
        settle(self, "specialties", as_names, owner)
        settle(self, "blocks", as_periods, owner, Block)
        if self.close <= self.open:
            raise InputError(
                f"{owner}: the closing time ({clock(self.close)}) must be after the opening time ({clock(self.open)})."
            )

    @property
    def hours(self) -> tuple[int, int]:
        return self.open, self.close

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
    away: tuple[Absence, ...] = records.stored(since=2, default=())

    def __post_init__(self) -> None:
        settle(self, "name", as_name, "A surgeon")
        owner = f"Surgeon {self.name}"
        settle(self, "rooms_at_once", as_whole, owner, 1, MAX_ROOMS)
        settle(self, "arrival", as_whole, owner, 0, MAX_TIME)
        settle(self, "one_room", as_flag, owner)
        settle(self, "away", as_periods, owner, Absence)


@dataclass(frozen=True)
class Resource:
    """People or equipment that serve `capacity` cases at once. A unit stays held for `turnover` after a case."""

    name: str
    capacity: int = 1
    turnover: int = 0
    away: tuple[Absence, ...] = ()

    def __post_init__(self) -> None:
        settle(self, "name", as_name, "A resource")
        owner = f"Resource {self.name}"
        settle(self, "capacity", as_whole, owner, 0, MAX_CAPACITY)
        settle(self, "turnover", as_whole, owner, 0, MAX_DURATION)
        settle(self, "away", as_periods, owner, Absence)


def usual_room(rooms: Sequence[Room]) -> Room:
    """A room with the most common closing time, and among those the most common opening time. Ties go to the later."""
    closes, hours = Counter(room.close for room in rooms), Counter(room.hours for room in rooms)
    return max(rooms, key=lambda room: (closes[room.close], room.close, hours[room.hours]))
