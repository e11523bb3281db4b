"""The start and the end of a command that gives one plan: `solve` and `risk`."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from orsched.cli import day_options
from orsched.cli.options import note, print_json, solver_settings
from orsched.model import InputError
from orsched.planning.work import Work


def add_out_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="PATH", help="write the plan to a .xlsx, .csv, .html or .json file")


def load_work(options: argparse.Namespace) -> Work:
    """The day and settings that the options name. A bad --out is refused now, and not after the solve."""
    from orsched.export.formats import format_for

    settings = replace(solver_settings(options), aim=options.aim)
    if options.out:
        format_for(options.out)
        if options.out.resolve() == options.file.resolve():
            raise InputError(f"Cannot write {options.out}: it is the list that is being read. Choose another name.")
    return day_options.load_work(options).deciding(settings=settings)


def publish(work: Work, options: argparse.Namespace, data: Callable[[], object], text: Callable[[], str]) -> None:
    """Give the solver's warnings, write the work's plan to --out, and print `data` or `text`."""
    from orsched.export.formats import format_for, write_atomically
    from orsched.export.text import printable

    for warning in work.result.warnings if work.result else ():
        note(f"Warning: {printable(warning)}")
    # The file comes first, as a closed pipe must not cost it; and the plan is printed even if the file fails.
    try:
        if options.out:
            write_atomically(options.out, format_for(options.out).render(work))
            note(f"Wrote {options.out}.")
    finally:
        if options.json:
            print_json(data())
        else:
            print(text())
