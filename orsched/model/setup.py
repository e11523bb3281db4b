"""A hospital's set-up: what stays the same from one day's list to the next."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from orsched.model import records
from orsched.model.case import Case
from orsched.model.day import Day, load_facilities
from orsched.model.durations import Durations
from orsched.model.facilities import Resource, Room, Surgeon
from orsched.model.fields import as_flag, as_name, as_names, as_number, require_unique, settle
from orsched.model.limits import MAX_WEIGHT, require_size
from orsched.model.prices import Prices

KIND = "orsched set-up"
UNLIMITED_NEEDS = "Other needs"  # the header under which a case carries needs that are no resource


@dataclass(frozen=True)
class StandingNeed:
    """Every case of these procedures or specialties needs the resource; with neither given, every case does."""

    resource: str
    procedures: tuple[str, ...] = ()
    specialties: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        settle(self, "resource", as_name, "A standing need")
        for name in ("procedures", "specialties"):
            settle(self, name, as_names, f"The standing need of {self.resource}")

    def covers(self, case: Case) -> bool:
        pairs = (case.procedure, self.procedures), (case.specialty, self.specialties)
        named = any(own and own.casefold() in map(str.casefold, names) for own, names in pairs)
        return named or not (self.procedures or self.specialties)


@dataclass(frozen=True)
class Hospital:
    """The fields of a set-up, unchecked. Those that a `Day` also has pass to and from it by name.

    `closed` names rooms that are kept but not used. `columns` maps a field to a header or a column number ("0" for
    none), and holds the answers `date_order` and `duration_unit`. `priority_weights` maps a priority's text to its
    weight. `durations` were learnt from a history, and its days have them if `use_durations`.
    """

    rooms: tuple[Room, ...] = ()
    closed: tuple[str, ...] = ()
    surgeons: tuple[Surgeon, ...] = ()
    objective: str = "weighted"
    turnover: int = 0
    one_room: bool = False
    plain_units: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    priority_weights: Mapping[str, float] = field(default_factory=dict)
    resources: tuple[Resource, ...] = records.stored(since=2, default=())
    recovery_beds: int | None = records.stored(since=2, default=None)
    standing_needs: tuple[StandingNeed, ...] = records.stored(since=2, default=())
    prices: Prices = records.stored(since=2, default=Prices())  # noqa: RUF009 (frozen)
    durations: Durations | None = records.stored(since=2, default=None)  # noqa: RUF009 (frozen)
    use_durations: bool = records.stored(since=2, default=False)

    @property
    def learnt(self) -> Durations | None:
        """The learnt durations, if days are planned with them."""
        return self.durations if self.use_durations and not self.plain_units else None

    def parts(self) -> dict[str, Any]:
        return {part.name: getattr(self, part.name) for part in fields(Hospital)}

    def unlimited_needs(self, cases: Iterable[Case]) -> list[str]:
        """The names that these cases need but that have no capacity here, and so bind nothing."""
        known = {resource.name for resource in self.resources}
        return list(dict.fromkeys(name for case in cases for name in case.needs if name not in known))


_OF_A_DAY = [part.name for part in fields(Day) if part.name in Hospital().parts()]


@dataclass(frozen=True)
class Setup(Hospital):
    """A hospital that has rooms, and so makes a day of any list."""

    rooms: tuple[Room, ...] = field()

    def __post_init__(self) -> None:
        require_unique((room.name for room in self.rooms), "room name")
        self.day(())

    def day(self, cases: Iterable[Case], date: str | None = None, now: int | None = None) -> Day:
        """Its cases have their standing needs too, and carry needs that are no resource along as text."""
        parts = {name: getattr(self, name) for name in _OF_A_DAY}
        parts["rooms"] = tuple(room for room in self.rooms if room.name not in self.closed)
        return Day(cases=tuple(map(self.equipped, cases)), date=date, now=now, **parts)

    def equipped(self, case: Case) -> Case:
        """The case as it is in this set-up's day."""
        if self.durations and not self.plain_units:
            case = self.learnt.learnt(case) if self.learnt else case.as_booked()
        if not (case.needs or self.standing_needs):
            return case
        known = {resource.name for resource in self.resources}
        standing = (need.resource for need in self.standing_needs if need.covers(case))
        needs = tuple(name for name in dict.fromkeys((*case.needs, *standing)) if name in known)
        if unlimited := self.unlimited_needs([case]):
            extra = dict(case.extra) | {UNLIMITED_NEEDS: "; ".join(unlimited)}
            return replace(case, needs=needs, extra=tuple(extra.items()))
        return case if needs == case.needs else replace(case, needs=needs)

    def lasting(self, case: Case, duration: int) -> Case:
        """The list's case with a duration that the user typed. That overrules a learnt one, and mends a booked one."""
        booked = case.as_booked().duration if self.learnt else None if self.durations else case.booked_duration
        return replace(case, duration=duration, booked_duration=booked)

    @classmethod
    def of(cls, day: Day) -> Setup:
        return cls(**{name: getattr(day, name) for name in _OF_A_DAY})

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Setup:
        place = "The set-up"
        version = records.require_format(data, place)
        values, _ = records.split(cls, data, place, version)
        columns = records.as_mapping(values.get("columns", {}), f"{place}: columns")
        weights = records.as_mapping(values.get("priority_weights", {}), f"{place}: priority_weights")
        values |= load_facilities(values, version) | {
            "closed": as_names(values.get("closed", []), f"{place}: closed"),
            "standing_needs": records.load_all(StandingNeed, values.get("standing_needs", []), "Standing need"),
            "prices": records.load(Prices, values.get("prices", {}), f"{place}: prices", strict=True),
            "durations": Durations.from_dict(values["durations"]) if "durations" in values else None,
            "use_durations": as_flag(values.get("use_durations", False), f"{place}: use_durations"),
            "columns": {name: as_name(header, f"{place}: the {name} column") for name, header in columns.items()},
            "priority_weights": {
                text: as_number(weight, f"{place}: the weight of {text}", 0, MAX_WEIGHT)
                for text, weight in weights.items()
            },
        }
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        data = records.dump(self, always=("objective", "turnover"))
        learnt = {"durations": self.durations.to_dict()} if self.durations else {}
        return {"kind": KIND, "format": records.format_of(self)} | data | learnt


def alike_rooms(names: int | Iterable[str], opens: int, closes: int) -> tuple[Room, ...]:
    """Rooms with the same hours: the named ones, or that many called OR 1, OR 2 and so on."""
    if isinstance(names, int):
        require_size(0, names)
        names = (f"OR {number}" for number in range(1, names + 1))
    return tuple(Room(name, opens, closes) for name in names)
