"""`learn`, for scripts and notebooks."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from orsched.model import InputError

if TYPE_CHECKING:
    from orsched.durations.study import Learning
    from orsched.intake.choices import Choices
    from orsched.intake.grids.files import Book

_READING_SHARE = 0.4


def learn(
    history: str | os.PathLike[str] | bytes | Any,
    *,
    columns: Mapping[str, str] | None = None,
    before: str | None = None,
    date_order: str | None = None,
    duration_unit: str | None = None,
    sheet: str | None = None,
    progress: Callable[[float], None] | None = None,
    time_zone: str | None = None,
    odd_reading: str | None = None,
) -> Learning:
    """Learn durations from past cases, and check them on cases that the fit has not seen.

    Args:
        history: The path of an export, its bytes, or a pandas DataFrame.
        columns: The header of any field that the reader does not find, such as `{"actual": "Took"}`.
        before: A date, as 2027-01-12. Only earlier cases are learnt from.
        date_order: `day-first` or `month-first`, where the dates do not show it.
        duration_unit: `minutes`, `hours`, `seconds` or `days`, where neither header nor values show it.
        sheet: A workbook's sheet, by name or number.
        progress: Is given the share of the work that is done.
        time_zone: The hospital's, such as `Europe/London`, for times that are in UTC or have an offset.
        odd_reading: `accept` learns despite signs that the file was misread.

    Raises:
        InputError: If the file cannot be read, holds too little, or seems to be misread.
    """
    from orsched.intake.choices import ACCEPT, DATE_ORDERS, DURATION_UNITS, Choices, UnsettledError
    from orsched.intake.grids.files import content_of
    from orsched.model.fields import as_choice

    choices = Choices(
        sheet=sheet,
        columns={name: str(header) for name, header in (columns or {}).items()},
        date_order=date_order and as_choice(date_order, "date_order", DATE_ORDERS),
        duration_unit=duration_unit and as_choice(duration_unit, "duration_unit", DURATION_UNITS),
        time_zone=time_zone,
        odd_reading=odd_reading and as_choice(odd_reading, "odd_reading", [ACCEPT]),
    )
    book = open_history(content_of(history, "A history"))
    try:
        return learn_from_book(book, choices, before, progress)
    except UnsettledError as doubt:
        if doubt.topic != "odd_reading":
            raise
        raise InputError(f'{doubt} If it is right, pass odd_reading="{ACCEPT}".') from None


def open_history(content: bytes, encoding: str | None = None) -> Book:
    from orsched.intake.grids.files import Book, open_file

    if not isinstance(book := open_file(content, encoding), Book):
        raise InputError("The file is JSON. A history is a table of past cases, such as a CSV or Excel file.")
    return book


def learn_from_book(
    book: Book,
    choices: Choices,
    before: str | None = None,
    progress: Callable[[float], None] | None = None,
    planned: str | None = None,
) -> Learning:
    from orsched.durations.study import study
    from orsched.intake.past import read_past

    try:
        before = None if before is None else datetime.date.fromisoformat(str(before)).isoformat()
    except ValueError:
        raise InputError(f"The date to learn before must be written as 2027-01-12, not '{before}'.") from None
    report = progress or (lambda share: None)
    past = read_past(book, choices, progress=lambda share: report(_READING_SHARE * (1 + share) / 2))
    return study(past, before, planned, lambda share: report(_READING_SHARE + (1 - _READING_SHARE) * share), choices)
