"""What each scenario costs to staff, and which to choose."""

import threading
from collections.abc import Callable, Collection
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from orsched.analysis.what_if.grid import MAX_CELLS, Cell, Grid, plan_grid
from orsched.analysis.what_if.trial import with_time_for
from orsched.model import Day, Plan
from orsched.model.facilities import usual_room
from orsched.model.fields import as_number
from orsched.model.limits import MAX_ROOMS, MAX_TIME
from orsched.model.words import listing
from orsched.solvers import Settings

AXES = ("room_counts", "closes")
MOST_WIDENINGS = 3
MAX_RATE = 1_000_000_000
MAX_MULTIPLE = 100


@dataclass(frozen=True)
class Rates:
    """The cost of a staffed room for an hour, in any currency, and how many times that an hour of overtime costs."""

    room_hour: float = 1000
    overtime_multiple: float = 1.75

    def __post_init__(self) -> None:
        as_number(self.room_hour, "The cost of a room-hour", 0.01, MAX_RATE)
        as_number(self.overtime_multiple, "The overtime multiple", 1, MAX_MULTIPLE)

    def staffing_cost(self, day: Day, overtime: float) -> float:
        staffed = sum(room.close - room.open for room in day.rooms)
        return round(self.room_hour * (staffed + self.overtime_multiple * overtime) / 60, 2)


def staffing_costs(grid: Grid, rates: Rates) -> dict[Cell, float]:
    """For each cell, with its expected overtime: listed durations always favour rooms packed to the minute."""
    return {cell: rates.staffing_cost(one.result.day, one.overtime) for cell, one in grid.expectations.items()}


def listed_staffing_costs(grid: Grid, rates: Rates) -> dict[Cell, float]:
    """For each cell, if every case took just its listed time."""
    return {cell: rates.staffing_cost(one.day, one.cost) for cell, one in grid.results("overtime").items()}


def cheapest(grid: Grid, rates: Rates) -> Cell | None:
    """Between equals today's rooms and hours stay; otherwise less overtime wins."""
    costs = staffing_costs(grid, rates)
    return min(
        costs, key=lambda cell: (costs[cell], cell != grid.today, grid.expectations[cell].overtime), default=None
    )


def recommendation(grid: Grid, rates: Rates) -> str:
    best, costs = cheapest(grid, rates), staffing_costs(grid, rates)
    if best is None:
        return "None of these scenarios has a plan."
    overtime = round(grid.expectations[best].overtime)
    late = f"{grid.day.span_text(overtime)} of overtime" if overtime else "no overtime"
    verb = "Keep" if best == grid.today else "Open"
    sentence = f"{verb} {grid.name(best)}: staffing costs {money(costs[best])} with {late} expected"
    twins = f" {named}." if (named := grid.twins_text(best)) else ""
    if best == grid.today or grid.today not in costs:
        return f"{sentence}, the least of the scenarios tried.{twins}"
    return f"{sentence}, {money(costs[grid.today] - costs[best])} less than with {grid.name(grid.today)}.{twins}"


def untried(grid: Grid, rates: Rates) -> str | None:
    """A hint, where the cheapest scenario lies on the edge of the range."""
    beyond = listing(_beyond(grid, rates))
    return f"That is at the edge of the range: {beyond} may cost less still." if beyond else None


def plan_widening(
    grid: Grid,
    rates: Rates,
    settings: Settings,
    current: Plan | None = None,
    *,
    axes: Collection[str] = AXES,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Grid], None] | None = None,
) -> Grid:
    """Plan the grid, and widen these axes by a step, a few times, while the cheapest scenario is at their edge."""
    settings = with_time_for(grid.solves, settings)
    grid = plan_grid(grid, settings, current, executor=executor, stop=stop, progress=progress)
    for _ in range(MOST_WIDENINGS):
        steps = {axis: value for axis, value in _beyond(grid, rates).values() if axis in axes}
        wider = replace(
            grid,
            room_counts=_joined(grid.room_counts, steps.get("room_counts")),
            closes=_joined(grid.closes, steps.get("closes")),
        )
        if not steps or len(wider.cells) > MAX_CELLS or (stop and stop.is_set()):
            break
        grid = plan_grid(wider, settings, current, executor=executor, stop=stop, progress=progress)
    return grid


def _joined(values: tuple[int, ...], value: int | None) -> tuple[int, ...]:
    return values if value is None else tuple(sorted((*values, value)))


def _beyond(grid: Grid, rates: Rates) -> dict[str, tuple[str, int]]:
    """For each edge that the cheapest scenario lies on: its name, its axis, and the next value past it."""
    if (best := cheapest(grid, rates)) is None:
        return {}
    opens = usual_room(grid.day.rooms).open
    late, beyond = round(grid.expectations[best].overtime) > 0, {}
    for axis, values, own, less, more, least, most in (
        ("room_counts", grid.room_counts, best.rooms, "fewer rooms", "more rooms", 1, MAX_ROOMS),
        ("closes", grid.closes, best.close, "earlier closing", "later closing", opens + 1, MAX_TIME),
    ):
        if len(values) > 1 and least < own == values[0]:
            beyond[less] = axis, max(least, 2 * own - values[1])
        if len(values) > 1 and late and most > own == values[-1]:
            beyond[more] = axis, min(most, 2 * own - values[-2])
    return beyond


def money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:,.2f}"
