"""`find_plan`: the one way to ask the solver for a plan of a day's work."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from orsched.model import Case, Day, InputError, Plan, metrics
from orsched.model.booking import Booking, booked_plan
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings, require_consistent
from orsched.model.fields import as_whole
from orsched.model.remaining_day import paid
from orsched.model.timing import timed
from orsched.model.words import count, listing
from orsched.planning.holding import still_plan
from orsched.planning.live.forecast import told_starts
from orsched.planning.paper_model import PAPER_METHODS
from orsched.planning.repair import cut_to, must_move, repaired
from orsched.planning.work import Work
from orsched.solvers import Progress, Result, Settings, paper
from orsched.solvers.api import solve_with
from orsched.solvers.loading import packages
from orsched.solvers.watch import SearchOptions


def find_plan(
    work: Work,
    *,
    replan: bool = False,
    max_changes: int | None = None,
    afresh: bool = False,
    refused: str | None = None,
    lenient: bool = False,
    prove: bool = True,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Plan the day with the work's settings, prices and assumptions. `Work.with_result` takes the result in.

    Args:
        replan: Count changes from the present plan, which may be out of date. Otherwise they count from the booking,
            and on a day under way always from the published plan, if there is one.
        max_changes: The most cases that may move.
        afresh: Take no notice of the present plan. Otherwise `memetic` leaves the cases that were moved by hand where
            they are, and after a change to the list keeps the rest of the plan unless a clearly better one is found.
        refused: The id of a case that has just been pinned where it was booked. A practical plan changes only for that.
        lenient: A method that cannot honour the aim or the rules does not refuse: it plans for the least cost, the
            paper's methods plan the paper's model, and a day under way is left to `memetic`.
    """
    day, settings = work.day, work.settings
    if settings.method != "memetic":
        if (replan and work.plan) or (lenient and day.under_way):
            settings = Settings(seed=settings.seed)  # another method's rates and limits would not suit `memetic`
        elif lenient:
            settings = replace(settings, aim="least-cost")
            day = paper.stripped(day) if settings.method in PAPER_METHODS else day
    require_consistent(day)
    whole, start, seen, ladder = day, None, None, False
    if day.under_way:
        day, near, start = _with_notice(work), told_plan(work, max_changes is not None), work.plan
        if max_changes is not None and near is None:
            raise InputError("A limit on changes needs a published plan or a booking, and there is neither.")
    elif replan and work.plan:
        start = near = Plan(tuple(slot for slot in work.plan.slots if slot.id in day.case_by_id))
    elif max_changes is not None:
        start, near = _within_changes(work, max_changes)
    else:
        near, ladder = _misspelt_booking(day, booked_plan(day, work.setup.rooms)), True
        if settings.method == "memetic" and not afresh:
            day, start, seen = still_plan(work, refused)
        if seen and settings.aim != "practical" and not work.plan_fits:
            near = seen
    prices, assumptions = work.pricing
    options = SearchOptions(
        start, near, max_changes, None, prove, settings.aim, prices, assumptions, ladder, seen, refused
    )
    result = solve_with(day, settings.resolved(), options, progress, stop)
    return result if day == whole else _for_whole_day(whole, result)


def provisional_plan(work: Work, max_changes: int | None = None, stop: threading.Event | None = None) -> Result | None:
    """What stands in for `find_plan` while the kernels compile: a sound plan within seconds, if one can be found."""
    from orsched.solvers.provisional import provisional_result

    day, start, near = work.day, None, None
    if day.under_way:  # a rough plan would upset times that people have been told
        return None
    require_consistent(day)
    if max_changes is not None:
        start, near = _within_changes(work, max_changes)
    elif booking := booked_plan(day, work.setup.rooms):
        start, near = repaired(day, booking.plan), cut_to(day, booking.as_booked)
        start = start and _at_booked_times(day, start)
    aim = work.settings.aim if work.settings.method == "memetic" else "least-cost"
    options = SearchOptions(start, near, max_changes, aim=aim, prices=work.pricing.prices)
    return provisional_result(day, work.settings, options, stop)


def kernels_for(work: Work) -> list[str]:
    """The packages that `find_plan` needs, the slowest to compile first."""
    return packages(work.settings.method, practical=work.settings.aim == "practical")


def told_plan(work: Work, or_booking: bool) -> Plan | None:
    """Where the cases that have yet to start were published. Without that, the solver keeps near the booking itself."""
    plan = work.published
    if plan is None and or_booking:
        booking = booked_plan(work.day, work.setup.rooms)
        plan = booking.as_booked if booking else work.plan
    waiting = {case.id for case in work.day.to_come}
    return plan and Plan(tuple(slot for slot in plan.slots if slot.id in waiting))


def _misspelt_booking(day: Day, booking: Booking | None) -> Plan | None:
    """The booking, if the solver would not find it by itself: it knows a booked room only by its exact name."""
    if booking and any(day.case_by_id[slot.id].booked_room != slot.room for slot in booking.as_booked.slots):
        return booking.as_booked
    return None


def _within_changes(work: Work, max_changes: int) -> tuple[Plan | None, Plan]:
    """A plan within the limit to start from, if one is at hand, and the booking that changes count from."""
    as_whole(max_changes, "The most cases to change", 0, 1_000_000)
    if (booking := booked_plan(work.day, work.setup.rooms)) is None:
        raise InputError("A limit on changes needs a booking, but no case on the list has a booked room.")
    if len(forced := must_move(work.day, booking)) > max_changes:
        raise InputError(
            f"Allow at least {count(len(forced), 'change')}: the rules leave no way to keep the booked room "
            f"of {listing(forced)}."
        )
    start = repaired(work.day, booking.plan)
    within = start and len(metrics.changed_cases(booking.as_booked, start)) <= max_changes
    return start if within else None, booking.as_booked


def _with_notice(work: Work) -> Day:
    """Nobody comes forward to within the notice. An emergency, or any urgent case that is late, starts no later."""
    day, told, planned = work.day, told_starts(work), work.plan.starts if work.plan and work.plan_fits else {}
    added = {case.id for case in work.decisions.added}

    def noticed(case: Case) -> Case:
        if case.actual or case.pinned_start is not None:
            return case
        if case.latest is not None and case.id in planned and (case.id in added or planned[case.id] > case.latest):
            return replace(case, latest=min(case.latest, planned[case.id]))
        if case.id in told or (case.id in planned and work.published):
            floors = told.get(case.id), day.present + work.decisions.notice, planned.get(case.id), case.latest
            floor = min(time for time in floors if time is not None)
            return replace(case, earliest=floor) if floor > day.constraints.starts[case.id][0] else case
        return case

    return replace(day, cases=tuple(map(noticed, day.cases)))


def _for_whole_day(day: Day, result: Result) -> Result:
    """As a result of the day itself, for which a bound that leans on the notice or on moves by hand is none."""
    if broken := violations(day, result.plan):
        raise InputError(f"No plan was found that keeps every rule. In the nearest one: {broken[0].message}")
    least = result.least_cost and _for_whole_day(day, result.least_cost)
    return replace(result, day=day, lower_bound=paid(day), warnings=plan_warnings(day, result.plan), least_cost=least)


def _at_booked_times(day: Day, plan: Plan) -> Plan:
    """Repairing closes every gap. Cases wait for their booked starts again, as far as that makes none later."""
    floors = {}
    for room, slots in plan.by_room.items():
        following = math.inf
        for slot in reversed(slots):
            case = day.case_by_id[slot.id]
            end = min(following - day.turnover_after(case), day.room_by_name[room].close)
            following = floors[slot.id] = max(slot.start, min(case.booked_start or 0, int(end) - case.duration))
    waiting = timed(day, plan.lists(), plan.starts, floors)
    return plan if violations(day, waiting) or metrics.cost(day, waiting) > metrics.cost(day, plan) else waiting
