"""One variant of a day, planned as a task of a batch."""

import threading
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.check import violations
from orsched.solvers import Progress, Result, Settings, solve

Answer = Result | InputError

_STUDY_SECONDS = 40  # of one core, shared out among a study's trials
_SHORTEST, _LONGEST = 0.25, 2


@dataclass(frozen=True)
class Trial:
    """The answer costs no more than any of the `known` plans that is sound for this day."""

    key: Hashable
    day: Day
    settings: Settings
    known: tuple[Plan, ...] = ()
    near: Plan | None = None


def plan_trial(
    trial: Trial,
    stop: threading.Event | None,
    threads: int | None = 1,
    progress: Callable[[Progress], None] | None = None,
) -> tuple[Any, Answer]:
    """The trial's key, with its plan or the reason that it has none."""
    day = trial.day
    kept = best_plan(day, trial.known)
    start = kept or next(iter(trial.known), None)
    try:
        result = solve(
            day, **vars(trial.settings), start=start, near=trial.near, threads=threads, progress=progress, stop=stop
        )
    except InputError as reason:
        return trial.key, reason
    return trial.key, at_least(replace(result, history=()), trial.known)


def baseline(current: Result, settings: Settings, stop: threading.Event | None) -> Result:
    """The unchanged day planned again, lest a change be credited with what re-planning alone would save."""
    if current.status == "optimal":
        return current
    trial = Trial(None, current.day, with_time_for(1, settings), (current.plan,), near=current.plan)
    _, answer = plan_trial(trial, stop, threads=None)
    return answer if isinstance(answer, Result) and answer.cost < current.cost else current


def best_plan(day: Day, plans: Iterable[Plan]) -> Plan | None:
    """The sound plan with the least cost; between equals, the first that does best by the other objective."""
    sound = (plan for plan in plans if not violations(day, plan))
    return min(sound, key=lambda plan: _merit(day, plan), default=None)


def at_least(result: Result, plans: Iterable[Plan]) -> Result:
    """The result, with the best of these plans where that is better than its own."""
    return replace(result, plan=best_plan(result.day, [result.plan, *plans]) or result.plan)


def with_time_for(trials: int, settings: Settings) -> Settings:
    """Settings that name no limit get a share of the time that a whole study should take."""
    if settings.time_limit is not None or settings.iterations is not None:
        return settings
    return replace(settings, time_limit=min(_LONGEST, max(_SHORTEST, _STUDY_SECONDS / max(1, trials))))


def _merit(day: Day, plan: Plan) -> tuple[float, float, float]:
    return metrics.cost(day, plan), metrics.overtime(day, plan), metrics.weighted_cost(day, plan)
