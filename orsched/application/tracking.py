"""The command that takes an HL7 message's tracking events as a case's actual times."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from orsched.model import Actual, InputError
from orsched.model.hl7_mapping import END, START
from orsched.model.words import MINUTES_PER_DAY, clock
from orsched.planning.adjusting import Edit
from orsched.planning.live import events
from orsched.planning.live.clock import minutes_since
from orsched.planning.work import Work

_CLOCKS_DIFFER_BY = 5  # minutes by which the sender's clock may be ahead of this computer's


def tracked_minutes(date: str, case_id: str, tracking: Mapping[str, datetime.datetime]) -> dict[str, int]:
    """Each event's time from that date's midnight."""
    times = {event: minutes_since(date, moment) for event, moment in tracking.items()}
    for event, time in times.items():
        if not 0 <= time < 2 * MINUTES_PER_DAY:
            raise InputError(f"Case {case_id} is booked for {date}, but its {event} is on {tracking[event].date()}.")
    return times


def take_tracking(
    work: Work,
    case_id: str,
    times: Mapping[str, int],
    earlier: Mapping[str, int],
    room: str | None,
    moment: datetime.datetime,
) -> Edit:
    """`earlier` are the `times` that the sender last gave. It may correct its own, but not one that the planner set.

    `room` is where the message says that the case is. The first time starts the day.
    """
    news = {event: time for event, time in times.items() if earlier.get(event) != time}
    if not news or case_id not in work.case_by_id:
        return Edit(work, "", "")
    now = minutes_since(work.date or "", moment)
    today = 0 <= now < MINUTES_PER_DAY
    if (today or work.facts.clock_date) and max(news.values()) > now + _CLOCKS_DIFFER_BY:
        raise InputError(
            f"Case {case_id}: {clock(max(news.values()))} is still to come, as it is {clock(now)}. Check the time zone."
        )
    old = work.facts.actuals.get(case_id)
    known = {START: old.start, END: old.end} if old else {}
    taken = {event: time for event, time in news.items() if known.get(event) in (None, time, earlier.get(event))}
    start, end = taken.get(START, known.get(START)), taken.get(END, known.get(END))
    if start is None:
        raise InputError(f"Case {case_id} has an end but has not started.")
    if end is not None and end < start:
        raise InputError(f"Case {case_id} would end at {clock(end)}, before its start at {clock(start)}.")
    end = None if end is None else max(end, start + 1)
    actual = (
        replace(old, start=start, end=end, expected_end=None) if old else Actual(_room(work, case_id, room), start, end)
    )
    if not taken or actual == old:
        return Edit(work, "", "" if taken else f"The times that the planner recorded for case {case_id} were kept.")
    if not work.day.under_way:
        begin = events.start_day if work.plan_fits else events.set_now
        work = (begin(work, now, work.date) if today else begin(work, start)).work
    done = (
        f"started in {actual.room} at {clock(start)}" if end is None else f"finished in {actual.room} at {clock(end)}"
    )
    return Edit(events.load_actuals(work, {case_id: actual}).work, "Take actual times", f"Case {case_id} {done}.")


def _room(work: Work, case_id: str, told: str | None) -> str:
    slot = work.plan.slot_by_id.get(case_id) if work.plan else None
    room = told or (slot.room if slot else work.case_by_id[case_id].booked_room)
    if room is None or room not in work.day.room_by_name:
        where = f"{room}, which is not an open room" if room else "no known room"
        raise InputError(f"Case {case_id} has started in {where}.")
    return room
