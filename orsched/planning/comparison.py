"""Our plan against the booking: what it saves, the moves, and what the first few moves bring."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from orsched.model import metrics
from orsched.model.words import count
from orsched.planning.booking import Booking, booked_plan
from orsched.planning.repair import repaired
from orsched.planning.sentences import Move, difference_text, moves
from orsched.planning.solving import memetic, short_search
from orsched.planning.work import Work
from orsched.solvers import Result, Settings


@dataclass(frozen=True)
class Comparison:
    """Savings are negative where the plan does worse, as it may against a booking that breaks rules."""

    booking: Booking = field(repr=False)
    result: Result = field(repr=False)
    moves: tuple[Move, ...]
    cost_saved: float
    overtime_saved: int
    sentence: str


def compare(booking: Booking, result: Result) -> Comparison:
    changes = moves(result.day, booking.as_booked, result.plan)
    effect = difference_text(booking.day, booking.plan, result.day, result.plan)
    moved = count(len(changes), "case") if changes else "no case"
    return Comparison(
        booking,
        result,
        tuple(changes),
        metrics.tidy(booking.figures.cost - result.cost),
        booking.figures.overtime - result.overtime_minutes,
        f"Against the booking{_caveat(booking, result)}: {effect}, with {moved} moved.",
    )


def _caveat(booking: Booking, result: Result) -> str:
    """A saving or a loss must never be read without what makes the comparison unfair."""
    if booking.other_rooms:
        return f", which has {len(booking.day.rooms)} rooms to the plan's {len(result.day.rooms)}"
    return f", which breaks the rules in {count(len(booking.broken), 'place')}" if booking.broken else ""


def against_booking(work: Work) -> Comparison | None:
    """For the day that the plan was made for. None without a booking, or a plan that was made under the same rules."""
    if work.shown is None or work.on_papers_model:
        return None
    booking = booked_plan(work.shown.day, work.setup.rooms)
    return compare(booking, work.shown) if booking else None


@dataclass(frozen=True)
class Step:
    """The best plan found that moves at most `limit` booked cases. `share` is its part of the whole plan's saving."""

    limit: int
    comparison: Comparison
    share: float


def first_moves(
    work: Work,
    most: int = 8,
    progress: Callable[[list[Step]], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Step]:
    """A step for 0, 1, 2... moves, none costing more than the one before, until the plan's whole saving is reached.

    A booking that breaks rules starts at the moves that mend it. There are no steps without a plan and a booking.
    `progress` gets the steps so far, of at most `most` + 1.
    """
    whole = against_booking(work)
    if whole is None:
        return []
    steps = []
    for limit, result in _best_plans(whole, memetic(work.settings), most, stop or threading.Event()):
        comparison = compare(whole.booking, result)
        share = min(1, max(0, comparison.cost_saved / whole.cost_saved)) if whole.cost_saved > 0 else 0
        steps.append(Step(limit, comparison, share))
        if progress:
            progress(list(steps))
    return steps


def _best_plans(
    whole: Comparison, settings: Settings, most: int, stop: threading.Event
) -> Iterator[tuple[int, Result]]:
    """Each search starts from the plan before it, which is why the cost never rises."""
    goal, near = whole.result, whole.booking.as_booked
    mended = repaired(goal.day, whole.booking) or goal.plan
    fewest = len(metrics.changed_cases(near, mended))
    best = Result(goal.day, mended, goal.lower_bound, warnings=goal.warnings)
    if fewest > len(whole.moves):
        fewest, best = len(whole.moves), goal
    for limit in range(fewest, fewest + most + 1):
        if limit >= len(whole.moves):
            best = goal if goal.cost < best.cost else best
        elif limit:
            found = short_search(goal.day, settings, best.plan, near, limit, stop)
            best = replace(found, lower_bound=goal.lower_bound) if found.cost < best.cost else best
        if stop.is_set():
            return
        yield limit, best
        if best.cost <= goal.cost:
            return
