"""`orsched solve`: plan a day, and print or publish the plan."""

import argparse

from orsched.cli.day_options import add_day_options
from orsched.cli.options import Commands, add_aim_option, add_solver_options
from orsched.cli.publishing import add_out_option, load_work, publish
from orsched.cli.under_way import add_under_way_options, under_way


def register(commands: Commands) -> None:
    summary = "plan a day, and print or publish the plan"
    parser = commands.add_parser("solve", help=summary, description=f"{summary.capitalize()}.")
    add_day_options(parser)
    add_solver_options(parser)
    add_aim_option(parser)
    parser.add_argument("--max-changes", type=int, metavar="K", help="move at most this many cases of the booking")
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")
    add_out_option(parser)
    add_under_way_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from orsched.analysis.risk.expectation import expectation_for
    from orsched.application.commands import apply, take_plan
    from orsched.cli.first_plan import solved
    from orsched.export.text import plan_text
    from orsched.planning.comparison import against_booking

    work = under_way(load_work(options), options)
    result = solved(work, options)
    work = apply(work, take_plan, "Solve", result, work).work

    def text() -> str:
        expect = expectation_for(work)
        return plan_text(result, against_booking(work, expect), expect)

    publish(work, options, result.to_dict, text)
