"""A list with actual times, matched to the day's cases by id."""

from collections import Counter
from typing import NamedTuple

from orsched.intake.account import CANCELLED
from orsched.intake.grids.files import Book, open_file
from orsched.intake.past import PastCase, read_past
from orsched.model import Actual, Case, InputError
from orsched.model.words import cases_named, listing
from orsched.planning.work import Work


class Matched(NamedTuple):
    """`notes` say what was assumed, and account for each row with a time that was not taken."""

    actuals: dict[str, Actual]
    notes: list[str]


def read_actuals(work: Work, content: bytes) -> Matched:
    book = open_file(content)
    if not isinstance(book, Book):
        raise InputError("The file is JSON. Actual times are read from a list: CSV, Excel or the like.")
    past = read_past(book, setup=work.setup)
    if "id" not in past.columns:
        raise InputError("The list has no column of case ids, by which its times would be matched to the plan.")
    rows = [row for row in past.cases if row.start is not None]
    if work.date and any(row.date == work.date for row in rows):
        rows = [row for row in rows if row.date in (None, work.date)]
    elif len(dates := sorted({row.date for row in rows if row.date})) > 1 or (dates and work.date):
        plans = f"The plan is for {work.date}" if work.date else "The plan has no date"
        raise InputError(f"{plans}, and the list has times for {listing(dates, 3)}.")
    cases, times = work.case_by_id, Counter(row.id for row in rows)
    actuals, faults, sure = {}, dict[str, list[str]](), "actual_room" in past.columns
    for row in rows:
        found = (
            "not on the day's list" if row.id not in cases else _actual(work, cases[row.id], row, times[row.id], sure)
        )
        if isinstance(found, Actual):
            actuals[str(row.id)] = found
        else:
            faults.setdefault(found, []).append(row.id or f"in row {row.row}")
    notes = [f"Not taken, as {why}: {cases_named(dict.fromkeys(ids))}." for why, ids in faults.items()]
    if not actuals:
        raise InputError(" ".join(["The list has no time at which a case of this day started.", *notes]))
    if moved := [row.id for row in rows if row.id in actuals and row.room not in (None, actuals[row.id].room)]:
        notes.append(f"The list gives only the booked room of {cases_named(moved)}, so the plan's room was taken.")
    if cancelled := past.skipped.get(CANCELLED):
        notes.append(f"Rows marked as cancelled ({cancelled}) were passed over: cancel those cases on the plan.")
    return Matched(actuals, [*notes, *(note.text for note in past.notes if note.topic == "actual")])


def _actual(work: Work, case: Case, row: PastCase, times: int, sure: bool) -> Actual | str:
    """Or why the row gives none. Unless the list is `sure` of the room, the booked one yields to the plan's."""
    plan = work.plan or work.published
    slot = plan.slot_by_id.get(case.id) if plan else None
    planned = case.actual.room if case.actual else slot.room if slot else None
    told = row.room if sure or row.room != case.booked_room else None
    room = told or planned or row.room or case.booked_room
    assert row.start is not None
    if times > 1:
        return "listed more than once"
    if room not in work.day.room_by_name:
        return f"{room} is not an open room" if room else "no room is known"
    if row.end is not None and row.end <= row.start:
        return "the end is not after the start"
    if row.end is None and case.actual:  # the planner may know more than the list does
        ends = (end if end and end > row.start else None for end in (case.actual.end, case.actual.expected_end))
        return Actual(room, row.start, *ends)
    return Actual(room, row.start, row.end)
