"""`read_list` and `read_waiting_list`: the reader, for scripts and notebooks."""

from __future__ import annotations

import datetime
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from orsched.model import Day, InputError
from orsched.model.fields import as_choice, as_date, as_number, as_whole
from orsched.model.horizon import Horizon
from orsched.model.limits import MAX_ROOMS, MAX_WEIGHT

if TYPE_CHECKING:
    from orsched.intake.choices import Choices

# The reader's topics are the names of the arguments that settle them, but for these.
_ARGUMENT_FOR = {"date_column": "columns", "opening": "open"}
_WAITING_ANSWERS = (
    "sheet", "encoding", "date_order", "duration_unit", "stages", "cancelled", "hidden", "site", "repeated",
    "time_zone", "clock", "odd_reading",
)  # fmt: skip


def read_list(
    source: str | os.PathLike[str] | bytes | Any,
    *,
    setup: str | os.PathLike[str] | bytes | None = None,
    date: str | datetime.date | None = None,
    rooms: int | None = None,
    open: str | int | None = None,
    close: str | int | None = None,
    turnover: int | None = None,
    objective: str | None = None,
    one_room: bool | None = None,
    capacities: Mapping[str, int] | None = None,
    recovery_beds: int | None = None,
    columns: Mapping[str, str | int] | None = None,
    priority_weights: Mapping[str, float] | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    duration_unit: str | None = None,
    clock: str | None = None,
    stages: str | None = None,
    cancelled: str | None = None,
    hidden: str | None = None,
    site: str | None = None,
    leave_out: Iterable[int] = (),
    notes: Callable[[str], object] | None = None,
    time_zone: str | None = None,
    repeated: str | None = None,
    odd_reading: str | None = None,
) -> Day:
    """The day that a surgery list, a day in JSON or saved work holds. Arguments override the file and the set-up.

    Args:
        source: A path, a file's bytes, or a pandas DataFrame.
        setup: A saved set-up, as a path or bytes.
        date: The day to take from a file of several.
        rooms, turnover, objective, one_room, recovery_beds: As in a `Day`, but `rooms` is their number.
        open, close: Every room's hours, as "07:30" or in minutes after midnight.
        capacities: Makes names in the equipment or anaesthetist column resources, as in `{"C-arm": 2}`.
        columns: A field's header or column number, as in `{"duration": "Planned"}`; 0 for none.
        priority_weights: The weight of each value of the priority column, as in `{"urgent": 3}`.
        sheet, header_row, encoding: Where the table is, and how a text file is encoded.
        date_order: `day-first` or `month-first`.
        duration_unit: `minutes`, `hours`, `seconds` or `days`.
        clock: `12-hour` reads 1:15 as 13:15, and `24-hour` does not.
        stages: Whether prep and wrap-up are `added` to the duration, or `included` in it.
        cancelled, hidden: `keep` or `leave-out` such rows.
        site: The one site to take from a list of several.
        leave_out: Numbers of rows, as a spreadsheet shows them.
        notes: Is given each thing that the reader assumed or left out. By default they are issued as warnings.
        time_zone: The hospital's, such as `Europe/London`, for times that are in UTC or have an offset.
        repeated: `keep` or `leave-out` rows with no id that repeat an earlier row.
        odd_reading: `accept` goes on despite signs that the list was misread.

    Raises:
        InputError: For a bad file, and for a doubt that an argument must settle, which it then names.
    """
    from orsched.application.loading import CaseFile
    from orsched.intake.choices import Choices, Note
    from orsched.intake.documents import open_setup
    from orsched.intake.grids.files import content_of
    from orsched.intake.overrides import Overrides
    from orsched.intake.surgery_list import SurgeryList

    number = None if rooms is None else as_whole(rooms, "rooms", 1, MAX_ROOMS)
    overrides = Overrides(number, open, close, turnover, objective, one_room)
    choices = Choices(
        sheet=None if sheet is None else str(sheet),
        encoding=encoding,
        header_row=None if header_row is None else as_whole(header_row, "header_row", 0, 10**6),
        columns={name: str(header) for name, header in (columns or {}).items()},
        date_order=date_order,
        duration_unit=duration_unit,
        priority_weights={
            str(text): as_number(weight, f"The weight of {text}", 0, MAX_WEIGHT)
            for text, weight in (priority_weights or {}).items()
        },
        left_out=frozenset(leave_out),
        cancelled=cancelled,
        hidden=hidden,
        site=site,
        clock=clock,
        stages=stages,
        capacities=capacities or {},
        recovery_beds=recovery_beds,
        time_zone=time_zone,
        repeated=repeated,
        odd_reading=odd_reading,
    )
    _check_answers(choices)
    wanted = None if date is None else as_date(date, "date")
    saved = None if setup is None else open_setup(content_of(setup, "A set-up"))
    with _naming_arguments():
        file = CaseFile.open(content_of(source, "A list"), "", saved, choices, overrides, wanted)
        work, remarks, account = file.load()
    if isinstance(file.source, SurgeryList):
        remarks = [*file.source.notes(), *remarks]
        if account and file.source.skipped(file.source.pick_date(wanted)):
            remarks.append(Note(account.line(work.day)))
    elif replace(choices, encoding=None, capacities={}, recovery_beds=None) != Choices():
        remarks.append(Note("The file is JSON and not a list, so the choices on how to read a list were not used."))
    for remark in remarks:
        _tell(remark.text + (f" Change this with {_argument(remark.topic)}." if remark.topic else ""), notes)
    return work.day


def read_waiting_list(
    source: str | os.PathLike[str] | bytes | Any,
    *,
    setup: str | os.PathLike[str] | bytes | None = None,
    first: str | datetime.date | None = None,
    weeks: int = 4,
    holidays: Iterable[str | datetime.date] = (),
    rooms: int = 4,
    scheme: str | None = None,
    days_allowed: Mapping[str, int] | None = None,
    beds: Mapping[str, int] | None = None,
    columns: Mapping[str, str | int] | None = None,
    notes: Callable[[str], object] | None = None,
    **answers: str,
) -> Horizon:
    """A waiting list with the sessions of the weeks ahead and the Weeks page's costs, ready for `allocate`.

    Args:
        source, setup, columns, notes: As for `read_list`.
        first, weeks, holidays: The first date (next Monday by default), how many weeks, and dates with no sessions.
        rooms: How many, where no set-up has rooms.
        scheme: Whose priority classes the list has: `England`, `Italy`, `Australia` or `Words`.
        days_allowed: Days from listing until a class is due, as in `{"P2": 28}`. They override the scheme.
        beds: Each ward's beds, as in `{"4B": 12}`.
        answers: To the reader's doubts, as in `date_order="day-first"`.
    """
    from orsched.application.waiting import empty_draft
    from orsched.intake.choices import Choices
    from orsched.intake.documents import open_setup
    from orsched.intake.grids.files import content_of
    from orsched.intake.waiting import open_waiting, read_waiting
    from orsched.model.setup import Setup
    from orsched.planning.weeks.posing import AllocationProblem

    for topic in answers:
        as_choice(topic, "An answer's name", _WAITING_ANSWERS)
    choices = replace(Choices(columns={name: str(header) for name, header in (columns or {}).items()}), **answers)  # type: ignore[arg-type]
    _check_answers(choices)
    saved = Setup() if setup is None else open_setup(content_of(setup, "A set-up"))
    with _naming_arguments():
        reading = read_waiting(open_waiting(content_of(source, "A list"), choices.encoding), choices, saved)
    reading.require_sound()
    dates = {"first": first and as_date(first, "first"), "holidays": [as_date(one, "A holiday") for one in holidays]}
    draft, assumed = empty_draft(
        reading.cases, saved, scheme, days_allowed or {}, weeks=weeks, rooms=rooms, fill=100, beds=beds, **dates
    )
    for text in (*reading.notes, *assumed):
        _tell(text, notes)
    return AllocationProblem(draft).horizon


def _check_answers(choices: Choices) -> None:
    from orsched.intake.choices import ACCEPT, KEEPING, REMEMBERED

    for topic, allowed in (REMEMBERED | {"hidden": KEEPING, "repeated": KEEPING, "odd_reading": (ACCEPT,)}).items():
        if (answer := getattr(choices, topic)) is not None:
            as_choice(answer, topic, allowed)


@contextmanager
def _naming_arguments() -> Iterator[None]:
    from orsched.intake.choices import UnsettledError

    try:
        yield
    except UnsettledError as doubt:
        raise InputError(f"{doubt} Settle this with {_argument(doubt.topic)}.") from None


def _tell(text: str, notes: Callable[[str], object] | None) -> None:
    if notes is None:
        warnings.warn(text, stacklevel=3)
    else:
        notes(text)


def _argument(topic: str) -> str:
    return f"the argument {_ARGUMENT_FOR.get(topic, topic)}"
