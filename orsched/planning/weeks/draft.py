"""A draft of the weeks: each day as it would be once accepted. The page shows these days, and accepting writes them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from orsched.model import Case, InputError, records
from orsched.model.horizon import Allocation, WaitingCase
from orsched.model.horizon.dates import day_number
from orsched.model.words import date_text
from orsched.planning.refitting import refitted
from orsched.planning.weeks.outlook import Outlook
from orsched.planning.weeks.state import DatedPlace
from orsched.planning.work import Work

Wanted = Mapping[str, tuple[str, int | None]]  # by a case's id in the weeks, a room and perhaps a start


class DraftFigures(NamedTuple):
    """`overdue` counts those treated after their due date, and those still waiting past it. Waits are in days."""

    treated: int
    waiting: int
    overdue: int
    longest_wait: int | None
    unused_sessions: int
    overtime: int


class Draft:
    """`placed` is as in `Weeks`. A place that has lost its case or its session counts for nothing.

    An `earlier` draft of the same outlook lends the days that have not changed.
    """

    def __init__(
        self, outlook: Outlook, placed: Mapping[str, DatedPlace | None], earlier: "Draft | None" = None
    ) -> None:
        self.outlook, entries = outlook, outlook.entries
        self.placed = {
            key: place
            for key, place in placed.items()
            if key in entries and place != entries[key].home and (place is None or place[:2] in outlook.sessions_in)
        }
        self._inputs: dict[str, tuple[dict[str, tuple[str, int | None]], list[str]]] = {}
        for key, place in self.placed.items():
            if place:
                self._inputs.setdefault(place.date, ({}, []))[0][key] = place[1:]
            if (home := entries[key].home) and (place is None or place.date != home.date):
                self._inputs.setdefault(home.date, ({}, []))[1].append(key)
        known = earlier if earlier and earlier.outlook is outlook else None
        self.days: dict[str, Work] = outlook.base | {
            date: known.days[date] if known and known._inputs.get(date) == own else day_with(outlook, date, *own)
            for date, own in self._inputs.items()
        }

    @property
    def changed_dates(self) -> list[str]:
        return sorted(self._inputs)

    @property
    def unsound_dates(self) -> list[str]:
        """The dates whose rules have changed so that the draft no longer fits."""
        return [date for date in self.changed_dates if not self.days[date].plan_fits]

    def inputs(self, date: str) -> tuple[Wanted, list[str]]:
        """The cases that the draft places on the date, and those that it takes off it."""
        return self._inputs.get(date, ({}, []))

    @cached_property
    def places(self) -> dict[str, DatedPlace | None]:
        """Where each case is, as its day is timed. None for one that waits."""
        found = {key: self.placed.get(key, entry.home) for key, entry in self.outlook.entries.items()}
        for date in self.changed_dates:
            found |= places_on(self.outlook, date, self.days[date]) if self.days[date].plan_fits else {}
        return found

    @cached_property
    def allocation(self) -> Allocation:
        at = self.outlook.session_at
        return Allocation(tuple((key, at(place) if place else None) for key, place in self.places.items()))

    @cached_property
    def lists(self) -> list[list[str]]:
        """The cases of each of the outlook's sessions, in order of start."""
        found: list[list[str]] = [[] for _ in self.outlook.sessions]
        for key, at in sorted(self.allocation.rows, key=lambda row: self.places[row[0]] or ()):
            if at is not None:
                found[at].append(key)
        return found

    @cached_property
    def waiting(self) -> list[WaitingCase]:
        """The cases that have no place, in order of due date."""
        cases = (self.outlook.entries[key].case for key, place in self.places.items() if place is None)
        return sorted(cases, key=lambda case: (case.due or "9", case.listed or "9"))

    @property
    def offers(self) -> dict[str, str | None]:
        """The cases whose date differs from the one that they were told, each with that date, if any."""
        dates = ((key, place and place.date, self.outlook.entries[key].told) for key, place in self.placed.items())
        return {key: told for key, date, told in dates if date != told}

    def timed(self, key: str) -> Case:
        """The case as its day has it, with its standing needs and any learnt duration."""
        outlook, place = self.outlook, self.places[key]
        on_day = place and self.days[place.date].day.case_by_id.get(outlook.id_on(place.date, key))
        return on_day or outlook.equipped[key]

    def duration(self, key: str) -> int:
        return self.timed(key).duration

    def load(self, at: int) -> int:
        """The minutes of a session's cases, and of the turnovers between them."""
        cases, day = list(map(self.timed, self.lists[at])), self.days[self.outlook.sessions[at].date].day
        return sum(case.duration for case in cases) + sum(map(day.turnover_after, cases[:-1]))

    @cached_property
    def beds(self) -> Counter[tuple[str, str]]:
        """The number of beds in use, by ward and night."""
        stays = ((self.outlook.entries[key].case, place) for key, place in self.places.items() if place)
        return Counter((str(case.ward), night) for case, place in stays for night in case.nights_from(place.date))

    def days_overdue(self, key: str) -> int:
        """On its date, or for one that waits, at the end of the weeks."""
        due, place = self.outlook.entries[key].case.due, self.places[key]
        return max(0, day_number(place.date if place else self.outlook.calendar[-1]) - day_number(due)) if due else 0

    @cached_property
    def figures(self) -> DraftFigures:
        end = day_number(self.outlook.calendar[-1])
        waits = [end - day_number(case.listed) for case in self.waiting if case.listed]
        return DraftFigures(
            len(self.places) - len(self.waiting),
            len(self.waiting),
            sum(map(bool, map(self.days_overdue, self.places))),
            max(waits, default=None),
            sum(not own for own in self.lists),
            sum(work.result.overtime_minutes for work in self.days.values() if work.result and work.plan_fits),
        )


def day_with(outlook: Outlook, date: str, wanted: Wanted, leaving: Iterable[str]) -> Work:
    """The date's work with these cases at their places, or where they cost least, and without those `leaving`.

    A case that arrives is an add-on, so a later export that lacks it does not take it off.
    """
    work, places = outlook.base[date], {outlook.id_on(date, key): place for key, place in wanted.items()}
    arriving = [
        _on_day(outlook, date, key, *place)
        for key, place in wanted.items()
        if not ((home := outlook.entries[key].home) and home.date == date)
    ]
    for case in (case for case in arriving if case.id in work.case_by_id):
        if case.id in work.day.case_by_id or outlook.key_of(date, case.id) not in wanted:
            raise InputError(f"{date_text(date)} has another case with the id {case.id}. Give one of them a new id.")
        work = work.with_case(case)
    work = work.with_cases([*work.cases, *(case for case in arriving if case.id not in work.case_by_id)])
    work = work.deciding(taken_off=work.decisions.taken_off | {outlook.id_on(date, key) for key in leaving})
    return refitted(work, places)


def places_on(outlook: Outlook, date: str, work: Work) -> dict[str, DatedPlace]:
    assert work.plan is not None
    return {outlook.key_of(date, slot.id): DatedPlace(date, slot.room, slot.start) for slot in work.plan.slots}


def _on_day(outlook: Outlook, date: str, key: str, room: str, start: int | None) -> Case:
    own = {"id": outlook.id_on(date, key), "booked_room": room, "booked_start": start, "pin": None}
    return records.narrowed(outlook.entries[key].case, Case, **own)
