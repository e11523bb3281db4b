"""The sessions of some weeks, the cases that wait for them, and an allocation of the one to the other."""

from orsched.model.horizon.allocation import Allocation
from orsched.model.horizon.capacity import Session, SurgeonDays, Ward
from orsched.model.horizon.horizon import Horizon, HorizonPrices
from orsched.model.horizon.waiting_case import WaitingCase

__all__ = ["Allocation", "Horizon", "HorizonPrices", "Session", "SurgeonDays", "WaitingCase", "Ward"]
