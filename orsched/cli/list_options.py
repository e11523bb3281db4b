"""The options that say how a list is read, and what is said of those that matched nothing in it."""

import argparse
from collections.abc import Callable, Iterator, Sequence

from orsched.intake.choices import (
    ACCEPT,
    CLOCKS,
    DATE_ORDERS,
    DURATION_UNITS,
    KEEPING,
    NO_COLUMN,
    STAGES,
    Choices,
    shorten,
)
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.text.names import ThingSpellings, name_key
from orsched.intake.text.values import bare_number
from orsched.intake.text.vocabulary import FIELDS
from orsched.model import Case, InputError
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CAPACITY, MAX_WEIGHT
from orsched.model.words import listing

LIST_ONLY = (
    "--column", "--sheet", "--header-row", "--date-order", "--duration-unit", "--priority",
    "--clock", "--stages", "--cancelled", "--hidden", "--site", "--leave-out", "--repeated", "--time-zone",
)  # fmt: skip
# How each of the reader's doubts is settled.
OPTION_FOR = {
    "cancelled": "--cancelled leave-out",
    "capacities": "--capacity NAME=N, once for each name",
    "clock": f"--clock {'|'.join(CLOCKS)}",
    "columns": "--column FIELD=HEADER or FIELD=NUMBER, such as --column duration=3",
    "date": "--date YYYY-MM-DD",
    "date_column": "--column date=HEADER",
    "date_order": "--date-order day-first or --date-order month-first",
    "duration_unit": f"--duration-unit {'|'.join(DURATION_UNITS)}",
    "encoding": "--encoding NAME",
    "header_row": "--header-row N",
    "hidden": "--hidden leave-out",
    "odd_reading": f"--column FIELD=HEADER or, if the reading is right, --odd-reading {ACCEPT}",
    "repeated": f"--repeated {'|'.join(KEEPING)}",
    "time_zone": "--time-zone NAME, such as Europe/London or UTC",
    "opening": "--open booked",
    "priority_weights": "--priority VALUE=WEIGHT, once for each value",
    "recovery_beds": "--recovery-beds N",
    "rooms": "--rooms N",
    "sheet": "--sheet NAME",
    "site": "--site NAME to plan one, or --column site=0",
    "turnover": "--turnover MINUTES",
    "stages": f"--stages {'|'.join(STAGES)}",
}


def add_list_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a list").add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help=f"a field's header or column number (0 for none); repeatable. Fields: {', '.join(FIELDS)}",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--header-row", type=int, metavar="N", help="the row of the header, or 0 if there is none")
    add("--date-order", choices=DATE_ORDERS, help="how to read a date such as 01/02/27")
    add("--duration-unit", choices=DURATION_UNITS, help="the unit of durations that are bare numbers")
    add("--clock", choices=CLOCKS, help="12-hour reads 1:15 as 13:15")
    add("--stages", choices=STAGES, help="whether prep and wrap-up minutes come on top of the duration")
    add("--priority", action="append", default=[], metavar="VALUE=WEIGHT", help="a priority's weight; repeatable")
    add("--cancelled", choices=KEEPING, help="cases that the list marks as cancelled; default: keep")
    add("--hidden", choices=KEEPING, help="a workbook's hidden and filtered rows; default: keep")
    add("--site", metavar="NAME", help="the one site to take from a list of several")
    add("--leave-out", action="append", type=int, default=[], metavar="ROW", help="a row to leave out; repeatable")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1252 or shift-jis")
    add("--repeated", choices=KEEPING, help="rows with no id that repeat an earlier row")
    add_doubt_options(add)


def add_doubt_options(add: Callable[..., object]) -> None:
    """Add the options on doubts that lists and histories share."""
    add("--time-zone", metavar="NAME", help="the hospital's, such as Europe/London, for times in UTC or with an offset")
    add("--odd-reading", choices=[ACCEPT], help="go on although much is discarded, or the days look absurd")


def chosen_columns(options: argparse.Namespace) -> dict[str, str]:
    columns = {}
    for given in options.column:
        name, sign, header = given.partition("=")
        if not sign:
            raise InputError(f"--column takes FIELD=HEADER or FIELD=NUMBER, not '{given}'.")
        columns[name.strip().lower().replace("-", "_")] = header.strip() or NO_COLUMN
    return columns


def list_choices(options: argparse.Namespace) -> Choices:
    weights = named_numbers(options.priority, "--priority takes VALUE=WEIGHT, such as urgent=3")
    same = ("sheet", "encoding", "header_row", "date_order", "duration_unit", "clock", "stages", "cancelled", "hidden")
    return Choices(
        columns=chosen_columns(options),
        priority_weights={text: as_number(weight, f"The weight of {text}", 0, MAX_WEIGHT) for text, weight in weights},
        left_out=frozenset(options.leave_out),
        capacities=capacities(options),
        **{
            name: getattr(options, name)
            for name in (*same, "site", "recovery_beds", "repeated", "time_zone", "odd_reading")
        },
    )


def capacities(options: argparse.Namespace) -> dict[str, int]:
    given = named_numbers(options.capacity, "--capacity takes NAME=N, such as C-arm=2")
    return {name: as_whole(number, f"The capacity of {name}", 0, MAX_CAPACITY) for name, number in given}


def named_numbers(pairs: list[str], usage: str) -> Iterator[tuple[str, float]]:
    for given in pairs:
        name, _, text = given.rpartition("=")
        if not name.strip() or (number := bare_number(text)) is None:
            raise InputError(f"{usage}, not '{given}'.")
        yield name.strip(), number


def unmatched_in_list(source: SurgeryList) -> Iterator[str]:
    """The options that this file gives nothing to act on, each with the reason."""
    choices, table = source.choices, source.table
    held = set(map(name_key, table.column("priority")))
    for text in choices.priority_weights:
        if "priority" not in table.columns:
            yield _unmatched(f"--priority {text}", "no column of priorities was found")
        elif name_key(text) not in held:
            yield _unmatched(f"--priority {text}", f"column {table.header('priority')} has no such value")
        elif all(table.column("weight") or [""]):
            yield _unmatched(f"--priority {text}", f"column {table.header('weight')} gives every case a weight")
    numbers = {row.number for row in table.rows}
    for number in sorted(choices.left_out - numbers):
        yield _unmatched(f"--leave-out {number}", "that row is no case")
    for flag, given, found, lack in (
        ("--date-order", choices.date_order, "date" in table.columns, "no column of dates was found"),
        ("--duration-unit", choices.duration_unit, "duration" in table.columns, "durations come from times"),
        ("--clock", choices.clock == "12-hour", source.scales.afternoon, "no time lacks its PM"),
        ("--stages", choices.stages, table.columns_of("prep", "wrap_up"), "no column of prep or wrap-up was found"),
        ("--cancelled", choices.cancelled, source.cancelled, "no case is marked as cancelled"),
        ("--hidden", choices.hidden, numbers & source.sheet.hidden_rows, "no case is in a hidden row"),
        ("--repeated", choices.repeated, source.repeats.rows, "no row without an id repeats another"),
        ("--encoding", choices.encoding, source.book.is_text, "the file is not text"),
    ):
        if given and not found:
            yield _unmatched(flag, lack)


def unmatched_in_cases(options: argparse.Namespace, cases: Sequence[Case], unlimited: Sequence[str]) -> Iterator[str]:
    """`unlimited` are the names that the cases need and that have no capacity."""
    needed = [*dict.fromkeys(name for case in cases for name in case.needs), *unlimited]
    for name in capacities(options):
        if not ThingSpellings(needed).knows(name):
            held = f"the cases need only {listing(map(shorten, needed))}" if needed else "no case needs anything"
            yield _unmatched(f"--capacity {name}", held)
    if options.recovery_beds is not None and not any(case.recovery for case in cases):
        yield _unmatched("--recovery-beds", "no case has recovery minutes")
    if options.one_room and not any(case.surgeon for case in cases):
        yield _unmatched("--one-room", "no case has a surgeon")


def _unmatched(option: str, reason: str) -> str:
    return f"{shorten(option)} matched nothing: {reason}."
