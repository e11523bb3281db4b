"""A scenario as a piece of work, to keep, compare or adopt."""

from dataclasses import replace

from orsched.model import Case
from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.solvers import Result


def scenario_work(base: Work, result: Result, setup: Setup | None = None) -> Work:
    """`base` with the result's durations and plan, and the scenario's set-up where it has one. Its objective stays.

    Nothing is lost: rooms that the scenario lacks are closed, and cases that it lacks are taken off.
    """
    day, setup = result.day, setup or base.setup
    lacking = {case.id for case in base.cases} - day.case_by_id.keys()
    work = base.deciding(taken_off=base.decisions.taken_off | lacking)
    closed = tuple(room.name for room in setup.rooms if room.name not in day.room_by_name)
    cases = tuple(_as_listed(day.case_by_id[own.id], own) for own in work.cases)
    work = work.with_cases(cases).deciding(setup=replace(setup, closed=closed, turnover=day.turnover))
    bound = result.lower_bound if day.objective == setup.objective else 0
    return work.with_result(replace(result, day=work.day, lower_bound=bound, ladder=()))


def _as_listed(equipped: Case, own: Case) -> Case:
    """A standing need stays the set-up's, and a need with no capacity stays the case's."""
    return replace(equipped, needs=own.needs, extra=own.extra)
