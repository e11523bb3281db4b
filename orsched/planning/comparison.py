"""Our plan against the booking: what changes, what that saves, and refusing a change."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from orsched.model import Case, InputError, Pin, metrics
from orsched.model.booking import Booking, booked_plan, changes_to_booking
from orsched.model.changes import MOVED, Change, tally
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
    effect = difference_text(booking.day, booking.plan, result.day, result.plan, expect)
    outcome = tally(found) if result.plan == booking.plan and not found else f"{effect}, with {tally(found)}"
    return Comparison(
        booking,
        result,
        tuple(found),
        metrics.tidy(booking.figures.cost - result.cost),
        booking.figures.overtime - result.overtime_minutes,
        f"Against the booking{_caveat(booking, result)}: {outcome}.",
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
