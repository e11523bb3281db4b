"""The day, its plan, and everything that can be said about them in plain Python."""

from orsched.model.day import Case, Day, Pin, Room, Surgeon
from orsched.model.errors import InputError
from orsched.model.plan import Plan, Slot

__all__ = ["Case", "Day", "InputError", "Pin", "Plan", "Room", "Slot", "Surgeon"]
