"""A piece of work's plan while the kernels are still being compiled."""

import math
import threading
from dataclasses import replace

from orsched.model import Day, Plan, metrics
from orsched.model.booking import booked_plan
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.model.timing import timed
from orsched.planning.repair import repaired
from orsched.planning.solving import within_changes
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.solvers.loading import packages
from orsched.solvers.watch import SearchOptions


def kernels_for(work: Work) -> list[str]:
    """The packages that solving the work needs, the slowest to compile first."""
    return packages(work.settings.method, practical=work.settings.aim == "practical")


def first_plan(work: Work, max_changes: int | None = None, stop: threading.Event | None = None) -> Result | None:
    """A sound plan within seconds, if one can be found. It is marked as provisional unless it is final."""
    from orsched.solvers.provisional import provisional_result

    if work.day.under_way:  # a rough plan would upset times that people have been told
        return None
    aim = work.settings.aim if work.settings.method == "memetic" else "least-cost"
    day, options = work.day, SearchOptions(aim=aim, prices=work.terms.prices)
    require_consistent(day)
    booking = booked_plan(day, work.setup.rooms)
    if max_changes is not None:
        options = replace(options, **within_changes(day, booking, max_changes))
    elif booking:
        near = Plan(tuple(slot for slot in booking.as_booked.slots if slot.room in day.room_by_name))
        start = repaired(day, booking)
        options = replace(options, near=near, start=start and _at_booked_times(day, start))
    return provisional_result(day, work.settings, options, stop)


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
