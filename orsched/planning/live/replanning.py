"""Planning the rest of the day again, near the published plan and with notice for whoever is called early."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.model import InputError, Plan, metrics
from orsched.model.changes import MOVED, changes, tally
from orsched.model.remaining_day import paid, shortfall, without_facts
from orsched.model.words import count
from orsched.planning.adjusting import Edit
from orsched.planning.live.forecast import delay
from orsched.planning.parts import Solved
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.solving import find_plan, told_plan
from orsched.planning.work import Work
from orsched.solvers import Result, Settings

# Each search may move so many more cases, and scales the prices of changes so: from a light touch to the most gain.
_SEARCHES = ((0, 0.1), (2, 1), (6, 0.3))
_SECONDS = 1.2
_WORTH_A_MOVE = 30  # minutes of patients' waiting, where the cost is the same


@dataclass(frozen=True)
class Repair:
    """`title` counts its changes and what they mean for patients; `steps` spell them out."""

    result: Result = field(repr=False)
    title: str
    effect: str
    steps: tuple[str, ...]


def repairs(
    work: Work,
    progress: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
    expect: Expect | None = None,
) -> list[Repair]:
    """Up to three, each better than the one before it and than the present plan, and with more changes."""
    limits: dict[str, Any] = {"iterations": work.settings.iterations} if _counted(work) else {"time_limit": _SECONDS}
    settings = Settings(seed=work.settings.seed, aim="practical", **limits)
    present, near = work.plan, told_plan(work, True)
    made = len(metrics.changed_cases(near, without_facts(work.day, present))) if near and present else 0
    found: list[Result] = []
    best = _merit(work, present) if present and work.plan_fits else None
    for at, (more, scale) in enumerate(_SEARCHES if near else ()):
        if stop and stop.is_set():
            break
        if progress:
            progress(at / len(_SEARCHES))
        with suppress(InputError):  # keeping the rules takes more changes than this
            setup = replace(work.setup, prices=work.pricing.prices.scaled(scale))
            asked = work.deciding(settings=settings, setup=setup)
            result = find_plan(asked, max_changes=made + more, prove=False, stop=stop)
            if best is not None and _merit(work, result.plan) >= best:
                result = result.least_cost or result  # the prices would have it stay, but the choice is the planner's
            if best is None or _merit(work, result.plan) < best:
                best = _merit(work, result.plan)
                found = [*(one for one in found if _moves(work, one.plan) < _moves(work, result.plan)), result]
    if not found and (best is None or any(best[0][:2]) or not near):
        result = find_plan(work.deciding(settings=settings), prove=False, stop=stop)
        found = [result] if best is None or _merit(work, result.plan) < best else []
    return [_described(work, result, expect) for result in found]


def take_repair(work: Work, repair: Repair) -> Edit:
    if repair.result.day != work.day:
        raise InputError("The day has moved on since this repair was found. Re-plan again.")
    result = replace(repair.result, aim="least-cost", lower_bound=paid(work.day), history=(), least_cost=None)
    taken = work.deciding(solved=Solved(result, work.settings, adjusted=True), aside=None)
    return Edit(taken, "Repair the plan", f"Re-planned: {repair.effect}")


def _counted(work: Work) -> bool:
    return work.settings.method == "memetic" and work.settings.iterations is not None


def _merit(work: Work, plan: Plan) -> tuple[tuple[int, int, int], float, int]:
    waiting = delay(work, plan) + _WORTH_A_MOVE * _moves(work, plan)
    return shortfall(work.day, plan.slots), metrics.cost(work.day, plan), waiting


def _moves(work: Work, plan: Plan) -> int:
    return len(metrics.changed_cases(work.plan, plan)) if work.plan else 0


def _described(work: Work, result: Result, expect: Expect | None) -> Repair:
    day, plan, before = work.day, result.plan, work.result
    if before is None:
        return Repair(result, "a first plan", f"{day.span_text(result.overtime_minutes)} of overtime.", ())
    found = [change for change in changes(day, before.plan, plan) if not change.case.actual]
    effects = [difference_text(before.day, before.plan, day, plan, expect)]
    title = tally(found)
    if work.plan_fits:
        if saved := delay(work, before.plan) - delay(work, plan):
            title += f"; patients wait {day.span_text(abs(saved))} {'less' if saved > 0 else 'more'} in all"
        if (kept := len(before.warnings) - len(result.warnings)) > 0:
            effects.append(f"{count(kept, 'more rule')} kept")
    steps = tuple(change.sentence for change in sorted(found, key=lambda change: change.kind != MOVED))
    return Repair(result, title, f"{'; '.join(effects)}.", steps)
