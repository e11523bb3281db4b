"""A waiting list, through the one reader: its cases, and their dates, classes, wards and nights."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

from orsched.intake.choices import NO_COLUMN, Choices, Problem, UnsettledError
from orsched.intake.days.cases import CaseReader
from orsched.intake.days.dating import NO_DATE, Calendar
from orsched.intake.grids.files import Book, open_file
from orsched.intake.oddities import odd_lengths, require_plausible
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.columns import chosen_column
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import is_date, parse_date, possible_orders, split_stamp
from orsched.intake.text.values import bare_number, is_empty
from orsched.intake.text.vocabulary import FIELDS, VALUES, header_words
from orsched.model import Case, InputError
from orsched.model.horizon import WaitingCase
from orsched.model.limits import MAX_NIGHTS, MAX_WAITING
from orsched.model.setup import Setup
from orsched.model.words import count

# In the order in which they claim columns.
WAITING_FIELDS = {
    "ready": "Not before",
    "due": "Due date",
    "listed": "Date listed",
    "booked_date": "Date given",
    "priority": "Priority class",
    "nights": "Nights",
    "ward": "Ward",
}
_DATES = ("ready", "due", "listed", "booked_date")
_LONGEST_PHRASE = 4


class WaitingReading(NamedTuple):
    """`columns` has the header of each field that was found. A row with one of the `problems` gives no case."""

    cases: tuple[WaitingCase, ...]
    problems: tuple[Problem, ...]
    notes: tuple[str, ...]
    columns: Mapping[str, str]

    def require_sound(self) -> None:
        if self.problems:
            rows = count(len({problem.row for problem in self.problems}), "row")
            raise InputError("\n".join([f"{rows} cannot be used.", *map(str, self.problems[:50])]))


def open_waiting(content: bytes, encoding: str | None = None) -> Book:
    book = open_file(content, encoding)
    if not isinstance(book, Book) or book.is_hl7:
        raise InputError("A waiting list is a table: CSV, Excel or the like.")
    return book


def waiting_source(book: Book, choices: Choices, setup: Setup, *unused: str) -> SurgeryList:
    """The file as a list of one day, which has no date."""
    columns = {name: text for name, text in choices.columns.items() if name not in WAITING_FIELDS}
    columns |= dict.fromkeys(("date", "priority", *unused), NO_COLUMN)
    own = replace(choices, columns=columns, cancelled=choices.cancelled or "leave-out")
    return SurgeryList(book, own, replace(setup, columns={}))


def read_waiting(book: Book, choices: Choices, setup: Setup) -> WaitingReading:
    """`choices.columns` may also name the `WAITING_FIELDS`. Raises `UnsettledError` for a doubt."""
    first = waiting_source(book, choices, setup).table
    columns = _waiting_columns(first, choices.columns)
    source = waiting_source(
        book, choices, setup, *(name for name, at in first.columns.items() if at in columns.values())
    )
    table, scales = source.table, source.scales
    rows = [row for row in table.rows if row.number not in source.left_out]
    order = _date_order(table, columns, choices)
    reading = CaseReader(table, scales, source.setup).read(Calendar({NO_DATE: rows}, order), NO_DATE, MAX_WAITING)
    if not choices.duration_unit:
        require_plausible(odd_lengths([case.duration for case in reading.cases], table.header("duration")), choices)
    by_number, problems, cases = {row.number: row for row in rows}, list(reading.problems), []
    dates = {table.headers[at] for name, at in columns.items() if name in _DATES}
    # Numbers that only count the rows would be taken for the cases of a day that is numbered too.
    numbered = all(case.id.isdigit() and int(case.id) <= len(table.rows) for case in reading.cases)
    for case in reading.cases:
        row = by_number[reading.rows[case.id]]
        values = dict(_values(table, columns, row, order))
        if faults := [Problem(row.number, case.id, *fault) for fault in values.values() if isinstance(fault, tuple)]:
            problems += faults
            continue
        values |= {"id": "W" * numbered + case.id, "extra": tuple(one for one in case.extra if one[0] not in dates)}
        cases.append(WaitingCase(**{one.name: getattr(case, one.name) for one in fields(Case)} | values))
    notes = [note.text for note in (*book.notes, *table.notes, *scales.notes, *reading.notes)]
    if left_out := len(table.rows) - len(rows):
        notes.append(f"Left out, as cancelled, repeated or at your word: {count(left_out, 'row')}.")
    notes += [f"Row {row.number} was skipped: {row.reason}." for row in table.skipped[:10]]
    found = {name: table.headers[at] for name, at in (table.columns | columns).items() if name in FIELDS | columns}
    return WaitingReading(tuple(cases), tuple(sorted(problems, key=lambda one: one.row)), tuple(notes), found)


def _waiting_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    picked = {name: chosen_column(table.headers, name, text) for name, text in chosen.items() if name in WAITING_FIELDS}
    columns = {name: at for name, at in picked.items() if at is not None}
    taken = table.columns_of("id", "procedure", "surgeon", "specialty", "room")
    for name in (name for name in WAITING_FIELDS if name not in picked):
        free = (at for at in range(len(table.headers)) if at not in (*taken, *columns.values()))
        if (at := next((at for at in free if _holds(table, at, name)), None)) is not None:
            columns[name] = at
    return columns


def _holds(table: Table, at: int, name: str) -> bool:
    said, cells = header_words(table.headers[at]), [text for text in table.sample(at) if not is_empty(text)]
    phrases = {
        "".join(said[start : start + size]) for start in range(len(said)) for size in range(1, _LONGEST_PHRASE + 1)
    }
    if not phrases & VALUES["ward" if name == "ward" else f"waiting_{name}"]:
        return False
    if name == "nights":
        return 2 * sum(bare_number(text) is not None for text in cells) >= len(cells)
    return not cells or (2 * sum(map(is_date, cells)) > len(cells)) == (name in _DATES)


def _date_order(table: Table, columns: Mapping[str, int], choices: Choices) -> str:
    parts = {split_stamp(row.cells[at])[0] for name, at in columns.items() if name in _DATES for row in table.rows}
    orders = [choices.date_order] if choices.date_order else possible_orders(parts)
    if len(orders) > 1:
        answers = {order: order.capitalize() for order in orders}
        raise UnsettledError("The list's dates could have the day or the month first.", "date_order", answers)
    return orders[0]


def _values(table: Table, columns: Mapping[str, int], row: Row, order: str) -> Iterator[tuple[str, Any]]:
    """Each field's value, or else the rest of its `Problem`."""
    for name, at in columns.items():
        text, cell = row.cells[at], (at, table.headers[at], row.cells[at])
        if is_empty(text):
            continue
        if name in _DATES:
            date = (part := split_stamp(text)[0]) and parse_date(part, order)
            yield name, date.isoformat() if date and date.year < 2200 else (*cell, "is not a date")
        elif name == "nights":
            nights = bare_number(text)
            is_sound = nights is not None and 0 <= nights <= MAX_NIGHTS
            yield name, -int(-(nights or 0) // 1) if is_sound else (*cell, "is not a number of nights")
        else:
            yield name, text
