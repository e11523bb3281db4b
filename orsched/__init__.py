"""Plan operating rooms: build a `Day` or `read_list`, `solve` it, and read the `Result`.
For the weeks ahead, build a `Horizon` or `read_waiting_list`, and `allocate` it.

The names below are the public API. Everything in the subpackages is internal.
"""

from orsched.durations.api import learn
from orsched.model import Absence, Actual, Block, Case, Day, InputError, Pin, Plan, Resource, Room, Slot, Surgeon
from orsched.model.check import Violation
from orsched.model.durations import Durations, Estimate
from orsched.model.horizon import Allocation, Horizon, HorizonPrices, Session, SurgeonDays, WaitingCase, Ward
from orsched.model.prices import Prices
from orsched.notebook.plans import check_plan, gantt, simulate, to_frame
from orsched.notebook.reading import read_list, read_waiting_list
from orsched.solvers import Progress, Result, solve
from orsched.solvers.weeks.api import allocate
from orsched.solvers.weeks.result import AllocationResult

__all__ = [
    "Absence",
    "Actual",
    "Allocation",
    "AllocationResult",
    "Block",
    "Case",
    "Day",
    "Durations",
    "Estimate",
    "Horizon",
    "HorizonPrices",
    "InputError",
    "Pin",
    "Plan",
    "Prices",
    "Progress",
    "Resource",
    "Result",
    "Room",
    "Session",
    "Slot",
    "Surgeon",
    "SurgeonDays",
    "Violation",
    "WaitingCase",
    "Ward",
    "allocate",
    "check_plan",
    "gantt",
    "learn",
    "read_list",
    "read_waiting_list",
    "simulate",
    "solve",
    "to_frame",
]
