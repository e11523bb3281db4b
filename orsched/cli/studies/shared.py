"""What the studies' commands have in common."""

import argparse
from collections.abc import Callable

from orsched.cli.day_options import add_day_options
from orsched.cli.options import Commands, add_solver_options, note

SHARED_TIME = "With no --time-limit or --iterations, the solves share about 40 s of one core, 0.25 to 2 s each."


def add_study(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], None], more: str = ""
) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}. {more}")
    add_day_options(parser)
    add_solver_options(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.set_defaults(run=run)
    return parser


class Counter:
    """Progress on standard error, a line for each tenth."""

    def __init__(self, total: int, noun: str) -> None:
        self._total, self._noun, self._tenths = total, noun, 0

    def reach(self, done: int) -> None:
        if (tenths := 10 * done // self._total) > self._tenths:
            self._tenths = tenths
            note(f"{done:,} of {self._total:,} {self._noun} done")
