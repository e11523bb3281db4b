"""What `allocate` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from orsched.model.horizon import Allocation, Horizon
from orsched.model.horizon.usage import Usage
from orsched.solvers.result import Progress, Result, gap_text


@dataclass(frozen=True)
class AllocationResult:
    """An allocation that keeps every rule of `horizon`. No allocation for it costs less than `lower_bound`.

    If it was timed, `days` has the day's `Result` for each date with cases. A timed plan may use other rooms of its
    date than the allocation does, where that ends the day sooner.
    """

    horizon: Horizon = field(repr=False)
    allocation: Allocation = field(repr=False)
    lower_bound: float = 0
    days: Mapping[str, Result] | None = field(default=None, repr=False)
    seconds: float = 0
    stop_reason: str = "done"
    history: tuple[Progress, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()

    @cached_property
    def usage(self) -> Usage:
        """Each session's load and overtime, the beds by night, and the cost's parts."""
        return Usage(self.horizon, self.allocation)

    @property
    def cost(self) -> float:
        return self.usage.cost_parts.total

    @property
    def overtime_minutes(self) -> int | None:
        """Of the timed plans, in which cases also wait for surgeons and resources."""
        return None if self.days is None else sum(day.overtime_minutes for day in self.days.values())

    @property
    def status(self) -> str:
        return "optimal" if self.lower_bound >= self.cost else "feasible"

    @property
    def verdict(self) -> str:
        return gap_text(self.cost, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        days = {date: day.to_dict() for date, day in (self.days or {}).items()}
        return {
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "status": self.status,
            **self.allocation.to_dict(),
            **({} if self.days is None else {"overtime_minutes": self.overtime_minutes, "days": days}),
            **({"warnings": list(self.warnings)} if self.warnings else {}),
        }
