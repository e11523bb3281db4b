"""The options that make a day one that is under way."""

import argparse
from pathlib import Path

from orsched.application.commands import apply, decide
from orsched.cli.list_options import OPTION_FOR
from orsched.cli.options import note
from orsched.intake.choices import ACCEPT, Choices, UnsettledError
from orsched.intake.grids.files import read_bytes
from orsched.intake.overrides import named_time
from orsched.model import InputError
from orsched.model.words import count
from orsched.planning.work import Work

# The options on reading a list that hold for its actual times too.
_OPTION_FOR = {name: OPTION_FOR[name] for name in ("clock", "date_order", "time_zone")}
_OPTION_FOR["odd_reading"] = f"--odd-reading {ACCEPT}, if the reading is right"


def add_under_way_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a day under way").add_argument
    add("--now", metavar="TIME", help="plan no case that has yet to start before this time")
    add("--actual", type=Path, metavar="FILE", help="a list with case ids and the times in and out of the room")
    add("--notice", type=int, metavar="MINUTES", help="bring no case forward to less than this long from now")


def not_begun(work: Work) -> Work:
    """For the studies that change the rooms and the hours, which the past has settled."""
    if work.day.under_way:
        raise InputError("This study is for a day that has not begun, and this one is under way. Use solve or risk.")
    return work


def under_way(work: Work, options: argparse.Namespace) -> Work:
    from orsched.export.text import printable
    from orsched.planning.live.actuals import read_actuals
    from orsched.planning.live.events import load_actuals, set_now

    if options.actual:
        choices = Choices(**{name: getattr(options, name) for name in _OPTION_FOR})
        try:
            actuals, notes = read_actuals(work, read_bytes(options.actual), choices)
        except UnsettledError as doubt:
            settle = f" Settle this with {_OPTION_FOR[doubt.topic]}." if doubt.topic in _OPTION_FOR else ""
            raise InputError(f"--actual: {doubt}{settle}") from None
        except InputError as error:
            raise InputError(f"--actual: {error}") from None
        work = apply(work, load_actuals, actuals).work
        for text in (f"Took the actual times of {count(len(actuals), 'case')}.", *notes):
            note(printable(text))
    if options.now is not None:
        work = apply(work, set_now, named_time("--now", options.now, work.day.plain_units)).work
    if options.notice is not None:
        if not work.day.under_way:
            raise InputError("--notice is for a day under way. Give --now as well.")
        work = apply(work, decide, "Set the notice", notice=options.notice).work
    return work
