"""`orsched learn`: learn durations from past cases, and print how well they would have done."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.list_options import OPTION_FOR, add_doubt_options, chosen_columns
from orsched.cli.options import Commands, note
from orsched.cli.studies.shared import Counter
from orsched.intake.choices import CLOCKS, DATE_ORDERS, DURATION_UNITS, Choices, UnsettledError
from orsched.intake.documents import json_bytes, open_setup
from orsched.intake.grids.files import read_bytes
from orsched.intake.overrides import named_time
from orsched.intake.past import PAST_FIELDS
from orsched.model import InputError
from orsched.model.facilities import usual_room
from orsched.model.setup import CLOSES, OPENS

if TYPE_CHECKING:
    from orsched.analysis.what_if.replay import Hours
    from orsched.durations.study import Learning

_OPTION_FOR = OPTION_FOR | {"actual": "--column actual=HEADER, or actual_start=HEADER and actual_end=HEADER"}
_SAME = ("sheet", "encoding", "header_row", "date_order", "duration_unit", "clock", "site", "time_zone", "odd_reading")
_BAR = 30


def register(commands: Commands) -> None:
    summary = "learn durations from past cases, and show how well they would have done"
    parser = commands.add_parser("learn", help=summary, description=f"{summary.capitalize()}.")
    add = parser.add_argument
    add("history", type=Path, metavar="HISTORY", help="past cases, with actual minutes or times in and out of the room")
    add("--out", type=Path, metavar="FILE", help="save the durations, for --durations")
    add("--before", metavar="YYYY-MM-DD", help="learn only from earlier days")
    add = parser.add_argument_group("reading the history").add_argument
    fields = f"a field's header or column number (0 for none); repeatable. Fields: {', '.join(PAST_FIELDS)}"
    add("--column", action="append", default=[], metavar="FIELD=HEADER", help=fields)
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--header-row", type=int, metavar="N", help="the row of the header, or 0 if there is none")
    add("--date-order", choices=DATE_ORDERS, help="how to read a date such as 01/02/27")
    add("--duration-unit", choices=DURATION_UNITS, help="the unit of durations whose header names none")
    add("--clock", choices=CLOCKS, help="12-hour reads 1:15 as 13:15")
    add("--site", metavar="NAME", help="the one site to learn from")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1252")
    add_doubt_options(add)
    add = parser.add_argument_group("replay", "Plan past days knowing only earlier ones, and run them.").add_argument
    add("--replay", type=int, metavar="DAYS", help="how many of the latest days")
    add("--open", metavar="TIME", help="default: the set-up's usual time, or 08:00")
    add("--close", metavar="TIME", help="default: the set-up's usual time, or 16:00")
    add("--turnover", type=int, metavar="MINUTES", help="default: the set-up's, or what earlier days show")
    add("--setup", type=Path, metavar="FILE", help="a saved set-up, for its rooms' hours and its turnover")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from orsched.durations.api import learn_from_book, open_history
    from orsched.export.formats import write_atomically

    if options.out and options.out.resolve() == options.history.resolve():
        raise InputError(f"Cannot write {options.out}: it is the history that is being read. Choose another name.")
    hours = None if options.replay is None else _hours(options)
    choices = Choices(columns=chosen_columns(options), **{name: getattr(options, name) for name in _SAME})
    try:
        book = open_history(read_bytes(options.history), options.encoding)
        learning = learn_from_book(book, choices, options.before, _draw_bar if sys.stderr.isatty() else None)
    except UnsettledError as error:
        raise InputError(f"{error} Settle this with {_OPTION_FOR[error.topic]}.") from None
    finally:
        print("\r\x1b[K" * sys.stderr.isatty(), end="", file=sys.stderr)
    _tell(learning)
    if options.out:
        write_atomically(options.out, json_bytes(learning.durations.to_dict()))
        note(f"Wrote {options.out}.")
    print(*_report(learning), sep="\n\n")
    if hours:
        print("", *_replayed(learning, hours, options.replay), sep="\n")


def _draw_bar(share: float) -> None:
    print(f"\rLearning [{'#' * round(_BAR * share):{_BAR}}] {share:.0%}", end="", file=sys.stderr, flush=True)


def _tell(learning: Learning) -> None:
    from orsched.export.text import printable

    note(printable("Columns: " + ", ".join(f"{name} = {header}" for name, header in learning.columns.items()) + "."))
    for remark in learning.notes:
        note(
            printable(remark.text)
            + (f" Change this with {_OPTION_FOR[remark.topic]}." if remark.topic in ("actual", "time_zone") else "")
        )


def _report(learning: Learning) -> Iterator[str]:
    from orsched.cli.table import table_text
    from orsched.durations.study import habit_sentences

    yield f"{learning.account}\n{learning.check.verdict}"
    yield f"{table_text(learning.check.rows())}\n{learning.check.method}"
    if habits := habit_sentences(learning.durations):
        yield " ".join(habits.values())
    if rows := learning.under_booked_rows():
        yield f"Most often booked too short:\n{table_text(rows)}"


def _hours(options: argparse.Namespace) -> Hours:
    from orsched.analysis.what_if.replay import Hours

    setup = open_setup(read_bytes(options.setup)) if options.setup else None
    opens, closes = usual_room(setup.rooms).hours if setup else (OPENS, CLOSES)
    return Hours(
        named_time("--open", options.open, False) if options.open else opens,
        named_time("--close", options.close, False) if options.close else closes,
        setup.turnover if setup and options.turnover is None else options.turnover,
        setup.rooms if setup and not (options.open or options.close) else (),
    )


def _replayed(learning: Learning, hours: Hours, days: int) -> Iterator[str]:
    from orsched.analysis.tables import problem_rows
    from orsched.analysis.what_if.replay import METHOD, replay, replay_caveat, replay_dates, replay_rows
    from orsched.cli.table import table_text
    from orsched.export.text import printable

    dates = replay_dates(learning.cases, days)
    counter = Counter(len(dates), "days")
    with stop_on_interrupt() as stop:
        many = replay(learning.cases, dates, hours, stop=stop, progress=lambda many: counter.reach(many.done))
    if many.days:
        yield from (table_text(replay_rows(many, with_caveat=False)), many.summary, replay_caveat(many), METHOD)
    yield from (printable(f"Not replayed, {row['Date']}: {row['Reason']}") for row in problem_rows(many))
