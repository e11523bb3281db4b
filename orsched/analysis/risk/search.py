"""Plan for uncertainty: the practical plan with no prices, judged on fresh draws."""

import threading
from collections.abc import Callable

from orsched.analysis.risk.judgement import Judgement
from orsched.analysis.risk.simulation import simulate
from orsched.model import Day, InputError, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.prices import Prices
from orsched.solvers import Progress, Settings
from orsched.solvers.api import solve_with
from orsched.solvers.watch import SearchOptions


def plan_for_uncertainty(
    day: Day,
    plan: Plan,
    assumptions: Assumptions,
    *,
    time_limit: float | None = None,
    rounds: int | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Judgement:
    """Improve on a sound plan until a limit is reached. With `rounds` alone, the seed settles the result."""
    if broken := violations(day, plan):
        raise InputError(f"The search needs a plan that keeps the rules. {broken[0].message}")
    settings = Settings(iterations=rounds, time_limit=time_limit, seed=assumptions.seed % 2**64).resolved()
    options = SearchOptions(
        start=plan,
        prove=False,
        aim="practical",
        prices=Prices().scaled(0),
        assumptions=assumptions,
    )
    found = solve_with(day, settings, options, progress, stop).plan
    return Judgement(simulate(day, plan, assumptions), simulate(day, found, assumptions))
