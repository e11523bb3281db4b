"""Which case's postponement would save most."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from orsched.analysis.batch import run_batch
from orsched.analysis.risk.expectation import expecting
from orsched.analysis.what_if.trial import Trial, plan_trial, with_time_for
from orsched.model import Case, Plan, metrics
from orsched.model.assumptions import Assumptions
from orsched.solvers import Result, Settings


@dataclass(frozen=True)
class Postponement:
    """`result` is the day planned again without the case; the savings are against the plan with it."""

    case: Case
    result: Result
    cost_saved: float
    overtime_saved: int
    expected_saved: float


def rank_postponements(
    current: Result,
    settings: Settings,
    *,
    assumptions: Assumptions | None = None,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[list[Postponement]], None] | None = None,
) -> list[Postponement]:
    """Largest saving first, and the least urgent among equals. Empty where the plan costs nothing already."""
    if not current.cost:
        return []
    # Long cases tend to save most, so a run that is stopped early has tried those.
    cases = sorted(current.day.cases, key=lambda case: -case.duration)
    assumptions = assumptions or Assumptions(seed=settings.seed)
    expected = expecting(assumptions)(current.day, current.plan).overtime
    task = partial(_postponed, current, expected, assumptions, with_time_for(len(cases), settings))
    report = (lambda found: progress(_ranked(found))) if progress else None
    return _ranked(run_batch(task, cases, executor=executor, stop=stop, progress=report))


def _postponed(
    current: Result,
    expected: float,
    assumptions: Assumptions,
    settings: Settings,
    case: Case,
    stop: threading.Event | None,
) -> Postponement:
    day = replace(current.day, cases=tuple(other for other in current.day.cases if other.id != case.id))
    rest = Plan(tuple(slot for slot in current.plan.slots if slot.id != case.id))
    _, answer = plan_trial(Trial(None, day, settings, (rest,), near=rest), stop)
    result = answer if isinstance(answer, Result) else Result(day, rest)
    saved = metrics.tidy(current.cost - result.cost), current.overtime_minutes - result.overtime_minutes
    return Postponement(
        case, result, *saved, metrics.tidy(expected - expecting(assumptions)(day, result.plan).overtime)
    )


def _ranked(found: list[Postponement]) -> list[Postponement]:
    return sorted(found, key=lambda one: (-one.cost_saved, _urgency(one.case), -one.overtime_saved, one.case.duration))


def _urgency(case: Case) -> tuple[float, float]:
    """A case with a latest start is more urgent than any without, and then the heavier is."""
    return -(math.inf if case.latest is None else case.latest), case.weight
