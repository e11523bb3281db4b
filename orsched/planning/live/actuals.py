"""A list with actual times, matched to the day's cases by id."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from orsched.intake.account import OTHER_DATE, counted
from orsched.intake.choices import Choices
from orsched.intake.grids.files import Book, open_file
from orsched.intake.oddities import FEWEST, is_night, night_starts, odd_lengths, require_plausible
from orsched.intake.past import Past, PastCase, read_past
from orsched.intake.tables.zones import TIME_ZONE
from orsched.model import Actual, Case, InputError, Slot
from orsched.model.setup import CLOSES
from orsched.model.words import MINUTES_PER_DAY, cases_named, count, listing
from orsched.planning.work import Work

_NO_TIMES = "with no times"
_DAWN = 6 * 60
_BEFORE_OPENING = 2 * 60  # a first case may start this early
_NEAR_PLAN = 4 * 60
_ON_TIME = 45


class Matched(NamedTuple):
    """`notes` say what was assumed, and account for each row that was not taken."""

    actuals: dict[str, Actual]
    notes: list[str]


def read_actuals(work: Work, content: bytes, choices: Choices | None = None) -> Matched:
    """Raises `UnsettledError` for a doubt about the file, which `choices` can settle."""
    choices = replace(choices or Choices(), cancelled="keep")
    book = open_file(content, choices.encoding)
    if not isinstance(book, Book):
        raise InputError("The file is JSON. Actual times are read from a list: CSV, Excel or the like.")
    past = read_past(book, choices, work.setup, wanted_date=work.date)
    if "id" not in past.columns:
        raise InputError("The list has no column of case ids, by which its times would be matched to the plan.")
    for question in (question for question in past.questions if question.topic == TIME_ZONE):
        if not _are_near_plan(work, past.cases):
            raise question
    date = _date_of_day(work, past.cases)
    on_date = {row.id for row in past.cases if row.date in (None, date) and _has_times(row)}
    own = [row for row in past.cases if row.date in (None, date) or _may_be_late(work, row, date, on_date)]
    rows = [row for row in own if _has_times(row) and not row.cancelled]
    times, sure = Counter(row.id for row in rows), "actual_room" in past.columns
    latest = max((row.end or row.start or 0 for row in rows if row.date in (None, date)), default=0)
    actuals, faults, overnight = {}, dict[str, list[str]](), []
    for row in rows:
        found: Actual | str | None = _fault(work, row, date, times[row.id])
        if found is None:
            case = work.case_by_id[str(row.id)]
            late = row.date not in (None, date) or _is_next_night(work, case, row, latest)
            found = _actual(work, case, _a_day_later(row) if late else row, sure)
            overnight += [case.id] * (late and isinstance(found, Actual))
        if isinstance(found, Actual):
            actuals[str(row.id)] = found
        else:
            faults.setdefault(found, []).append(_name(row))
    notes = [f"Not taken, as {why}: {_all_named(ids)}." for why, ids in faults.items()]
    notes += _other_rows(past, own)
    if not actuals:
        raise InputError(" ".join(["The list has no time at which a case of this day started.", *notes]))
    require_plausible(_oddities(work, past, rows, actuals), choices)
    if overnight:
        notes.append(f"Taken as started after midnight, in the night after the day: {_all_named(overnight)}.")
    if moved := [row.id for row in rows if row.id in actuals and row.room not in (None, actuals[row.id].room)]:
        notes.append(f"The list gives only the booked room of {cases_named(moved)}, so the plan's room was taken.")
    return Matched(
        actuals, [*notes, *(note.text for note in past.notes if note.topic in ("actual", "clock", TIME_ZONE))]
    )


def _are_near_plan(work: Work, rows: Sequence[PastCase]) -> bool:
    """Whether some case started close to its planned time, which times in another zone would not."""
    slots = ((row.start, _slot(work, work.case_by_id[row.id])) for row in rows if row.id in work.case_by_id)
    return any(start is not None and slot and abs(start - slot.start) < _ON_TIME for start, slot in slots)


def _oddities(work: Work, past: Past, rows: Sequence[PastCase], actuals: Mapping[str, Actual]) -> Iterator[str]:
    own = {row.id for row in rows if row.id in work.case_by_id}
    if (lost := len(own) - len(actuals)) >= FEWEST and lost > len(actuals):
        yield f"The times of {lost:,} of the {len(own):,} cases that it has for this day cannot be used."
    if work.day.plain_units:
        return
    slots = {key: _slot(work, work.case_by_id[key]) for key in actuals}
    by_day = [actuals[key].start for key, slot in slots.items() if not (slot and is_night(slot.start))]
    yield from night_starts(by_day, past.columns["actual_start"])
    minutes = [actual.end - actual.start for actual in actuals.values() if actual.end]
    yield from odd_lengths(minutes, f"{past.columns.get('actual_end')} minus {past.columns['actual_start']}")


def _has_times(row: PastCase) -> bool:
    return row.start is not None or row.end is not None or bool(row.unreadable)


def _name(row: PastCase) -> str:
    return row.id or f"in row {row.row}"


def _all_named(ids: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(ids))
    return f"case{'s' * (len(distinct) > 1)} {listing(distinct, 200)}"


def _other_rows(past: Past, own: Sequence[PastCase]) -> Iterator[str]:
    """Notes on the rows that give this day no time."""
    if cancelled := [_name(row) for row in own if row.cancelled]:
        yield f"Not taken, as marked as cancelled: {_all_named(cancelled)}. Cancel them on the plan."
    blank = sum(not _has_times(row) and not row.cancelled for row in own)
    others = {_NO_TIMES: blank, OTHER_DATE: len(past.cases) - len(own), **past.skipped}
    if reasons := [counted(rows, reason) for reason, rows in others.items() if rows]:
        yield f"Passed over {count(sum(others.values()), 'row')}: {listing(reasons, 20)}."


def _day_after(date: str) -> str:
    return (datetime.date.fromisoformat(min(date, "9999-12-30")) + datetime.timedelta(1)).isoformat()


def _date_of_day(work: Work, rows: Sequence[PastCase]) -> str | None:
    """The plan's date, or else the list's. A list may run into the next morning."""
    timed = [row for row in rows if row.date and _has_times(row)]
    dates = sorted({row.date for row in timed if row.date})
    if not dates:
        return work.date
    date = work.date or dates[0]
    held = [row.date == date or (row.date == _day_after(date) and _is_morning_after(work, row)) for row in timed]
    if any(held) if work.date else all(held):
        return date
    plans = f"The plan is for {work.date}" if work.date else "The plan has no date"
    raise InputError(f"{plans}, and the list has times for {listing(dates, 3)}.")


def _may_be_late(work: Work, row: PastCase, date: str | None, on_date: set[str | None]) -> bool:
    """Whether the row is one of this day's cases, dated the next day. Some lists use the same ids every day."""
    own = row.id in work.case_by_id and row.id not in on_date
    return own and date is not None and row.date == _day_after(date)


def _opening(work: Work) -> int:
    return min(room.open for room in work.day.rooms)


def _is_morning_after(work: Work, row: PastCase) -> bool:
    """For a row of the next date: whether it starts before that day's own work, or before the time now."""
    return (row.start or 0) < max(_opening(work), _DAWN, work.day.present - MINUTES_PER_DAY + _NEAR_PLAN)


def _fault(work: Work, row: PastCase, date: str | None, times: int) -> str | None:
    """Why the row's times cannot be taken, whatever its room."""
    if row.id not in work.case_by_id:
        return "not on the day's list"
    if row.unreadable:
        return row.unreadable
    if row.start is None:
        return "there is an end but no start"
    if times > 1:
        return "listed more than once"
    if row.date not in (None, date) and not _is_morning_after(work, row):
        return "dated the next day, after the rooms open"
    return None


def _slot(work: Work, case: Case) -> Slot | None:
    """Where the case is known to have started, or else where it is planned."""
    plan = work.plan or work.published
    return work.day.facts.get(case.id) or (plan.slot_by_id.get(case.id) if plan else None)


def _is_next_night(work: Work, case: Case, row: PastCase, latest: int) -> bool:
    """Whether a start such as 00:15 is in the night after the day. `latest` is the list's last time on the day."""
    day, start = work.day, row.start or 0
    if day.plain_units or start >= MINUTES_PER_DAY or (row.stamped and work.date):
        return False
    later = start + MINUTES_PER_DAY
    if work.facts.clock_date and later > day.present + _NEAR_PLAN:
        return False  # by the clock, that is still to come
    planned = slot.start if (slot := _slot(work, case)) else case.booked_start
    if planned is not None and min(abs(planned - start), abs(planned - later)) <= _NEAR_PLAN:
        return abs(planned - later) <= _NEAR_PLAN
    if start >= _opening(work) - _BEFORE_OPENING or 0 < day.present < _opening(work) - _BEFORE_OPENING:
        return False
    return later - max(day.present, latest, CLOSES, *(room.close for room in day.rooms)) <= MINUTES_PER_DAY // 2


def _a_day_later(row: PastCase) -> PastCase:
    start, end, expected = (
        None if time is None else time + MINUTES_PER_DAY for time in (row.start, row.end, row.expected_end)
    )
    if row.start is not None and row.end is not None and row.end - row.start > MINUTES_PER_DAY:
        end = row.end  # it already says that it is on the next day
    return row._replace(start=start, end=end, expected_end=expected)


def _actual(work: Work, case: Case, row: PastCase, sure: bool) -> Actual | str:
    """The row's actual times, or the reason that it has none.

    Unless the list is `sure` of the room, the booked one yields to the plan's.
    """
    slot = _slot(work, case)
    told = row.room if sure or row.room != case.booked_room else None
    room = told or (slot and slot.room) or row.room or case.booked_room
    assert row.start is not None
    if room not in work.day.room_by_name:
        return f"{room} is not an open room" if room else "no room is known"
    if row.end is not None and row.end <= row.start:
        return "the end is not after the start"
    ends = [row.end, row.expected_end]
    if row.end is None and case.actual:  # the planner may know more than the list does
        ends = [case.actual.end, row.expected_end or case.actual.expected_end]
    return Actual(room, row.start, *(end if end and end > row.start else None for end in ends))
