"""`orsched what-if`: plan a day over a range of room counts and closing times."""

import argparse

from orsched.analysis.cluster import cluster
from orsched.analysis.numbers import parse_numbers
from orsched.analysis.tables import grid_rows
from orsched.analysis.what_if import staffing
from orsched.analysis.what_if.grid import empty_grid, nearby_room_counts
from orsched.cli.day_options import load_work
from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, print_json, solver_settings
from orsched.cli.scheduler import add_scheduler_option
from orsched.cli.studies.shared import SHARED_TIME, Counter, add_study
from orsched.cli.under_way import not_begun
from orsched.intake.overrides import named_time
from orsched.model import InputError
from orsched.model.assumptions import Assumptions
from orsched.model.facilities import usual_room
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_ROOMS


def register(commands: Commands) -> None:
    summary = "plan a day over a range of room counts and closing times"
    parser = add_study(commands, "what-if", summary, _run, SHARED_TIME)
    add, rates = parser.add_argument_group("what-if options").add_argument, staffing.Rates()
    add("--room-counts", metavar="N,N", help="such as 3,4,5; default: five around the day's own")
    add("--closing-times", metavar="TIME,TIME", help="such as 15:00,16:00,17:00; default: the day's own")
    add("--room-hour-cost", type=float, default=rates.room_hour, metavar="COST", help="default: %(default)s")
    add("--overtime-multiple", type=float, default=rates.overtime_multiple, metavar="X", help="default: %(default)s")
    add("--cv", type=float, default=Assumptions().cv, help="durations' coefficient of variation; default: %(default)s")
    add("--widen", action="store_true", help="go past the counts and times given while the best is at their edge")
    add_scheduler_option(parser)


def _run(options: argparse.Namespace) -> None:
    settings, rates = solver_settings(options), staffing.Rates(options.room_hour_cost, options.overtime_multiple)
    counts = None if options.room_counts is None else _room_counts(options.room_counts)
    work = not_begun(load_work(options, rooms_if_none=max(counts or (), default=None)))
    day = work.day
    closes = [usual_room(day.rooms).close]
    if options.closing_times is not None:
        closes = [
            named_time("--closing-times", one.strip(), day.plain_units) for one in options.closing_times.split(",")
        ]
    assumptions = Assumptions(options.cv, seed=settings.seed)
    grid = empty_grid(day, nearby_room_counts(day) if counts is None else counts, closes, work.setup, assumptions)
    axes = staffing.AXES if options.widen else ("room_counts",) if counts is None else ()
    counter, asked = Counter(len(grid.cells), "scenarios"), len(grid.cells)
    with cluster(options.scheduler) as executor, stop_on_interrupt() as stop:
        grid = staffing.plan_widening(
            grid, rates, settings, axes=axes, executor=executor, stop=stop,
            progress=lambda so_far: counter.reach(min(asked, so_far.done)),
        )  # fmt: skip
        if not grid.results(day.objective):
            reason = next(reversed(grid.answers.values()), "It was stopped first.")
            raise InputError(f"No scenario has a plan. {reason}")
        advice = staffing.recommendation(grid, rates)
        if options.json:
            listed, expected = staffing.listed_staffing_costs(grid, rates), staffing.staffing_costs(grid, rates)
            rows = [
                grid.figures(cell) | {"staffing_cost": listed.get(cell), "expected_staffing_cost": expected.get(cell)}
                for cell in grid.answered
            ]
            print_json({"scenarios": rows, "recommendation": advice})
        else:
            from orsched.cli.table import table_text

            untried = filter(None, [staffing.untried(grid, rates)])
            print(table_text(grid_rows(grid, rates)), "", advice, *untried, sep="\n")


def _room_counts(text: str) -> list[int]:
    return [as_whole(rooms, "A room count", 1, MAX_ROOMS) for rooms in parse_numbers(text, "--room-counts")]
