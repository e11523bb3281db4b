"""`solve`, and the methods behind it."""

from orsched.solvers.api import solve
from orsched.solvers.result import Progress, Result
from orsched.solvers.settings import METHODS, Settings

__all__ = ["METHODS", "Progress", "Result", "Settings", "solve"]
