"""`orsched solve`: plan a day, and print or publish the plan."""

import argparse
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orsched.cli.day_options import add_day_options, load_day
from orsched.cli.options import Commands, add_solver_options, note, print_json, solver_settings
from orsched.model import InputError


def register(commands: Commands) -> None:
    summary = "plan a day, and print or publish the plan"
    parser = commands.add_parser("solve", help=summary, description=f"{summary.capitalize()}.")
    add_day_options(parser)
    add_solver_options(parser)
    parser.add_argument("--max-changes", type=int, metavar="K", help="move at most this many cases of the booking")
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")
    parser.add_argument("--out", type=Path, metavar="PATH", help="also write it to a .xlsx, .csv, .html or .json file")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from orsched.export.formats import format_for, write_atomically
    from orsched.export.text import plan_text, printable
    from orsched.planning.comparison import against_booking
    from orsched.planning.solving import solve_work
    from orsched.planning.work import Work

    settings = solver_settings(options)
    out_format = format_for(options.out) if options.out else None
    if options.out and options.out.resolve() == options.file.resolve():
        raise InputError(f"Cannot write {options.out}: it is the list that is being read. Choose another name.")
    work = Work.of(load_day(options), options.file.name, settings)
    with stop_on_interrupt() as stop:
        result = solve_work(work, max_changes=options.max_changes, stop=stop)
    work = work.with_result(result)
    for warning in result.warnings:
        note(f"Warning: {printable(warning)}")
    # The file comes first, as a closed pipe must not cost it; and the plan is printed even if the file fails.
    try:
        if out_format:
            write_atomically(options.out, out_format.render(work))
            note(f"Wrote {options.out}.")
    finally:
        if options.json:
            print_json(result.to_dict())
        else:
            print(plan_text(result, against_booking(work)))


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the best result so far is kept. A second one ends the command."""
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()
        note("Stopping with the best found so far. Press Ctrl-C again to quit without it.")

    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
