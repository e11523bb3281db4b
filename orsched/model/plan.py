"""A plan: a room and a time for each case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orsched.model import records
from orsched.model.fields import as_name, as_whole

_LATEST = 10**8


@dataclass(frozen=True)
class Slot:
    id: str
    room: str
    start: int
    end: int


@dataclass(frozen=True)
class Plan:
    """The slots are kept in order of start."""

    slots: tuple[Slot, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "slots", tuple(sorted(self.slots, key=lambda slot: (slot.start, slot.room, slot.id))))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Plan:
        """Read the `schedule` of a plan or of a result."""
        rows = records.load_all(Slot, records.as_mapping(data, "The plan").get("schedule"), "Schedule row")
        return cls(tuple(_checked(row) for row in rows))

    def to_dict(self) -> dict[str, Any]:
        return {"schedule": [records.dump(slot) for slot in self.slots]}

    @cached_property
    def slot_by_id(self) -> dict[str, Slot]:
        return {slot.id: slot for slot in self.slots}

    @cached_property
    def by_room(self) -> dict[str, list[Slot]]:
        """Each used room's slots, in order of start."""
        rooms: dict[str, list[Slot]] = {}
        for slot in self.slots:
            rooms.setdefault(slot.room, []).append(slot)
        return rooms

    @cached_property
    def starts(self) -> dict[str, int]:
        return {slot.id: slot.start for slot in self.slots}

    def lists(self, without: str | None = None) -> dict[str, list[str]]:
        """Each used room's case ids, in order."""
        return {room: [slot.id for slot in slots if slot.id != without] for room, slots in self.by_room.items()}


def _checked(row: Slot) -> Slot:
    place = f"The plan, case {row.id}"
    return Slot(
        as_name(row.id, f"{place}: id"),
        as_name(row.room, f"{place}: room"),
        as_whole(row.start, f"{place}: start", 0, _LATEST),
        as_whole(row.end, f"{place}: end", 0, _LATEST),
    )
