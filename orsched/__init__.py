"""Plan operating rooms: build a `Day` or `read_list`, `solve` it, and read the `Result`.

The names below are the public API. Everything in the subpackages is internal.
"""

from orsched.durations.api import learn
from orsched.model import Absence, Actual, Block, Case, Day, InputError, Pin, Plan, Resource, Room, Slot, Surgeon
from orsched.model.check import Violation
from orsched.model.durations import Durations, Estimate
from orsched.model.prices import Prices
from orsched.notebook.plans import check_plan, gantt, simulate, to_frame
from orsched.notebook.reading import read_list
from orsched.solvers import Progress, Result, solve

__all__ = [
    "Absence",
    "Actual",
    "Block",
    "Case",
    "Day",
    "Durations",
    "Estimate",
    "InputError",
    "Pin",
    "Plan",
    "Prices",
    "Progress",
    "Resource",
    "Result",
    "Room",
    "Slot",
    "Surgeon",
    "Violation",
    "check_plan",
    "gantt",
    "learn",
    "read_list",
    "simulate",
    "solve",
    "to_frame",
]
