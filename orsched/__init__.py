"""Plan operating rooms: build a `Day`, `solve` it, and read the `Result`.

The names below are the public API. Everything in the subpackages is internal.
"""

from orsched.model import Case, Day, InputError, Pin, Plan, Room, Slot, Surgeon
from orsched.solvers import Progress, Result, solve

__all__ = ["Case", "Day", "InputError", "Pin", "Plan", "Progress", "Result", "Room", "Slot", "Surgeon", "solve"]
