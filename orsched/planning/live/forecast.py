"""The plan brought up to date with what has happened. Every case keeps its room and its place in the order."""

from dataclasses import replace

from orsched.model import Day, Plan
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.remaining_day import paid
from orsched.model.timing import closed_up, retimed
from orsched.planning.work import Work


def forecast(work: Work) -> Work:
    """A plan that re-timing cannot mend, as after a change of rooms, stays out of date."""
    day, result = work.day, work.result
    if result is None or work.plan_fits:
        return work
    kept = (slot for slot in result.plan.slots if slot.id in day.case_by_id and slot.room in day.room_by_name)
    plan = Plan(tuple(kept))
    plan = caught_up(work, retimed(day, plan, plan.starts))
    if violations(day, plan):
        return work
    fresh = replace(result, day=day, plan=plan, lower_bound=paid(day), history=(), warnings=plan_warnings(day, plan))
    return replace(work, result=replace(fresh, provisional=False), adjusted=True)


def caught_up(work: Work, plan: Plan) -> Plan:
    """Cases that were delayed win back what time they can, but none is called before the time that it was told."""
    return closed_up(work.day, plan, told_starts(work))


def told_starts(work: Work) -> dict[str, int]:
    """As published, or failing that as booked."""
    if work.live.published:
        return work.live.published.starts
    return {case.id: case.booked_start for case in work.cases if case.booked_start is not None}


def delay(work: Work, plan: Plan) -> int:
    """The minutes, in all, by which the cases to come start later than they were told."""
    told = told_starts(work)
    return sum(max(0, plan.starts[case.id] - told[case.id]) for case in work.day.to_come if case.id in told)


def as_planned(day: Day) -> Day:
    """The day before anything had happened."""
    return replace(day, now=None, cases=tuple(replace(case, actual=None) for case in day.cases))
