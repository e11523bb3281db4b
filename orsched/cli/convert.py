"""`orsched convert`: print the day that a file holds, as JSON."""

import argparse

from orsched.cli.day_options import add_day_options, load_day
from orsched.cli.options import Commands, print_json


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "convert",
        help="print the day that a list holds, as JSON",
        description="Print the day that FILE holds, as JSON.",
    )
    add_day_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    print_json(load_day(options).to_dict())
