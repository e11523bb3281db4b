"""The fields of a day, and what can be looked up in them. `Day` and `Setup` both have them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from orsched.model import records
from orsched.model.actual import end_of
from orsched.model.case import Case
from orsched.model.facilities import Resource, Room, Surgeon
from orsched.model.patients import back_to_back, by_patient
from orsched.model.periods import Absence, Period
from orsched.model.plan import Plan, Slot
from orsched.model.prices import USUAL_CV
from orsched.model.words import clock, number, span


@dataclass(frozen=True)
class DayData:
    """A field that is added here is saved in days and set-ups, and passes from a set-up to each of its days."""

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
    early_by: int = records.stored(since=3, default=60)

    # By a pool's kind and name, absences that replace its own. Only a `RemainingDay` has any.
    pools_away: ClassVar[Mapping[tuple[str, str], tuple[Absence, ...]]] = {}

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
    def patients(self) -> list[list[Case]]:
        """The cases of each patient who has several, in the order that they keep."""
        return by_patient(self.cases)

    @cached_property
    def leaders(self) -> Mapping[str, str]:
        """By id, the case that each one must come straight after: its patient's, booked back to back with it."""
        return back_to_back(self.cases)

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
