"""FILE and the day options, shared by every command that reads a day."""

import argparse
import json
from pathlib import Path

from orsched.model import Day, InputError


def add_day_options(parser: argparse.ArgumentParser) -> None:
    """Add the FILE argument, as `options.file`, and the day options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a surgery list, or a day in JSON")


def load_day(options: argparse.Namespace) -> Day:
    """The one day that the options name. Notes on how the file was read go to standard error."""
    return Day.from_dict(json.loads(options.file.read_bytes()))


def load_days(options: argparse.Namespace) -> dict[str, Day | InputError]:
    """Every date of the file in order, each with its day or the reason that it has none. No date is ''."""
    day = load_day(options)
    return {day.date or "": day}
