"""Why a day has no plan: the few cases that cannot all be planned, what they compete for, and what would free them."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from orsched.model import Case, Day, InputError, Plan, metrics
from orsched.model.check import Violation, violations
from orsched.model.conflicts import described, more_of
from orsched.model.constraints import BEDS, PATIENT, RESOURCE, SURGEON, Pool
from orsched.model.limits import MAX_CAPACITY, MAX_ROOMS
from orsched.model.patients import by_patient
from orsched.model.words import cases_named, count, listing
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, SearchOptions

_SECONDS = 3  # for the whole explanation
_EFFORT = 0.2  # for each question, in CP-SAT's deterministic seconds
_MOST_CASES = 300


class NoPlanError(InputError):
    """For a caller that can change the day: the nearest `plan`, and the rules that it has `broken`."""

    def __init__(self, plan: Plan, broken: Sequence[Violation]) -> None:
        super().__init__(broken[0].message)
        self.plan, self.broken = plan, broken


def require_feasible(day: Day, outcome: Outcome, settings: Settings, options: SearchOptions) -> None:
    """Only a time by which a case must start, and a limit on changes, can leave a method with no feasible plan."""
    if broken := violations(day, outcome.plan):
        if not options.advise:
            raise NoPlanError(outcome.plan, broken)
        verdict = "No plan keeps" if outcome.lower_bound == math.inf else "No plan was found that keeps"
        named = {case_id for violation in broken for case_id in violation.cases}
        advice = _Inquiry(day).advice(named) if settings.method == "memetic" else "Method memetic may find one."
        raise InputError(f"{verdict} every rule. In the nearest one: {broken[0].message} {advice}")
    if options.near and options.max_changes is not None:
        changed = metrics.changed_cases(options.near, outcome.plan)
        if len(changed) > options.max_changes:
            raise InputError(
                f"No plan was found that keeps the rules with at most {count(options.max_changes, 'change')}. "
                f"The nearest changes {count(len(changed), 'case')}: {listing(changed)}."
            )


class _Inquiry:
    """Asks CP-SAT whether parts and variants of the day have a plan."""

    def __init__(self, day: Day) -> None:
        self._day, self._deadline = day, math.inf

    def advice(self, named: set[str]) -> str:
        day = self._day
        rooms = day.constraints.rooms
        # A case with no time to keep can always wait, unless it must precede or stay with another.
        hurried = [
            c for c in day.cases if all(day.constraints.window(c, room).latest < math.inf for room in rooms[c.id])
        ]
        tied = [
            case for case in day.cases if case not in hurried and (case.position != "last" or day.lists or day.patients)
        ]
        core = next((cases for cases in (hurried, hurried + tied) if self._has_plan(day, cases) is False), None)
        if core is None:
            return self._guess([case for case in hurried if case.id in named] or hurried, hurried)
        core = sorted(self._smallest(core), key=day.cases.index)
        pools = [pool for pool in _pools(day, core) if self._has_plan(_with_more(day, pool, len(core)), core)]
        shared = [pool.label for pool in pools] or [*(p.label for p in _pools(day, core)), *_room_names(day, core)]
        shared += ["their patient"] * bool(by_patient(core))
        remedies = [*self._remedies(pools, core), "a later time for one of them", "moving one to another day"]
        rivals = [case.id for case in core if case.id not in named]
        return (
            (f"It competes with {cases_named(rivals)}. " if 0 < len(rivals) < len(core) else "")
            + f"Cases {listing(described(day, case) for case in core)} cannot all have {listing(shared, 4)} in time. "
            + f"What would free them: {', '.join(remedies[:-1])}, or {remedies[-1]}."
        )

    def _guess(self, late: Sequence[Case], hurried: Sequence[Case]) -> str:
        pools = _pools(self._day, late)
        remedies = [*map(more_of, pools[:3]), "a later time for one of them", "a longer search"]
        return (
            f"The cases that must start by some time are {listing(described(self._day, case) for case in hurried)}. "
            f"What may free them: {', '.join(remedies[:-1])}, or {remedies[-1]}."
        )

    def _smallest(self, core: list[Case]) -> list[Case]:
        """Leave out ever smaller runs of cases, for as long as the rest has no plan."""
        size = len(core)
        while size > 1:
            size, at = (size + 1) // 2, 0
            while at < len(core):
                rest = core[:at] + core[at + size :]
                core, at = (rest, at) if self._has_plan(self._day, rest) is False else (core, at + size)
        return core

    def _remedies(self, pools: Sequence[Pool], core: Sequence[Case]) -> Iterator[str]:
        for pool in pools:
            units = next((n for n in range(1, len(core)) if self._has_plan(_with_more(self._day, pool, n), core)), 0)
            if pool.away and self._has_plan(_with_more(self._day, pool, 0, away=()), core):
                yield f"having {pool.label} there for longer"
            yield more_of(pool, units or len(core))

    def _has_plan(self, day: Day, cases: Sequence[Case]) -> bool | None:
        """None where it cannot be told in time."""
        from orsched.solvers.encoding import Encoding
        from orsched.solvers.proof import cp_sat
        from orsched.solvers.proof.interval_model import IntervalModel

        self._deadline = min(self._deadline, time.perf_counter() + _SECONDS)
        if not 0 < len(cases) <= _MOST_CASES or time.perf_counter() > self._deadline:
            return None if cases else True
        free = replace(day, cases=tuple(replace(case, weight=0) for case in cases), objective="weighted")
        model = IntervalModel(Encoding(free).instance, math.inf)
        answer = cp_sat.run(model, _EFFORT, lambda: time.perf_counter() > self._deadline)
        return True if answer.solution else False if answer.bound == math.inf else None


def _pools(day: Day, cases: Sequence[Case]) -> list[Pool]:
    """The pools that can hold any of the cases up, the most used first."""
    used = [demand.pool for case in cases for demand in day.constraints.demands[case.id]]
    used = [pool for pool in used if pool.kind != PATIENT]  # there cannot be one more
    scarce = (pool for pool in dict.fromkeys(used) if pool.away or used.count(pool) > pool.capacity or len(cases) == 1)
    return sorted(scarce, key=used.count, reverse=True)


def _room_names(day: Day, cases: Sequence[Case]) -> list[str]:
    names = list(dict.fromkeys(room.name for case in cases for room in day.constraints.rooms[case.id]))
    return names if len(names) < 3 else ["a room"]


def _with_more(day: Day, pool: Pool, units: int, **changes: Any) -> Day:
    """The day with more units of the pool."""
    capacity = min(pool.capacity + units, MAX_ROOMS if pool.kind == SURGEON else MAX_CAPACITY)
    if pool.kind == BEDS:
        return replace(day, recovery_beds=capacity)
    if pool.kind == RESOURCE:
        resources = (
            replace(one, capacity=capacity, **changes) if one.name == pool.name else one for one in day.resources
        )
        return replace(day, resources=tuple(resources))
    if pool.kind != SURGEON:
        return day
    others = (surgeon for surgeon in day.surgeons if surgeon.name != pool.name)
    return replace(day, surgeons=(*others, replace(day.surgeon(pool.name), rooms_at_once=capacity, **changes)))
