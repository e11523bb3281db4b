"""A day to plan: rooms, surgeons, cases and rules. Each class is immutable and checks its own values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from orsched.model import records
from orsched.model.actual import end_of
from orsched.model.case import Case
from orsched.model.constraints import Constraints
from orsched.model.errors import InputError
from orsched.model.facilities import Resource, Room, Surgeon
from orsched.model.fields import as_choice, as_date, as_flag, as_whole, require_unique, settle
from orsched.model.limits import (
    MAX_ALL_PERIODS,
    MAX_CAPACITY,
    MAX_DURATION,
    MAX_RESOURCES,
    MAX_TIME,
    require_at_most,
    require_size,
)
from orsched.model.periods import Absence, Period
from orsched.model.plan import Plan, Slot
from orsched.model.prices import USUAL_CV
from orsched.model.words import clock, listing, number, span

OBJECTIVES = ("weighted", "overtime")


@dataclass(frozen=True)
class Day:
    """Everything a solver needs. `plain_units` marks the paper's days, whose times are not clock times.

    A day with a `now`, or with a case that has started, is under way: no other case is planned before then.
    """

    rooms: tuple[Room, ...]
    cases: tuple[Case, ...]
    surgeons: tuple[Surgeon, ...] = ()
    objective: str = "weighted"
    turnover: int = 0
    one_room: bool = False
    date: str | None = None
    plain_units: bool = False
    resources: tuple[Resource, ...] = records.stored(since=2, default=())
    recovery_beds: int | None = records.stored(since=2, default=None)
    now: int | None = records.stored(since=2, default=None)
    beds_away: ClassVar[tuple[Absence, ...]] = ()  # only in the rest of a day under way

    def __post_init__(self) -> None:
        for name in ("rooms", "cases", "surgeons", "resources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        require_size(len(self.cases), len(self.rooms))
        settle(self, "objective", as_choice, "The day", OBJECTIVES)
        settle(self, "turnover", as_whole, "The day", 0, MAX_DURATION)
        settle(self, "one_room", as_flag, "The day")
        settle(self, "plain_units", as_flag, "The day")
        settle(self, "date", as_date, "The day")
        require_unique((room.name for room in self.rooms), "room name")
        require_unique((case.id for case in self.cases), "case id")
        require_unique((surgeon.name for surgeon in self.surgeons), "surgeon name")
        require_unique((resource.name for resource in self.resources), "resource name")
        settle(self, "recovery_beds", as_whole, "The day", 0, MAX_CAPACITY)
        require_at_most(len(self.resources), MAX_RESOURCES, "The day", "resources")
        periods = [room.blocks for room in self.rooms], [one.away for one in self.surgeons]
        total = sum(len(own) for kind in (*periods, [one.away for one in self.resources]) for own in kind)
        require_at_most(total, MAX_ALL_PERIODS, "The day", "blocks and absences")
        settle(self, "now", as_whole, "The day", 0, MAX_TIME)
        self._require_known_needs()
        for case in self.cases:
            if case.actual and case.actual.room not in self.room_by_name:
                raise InputError(
                    f"Case {case.id} has started in {case.actual.room}, which is not an open room. "
                    "To stop using a room during the day, keep it open and block it."
                )

    def _require_known_needs(self) -> None:
        known = [resource.name for resource in self.resources]
        for case in self.cases:
            for name in case.needs:
                if name not in known:
                    there = f"Its resources are {listing(known)}" if known else "It has none"
                    raise InputError(f"Case {case.id} needs {name}, which is not a resource of the day. {there}.")

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Day:
        version = records.require_format(data, "The day")
        values, _ = records.split(cls, data, "The day", version)
        rooms, cases = (records.as_list(values[key], f"The day: {key}") for key in ("rooms", "cases"))
        require_size(len(cases), len(rooms))
        values["cases"] = [Case.from_dict(case, f"Case number {at}", version) for at, case in enumerate(cases, 1)]
        return cls(**values | load_facilities(values, version))

    def to_dict(self) -> dict[str, Any]:
        """In the oldest format that holds it."""
        data = {"format": records.format_of(self)} | records.dump(self, always=("objective", "turnover"))
        data["cases"] = [case.to_dict() for case in self.cases]
        if self.surgeons:
            data["surgeons"] = [records.dump(surgeon, always=("rooms_at_once",)) for surgeon in self.surgeons]
        return data

    @cached_property
    def constraints(self) -> Constraints:
        """The rules as pools, demands and windows, which is the form that plans are made from."""
        return Constraints(self)

    @cached_property
    def under_way(self) -> bool:
        return self.now is not None or any(case.actual for case in self.cases)

    @cached_property
    def present(self) -> int:
        """`now`, or without it the time of the last thing that happened."""
        times = (case.actual.end or case.actual.start for case in self.cases if case.actual)
        return max(times, default=0) if self.now is None else self.now

    @cached_property
    def facts(self) -> dict[str, Slot]:
        """By id, the slot that every plan gives each case that has started. A running one ends after the present."""
        facts = {}
        for case in self.cases:
            if actual := case.actual:
                end = end_of(actual, case.duration, USUAL_CV if case.cv is None else case.cv, self.present)
                facts[case.id] = Slot(case.id, actual.room, actual.start, end)
        return facts

    @cached_property
    def facts_by_room(self) -> dict[str, list[Slot]]:
        return Plan(tuple(self.facts.values())).by_room

    @cached_property
    def to_come(self) -> tuple[Case, ...]:
        """The cases that have yet to start."""
        return tuple(case for case in self.cases if not case.actual)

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
        named = dict.fromkeys(name for case in self.cases for name in case.surgeons)
        return {name: Surgeon(name) for name in named} | {surgeon.name: surgeon for surgeon in self.surgeons}

    def surgeon(self, name: str) -> Surgeon:
        """The surgeon's rules, which are the defaults where the day states none."""
        return self._surgeon_by_name[name]

    def keeps_one_room(self, name: str) -> bool:
        own = self.surgeon(name).one_room
        return self.one_room if own is None else own

    def turnover_after(self, case: Case) -> int:
        return self.turnover if case.turnover is None else case.turnover

    def release(self, case: Case) -> int:
        """The later of the case's earliest start and its surgeons' arrivals."""
        return max([case.earliest or 0, *(self.surgeon(name).arrival or 0 for name in case.surgeons)])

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

    def period_text(self, period: Period) -> str:
        """'from 12:00 to 13:00', or 'from 17:00 on'."""
        end = "on" if period.end is None else f"to {self.time_text(period.end)}"
        return f"from {self.time_text(period.start)} {end}"


def load_facilities(values: Mapping[str, Any], version: int | None) -> dict[str, Any]:
    """The rooms, surgeons and resources of a day or a set-up, from their JSON form."""
    kinds = {"rooms": Room, "surgeons": Surgeon, "resources": Resource}
    return {key: records.load_all(kind, values.get(key, []), kind.__name__, version) for key, kind in kinds.items()}
