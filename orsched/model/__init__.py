"""The day, its plan, and everything that can be said about them in plain Python."""

from orsched.model.actual import Actual
from orsched.model.case import Case, Pin
from orsched.model.day import Day
from orsched.model.errors import InputError
from orsched.model.facilities import Resource, Room, Surgeon
from orsched.model.periods import Absence, Block
from orsched.model.plan import Plan, Slot

__all__ = [
    "Absence",
    "Actual",
    "Block",
    "Case",
    "Day",
    "InputError",
    "Pin",
    "Plan",
    "Resource",
    "Room",
    "Slot",
    "Surgeon",
]
