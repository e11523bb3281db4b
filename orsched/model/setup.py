"""A hospital's set-up: what stays the same from one day's list to the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from orsched.model import records
from orsched.model.day import MAX_WEIGHT, Case, Day, Room, Surgeon, require_size
from orsched.model.fields import as_name, as_names, as_number, require_unique

FORMAT = 1
KIND = "orsched set-up"


@dataclass(frozen=True)
class Setup:
    """`closed` names rooms that are kept but not used.

    `columns` maps a field to a header or a column number ("0" for none), and holds the answers `date_order` and
    `duration_unit`. `priority_weights` maps a priority's text to its weight.
    """

    rooms: tuple[Room, ...]
    closed: tuple[str, ...] = ()
    surgeons: tuple[Surgeon, ...] = ()
    objective: str = "weighted"
    turnover: int = 0
    one_room: bool = False
    plain_units: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    priority_weights: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_unique((room.name for room in self.rooms), "room name")
        self.day(())

    def day(self, cases: Iterable[Case], date: str | None = None) -> Day:
        rooms = tuple(room for room in self.rooms if room.name not in self.closed)
        return Day(
            rooms, tuple(cases), self.surgeons, self.objective, self.turnover, self.one_room, date, self.plain_units
        )

    @classmethod
    def of(cls, day: Day) -> Setup:
        return cls(day.rooms, (), day.surgeons, day.objective, day.turnover, day.one_room, day.plain_units)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Setup:
        place = "The set-up"
        records.require_format(data, FORMAT, place)
        values, _ = records.split(cls, data, place)
        columns = records.as_mapping(values.get("columns", {}), f"{place}: columns")
        weights = records.as_mapping(values.get("priority_weights", {}), f"{place}: priority_weights")
        values |= {
            "rooms": records.load_all(Room, values["rooms"], "Room"),
            "closed": as_names(values.get("closed", []), f"{place}: closed"),
            "surgeons": records.load_all(Surgeon, values.get("surgeons", []), "Surgeon"),
            "columns": {name: as_name(header, f"{place}: the {name} column") for name, header in columns.items()},
            "priority_weights": {
                text: as_number(weight, f"{place}: the weight of {text}", 0, MAX_WEIGHT)
                for text, weight in weights.items()
            },
        }
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        return {"kind": KIND, "format": FORMAT} | records.dump(self, always=("objective", "turnover"))


def alike_rooms(names: int | Iterable[str], opens: int, closes: int) -> tuple[Room, ...]:
    """Rooms with the same hours: the named ones, or that many called OR 1, OR 2 and so on."""
    if isinstance(names, int):
        require_size(0, names)
        names = (f"OR {number}" for number in range(1, names + 1))
    return tuple(Room(name, opens, closes) for name in names)


def usual_hours(rooms: Iterable[Room]) -> tuple[int, int]:
    """The opening and closing times that most rooms have."""
    return Counter((room.open, room.close) for room in rooms).most_common(1)[0][0]
