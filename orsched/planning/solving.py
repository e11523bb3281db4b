"""Solve a piece of work: afresh, within a few changes of its booking, or around its pins."""

import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.booking import Booking, booked_plan
from orsched.model.conflicts import require_consistent
from orsched.model.fields import as_whole
from orsched.model.words import count, listing
from orsched.planning.live.replanning import solve_under_way
from orsched.planning.paper_model import PAPER_METHODS
from orsched.planning.repair import must_move, repaired
from orsched.planning.work import Work
from orsched.solvers import Progress, Result, Settings, paper, solve

Report = Callable[[Progress], None]


def solve_work(
    work: Work,
    *,
    max_changes: int | None = None,
    start: Plan | None = None,
    progress: Report | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Plan the day with the work's settings and terms; `Work.with_result` takes the result in.

    `max_changes` limits the booked cases that move. The search begins from the booking, and from `start`.
    """
    if work.day.under_way:
        return solve_under_way(work, work.settings, max_changes, start=start, progress=progress, stop=stop)
    day, booking = work.day, booked_plan(work.day, work.setup.rooms)
    require_consistent(day)
    hints: dict[str, Any] = {"start": start}
    if max_changes is not None:
        hints = within_changes(day, booking, max_changes)
    elif booking and any(day.case_by_id[slot.id].booked_room != slot.room for slot in booking.as_booked.slots):
        hints["near"] = booking.as_booked  # the solver knows a booked room only by its exact name
    return solve(day, **asdict(work.settings), **vars(work.terms), **hints, progress=progress, stop=stop)


def solve_any_method(work: Work, **options: Any) -> Result:
    """As `solve_work`, but other methods than `memetic` refuse neither the aim nor rules that they cannot honour."""
    if work.day.under_way:
        work = replace(work, settings=memetic(work.settings))
    if work.settings.method != "memetic":
        work = replace(work, settings=replace(work.settings, aim="least-cost"))
    if work.settings.method in PAPER_METHODS:
        work = Work.of(paper.stripped(work.day), settings=work.settings)
    return solve_work(work, **options)


def replan(
    work: Work, *, max_changes: int | None = None, progress: Report | None = None, stop: threading.Event | None = None
) -> Result:
    """The best plan that keeps the pins, where changes count from the present plan and not from the booking.

    The present plan may be out of date. `max_changes` limits the cases that move, even if more would save more.
    """
    if work.day.under_way:
        return solve_under_way(work, memetic(work.settings), max_changes, progress=progress, stop=stop)
    if work.plan is None:
        return solve_work(work, progress=progress, stop=stop)
    near = Plan(tuple(slot for slot in work.plan.slots if slot.id in work.day.case_by_id))
    settings = memetic(work.settings)
    hints: dict[str, Any] = {"start": near, "near": near, "max_changes": max_changes} | vars(work.terms)
    return solve(work.day, **asdict(settings), **hints, progress=progress, stop=stop)


def memetic(settings: Settings) -> Settings:
    """Only `memetic` can stay near a plan, and another method's rates and limits would not suit it."""
    return settings if settings.method == "memetic" else replace(Settings(), seed=settings.seed)


def within_changes(day: Day, booking: Booking | None, max_changes: int) -> dict[str, Any]:
    as_whole(max_changes, "The most cases to change", 0, 1_000_000)
    if booking is None:
        raise InputError("A limit on changes needs a booking, but no case on the list has a booked room.")
    if len(forced := must_move(day, booking)) > max_changes:
        raise InputError(
            f"Allow at least {count(len(forced), 'change')}: the rules leave no way to keep the booked room "
            f"of {listing(forced)}."
        )
    start = repaired(day, booking)
    if start and len(metrics.changed_cases(booking.as_booked, start)) > max_changes:
        start = None
    return {"near": booking.as_booked, "start": start, "max_changes": max_changes}
