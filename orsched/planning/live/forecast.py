"""The plan brought up to date with what has happened. Every case keeps its room."""

from dataclasses import replace

from orsched.model import Plan
from orsched.model.check import violations
from orsched.model.timing import closed_up, retimed
from orsched.model.urgency import urgent_first
from orsched.planning.repair import cut_to
from orsched.planning.work import Work


def forecast(work: Work) -> Work:
    """Cases keep their order, but for urgent ones that would be late.

    A plan that re-timing cannot mend, as after a change of rooms, stays out of date.
    """
    day, result = work.day, work.result
    if result is None or work.plan_fits:
        return work
    plan = cut_to(day, result.plan)
    plan = caught_up(work, retimed(day, plan, plan.starts))
    if violations(day, plan):
        return work
    solved = work.with_plan(caught_up(work, urgent_first(day, plan))).decisions.solved
    assert solved is not None
    fresh = replace(solved.result, history=(), provisional=False)
    return work.deciding(solved=replace(solved, result=fresh, adjusted=True))


def caught_up(work: Work, plan: Plan) -> Plan:
    """Cases that were delayed win back what time they can, but none is called before the time that it was told."""
    return closed_up(work.day, plan, told_starts(work))


def told_starts(work: Work) -> dict[str, int]:
    """Each case's start as published, or failing that as booked."""
    booked = {case.id: case.booked_start for case in work.cases if case.booked_start is not None}
    return booked | (work.published.starts if work.published else {})


def delay(work: Work, plan: Plan) -> int:
    """The minutes, in all, by which the cases to come start later than they were told."""
    told = told_starts(work)
    return sum(max(0, plan.starts[case.id] - told[case.id]) for case in work.day.to_come if case.id in told)
