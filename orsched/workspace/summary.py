"""What the calendar shows of a day."""

from typing import NamedTuple

from orsched.model.booking import booked_plan
from orsched.planning.live.events import unfinished
from orsched.planning.work import Work

DRAFT, PUBLISHED, UNDER_WAY, DONE, CLOSED = "draft", "published", "under way", "done", "closed"


class DaySummary(NamedTuple):
    """`overtime` is in minutes: the plan's if one is `planned` for the present cases and rules, else the booking's."""

    date: str
    state: str
    cases: int
    overtime: int | None
    planned: bool


def summary_of(date: str, work: Work) -> DaySummary:
    day, state = work.day, PUBLISHED if work.publications else DRAFT
    if day.under_way:
        state = CLOSED if work.facts.closed else UNDER_WAY if unfinished(work) else DONE
    if work.publishable and work.shown:
        return DaySummary(date, state, len(day.cases), work.shown.overtime_minutes, True)
    booking = booked_plan(day, work.setup.rooms)
    return DaySummary(date, state, len(day.cases), booking.figures.overtime if booking else None, False)
