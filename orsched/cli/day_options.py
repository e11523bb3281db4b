"""FILE and the day options, shared by every command that reads a day."""

import argparse
import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from orsched.application.loading import CaseFile
from orsched.cli.list_options import (
    LIST_ONLY,
    OPTION_FOR,
    add_list_options,
    list_choices,
    unmatched_in_cases,
    unmatched_in_list,
)
from orsched.cli.options import note
from orsched.intake.choices import Note, UnsettledError
from orsched.intake.documents import open_durations, open_setup
from orsched.intake.grids.files import read_bytes
from orsched.intake.overrides import AS_BOOKED, Overrides, booked_opening
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.table import Skipped
from orsched.model import Day, InputError
from orsched.model.day import OBJECTIVES
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.planning.parts import Decisions
from orsched.planning.work import Work

_MOST_SKIPPED_LISTED = 50


def add_day_options(parser: argparse.ArgumentParser) -> None:
    """Add the FILE argument, as `options.file`, and the day options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a surgery list, a day in JSON, or saved work")
    add = parser.add_argument_group("day options", "Those given override what FILE and the set-up say.").add_argument
    add("--rooms", type=int, metavar="N", help="default: the rooms that the list names")
    add("--open", metavar="TIME", help="every room's opening time, or 'booked' for the booking's own; default: 08:00")
    add("--close", metavar="TIME", help="every room's closing time; default: 16:00")
    add(
        "--turnover",
        type=int,
        metavar="MINUTES",
        help="between two cases; default: 0, but a practical plan takes the booking's",
    )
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
    """The inputs of the one day that the options name. Notes on how the file was read go to standard error.

    `rooms_if_none` is the number of rooms to use where neither the file nor an option gives any.
    """
    with naming_options():
        file = open_cases(options, rooms_if_none=rooms_if_none)
        if isinstance(source := file.source, SurgeryList):
            _list_skipped(source.skipped(date := source.pick_date(file.date)))
            if file.date and not date:
                note(f"The list has no dates of surgery, so all its cases were taken for {file.date}.")
        work, notes, account = file.load()
    _tell(notes)
    _tell_of_cases(options, [work])
    if account:
        note(account.line(work.day))
    inputs = Decisions(work.setup)  # saved work gives its cases, pins and rules, but not its plan and settings
    own = {name: getattr(inputs, name) for name in ("solved", "aside", "proof", "cv", "early_starts")}
    return replace(work, listing=replace(work.listing, title=options.file.name)).deciding(**own)


def load_days(
    options: argparse.Namespace, file: CaseFile, earlier: Mapping[str, Setup] | None = None
) -> dict[str, Work | InputError]:
    """Every wanted date of the file in order, each with its work or the reason that it has none. No date is ''."""
    with naming_options():
        loaded = file.load_all(earlier)
    days = {date: one if isinstance(one, InputError) else one.work for date, one in loaded.items()}
    works, said = [work for work in days.values() if isinstance(work, Work)], set[Note]()
    for date, one in loaded.items():
        new = [] if isinstance(one, InputError) else [remark for remark in one.notes if remark not in said]
        _tell(replace(remark, text=f"{date or 'The list'}: {remark.text}") for remark in new)
        said.update(remark for remark in new if remark.topic)
    _tell_of_cases(options, works)
    if isinstance(source := file.source, SurgeryList):
        listed = {source.pick_date(date or None): one for date, one in days.items()}
        _list_skipped(source.skipped(*listed))
        note(source.account_of_days({key: one.day if isinstance(one, Work) else one for key, one in listed.items()}))
    return days


def open_cases(
    options: argparse.Namespace,
    hospital: Setup | None = None,
    rooms_if_none: int | None = None,
    content: bytes | None = None,
) -> CaseFile:
    """A list gets the set-up of the `hospital`, unless --setup names another. `content` is FILE's, if already read."""
    setup = open_setup(read_bytes(options.setup)) if options.setup else None
    importing = hospital is not None  # its days are opened in the dashboard, and get what an upload there gets
    practical = importing or getattr(options, "aim", None) == "practical"
    overrides = replace(
        day_overrides(options), rooms_if_none=rooms_if_none, guess_turnover=practical, guess_objective=importing
    )
    date = options.date and date_option("--date", options.date)
    with naming_options():
        content = read_bytes(options.file) if content is None else content
        file = CaseFile.open(content, options.file.name, setup, list_choices(options), overrides, date)
        if not isinstance(source := file.source, SurgeryList):
            if unused := [flag for flag in LIST_ONLY if getattr(options, flag[2:].replace("-", "_")) not in (None, [])]:
                note(f"Not used, as the file is JSON and not a list: {listing(unused)}.")
            return file
        if hospital and not setup:
            file = replace(file, source=(source := SurgeryList(source.book, source.choices, hospital, date)))
        if questions := source.questions(overrides):
            raise InputError("\n".join(map(_with_option, questions)))
        note("Columns: " + ", ".join(f"{name} = {source.table.header(name)}" for name in source.table.columns) + ".")
        _tell(source.notes())
        for text in unmatched_in_list(source):
            note(text)
    return file


def day_overrides(options: argparse.Namespace) -> Overrides:
    durations = open_durations(read_bytes(options.durations)) if options.durations else None
    given = (options.rooms, options.open, options.close, options.turnover, options.objective, options.one_room)
    return Overrides(*given, durations, prefix="--")


def date_option(name: str, text: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise InputError(f"{name} must be written as 2027-01-12, not '{text}'.") from None


@contextmanager
def naming_options() -> Iterator[None]:
    try:
        yield
    except UnsettledError as error:
        raise InputError(_with_option(error)) from None


def _with_option(error: UnsettledError) -> str:
    return f"{error} Settle this with {OPTION_FOR[error.topic]}."


def _list_skipped(rows: list[Skipped]) -> None:
    for row in rows[:_MOST_SKIPPED_LISTED]:
        note(f"Skipped row {row.number}, {row.reason}: {row.text}")
    if unlisted := rows[_MOST_SKIPPED_LISTED:]:
        note(f"Skipped {count(len(unlisted), 'more row')}: {', '.join(str(row.number) for row in unlisted)}.")


def _tell_of_cases(options: argparse.Namespace, works: Sequence[Work]) -> None:
    cases = [case for work in works for case in work.day.cases]
    unlimited = dict.fromkeys(name for work in works for name in work.setup.unlimited_needs(work.cases))
    for text in unmatched_in_cases(options, cases, list(unlimited)):
        note(text)
    if options.open == AS_BOOKED and booked_opening(cases) is None:
        note("--open booked matched nothing: no case is booked for a time in the morning.")
    if works and (learnt := works[0].setup.learnt):
        note(learnt.coverage(*(work.listed for work in works)))
        if any(learnt.suits(work.listed) for work in works):
            note(learnt.effect_on(cases))


def _tell(notes: Iterable[Note]) -> None:
    for remark in notes:
        note(remark.text + (f" Change this with {OPTION_FOR[remark.topic]}." if remark.topic else ""))
