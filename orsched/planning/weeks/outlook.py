"""The weeks as they stand before any draft: their open days and sessions, and where each case is."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, NamedTuple

from orsched.intake.details import details_of
from orsched.model import Case, InputError, Plan
from orsched.model.booking import booked_plan
from orsched.model.check import violations
from orsched.model.horizon import WaitingCase
from orsched.model.limits import MAX_WAITING, require_at_most
from orsched.model.setup import CLOSES, OPENS, Setup, alike_rooms
from orsched.model.words import WEEKDAYS, clock, count, date_text, span
from orsched.planning.parts import USUAL_NOTICE
from orsched.planning.repair import repaired
from orsched.planning.weeks.sessions import sessions_of
from orsched.planning.weeks.state import DatedPlace, WaitingList, WeeksSettings
from orsched.planning.weeks.urgency import with_due_date
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.solvers.dispatch import dispatch

NEW_DAY = "From the waiting list"  # the title of a day that is made here
USUAL_TURNOVER = 20  # where neither the set-up nor any day has one
_LOCAL_ID = re.compile(r"(Add-on|Row) \d+")


class Entry(NamedTuple):
    """A case of the weeks, under an id that is unique in them, with its due date.

    `home` is its place on a day of the weeks. `left` is the date and room that it was taken off, if it came back so.
    """

    case: WaitingCase
    home: DatedPlace | None = None
    left: tuple[str, str | None] | None = None

    @property
    def told(self) -> str | None:
        """The date that the patient has been given."""
        return self.home.date if self.home else self.case.booked_date


class Outlook:
    """`days` are the workspace's recent and coming ones, by date. `notes` say why a booked date is left out."""

    def __init__(
        self,
        waiting: WaitingList,
        terms: WeeksSettings,
        hospital: Setup,
        days: Mapping[str, Work],
        today: datetime.date,
    ) -> None:
        self.waiting, self.terms, self.hospital, self.days = waiting, terms, hospital, days
        self.today, self.calendar, self.notes = today.isoformat(), terms.dates(today), list[str]()
        latest = next((days[date].setup for date in sorted(days, reverse=True) if days[date].listing.cases), Setup())
        self._rooms = alike_rooms(latest.room_by_name or terms.rooms, OPENS, CLOSES)
        self.turnover = hospital.turnover or latest.turnover or USUAL_TURNOVER * (not hospital.rooms)
        self.base = {date: work for date in self.calendar if (work := self._base(date))}
        self.sessions = [session for date, work in self.base.items() for session in sessions_of(work.setup, date)]
        self.entries = self._entries()
        require_at_most(len(self.entries), MAX_WAITING, "The waiting list, with the booked days,", "cases")

    @property
    def counts_rooms(self) -> bool:
        """Whether `terms.rooms` says how many rooms there are."""
        return not (self.hospital.rooms or any(work.listing.cases for work in self.days.values()))

    @property
    def guesses(self) -> list[str]:
        """The rooms and turnover that were assumed for new days, in words, where the set-up has none."""
        if self.hospital.rooms or all(date in self.days for date in self.base):
            return []
        rooms = f"{count(len(self._rooms), 'room')} from {clock(OPENS)} to {clock(CLOSES)}"
        return [rooms, *[f"{span(self.turnover)} of turnover"] * (not self.hospital.turnover)]

    @property
    def classes_never_due(self) -> list[str]:
        cases = (entry.case for entry in self.entries.values())
        return sorted({case.priority for case in cases if case.priority and not case.due})

    @cached_property
    def equipped(self) -> dict[str, Case]:
        """Each case with its standing needs and any learnt duration."""
        setup = self.hospital.for_list(tuple(entry.case for entry in self.entries.values()))
        return {key: setup.equipped(entry.case) for key, entry in self.entries.items()}

    @cached_property
    def sessions_in(self) -> dict[tuple[str, str], list[int]]:
        """By date and room, the places in `sessions`, in order of time."""
        found: dict[tuple[str, str], list[int]] = {}
        for at, session in enumerate(self.sessions):
            found.setdefault((session.date, session.room), []).append(at)
        return found

    def session_at(self, place: DatedPlace) -> int | None:
        own = self.sessions_in.get(place[:2], [])
        return next((at for at in reversed(own) if self.sessions[at].open <= place.start), own[0] if own else None)

    def key_of(self, date: str, case_id: str) -> str:
        """A case's id in the weeks. One that other days use for other cases gets its date."""
        return f"{case_id} of {date}" if case_id in self._local_ids.get(date, ()) else case_id

    def id_on(self, date: str, key: str) -> str:
        """The inverse of `key_of`."""
        case_id = key.removesuffix(f" of {date}")
        return case_id if case_id in self._local_ids.get(date, ()) else key

    @cached_property
    def _local_ids(self) -> dict[str, set[str]]:
        dates = Counter(case.id for work in self.days.values() for case in work.cases)
        found = {}
        for date, work in self.days.items():
            listed = [case.id for case in work.listing.cases]
            numbered = not work.listing.has_ids or set(listed) == set(map(str, range(1, len(listed) + 1)))
            found[date] = {key for key in work.case_by_id if dates[key] > 1 or _LOCAL_ID.fullmatch(key)}
            found[date].update(listed if numbered else ())
        return found

    def _base(self, date: str) -> Work | None:
        """The date's work with a sound plan, which is empty for a new day. None for a date that is not planned here."""
        work = self.days.get(date)
        if work and work.day.under_way:
            return None
        if work and (work.cases or work.published):
            return work if work.plan_fits else self._planned(date, work)
        weekday = WEEKDAYS[datetime.date.fromisoformat(date).weekday()]
        if weekday not in self.terms.weekdays or date in self.terms.holidays:
            return None
        try:
            setup = replace(self.hospital.on(date, self._rooms), turnover=self.turnover, objective="overtime")
        except InputError:  # the set-up closes every room
            return None
        setup = setup.for_list(self.waiting.cases)
        work = work or Work.new((), setup, date, NEW_DAY).deciding(notice=USUAL_NOTICE)
        return work.with_result(Result(work.day, Plan(())))

    def _planned(self, date: str, work: Work) -> Work | None:
        """A day that was never solved stands as it is booked."""
        day, booking = work.day, booked_plan(work.day, work.setup.rooms)
        start = work.plan or (booking.plan if booking else dispatch(day, "longest-first"))
        if not work.published and (plan := repaired(day, start, keep_times=True)) and not violations(day, plan):
            return work.following(work.decisions).with_result(Result(day, plan))
        self.notes.append(f"{date_text(date)} is left out, as it has no plan that keeps its rules. Solve it first.")
        return None

    def _entries(self) -> dict[str, Entry]:
        listed = {case.id: case for case in self.waiting.cases}
        found = {key: Entry(case) for key, case in listed.items()}
        for date, work in sorted(self.days.items()):
            for case in _taken_off_here(work):
                key, slot = self.key_of(date, case.id), work.published and work.published.slot_by_id.get(case.id)
                again = replace(_waiting_case(key, case, listed.get(key), date), booked_date=None, pin=None)
                found[key] = Entry(again, left=(date, slot.room if slot else case.booked_room))
        for date, work in self.days.items():
            plan = self.base[date].plan if date in self.base else None
            for case in work.cases:
                key = self.key_of(date, case.id)
                found.pop(key, None)
                if plan and (slot := plan.slot_by_id[case.id]):
                    found[key] = Entry(
                        _waiting_case(key, case, listed.get(key)), DatedPlace(date, slot.room, slot.start)
                    )
        removed, allowed = set(self.terms.removed), self.terms.days_allowed
        return {
            key: entry._replace(case=with_due_date(entry.case, allowed, self.today))
            for key, entry in found.items()
            if entry.home or (key not in removed and self._is_of_these_weeks(key, entry))
        }

    def _is_of_these_weeks(self, key: str, entry: Entry) -> bool:
        """A case that has been given a date before or after them is not, unless that is past or it is freed."""
        return not entry.told or entry.told in self.calendar or entry.told < self.today or key in self.terms.freed


def _taken_off_here(work: Work) -> Iterator[Case]:
    """A case that the hospital's own system took off is that system's to book again."""
    return (case for case in work.taken_off if case.id not in work.listing.gone)


def _waiting_case(key: str, case: Case, listed: WaitingCase | None, since: str | None = None) -> WaitingCase:
    """A day's case, with what the waiting list knows of it. One that it never had has waited `since` then."""
    own: dict[str, Any] = {one.name: getattr(case, one.name) for one in fields(Case)} | {"id": key}
    if listed:
        return replace(listed, **own)
    return WaitingCase(**own, ward=details_of(case).ward or None, listed=since)
