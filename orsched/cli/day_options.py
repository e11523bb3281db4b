"""FILE and the day options, shared by every command that reads a day."""

import argparse
import datetime
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from orsched.cli.options import note
from orsched.intake.assembly import assemble, every_day, named_rooms, room_notes
from orsched.intake.choices import DATE_ORDERS, DURATION_UNITS, NO_COLUMN, Choices, Note, UnsettledError
from orsched.intake.documents import day_from_json, open_setup
from orsched.intake.files import Book, open_file, read_bytes
from orsched.intake.overrides import override
from orsched.intake.presets import Overrides, Presets
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.values import bare_number, typed_time
from orsched.intake.vocabulary import FIELDS
from orsched.model import Day, InputError
from orsched.model.day import OBJECTIVES
from orsched.model.fields import as_number
from orsched.model.limits import MAX_WEIGHT
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.planning import work_file

_MOST_SKIPPED_LISTED = 50
_LIST_ONLY = ("--column", "--sheet", "--header-row", "--date-order", "--duration-unit", "--priority")
_OPTION_FOR = {
    "columns": "--column FIELD=HEADER or FIELD=NUMBER, such as --column duration=3",
    "date": "--date YYYY-MM-DD",
    "date_order": "--date-order day-first or --date-order month-first",
    "duration_unit": f"--duration-unit {'|'.join(DURATION_UNITS)}",
    "encoding": "--encoding NAME",
    "header_row": "--header-row N",
    "priority_weights": "--priority VALUE=WEIGHT, once for each value",
    "rooms": "--rooms N",
    "sheet": "--sheet NAME",
}


def add_day_options(parser: argparse.ArgumentParser) -> None:
    """Add the FILE argument, as `options.file`, and the day options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a surgery list, a day in JSON, or saved work")
    add = parser.add_argument_group("day options", "Those given override what FILE and the set-up say.").add_argument
    add("--rooms", type=int, metavar="N", help="default: the rooms that the list names")
    add("--open", metavar="TIME", help="opening time; default: 08:00")
    add("--close", metavar="TIME", help="closing time; default: 16:00")
    add("--turnover", type=int, metavar="MINUTES", help="time between two cases in a room; default: 0")
    add("--date", metavar="YYYY-MM-DD", help="the day to take from a file of several")
    add("--objective", choices=OBJECTIVES, help="default: weighted")
    add("--one-room", action=argparse.BooleanOptionalAction, help="keep each surgeon's list in one room")
    add("--setup", type=Path, metavar="FILE", help="a saved set-up: rooms, hours, rules and column choices")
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
    add("--priority", action="append", default=[], metavar="VALUE=WEIGHT", help="a priority's weight; repeatable")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1252 or shift-jis")


def load_day(options: argparse.Namespace, rooms_if_none: int | None = None) -> Day:
    """The one day that the options name. Notes on how the file was read go to standard error.

    `rooms_if_none` is the number of rooms to use where neither the file nor an option gives any.
    """
    with _naming_options():
        source = _open(options)
        if isinstance(source, Day):
            return source
        date = _date(options)
        reading = source.read(source.pick_date(date))
        _tell(reading.notes)
        if date and not reading.date:
            note(f"The list has no dates of surgery, so all its cases were taken for {date}.")
        presets = _presets(options, source)
        if options.rooms is None and not presets.rooms and not named_rooms(reading.cases):
            presets = presets.overriding(rooms=rooms_if_none)
        day = assemble(reading, presets).day(reading.cases, reading.date or date)
        _tell(room_notes(day))
        return day


def load_days(options: argparse.Namespace) -> dict[str, Day | InputError]:
    """Every date of the file in order, each with its day or the reason that it has none. No date is ''."""
    with _naming_options():
        source = _open(options)
        if isinstance(source, Day):
            return {source.date or "": source}
        days = every_day(source, _presets(options, source))
        for day in days.values():
            if isinstance(day, UnsettledError):
                raise day
        return {date: days[date] for date in ([source.pick_date(_date(options))] if options.date else days)}


@contextmanager
def _naming_options() -> Iterator[None]:
    try:
        yield
    except UnsettledError as error:
        raise InputError(_with_option(error)) from None


def _with_option(error: UnsettledError) -> str:
    return f"{error} Settle this with {_OPTION_FOR[error.topic]}."


def _open(options: argparse.Namespace) -> Day | SurgeryList:
    setup = open_setup(read_bytes(options.setup)) if options.setup else None
    content = read_bytes(options.file)
    opened = open_file(content, options.encoding)
    if not isinstance(opened, Book):
        return _from_json(opened, content, setup, options)
    source = SurgeryList(opened, _choices(options), Presets.of(setup) if setup else None, _date(options))
    if questions := source.questions():
        raise InputError("\n".join(map(_with_option, questions)))
    table = source.table
    note("Columns: " + ", ".join(f"{name} = {table.header(name)}" for name in table.columns) + ".")
    for row in table.skipped[:_MOST_SKIPPED_LISTED]:
        note(f"Skipped row {row.number}, {row.reason}: {row.text}")
    if unlisted := table.skipped[_MOST_SKIPPED_LISTED:]:
        note(f"Skipped {count(len(unlisted), 'more row')}: {', '.join(str(row.number) for row in unlisted)}.")
    _tell(source.notes())
    return source


def _from_json(data: dict[str, Any], content: bytes, setup: Setup | None, options: argparse.Namespace) -> Day:
    day = work_file.open_work(content).day if data.get("kind") == work_file.KIND else day_from_json(data)
    if unused := [flag for flag in _LIST_ONLY if getattr(options, flag[2:].replace("-", "_")) not in (None, [])]:
        note(f"Not used, as the file is JSON and not a list: {listing(unused)}.")
    date = _date(options) or day.date
    if day.date not in (None, date):
        raise InputError(f"No case has the date {date}. The file is the day {day.date}.")
    if setup:
        surgeons = {surgeon.name: surgeon for surgeon in (*day.surgeons, *setup.surgeons)}
        setup = replace(setup, surgeons=tuple(surgeons.values()))
    setup = setup or Setup.of(day)
    return override(setup, _overrides(options, setup.plain_units), day.cases).day(day.cases, date)


def _tell(notes: Iterable[Note]) -> None:
    for remark in notes:
        note(remark.text + (f" Change this with {_OPTION_FOR[remark.topic]}." if remark.topic else ""))


def _choices(options: argparse.Namespace) -> Choices:
    columns = {}
    for given in options.column:
        name, sign, header = given.partition("=")
        if not sign:
            raise InputError(f"--column takes FIELD=HEADER or FIELD=NUMBER, not '{given}'.")
        columns[name.strip().lower().replace("-", "_")] = header.strip() or NO_COLUMN
    weights = {}
    for given in options.priority:
        value, _, weight = given.rpartition("=")
        if not value or bare_number(weight) is None:
            raise InputError(f"--priority takes VALUE=WEIGHT, such as urgent=3, not '{given}'.")
        weights[value] = as_number(bare_number(weight), f"The weight of {value}", 0, MAX_WEIGHT)
    return Choices(
        options.sheet, options.encoding, options.header_row, columns, options.date_order, options.duration_unit, weights
    )


def _presets(options: argparse.Namespace, source: SurgeryList) -> Presets:
    plain_units = source.presets.plain_units or source.scales.plain_units
    return replace(source.presets, overrides=_overrides(options, plain_units))


def _overrides(options: argparse.Namespace, plain_units: bool) -> Overrides:
    given = {"open": options.open, "close": options.close}
    opens, closes = (None if text is None else time_option(flag, text, plain_units) for flag, text in given.items())
    return Overrides(options.rooms, opens, closes, options.turnover, options.objective, options.one_room)


def time_option(flag: str, text: str, plain_units: bool) -> int:
    """The value of `--flag`, which is a time of day or, on a day in plain units, a number."""
    try:
        return typed_time(text, plain_units)
    except InputError as error:
        raise InputError(f"--{flag}: {error}") from None


def _date(options: argparse.Namespace) -> str | None:
    try:
        return options.date and datetime.date.fromisoformat(options.date).isoformat()
    except ValueError:
        raise InputError(f"--date must be written as 2027-01-12, not '{options.date}'.") from None
