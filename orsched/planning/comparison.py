"""Our plan against the booking: what changes, what that saves, and refusing a change."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from orsched.model import Case, Day, InputError, Pin, metrics
from orsched.model.booking import Booking, booked_plan, changes_to_booking
from orsched.model.changes import MOVED, SHIFTED, Change, tally
from orsched.model.conflicts import require_consistent
from orsched.model.words import count
from orsched.planning.adjusting import Edit, find_case
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work
from orsched.solvers import Result


@dataclass(frozen=True)
class Comparison:
    """Savings are negative where the plan does worse, as it may against a booking that breaks rules."""

    booking: Booking = field(repr=False)
    result: Result = field(repr=False)
    changes: tuple[Change, ...]
    cost_saved: float
    overtime_saved: int
    sentence: str
    summary: str  # the sentence, without what the planner does not need at first sight

    @property
    def moves(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if change.kind == MOVED)


def against_booking(work: Work, expect: Expect | None = None) -> Comparison | None:
    """For the day that the plan was made for. None without a booking, or a plan that was made under the same rules."""
    if work.shown is None or work.on_papers_model or work.shown.day.under_way:
        return None
    booking = booked_plan(work.shown.day, work.setup.rooms)
    return compare(booking, work.shown, work.taken_off, expect) if booking else None


def compare(
    booking: Booking, result: Result, taken_off: Sequence[Case] = (), expect: Expect | None = None
) -> Comparison:
    """Cases taken off are changes, but save nothing: both sides are measured without them."""
    found = changes_to_booking(result.day, result.plan, booking, taken_off)
    overtime_saved = booking.figures.overtime - result.overtime_minutes

    def against(day: Day, changes: Sequence[Change]) -> str:
        effect = difference_text(booking.day, booking.plan, day, result.plan, expect)
        outcome = tally(changes) if result.plan == booking.plan and not changes else f"{effect}, with {tally(changes)}"
        return f"Against the booking{_caveat(booking, result)}: {outcome}."

    # The weighted cost is left out of the summary only where overtime alone shows the gain.
    in_brief = replace(result.day, objective="overtime") if overtime_saved > 0 else result.day
    return Comparison(
        booking,
        result,
        tuple(found),
        metrics.tidy(booking.figures.cost - result.cost),
        overtime_saved,
        against(result.day, found),
        against(in_brief, [change for change in found if change.kind != SHIFTED] or found),
    )


def refuse_change(work: Work, change: Change) -> Edit:
    """The command that pins the case to its booked room, and to its booked time too if its room did not change."""
    case, booked = find_case(work.cases, change.case.id), change.before
    assert booked is not None
    pinned = work.with_case(replace(case, pin=Pin(booked.room, None if change.changes_room else booked.start)))
    try:
        require_consistent(pinned.day)
    except InputError as error:
        raise InputError(f"Case {case.id} cannot stay as booked. {error}") from None
    return Edit(pinned, f"Refuse the change to case {case.id}", f"Refused the change to case {case.id}.")


def _caveat(booking: Booking, result: Result) -> str:
    """A saving or a loss must never be read without what makes the comparison unfair."""
    if booking.other_rooms:
        return f", which has {len(booking.day.rooms)} rooms to the plan's {len(result.day.rooms)}"
    return f", which breaks the rules in {count(len(booking.broken), 'place')}" if booking.broken else ""
