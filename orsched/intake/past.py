"""An export of past cases, through the one reader: what was booked for each, and what happened."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, TypeVar

from orsched.intake.account import CANCELLED
from orsched.intake.choices import NO_COLUMN, Choices, Note, UnsettledError, shorten
from orsched.intake.days.cells import Cells
from orsched.intake.days.dating import Calendar, sort_by_date
from orsched.intake.days.people import People
from orsched.intake.days.scales import find_scales
from orsched.intake.grids.files import Book
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.actuals import ACTUAL_FIELDS, past_columns
from orsched.intake.tables.columns import describe_columns
from orsched.intake.tables.table import Row, Table
from orsched.intake.tables.zones import TIME_ZONE
from orsched.intake.text.add_ons import marks_add_on, names_add_on
from orsched.intake.text.dates import split_stamp
from orsched.intake.text.names import RoomSpellings, Spellings
from orsched.intake.text.offsets import split_offset
from orsched.intake.text.values import is_empty, is_error
from orsched.intake.text.vocabulary import FIELDS, kind_of, meanings, unit_of
from orsched.model import InputError
from orsched.model.limits import MAX_DURATION
from orsched.model.setup import Setup
from orsched.model.words import MINUTES_PER_DAY

Value = TypeVar("Value")
# Each field that a history is read for, with its label.
PAST_FIELDS = (
    ACTUAL_FIELDS
    | {"duration": "Booked minutes"}
    | {name: FIELDS[name].label for name in ("procedure", "surgeon", "specialty", "date", "room", "start", "end", "id")}
    | {"add_on": "Add-on or emergency"}
)
NO_ACTUAL, IMPOSSIBLE = "with no actual duration", "with an impossible duration"
_LONGEST_OVERNIGHT = 16 * 60
_LONGEST_BARE_TIME = len("11:15:00 PM")
_STAMP = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})[ T](\d\d?:\d\d.{0,20})")  # its two parts repeat
_ROWS_A_REPORT = 5000
_MOST_KINDS = 50  # a column with more different cells is no class or flag


class PastCase(NamedTuple):
    """`start` and `end` are minutes after the midnight of `date`. `minutes` is None where `fault` says why.

    An `add_on` is marked as one, or as an emergency. `unreadable` says which actual time could not be read. A `stamped`
    start was written with its date.
    """

    minutes: int | None
    booked: int | None = None
    procedure: str | None = None
    surgeon: str | None = None
    specialty: str | None = None
    date: str | None = None
    room: str | None = None
    start: int | None = None
    end: int | None = None
    booked_room: str | None = None
    booked_start: int | None = None
    id: str | None = None
    row: int = 0
    fault: str | None = None
    add_on: bool = False
    expected_end: int | None = None
    unreadable: str | None = None
    stamped: bool = False
    cancelled: bool = False


@dataclass(frozen=True)
class Past:
    """`columns` gives the header of each field that was found. `skipped` counts the other rows, by reason.

    `questions` would stop a list, and need not stop learning.
    """

    cases: tuple[PastCase, ...]
    columns: Mapping[str, str]
    notes: tuple[Note, ...]
    skipped: Mapping[str, int]
    headers: tuple[str, ...]
    questions: tuple[UnsettledError, ...] = ()


def past_source(book: Book, choices: Choices, setup: Setup | None = None) -> SurgeryList:
    """The file as a list. The user's choice of an actual column keeps that column from being taken for a name."""
    if book.is_hl7:
        raise InputError("The file is HL7, whose actual times only `orsched import` and `orsched listen` take.")
    columns = {name: text for name, text in choices.columns.items() if name not in (*ACTUAL_FIELDS, "add_on")}
    for name, stand_in in (("actual", "duration"), ("actual_start", "start"), ("actual_end", "end")):
        if choices.columns.get(name, NO_COLUMN) != NO_COLUMN:
            columns.setdefault(stand_in, choices.columns[name])
    return SurgeryList(book, replace(choices, columns=columns), setup and replace(setup, columns={}))


def read_past(
    book: Book,
    choices: Choices | None = None,
    setup: Setup | None = None,
    progress: Callable[[float], None] | None = None,
    wanted_date: str | None = None,
) -> Past:
    """`choices.columns` may also name the `ACTUAL_FIELDS` and `add_on`. Names are spelt as in the set-up."""
    choices = choices or Choices()
    source = past_source(book, choices, setup)
    table = source.table
    columns = past_columns(table, choices.columns)
    if not columns.keys() & {"actual", "actual_start"}:
        raise UnsettledError(
            "No actual minutes were found, nor times in and out of the room. "
            f"The columns are {describe_columns(table.headers)}.",
            "actual",
        )
    if not table.rows:
        raise InputError(f"The file has a header in row {table.header_row}, but no cases below it.")
    notes = [*book.notes, *_doubts(table, columns, choices)]
    calendar = _calendar(replace(table, columns=columns), choices, setup or Setup(), wanted_date, notes)
    marks = _add_on_marks(table, columns, choices)
    if marks:
        columns["add_on"] = next(iter(marks))
    reader = _RowReader(source, columns, calendar, notes, marks)
    unwanted = source.left_out | dict.fromkeys(source.cancelled if choices.cancelled != "keep" else (), CANCELLED)
    rows, cases = [row for row in table.rows if row.number not in unwanted], []
    for first in range(0, len(rows), _ROWS_A_REPORT):
        if progress:
            progress(first / len(rows))
        cases += [reader.case(row) for row in rows[first : first + _ROWS_A_REPORT]]
    skipped = Counter(unwanted[row.number] for row in table.rows if row.number in unwanted)
    skipped.update(row.reason for row in table.skipped)
    headers = {name: table.headers[columns[name]] for name in PAST_FIELDS if name in columns}
    return Past(
        tuple(cases), headers, tuple(dict.fromkeys(notes)), skipped, tuple(table.headers), tuple(table.questions)
    )


def _add_on_marks(table: Table, columns: Mapping[str, int], choices: Choices) -> dict[int, set[str]]:
    """By column, the cells that mark an add-on. An export may have both a flag and a class of urgency."""

    def cells(at: int) -> set[str]:
        return {row.cells[at] for row in table.rows}

    if "add_on" in choices.columns:
        chosen = [columns["add_on"]] if "add_on" in columns else []
        return {at: {text for text in cells(at) if kind_of(text, "yes") or names_add_on(text)} for at in chosen}
    taken = {at for name, at in columns.items() if name in PAST_FIELDS}
    kinds = {at: cells(at) for at in range(len(table.headers)) if at not in taken}
    marks = {
        at: {text for text in texts if marks_add_on(table.headers[at], text)}
        for at, texts in kinds.items()
        if len(texts) <= _MOST_KINDS
    }
    return {at: texts for at, texts in marks.items() if texts}


def _doubts(table: Table, columns: Mapping[str, int], choices: Choices) -> Iterator[Note]:
    name = "actual" if "actual" in columns else "actual_start"
    meant = meanings(header := table.headers[columns[name]])
    if name not in choices.columns and not meant & {"actual", "entry", "inside"}:
        yield Note(f"Column {header} was taken for what happened, though its header does not say so.", "actual")
    if "cut" in meant:
        yield Note(f"Column {header} times the operation alone, and a case holds its room for longer.", "actual")
    yield from (
        note for note in table.notes if (note.topic == "stages" and table.added) or note.topic in (TIME_ZONE, None)
    )


def _calendar(table: Table, choices: Choices, setup: Setup, wanted: str | None, notes: list[Note]) -> Calendar:
    """Durations can be learnt without dates, so a column that holds none is passed over."""
    for question in (question for question in table.questions if question.topic == "date_order"):
        raise question
    try:
        return sort_by_date(table, choices.date_order, setup.columns.get("date_order"), wanted)
    except UnsettledError as doubt:
        if doubt.topic != "columns":
            raise
        notes.append(Note(f"{doubt} The cases were read without dates.", "columns"))
        return Calendar({})


class _Timing:
    """The length, start and end of each row, either as booked or as it went."""

    def __init__(self, source: SurgeryList, columns: Mapping[str, int | None], order: str, notes: list[Note]) -> None:
        table, choices = source.table, source.choices
        self.columns = {name: at for name, at in columns.items() if at is not None}
        added = table.added if self.columns.get("duration", -1) == table.columns.get("duration") else set()
        self._table, self._order = replace(table, columns=self.columns, further={}, added=added), order
        if unit_of(self._table.header("duration")):
            choices = replace(choices, duration_unit=None)
        self._scales = find_scales(self._table, choices, {})
        notes += self._scales.notes
        self._lengths = [self.columns["duration"], *sorted(added)] if "duration" in self.columns else []
        self._known: dict[tuple, Any] = {}
        self._part = cache(self._read_part)

    def read(self, row: Row, date: datetime.date | None) -> tuple[int | None, int | None, int | None]:
        start, end = self._time(row, "start", date), self._time(row, "end", date)
        if start is not None and end is not None and end < start <= end + MINUTES_PER_DAY <= start + _LONGEST_OVERNIGHT:
            end += MINUTES_PER_DAY * (not split_stamp(row.cells[self.columns["end"]])[0])
        if self._lengths and not is_empty(row.cells[self._lengths[0]]):
            minutes = self._once(tuple(row.cells[at] for at in self._lengths), self._length, row, date)
        else:
            minutes = None if start is None or end is None else end - start
            if start is not None and end is not None and (self._table.zoned or self._table.zone):
                minutes = end - start - self._cells(row, date).clock_change(start, end)
        return minutes if minutes and 0 < minutes <= MAX_DURATION else None, start, end

    def unreadable(self, row: Row, start: int | None, end: int | None) -> str | None:
        """Which of the row's times is written, but was not read."""
        if row.overflows:
            return "the row has more cells than the header"
        for name, time in (("start", start), ("end", end)):
            if time is None and not is_empty(text := self._table.cell(row, name)):
                return f"'{shorten(text, 30)}' under {self._table.header(name)} cannot be read as a time"
        return None

    def is_stamped(self, row: Row) -> bool:
        text = self._table.cell(row, "start")
        return len(text) > _LONGEST_BARE_TIME and bool(_STAMP.fullmatch(text) or split_stamp(text)[0])

    def expected_end(self, row: Row) -> int | None:
        at = self._table.facts.get("expected_end")
        return None if at is None else self.cell("end", row.cells[at]).time("end", strict=False)

    def is_blank(self, row: Row) -> bool:
        empty = {name for name in ("duration", "start", "end") if is_empty(self._table.cell(row, name))}
        return "duration" in empty and len(empty) > 1

    def _length(self, cells: Cells) -> int | None:
        own, *stages = (cells.at(at, "duration").length("duration", least=0) for at in self._lengths)
        return own and own + sum(filter(None, stages))

    def _time(self, row: Row, name: str, date: datetime.date | None) -> int | None:
        if name not in self.columns:
            return None
        text = row.cells[self.columns[name]]
        text = split_offset(text)[0] if self._table.zoned else text
        if stamp := _STAMP.fullmatch(text):
            midnight, time = self._part(f"{stamp[1]} 00:00", date), self._part(stamp[2], None)
            return None if midnight is None or time is None else midnight + time
        if ":" in text and len(text) <= _LONGEST_BARE_TIME:
            key = (name, text, (row.number, name) in self._scales.afternoon)
            return self._once(key, lambda cells: cells.time(name, strict=False), row, date)
        return self._cells(row, date).time(name, strict=False)

    def _read_part(self, text: str, date: datetime.date | None) -> int | None:
        return replace(self.cell("start", text), date=date).time("start", strict=False)

    def _once(self, key: tuple, read: Callable[[Cells], Value], row: Row, date: datetime.date | None) -> Value:
        """A long history repeats a few hundred cells."""
        if key not in self._known:
            self._known[key] = read(self._cells(row, date))
        return self._known[key]

    def _cells(self, row: Row, date: datetime.date | None) -> Cells:
        return Cells(self._table, self._scales, self.columns, row, "", date, self._order)

    def cell(self, name: str, text: str) -> Cells:
        return self._cells(Row(0, [text]), None).at(0, name)


class _RowReader:
    def __init__(
        self,
        source: SurgeryList,
        columns: Mapping[str, int],
        calendar: Calendar,
        notes: list[Note],
        marks: Mapping[int, set[str]],
    ) -> None:
        self._marks, self._cancelled = marks, source.cancelled
        booked = {name: columns.get(name) for name in ("duration", "start", "end")}
        actual = dict(zip(booked, map(columns.get, ("actual", "actual_start", "actual_end")), strict=True))
        self._booked, self._actual = (_Timing(source, part, calendar.order, notes) for part in (booked, actual))
        self._dates = {
            row.number: date
            for date, rows in calendar.days.items()
            for row in rows
            if date and row.number not in calendar.misdated
        }
        self._day = cache(datetime.date.fromisoformat)
        rooms = RoomSpellings(room.name for room in source.setup.rooms)
        surgeons = {name: at for name, at in columns.items() if name == "surgeon"}
        people = People(replace(source.table, columns=surgeons), source.setup)
        readers: dict[str, Callable[[str], str | None]] = {
            "id": str,
            "procedure": str,
            "surgeon": lambda text: people.surgeons(self._booked.cell("surgeon", text))[0],
            "specialty": Spellings(),
            **dict.fromkeys(("room", "actual_room"), lambda text: None if kind_of(text, "nobody") else rooms(text)),
        }
        self._names = [(name, columns[name], _of_text(read)) for name, read in readers.items() if name in columns]

    def case(self, row: Row) -> PastCase:
        date = self._dates.get(row.number)
        day = self._day(date) if date else None
        booked, booked_start, _ = self._booked.read(row, day)
        minutes, start, end = (None, None, None) if row.overflows else self._actual.read(row, day)
        names = {name: read(row.cells[at]) for name, at, read in self._names}
        room, booked_room = names.pop("actual_room", None), names.pop("room", None)
        return PastCase(
            minutes, booked, date=date, room=room or booked_room, start=start, end=end,
            booked_room=booked_room, booked_start=booked_start, row=row.number,
            fault=None if minutes else NO_ACTUAL if self._actual.is_blank(row) else IMPOSSIBLE,
            add_on=any(row.cells[at] in texts for at, texts in self._marks.items()),
            expected_end=self._actual.expected_end(row), unreadable=self._actual.unreadable(row, start, end),
            stamped=self._actual.is_stamped(row), cancelled=row.number in self._cancelled, **names,
        )  # fmt: skip


def _of_text(read: Callable[[str], str | None]) -> Callable[[str], str | None]:
    return cache(lambda text: None if is_empty(text, names=True) or is_error(text) else read(text))
