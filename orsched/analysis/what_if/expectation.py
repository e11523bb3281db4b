"""A scenario's expected overtime, with a plan that leaves its rooms an even margin."""

import threading
from dataclasses import dataclass, replace
from typing import Any

from orsched.analysis.what_if.trial import Trial, plan_trial
from orsched.model import Day, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.limits import MAX_TIME
from orsched.solvers import Result


@dataclass(frozen=True)
class Expectation:
    """The mean overtime of `result`'s plan when durations vary."""

    result: Result
    overtime: float


def plan_expectation(assumptions: Assumptions, trial: Trial, stop: threading.Event | None) -> tuple[Any, Expectation]:
    """The best of the known plans, the first of which is sound, and of a plan that ends the rooms level.

    A plan with the least overtime may fill one room to the minute and leave the next empty, and would then get
    nothing from a further room.
    """
    day, plans = trial.day, list(trial.known)
    _, level = plan_trial(replace(trial, day=_with_no_slack(day, plans[0])), stop)
    return trial.key, least_expected(day, [*plans, *([level.plan] if isinstance(level, Result) else [])], assumptions)


def least_expected(day: Day, plans: list[Plan], assumptions: Assumptions) -> Expectation:
    """All plans, in all scenarios, meet the same draws, so that chance favours none."""
    from orsched.analysis.risk.simulation import simulate  # loads Numba, which other commands do without

    sound = [plan for plan in dict.fromkeys(plans) if not violations(day, plan)]
    overtimes = [round(simulate(day, plan, assumptions).expected_overtime, 1) for plan in sound]
    least = min(overtimes)
    return Expectation(Result(day, sound[overtimes.index(least)]), least)


def _with_no_slack(day: Day, plan: Plan) -> Day:
    """With every closing time moved alike, until the rooms' hours just hold the work."""
    work = sum(case.duration + day.turnover_after(case) for case in day.cases) - day.turnover * len(plan.by_room)
    slack = (sum(room.close - room.open for room in day.rooms) - work) // len(day.rooms)
    rooms = (replace(room, close=min(MAX_TIME, max(room.open + 1, room.close - slack))) for room in day.rooms)
    return replace(day, rooms=tuple(rooms), objective="overtime")
