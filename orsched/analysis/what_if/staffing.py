"""What each scenario costs to staff, and which to choose."""

from dataclasses import dataclass

from orsched.analysis.what_if.grid import Cell, Grid
from orsched.model.fields import as_number
from orsched.model.words import listing
from orsched.solvers import Result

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

    def staffing_cost(self, result: Result) -> float:
        staffed = sum(room.close - room.open for room in result.day.rooms)
        return round(self.room_hour * (staffed + self.overtime_multiple * result.overtime_minutes) / 60, 2)


def staffing_costs(grid: Grid, rates: Rates) -> dict[Cell, float]:
    """For each cell, with the plan that has the least overtime."""
    return {cell: rates.staffing_cost(result) for cell, result in grid.results("overtime").items()}


def cheapest(grid: Grid, rates: Rates) -> Cell | None:
    """Between equals today's rooms and hours stay; otherwise less overtime wins."""
    costs, results = staffing_costs(grid, rates), grid.results("overtime")
    return min(costs, key=lambda cell: (costs[cell], cell != grid.today, results[cell].cost), default=None)


def recommendation(grid: Grid, rates: Rates) -> str:
    best, costs = cheapest(grid, rates), staffing_costs(grid, rates)
    if best is None:
        return "None of these scenarios has a plan."
    overtime = grid.results("overtime")[best].cost
    late = f"{grid.day.span_text(overtime)} of overtime" if overtime else "no overtime"
    verb = "Keep" if best == grid.today else "Open"
    sentence = f"{verb} {grid.name(best)}: staffing costs {money(costs[best])} with {late}"
    if best == grid.today or grid.today not in costs:
        return f"{sentence}, the least of the scenarios tried."
    return f"{sentence}, {money(costs[grid.today] - costs[best])} less than with {grid.name(grid.today)}."


def untried(grid: Grid, rates: Rates) -> str | None:
    """A hint, where the cheapest scenario lies on the edge of the range."""
    if (best := cheapest(grid, rates)) is None:
        return None
    late = grid.results("overtime")[best].cost > 0
    edges = {
        "fewer rooms": len(grid.room_counts) > 1 and 1 < best.rooms == grid.room_counts[0],
        "more rooms": len(grid.room_counts) > 1 and late and best.rooms == grid.room_counts[-1],
        "earlier closing": len(grid.closes) > 1 and best.close == grid.closes[0],
        "later closing": len(grid.closes) > 1 and late and best.close == grid.closes[-1],
    }
    beyond = listing(name for name, reached in edges.items() if reached)
    return f"That is at the edge of the range: {beyond} may cost less still." if beyond else None


def money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:,.2f}"
