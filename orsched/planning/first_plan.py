"""A piece of work's plan while the kernels are still being compiled."""

import threading
from dataclasses import replace

from orsched.model import Plan
from orsched.model.conflicts import require_consistent
from orsched.planning.booking import booked_plan
from orsched.planning.repair import repaired
from orsched.planning.solving import within_changes
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.solvers.loading import packages
from orsched.solvers.watch import Request


def kernels_for(work: Work) -> list[str]:
    """The packages that solving the work needs, the slowest to compile first."""
    return packages(work.settings.method, practical=work.settings.aim == "practical")


def first_plan(work: Work, max_changes: int | None = None, stop: threading.Event | None = None) -> Result | None:
    """A sound plan within seconds, if one can be found. It is marked as provisional unless it is final."""
    from orsched.solvers.provisional import provisional_result

    aim = work.settings.aim if work.settings.method == "memetic" else "least-cost"
    day, request = work.day, Request(aim=aim, prices=work.terms.prices)
    require_consistent(day)
    booking = booked_plan(day, work.setup.rooms)
    if max_changes is not None:
        request = replace(request, **within_changes(day, booking, max_changes))
    elif booking:
        near = Plan(tuple(slot for slot in booking.as_booked.slots if slot.room in day.room_by_name))
        request = replace(request, near=near, start=repaired(day, booking))
    return provisional_result(day, work.settings, request, stop)
