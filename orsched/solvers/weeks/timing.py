"""Timing the dates of an allocation with the day's solver."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from orsched.model import Case, Day, InputError, Plan, Slot
from orsched.model.check import Violation
from orsched.model.conflicts import require_consistent
from orsched.model.horizon import Allocation, Horizon
from orsched.model.horizon.days import day_of
from orsched.model.horizon.usage import Usage
from orsched.resources import cores
from orsched.solvers.api import solve_with
from orsched.solvers.loading import load
from orsched.solvers.refusal import NoPlanError
from orsched.solvers.result import Result
from orsched.solvers.settings import Settings
from orsched.solvers.watch import SearchOptions, Watch

DayFor = Callable[[str, Sequence[Case]], Day]  # from a date and its cases
_ITERATIONS, _CLOCKED_ITERATIONS = 2, 8  # of each day's search, without and with a time limit
_LEAST_SECONDS = 0.1  # before a day counts as having no plan


class Clash(NamedTuple):
    """Cases of one date for which no plan was found, and why. Without one of them there may be one.

    `bystanders` share a room, a surgeon or a resource with them, but have no time of their own to keep.
    """

    cases: tuple[str, ...]
    reason: str
    bystanders: tuple[str, ...] = ()


def time_dates(
    horizon: Horizon,
    allocation: Allocation,
    dates: Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
    day_for: DayFor | None = None,
) -> dict[str, Result]:
    """A plan for each of these dates that has cases; by default for all. With no time limit, it repeats exactly.

    The allocation stays as it is, so a date that cannot be timed raises `InputError`.
    """
    settings = Settings(time_limit=time_limit, seed=seed)
    usage = Usage(horizon, allocation)
    load("search")
    wanted = list(usage.cases_on) if dates is None else [date for date in dates if date in usage.cases_on]
    timer = Timer(horizon, settings.seed, Watch(settings.time_limit, stop), stop, cores(), day_for)
    days, clashes = timer.run(usage, wanted)
    if clashes:
        raise InputError("\n".join(f"{date} cannot be timed. {own[0].reason}" for date, own in clashes.items()))
    return days


class Timer:
    """Times dates side by side, each on one thread."""

    def __init__(
        self,
        horizon: Horizon,
        seed: int,
        watch: Watch,
        stop: threading.Event | None,
        threads: int,
        day_for: DayFor | None,
    ) -> None:
        self._horizon, self._seed, self.watch, self._stop = horizon, seed, watch, stop
        self._threads, self._day_for = threads, day_for

    def run(
        self, usage: Usage, dates: Sequence[str], share: float = 1
    ) -> tuple[dict[str, Result], dict[str, list[Clash]]]:
        """The plans of the dates that have one, and the clashes of the others, in `share` of the time that is left."""
        from orsched.solvers.memetic.thread_pool import ThreadPool  # it brings Numba, which `import orsched` must not

        deadline = self.watch.seconds + share * self.watch.remaining if self.watch.remaining > 0 else 0
        largest_first = sorted(dates, key=lambda date: -len(usage.cases_on[date]))
        tasks = [
            partial(self._time, self._day(usage, date), _lists(usage, date), deadline, len(dates) - at)
            for at, date in enumerate(largest_first)
        ]
        with closing(ThreadPool(self._threads)) as pool:
            found = dict(sorted(zip(largest_first, pool.run(tasks, lambda: None), strict=True)))
        days = {date: one for date, one in found.items() if isinstance(one, Result)}
        return days, {date: one for date, one in found.items() if isinstance(one, list)}

    def fits_alone(self, case_id: str, date: str) -> bool:
        """Whether the case could be timed with that date to itself."""
        case = self._horizon.case_by_id[case_id].on(date)
        return not _conflict(self._day_for(date, [case]) if self._day_for else day_of(self._horizon, date, [case]))

    def _day(self, usage: Usage, date: str) -> Day:
        """A session that has a cost stays shut unless the allocation uses it."""
        horizon, own = self._horizon, {case.id for case in usage.cases_on[date]}
        cases = [case.on(date) for case in horizon.cases if case.id in own]
        if self._day_for:
            day = self._day_for(date, cases)
            if lost := sorted(own - day.case_by_id.keys()):
                raise InputError(f"The day that was given for {date} lacks case {lost[0]}.")
            return day
        places = (at for at in horizon.sessions_on[date] if usage.sessions[at].cases or not horizon.sessions[at].cost)
        return day_of(horizon, date, cases, [horizon.sessions[at] for at in places])

    def _time(self, day: Day, start: Plan, deadline: float, dates_left: int) -> Result | list[Clash]:
        seconds = max(0, deadline - self.watch.seconds) / math.ceil(dates_left / self._threads)
        found = self._solve(day, start, seconds, self._stop)
        hurried = seconds < _LEAST_SECONDS or self.watch.interruption()
        return self._solve(day, start, _LEAST_SECONDS, None) if isinstance(found, list) and hurried else found

    def _solve(self, day: Day, start: Plan, seconds: float, stop: threading.Event | None) -> Result | list[Clash]:
        settings = Settings(iterations=_ITERATIONS, seed=self._seed)
        if math.isfinite(self.watch.time_limit):
            settings = replace(settings, iterations=_CLOCKED_ITERATIONS, time_limit=seconds)
        options = SearchOptions(start, start, threads=1, prove=False, advise=False)
        try:
            return solve_with(day, settings.resolved(), options, stop=stop)
        except NoPlanError as error:
            return [_clash(day, error.plan, fault) for fault in error.broken]
        except InputError:
            if clashes := _contradictions(day):
                return clashes
            raise


def _lists(usage: Usage, date: str) -> Plan:
    """Each session's cases back to back, whatever rules that breaks. The day's solver keeps near it."""
    horizon, slots = usage.horizon, []
    for at in horizon.sessions_on[date]:
        session = horizon.sessions[at]
        start = session.open
        for case in sorted(usage.sessions[at].cases, key=lambda case: (case.rank, case.booked_start or 0)):
            slots.append(Slot(case.id, session.room, start, start + case.duration))
            start += case.duration + horizon.turnover
    return Plan(tuple(slots))


def _clash(day: Day, plan: Plan, fault: Violation) -> Clash:
    """The cases that break a rule in the nearest plan, with those that compete with them."""

    def uses(case: Case) -> set[object]:
        return {plan.slot_by_id[case.id].room, *(demand.pool for demand in day.constraints.demands[case.id])}

    wanted = set().union(*(uses(day.case_by_id[case_id]) for case_id in fault.cases))
    rivals = [case for case in day.cases if case.id not in fault.cases and uses(case) & wanted]
    hurried = [case.id for case in rivals if case.latest is not None or case.pinned_start is not None]
    return Clash((*fault.cases, *hurried), fault.message, tuple(case.id for case in rivals if case.id not in hurried))


def _conflict(day: Day, cases: Sequence[Case] | None = None) -> str | None:
    """The first plain contradiction in the rules of the day, or of some of its cases."""
    try:
        require_consistent(day if cases is None else replace(day, cases=tuple(cases)))
    except InputError as error:
        return str(error).splitlines()[1]
    return None


def _contradictions(day: Day) -> list[Clash]:
    """Each case that has no time even alone; or else one smallest set of cases whose rules contradict each other."""
    alone = [Clash((case.id,), reason) for case in day.cases if (reason := _conflict(day, [case]))]
    if alone or not _conflict(day):
        return alone
    core = list(day.cases)
    for case in day.cases:
        rest = [other for other in core if other is not case]
        core = rest if _conflict(day, rest) else core
    return [Clash(tuple(case.id for case in core), str(_conflict(day, core)))]
