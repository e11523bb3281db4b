"""A scenario as a piece of work, to keep, compare or adopt."""

from dataclasses import replace

from orsched.planning.edits import take_off
from orsched.planning.work import Work
from orsched.solvers import Result


def scenario_work(base: Work, result: Result) -> Work:
    """`base` with the result's rooms, hours, durations and plan. Its objective stays.

    Nothing is lost: rooms that the scenario lacks are closed, and cases that it lacks are taken off.
    """
    day, work = result.day, replace(base, result=None)
    for case in base.cases:
        if case.id not in day.case_by_id:
            work = take_off(work, case.id).work
    rooms = {room.name: room for room in (*base.setup.rooms, *day.rooms)}
    closed = tuple(name for name in rooms if name not in day.room_by_name)
    setup = replace(base.setup, rooms=tuple(rooms.values()), closed=closed, turnover=day.turnover)
    work = replace(work, cases=day.cases, setup=setup)
    bound = result.lower_bound if day.objective == setup.objective else 0
    return work.with_result(replace(result, day=work.day, lower_bound=bound))
