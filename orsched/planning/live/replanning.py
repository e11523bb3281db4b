"""Planning the rest of the day again, near the published plan and with notice for whoever is called early."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.changes import MOVED, Change, changes, shift_text, tally
from orsched.model.check import missed, newly_late, violations
from orsched.model.conflicts import plan_warnings
from orsched.model.remaining_day import paid, shortfall, with_facts, without_facts
from orsched.model.urgency import urgent_lateness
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
_LEAST_SAVING = 3  # expected minutes; less is within the noise of the simulation


@dataclass(frozen=True)
class Repair:
    """`worst` is its worst effect, `gain` what it is for, and `title` counts its changes. `steps` spell them out."""

    result: Result = field(repr=False)
    worst: str
    gain: str
    title: str
    steps: tuple[str, ...]


def repairs(
    work: Work, expect: Expect, progress: Callable[[float], None] | None = None, stop: threading.Event | None = None
) -> list[Repair]:
    """Up to three, each with more changes than the one before.

    Against that one and the present plan, each keeps more rules, or as many with less overtime to be expected.
    """
    limits: dict[str, Any] = {"iterations": work.settings.iterations} if _counted(work) else {"time_limit": _SECONDS}
    settings = Settings(seed=work.settings.seed, aim="practical", **limits)
    present, near = work.plan, told_plan(work, True)
    made = len(metrics.changed_cases(near, without_facts(work.day, present))) if near and present else 0
    found: list[Result] = []
    best = present if work.plan_fits else None

    def is_better(plan: Plan) -> bool:
        if best is None:
            return True
        faults, faults_before = (_faults(work.day, one) for one in (plan, best))
        saving = expect(work.day, best).overtime - expect(work.day, plan).overtime
        least = 0.1 if work.day.plain_units else _LEAST_SAVING
        return faults < faults_before or (faults == faults_before and saving >= least)

    for at, (more, scale) in enumerate(_SEARCHES if near else ()):
        if stop and stop.is_set():
            break
        if progress:
            progress(at / len(_SEARCHES))
        with suppress(InputError):  # keeping the rules takes more changes than this
            setup = replace(work.setup, prices=work.pricing.prices.scaled(scale))
            asked = work.deciding(settings=settings, setup=setup)
            result = find_plan(asked, max_changes=made + more, prove=False, stop=stop)
            if not is_better(result.plan):
                result = result.least_cost or result  # the prices would have it stay, but the choice is the planner's
            if is_better(result.plan):
                best = result.plan
                found = [*(one for one in found if _moves(work, one.plan) < _moves(work, result.plan)), result]
    if not found and (best is None or shortfall(work.day, best.slots) or not near):
        result = find_plan(work.deciding(settings=settings), prove=False, stop=stop)
        found = [result] if is_better(result.plan) else []
    return [_described(work, result, expect) for result in found]


def take_repair(work: Work, repair: Repair) -> Edit:
    """The command. The clock may have moved on since the repair was found, as long as its plan can still be kept."""
    day, found = work.day, repair.result
    plan = with_facts(day, found.plan)
    if replace(day, now=None) != replace(found.day, now=None) or violations(day, plan):
        raise InputError("The day has moved on since this repair was found. Re-plan again.")
    result = Result(day, plan, paid(day), found.method, found.seconds, warnings=plan_warnings(day, plan))
    taken = work.deciding(solved=Solved(result, work.settings, adjusted=True), aside=None)
    return Edit(taken, "Repair the plan", f"Re-planned, with {repair.title}: {repair.gain}")


def _counted(work: Work) -> bool:
    return work.settings.method == "memetic" and work.settings.iterations is not None


def _faults(day: Day, plan: Plan) -> tuple[int, tuple[int, ...], int]:
    """Only an urgent case gains from a time that is missed by less."""
    short = shortfall(day, plan.slots)
    return short.closed, short.urgent, len(missed(day, plan))


def _moves(work: Work, plan: Plan) -> int:
    return len(metrics.changed_cases(work.plan, plan)) if work.plan else 0


def _described(work: Work, result: Result, expect: Expect) -> Repair:
    day, plan, before = work.day, result.plan, work.result
    if before is None:
        return Repair(result, "", f"{day.span_text(result.overtime_minutes)} of overtime.", "a first plan", ())
    found = [change for change in changes(day, before.plan, plan) if not change.case.actual]
    found.sort(key=_harm, reverse=True)
    gains = [difference_text(before.day, before.plan, day, plan, expect)]
    title, late = tally(found), []
    if work.plan_fits:
        if saved := delay(work, before.plan) - delay(work, plan):
            title += f"; patients wait {day.span_text(abs(saved))} {'less' if saved > 0 else 'more'} in all"
        if (kept := len(before.warnings) - len(result.warnings)) > 0:
            gains.append(f"{count(kept, 'more rule')} kept")
        if urgent_lateness(day, plan) < urgent_lateness(day, before.plan):
            gains.append("an urgent case starts sooner")
        late = [fault.message for fault in newly_late(day, plan, before.plan)]
    worst = next(iter([*late, *(_harm_text(day, change) for change in found)]), "")
    return Repair(result, worst, f"{'; '.join(gains)}.", title, tuple(change.sentence for change in found))


def _harm(change: Change) -> tuple[float, bool]:
    """Being called early is twice as bad as waiting, since the patient may not be there or fasted."""
    shift = change.shift or 0
    return max(shift, -2 * shift), change.kind == MOVED


def _harm_text(day: Day, change: Change) -> str:
    if not (change.shift and change.before and change.after):
        return change.sentence
    room = f" in {change.after.room}" if change.changes_room else ""
    times = f"at {day.time_text(change.after.start)}{room} instead of {day.time_text(change.before.start)}"
    return f"Case {change.case.id} starts {shift_text(day, change.shift)}, {times}."
