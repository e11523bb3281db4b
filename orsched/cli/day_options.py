"""FILE and the day options, shared by every command that reads a day."""

import argparse
import datetime
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from orsched.cli.durations_option import days_with_durations, work_with_durations
from orsched.cli.list_options import (
    LIST_ONLY,
    OPTION_FOR,
    add_list_options,
    capacities,
    list_choices,
    unmatched_in_cases,
    unmatched_in_list,
)
from orsched.cli.options import note
from orsched.intake.assembly import (
    assemble,
    booked_opening,
    every_day,
    named_rooms,
    opening_as_booked,
    opening_notes,
    room_notes,
)
from orsched.intake.choices import Note, UnsettledError
from orsched.intake.days.dating import NO_DATE
from orsched.intake.documents import open_setup
from orsched.intake.grids.files import Book, open_file, read_bytes
from orsched.intake.overrides import override
from orsched.intake.presets import Overrides, Presets
from orsched.intake.resources import capacity_notes, with_capacities
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.table import Skipped
from orsched.intake.text.values import typed_time
from orsched.model import Day, InputError
from orsched.model.day import OBJECTIVES
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.planning.work import Work
from orsched.planning.work_file import day_or_work

_MOST_SKIPPED_LISTED = 50
_AS_BOOKED = "booked"


def add_day_options(parser: argparse.ArgumentParser) -> None:
    """Add the FILE argument, as `options.file`, and the day options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a surgery list, a day in JSON, or saved work")
    add = parser.add_argument_group("day options", "Those given override what FILE and the set-up say.").add_argument
    add("--rooms", type=int, metavar="N", help="default: the rooms that the list names")
    add("--open", metavar="TIME", help="every room's opening time, or 'booked' for the booking's own; default: 08:00")
    add("--close", metavar="TIME", help="every room's closing time; default: 16:00")
    add("--turnover", type=int, metavar="MINUTES", help="time between two cases in a room; default: 0")
    add("--date", metavar="YYYY-MM-DD", help="the day to take from a file of several")
    add("--objective", choices=OBJECTIVES, help="default: weighted")
    add("--one-room", action=argparse.BooleanOptionalAction, help="keep each surgeon's list in one room")
    add("--setup", type=Path, metavar="FILE", help="a saved set-up: rooms, hours, rules and column choices")
    add(
        "--capacity",
        action="append",
        default=[],
        metavar="NAME=N",
        help="how many cases a name in the equipment or anaesthetist column serves at once; repeatable",
    )
    add("--recovery-beds", type=int, metavar="N", help="default: no limit")
    add("--durations", type=Path, metavar="FILE", help="plan with the durations that `orsched learn` saved")
    add_list_options(parser)


def load_day(options: argparse.Namespace, rooms_if_none: int | None = None) -> Day:
    return load_work(options, rooms_if_none).day


def load_work(options: argparse.Namespace, rooms_if_none: int | None = None) -> Work:
    """The one day that the options name. Notes on how the file was read, and its account, go to standard error.

    `rooms_if_none` is the number of rooms to use where neither the file nor an option gives any.
    """
    with _naming_options():
        source = _open(options)
        if isinstance(source, Work):
            return work_with_durations(source, options.durations)
        date = _date(options)
        reading = source.read(source.pick_date(date))
        _list_skipped(source.skipped(reading.date or NO_DATE))
        _tell(reading.notes)
        if date and not reading.date:
            note(f"The list has no dates of surgery, so all its cases were taken for {date}.")
        presets = _presets(options, source)
        if options.rooms is None and not presets.rooms and not named_rooms(reading.cases):
            presets = presets.overriding(rooms=rooms_if_none)
        if options.open == _AS_BOOKED:
            presets = opening_as_booked(presets, reading.cases)
        work = Work(reading.cases, assemble(reading, presets), reading.date or date, options.file.name)
        _tell(room_notes(work.day))
        _tell_of_day(options, work)
        note(source.account(reading).line(work.day))
        return work_with_durations(work, options.durations)


def load_days(options: argparse.Namespace) -> dict[str, Day | InputError]:
    """Every date of the file in order, each with its day or the reason that it has none. No date is ''."""
    with _naming_options():
        source = _open(options)
        if isinstance(source, Work):
            return {source.date or "": work_with_durations(source, options.durations).day}
        days = every_day(source, _presets(options, source), options.open == _AS_BOOKED)
        for day in days.values():
            if isinstance(day, UnsettledError):
                raise day
        days = {date: days[date] for date in ([source.pick_date(_date(options))] if options.date else days)}
        _list_skipped(source.skipped(*days))
        readings = [source.read(date) for date, day in days.items() if isinstance(day, Day)]
        for reading in readings:
            _tell(replace(remark, text=f"{reading.date or 'The list'}: {remark.text}") for remark in reading.notes)
        listed = [case for reading in readings for case in reading.cases]
        planned = [case for day in days.values() if isinstance(day, Day) for case in day.cases]
        _tell(capacity_notes(source.presets, listed))
        for text in unmatched_in_cases(options, planned, source.presets.unlimited_needs(listed)):
            note(text)
        note(source.account_of_days(days))
        return days_with_durations(days, options.durations)


@contextmanager
def _naming_options() -> Iterator[None]:
    try:
        yield
    except UnsettledError as error:
        raise InputError(_with_option(error)) from None


def _with_option(error: UnsettledError) -> str:
    return f"{error} Settle this with {OPTION_FOR[error.topic]}."


def _open(options: argparse.Namespace) -> Work | SurgeryList:
    setup = open_setup(read_bytes(options.setup)) if options.setup else None
    content = read_bytes(options.file)
    opened = open_file(content, options.encoding)
    if not isinstance(opened, Book):
        return _from_json(opened, content, setup, options)
    source = SurgeryList(opened, list_choices(options), Presets.of(setup) if setup else None, _date(options))
    if questions := source.questions():
        raise InputError("\n".join(map(_with_option, questions)))
    table = source.table
    note("Columns: " + ", ".join(f"{name} = {table.header(name)}" for name in table.columns) + ".")
    _tell(source.notes())
    for text in unmatched_in_list(source):
        note(text)
    return source


def _list_skipped(rows: list[Skipped]) -> None:
    for row in rows[:_MOST_SKIPPED_LISTED]:
        note(f"Skipped row {row.number}, {row.reason}: {row.text}")
    if unlisted := rows[_MOST_SKIPPED_LISTED:]:
        note(f"Skipped {count(len(unlisted), 'more row')}: {', '.join(str(row.number) for row in unlisted)}.")


def _tell_of_day(options: argparse.Namespace, work: Work) -> None:
    day = work.day
    _tell(capacity_notes(work.setup, work.cases))
    for text in unmatched_in_cases(options, day.cases, work.setup.unlimited_needs(work.cases)):
        note(text)
    if options.open == _AS_BOOKED and booked_opening(day.cases) is None:
        note("--open booked matched nothing: no case is booked for a time in the morning.")
    elif options.open is None:
        _tell(opening_notes(day))


def _from_json(data: dict[str, Any], content: bytes, setup: Setup | None, options: argparse.Namespace) -> Work:
    work = day_or_work(data, content, setup, _date(options))
    if unused := [flag for flag in LIST_ONLY if getattr(options, flag[2:].replace("-", "_")) not in (None, [])]:
        note(f"Not used, as the file is JSON and not a list: {listing(unused)}.")
    setup = with_capacities(work.setup, capacities(options), options.recovery_beds)
    overrides = _overrides(options, setup.plain_units)
    if options.open == _AS_BOOKED:
        overrides = replace(overrides, opens=booked_opening(work.cases))
    loaded = replace(work, setup=override(setup, overrides, work.cases), title=options.file.name)
    _tell_of_day(options, loaded)
    return loaded


def _tell(notes: Iterable[Note]) -> None:
    for remark in notes:
        note(remark.text + (f" Change this with {OPTION_FOR[remark.topic]}." if remark.topic else ""))


def _presets(options: argparse.Namespace, source: SurgeryList) -> Presets:
    plain_units = source.presets.plain_units or source.scales.plain_units
    return replace(source.presets, overrides=_overrides(options, plain_units))


def _overrides(options: argparse.Namespace, plain_units: bool) -> Overrides:
    given = {"open": None if options.open == _AS_BOOKED else options.open, "close": options.close}
    opens, closes = (None if text is None else time_option(flag, text, plain_units) for flag, text in given.items())
    return Overrides(
        options.rooms, opens, closes, options.turnover, options.objective, options.one_room, every_room=True
    )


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
