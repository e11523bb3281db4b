"""What a script or a notebook does with a plan: check it, simulate it, draw it and tabulate it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from orsched.model import Day, InputError, Plan, metrics
from orsched.model.check import Violation, coverage, violations
from orsched.model.errors import shown
from orsched.model.fields import as_choice, as_whole
from orsched.model.prices import USUAL_CV
from orsched.solvers import Result

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

    from orsched.analysis.risk.simulation import Risk

_CASE_COLUMNS = ("duration", "weight", "procedure", "surgeon", "specialty", "booked_room", "booked_start")


def check_plan(day: Day, plan: Plan | Result) -> list[Violation]:
    """Every rule of the day that the plan breaks, each with its `cases` and a `message`. Empty if it keeps them all."""
    return violations(day, _plan_of(day, plan))


def simulate(
    day: Day, plan: Plan | Result, *, cv: float = USUAL_CV, runs: int = 10_000, early_starts: bool = True, seed: int = 0
) -> Risk:
    """Run a plan that keeps the rules many times, with lognormal durations whose means are the listed ones.

    Args:
        cv: The coefficient of variation of the cases that have none of their own.
        runs: From 100 to 100,000.
        early_starts: Whether a case may start before its planned time, once all that it needs is free.
        seed: Plans of one day that are given the same seed meet the same durations.
    """
    from orsched.analysis.risk import simulation
    from orsched.model.assumptions import Assumptions

    assumptions = Assumptions(cv, early_starts, runs, seed)
    if broken := check_plan(day, plan):
        raise InputError(f"A plan that breaks a rule cannot be simulated. {broken[0].message}")
    return simulation.simulate(day, _plan_of(day, plan), assumptions)


def gantt(
    day: Day, plan: Plan | Result, *, colour_by: str | None = None, width: int = 1000, height: int = 480
) -> Figure:
    """The plan as a Plotly figure, with a row for each room and overtime hatched. It may break rules.

    Args:
        colour_by: "specialty", "surgeon" or "weight"; by default the first that tells the cases apart.
        width: About how many pixels wide it will be shown. Labels are cut to suit.
        height: The pixels to aim for. Many rooms take more.
    """
    from orsched.charts import gantt as chart
    from orsched.charts.colours import COLOUR_BY

    by = None if colour_by is None else as_choice(colour_by, "colour_by", COLOUR_BY)
    width, height = as_whole(width, "width", 200, 20_000), as_whole(height, "height", 100, 20_000)
    return chart.gantt(day, _whole_plan(day, plan), colour_by=by, width=width, height=height)


def to_frame(day: Day, plan: Plan | Result) -> DataFrame:
    """The schedule, room by room, with a row for each case. Times are minutes after midnight."""
    import pandas as pd

    by_room = _whole_plan(day, plan).by_room
    rows = [
        [slot.id, slot.room, slot.start, slot.end, metrics.lateness(day, slot)]
        + [getattr(day.case_by_id[slot.id], name) for name in _CASE_COLUMNS]
        for room in day.rooms
        for slot in by_room.get(room.name, [])
    ]
    frame = pd.DataFrame(rows, columns=["id", "room", "start", "end", "minutes_late", *_CASE_COLUMNS])
    return frame.astype({"booked_start": "Int64"})


def _plan_of(day: Day, plan: Plan | Result) -> Plan:
    if not isinstance(day, Day):
        raise InputError(f"The first argument must be a Day, not {type(day).__name__}.")
    if not isinstance(plan, Plan | Result):
        raise InputError(f"The plan must be a Plan or a Result, not {shown(plan)}. Plan.from_dict reads one.")
    return plan.plan if isinstance(plan, Result) else plan


def _whole_plan(day: Day, plan: Plan | Result) -> Plan:
    plan = _plan_of(day, plan)
    if fault := next(coverage(day, plan), None):
        raise InputError(f"The plan is not one of this day. {fault.message}")
    return plan
