"""Planning the rest of the day again, near the published plan and with notice for whoever is called early."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from orsched.model import Case, Day, InputError, Plan, metrics
from orsched.model.booking import booked_plan
from orsched.model.changes import MOVED, changes, tally
from orsched.model.conflicts import plan_warnings
from orsched.model.remaining_day import paid, shortfall, without_facts
from orsched.model.words import count
from orsched.planning.adjusting import Edit
from orsched.planning.live.forecast import as_planned, delay, told_starts
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work
from orsched.solvers import Result, Settings, solve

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


def solve_under_way(work: Work, settings: Settings, max_changes: int | None = None, **options: Any) -> Result:
    """`max_changes` counts from the published plan, or else from the booking. `options` go to `solve`."""
    day, near = _with_notice(work), _reference(work, max_changes is not None)
    if max_changes is not None and near is None:
        raise InputError("A limit on changes needs a published plan or a booking, and there is neither.")
    options = vars(work.terms) | options | {"start": options.get("start") or work.plan}
    result = solve(day, **asdict(settings), near=near, max_changes=max_changes, **options)

    def of_work(found: Result) -> Result:
        """A bound that leans on the notice is none for the day itself."""
        least = found.least_cost and of_work(found.least_cost)
        warnings = plan_warnings(work.day, found.plan)
        return replace(found, day=work.day, lower_bound=paid(work.day), warnings=warnings, least_cost=least)

    return result if day == work.day else of_work(result)


def repairs(
    work: Work,
    progress: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
    expect: Expect | None = None,
) -> list[Repair]:
    """Up to three, each better than the one before it and than the present plan, and with more changes."""
    limits: dict[str, Any] = {"iterations": work.settings.iterations} if _counted(work) else {"time_limit": _SECONDS}
    settings = Settings(seed=work.settings.seed, aim="practical", **limits)
    present, near = work.plan, _reference(work, True)
    made = len(metrics.changed_cases(near, without_facts(work.day, present))) if near and present else 0
    found: list[Result] = []
    best = _merit(work, present) if present and work.plan_fits else None
    for at, (more, scale) in enumerate(_SEARCHES if near else ()):
        if stop and stop.is_set():
            break
        if progress:
            progress(at / len(_SEARCHES))
        with suppress(InputError):  # keeping the rules takes more changes than this
            prices = work.terms.prices.scaled(scale)
            result = solve_under_way(work, settings, made + more, prices=prices, prove=False, stop=stop)
            if best is not None and _merit(work, result.plan) >= best:
                result = result.least_cost or result  # the prices would have it stay, but the choice is the planner's
            if best is None or _merit(work, result.plan) < best:
                best = _merit(work, result.plan)
                found = [*(one for one in found if _moves(work, one.plan) < _moves(work, result.plan)), result]
    if not found and (best is None or any(best[0][:2]) or not near):
        result = solve_under_way(work, settings, prove=False, stop=stop)
        found = [result] if best is None or _merit(work, result.plan) < best else []
    return [_described(work, result, expect) for result in found]


def take_repair(work: Work, repair: Repair) -> Edit:
    if repair.result.day != work.day:
        raise InputError("The day has moved on since this repair was found. Re-plan again.")
    result = replace(repair.result, aim="least-cost", lower_bound=paid(work.day), history=(), least_cost=None)
    taken = replace(work, result=result, solved_with=work.settings, solved_on=None, adjusted=True, aside=None)
    return Edit(taken, "Repair the plan", f"Re-planned: {repair.effect}")


def _counted(work: Work) -> bool:
    return work.settings.method == "memetic" and work.settings.iterations is not None


def _reference(work: Work, or_booking: bool) -> Plan | None:
    """Without one, the solver keeps near the booking by itself."""
    plan = work.live.published
    if plan is None and or_booking:
        booking = booked_plan(as_planned(work.day), work.setup.rooms)
        plan = booking.as_booked if booking else work.plan
    waiting = {case.id for case in work.day.to_come}
    return plan and Plan(tuple(slot for slot in plan.slots if slot.id in waiting))


def _with_notice(work: Work) -> Day:
    """Nobody comes forward to within the notice. An emergency that has been given a time does not slip from it."""
    day, told, planned = work.day, told_starts(work), work.plan.starts if work.plan and work.plan_fits else {}

    def noticed(case: Case) -> Case:
        if case.actual or case.pinned_start is not None:
            return case
        if case.id in told:
            floors = told[case.id], day.present + work.live.notice, planned.get(case.id), case.latest
            floor = min(time for time in floors if time is not None)
            return replace(case, earliest=floor) if floor > day.constraints.starts[case.id][0] else case
        if case.latest is not None and case.id in planned and work.live.published:
            return replace(case, latest=min(case.latest, planned[case.id]))
        return case

    return replace(day, cases=tuple(map(noticed, day.cases)))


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
