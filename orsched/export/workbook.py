"""The plan as an Excel workbook: a summary, the schedule, and a list for each room."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from orsched.analysis.risk.expectation import expectation_for
from orsched.charts.labels import text_width
from orsched.export.rows import (
    BOOKED_START,
    Row,
    advice,
    broken_rules,
    call_rows,
    cautions,
    cell_text,
    heading,
    headline,
    issued,
    resource_rows,
    room_line,
    room_rows,
    schedule_rows,
    taken_off_rows,
)
from orsched.intake.text.values import parse_time
from orsched.intake.writing import FACT_TIMES, TIME_HEADERS, fact_headers
from orsched.model import metrics
from orsched.model.words import MINUTES_PER_DAY
from orsched.planning.comparison import Comparison, against_booking
from orsched.planning.live.publication import Issue, issue_of
from orsched.planning.savings import savings
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.solvers import Result

Look = dict[str, Any]
_TITLE: Look = {"bold": True, "font_size": 15}
_SUBTITLE: Look = {"bold": True, "font_size": 12}
_HEADER: Look = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A52", "text_wrap": True, "valign": "vcenter"}
_CELL: Look = {"bottom": 1, "bottom_color": "#D5D9DE", "valign": "top"}
_LATE: Look = {"bg_color": "#FBE3DD", "font_color": "#8A1C09"}
_WARNING: Look = {"bold": True, "font_color": "#C9361C"}
_TIME_HEADERS = (
    TIME_HEADERS | {"Finish", "Opens", "Closes", BOOKED_START} | {fact_headers()[name] for name in FACT_TIMES}
)
_LATE_HEADERS = ("Minutes late", "Overtime (min)", "Overtime (units)")
_FIXED_SHEETS = ("Summary", "Schedule", "Changes", "Calls", "Taken off")
_WIDEST_COLUMN = 45
_LONGEST_SHEET_NAME = 31


def workbook(work: Work, result: Result) -> bytes:
    content = io.BytesIO()
    # In memory, or XlsxWriter would put patients' data in temporary files.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": heading(result)})
        schedule, rooms = schedule_rows(result), metrics.figures(result.day, result.plan).rooms
        comparison = against_booking(work, expect := expectation_for(work))
        _summary(Sheet(book, "Summary"), work, result, issue := issue_of(work), comparison, expect)
        Sheet(book, "Schedule").table(schedule, main=True)
        if issue.changes:
            rows: list[Row] = [
                {"Case": one.case.id, f"Since revision {issue.since}": one.sentence} for one in issue.changes
            ]
            Sheet(book, "Changes").table(rows, main=True)
        if comparison and comparison.changes:
            calls = call_rows(result.day, comparison.changes, savings(comparison, expect))
            Sheet(book, "Calls").table(calls, main=True)
        if work.taken_off:
            Sheet(book, "Taken off").table(taken_off_rows(work), main=True)
        for room, name in zip(rooms, sheet_names(result.day.room_by_name), strict=True):
            _room_list(Sheet(book, name), result, room, schedule)
    return content.getvalue()


def sheet_names(rooms: Iterable[str], fixed: Iterable[str] = _FIXED_SHEETS) -> list[str]:
    """Names that Excel accepts: short, unique whatever their case, and free of the characters that it forbids."""
    taken, names = {"history", *map(str.casefold, fixed)}, []
    for room in rooms:
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", room)
        name, copy = _shortened(base, _LONGEST_SHEET_NAME), 1
        while name.casefold() in taken:
            copy += 1
            name = f"{_shortened(base, _LONGEST_SHEET_NAME - 6)} ({copy})"
        taken.add(name.casefold())
        names.append(name)
    return names


def _shortened(name: str, most: int) -> str:
    """Excel counts UTF-16 units."""
    return name.encode("utf-16-le")[: 2 * most].decode("utf-16-le", errors="ignore").strip("' ") or "Room"


class Sheet:
    """A worksheet that is written from the top down."""

    def __init__(self, book: xlsxwriter.Workbook, name: str) -> None:
        self._book, self._sheet, self._row = book, book.add_worksheet(name), 0
        self._formats: dict[tuple[tuple[str, object], ...], object] = {}
        self._widths: dict[int, float] = {}
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer("&L&A&RPage &P of &N")
        self._sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def line(self, *values: object, look: Look | None = None) -> None:
        for column, value in enumerate(values):
            self._write(column, value, {"align": "left"} | (look or {}))
        self._row += 1

    def table(self, rows: Sequence[Row], main: bool = False, first_width: float = 0) -> None:
        """The `main` table of a sheet can be filtered, and its header stays in view and repeats on each page."""
        if not rows:
            self.line("No cases.")
            return
        headers, top = list(rows[0]), self._row
        for column, header in enumerate(headers):
            numeric = header in _TIME_HEADERS or any(isinstance(row[header], int | float) for row in rows)
            self._write(column, header, _HEADER | {"align": "center" if numeric else "left"})
            widest = max(text_width(cell_text(row[header]), 1.9) for row in rows)
            width = max(widest + 2, text_width(header, 1.9) + (5 if main else 2), 0 if column else first_width)
            self._widths[column] = max(self._widths.get(column, 0), min(_WIDEST_COLUMN, width))
            self._sheet.set_column(column, column, self._widths[column])
        for row in rows:
            self._row += 1
            look = _CELL | (_LATE if any(row.get(header) for header in _LATE_HEADERS) else {})
            for column, header in enumerate(headers):
                self._table_cell(column, header, row[header], look)
        if main:
            self._sheet.autofilter(top, 0, self._row, len(headers) - 1)
            self._sheet.freeze_panes(top + 1, 0)
            self._sheet.repeat_rows(top)
        self._row += 1

    def _table_cell(self, column: int, header: str, value: object, look: Look) -> None:
        if header in _TIME_HEADERS and re.fullmatch(r"\d\d:\d\d", str(value)):
            value, look = parse_time(str(value)) / MINUTES_PER_DAY, look | {"num_format": "hh:mm"}
        centred = header in _TIME_HEADERS or isinstance(value, int | float)
        self._write(column, value, look | ({"align": "center"} if centred else {"text_wrap": True}))

    def _write(self, column: int, value: object, look: Look) -> None:
        """Text is always written as text, so that nothing becomes a formula, a link or a number."""
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            look = look | {"quote_prefix": True}  # and stays text when the cell is edited
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(look)
        place, style = (self._row, column), self._formats[key]
        if isinstance(value, int | float):
            self._sheet.write_number(*place, value, style)
        elif not value:
            self._sheet.write_blank(*place, None, style)
        elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for markup of its own, and write it unescaped.
            self._sheet.write_rich_string(*place, text[:1], text[1:2], text[2:], style)
        else:
            self._sheet.write_string(*place, text, style)


def _summary(
    sheet: Sheet, work: Work, result: Result, issue: Issue, comparison: Comparison | None, expect: Expect | None
) -> None:
    sheet.line(heading(result, issue), look=_TITLE)
    if work.title:
        sheet.line(work.title)
    for caution in (*cautions(work, result, issue), *advice(work, result)):
        sheet.line(caution, look=_WARNING)
    sheet.line(issued(work))
    sheet.line()
    for label, value in headline(result, expect).items():
        sheet.line(label, value)
    sheet.line(f"{result.verdict}.")
    sheet.line()
    sheet.table(room_rows(result), first_width=19)
    if resources := resource_rows(result):
        sheet.line()
        sheet.table(resources)
    if broken := broken_rules(result):
        sheet.line()
        sheet.line("The rules that this plan breaks", look=_SUBTITLE)
        for rule in broken:
            sheet.line(rule.message, look=_WARNING)
    if comparison:
        sheet.line()
        sheet.line(comparison.sentence, look=_SUBTITLE)
        booking = comparison.booking
        faults = [f"The booking breaks a rule: {fault}" for fault in booking.broken]
        for sentence in (*(move.sentence for move in comparison.moves), *booking.notes, *faults):
            sheet.line(sentence)


def _room_list(sheet: Sheet, result: Result, room: metrics.RoomFigures, schedule: list[Row]) -> None:
    rows = [row for row in schedule if row["Room"] == room.room.name]
    sheet.line(room.room.name, look=_TITLE)
    sheet.line(f"{heading(result)}: {room_line(result.day, room)}")
    sheet.line()
    shown = [header for header in (rows[0] if rows else ()) if any(row[header] is not None for row in rows)]
    sheet.table(
        [{header: row[header] for header in shown if header not in ("Room", "Date")} for row in rows], main=True
    )
