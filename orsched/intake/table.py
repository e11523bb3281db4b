"""A sheet to a table: its header, its columns' fields, the rows that are cases and the rows that are not."""

import re
from bisect import bisect
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orsched.intake.choices import NO_COLUMN, Choices, shorten
from orsched.intake.clutter import HEADING, Clutter, heading_of
from orsched.intake.columns import find_column, hours_beside, map_columns
from orsched.intake.header import Header, find_header
from orsched.intake.sheet import Sheet, require_grid
from orsched.intake.values import bare_number
from orsched.intake.vocabulary import kind_of, meanings, unit_of
from orsched.intake.writing import PLAN_HEADERS, exported_columns


class Row(NamedTuple):
    """`overflows` marks a row with more cells than the header, whose values may be in the wrong columns."""

    number: int
    cells: list[str]
    overflows: bool = False


class Skipped(NamedTuple):
    number: int
    reason: str
    text: str


@dataclass(frozen=True)
class Table:
    """Every row has a cell for each header. `header_row` is 0 where the headers are made up."""

    headers: list[str]
    header_row: int
    columns: dict[str, int]
    rows: list[Row]
    skipped: list[Skipped]
    decimal_mark: str

    def column(self, name: str) -> list[str]:
        """The cells of a field; none if the table lacks it."""
        at = self.columns.get(name)
        return [] if at is None else [row.cells[at] for row in self.rows]

    @cached_property
    def carried(self) -> list[int]:
        """The columns that are kept with each case as they stand."""
        used = {at for name, at in self.columns.items() if name != "priority"}
        derived = PLAN_HEADERS if exported_columns(self.headers) else ()
        return [at for at, header in enumerate(self.headers) if at not in used and header not in derived]

    def header(self, name: str) -> str:
        return self.headers[self.columns[name]] if name in self.columns else ""


def find_table(sheet: Sheet, choices: Choices, usual_columns: Mapping[str, str]) -> Table:
    """`usual_columns` are a set-up's choices, which count only where this sheet has such a column."""
    header = find_header(sheet.rows, choices.header_row, [*choices.columns.values(), *usual_columns.values()])
    headers, rows = _body(sheet, header, choices)
    chosen = (exported_columns(headers) or _applicable(usual_columns, headers, header)) | dict(choices.columns)
    columns = map_columns(headers, [row.cells for row in rows], chosen)
    titles = [Row(number, row) for number, row in enumerate(sheet.rows[: header.rows.start], 1) if any(row)]
    header_cells = sheet.rows[header.rows.start : header.rows.stop]
    reasons = Clutter([row.cells for row in rows], columns, header_cells, [row.cells for row in titles]).reasons(
        [row.number for row in rows]
    )
    table = Table(
        headers,
        header.rows.stop,
        columns,
        [],
        [_skipped(row, "above the header") for row in titles],
        sheet.decimal_mark,
    )
    headings = []
    for row, reason in zip(rows, reasons, strict=True):
        if reason or row.number in choices.left_out:
            table.skipped.append(_skipped(row, reason or "left out by you"))
            headings += [row] if reason == HEADING else []
        else:
            table.rows.append(row)
    for name in ("date", "room"):
        if name not in columns and (cells := _from_headings(name, titles, headings, table.rows)):
            _add_column(table, f"{name.capitalize()} (from headings)", cells, None if name in chosen else name)
    if "duration" in columns and "duration" not in chosen:
        _join_hours_and_minutes(table)
    if "duration" in columns:
        _apply_unit_column(table)
    return table


def _body(sheet: Sheet, header: Header, choices: Choices) -> tuple[list[str], list[Row]]:
    """The headers, and the rows below them that hold anything, with the user's mends."""
    body = {number: row for number, row in enumerate(sheet.rows, 1) if number > header.rows.stop and any(row)}
    width = max(map(_used, [header.names, *body.values()]))
    require_grid(len(body), width, spare_rows=0)
    body = {number: (row + [""] * (width - len(row)))[:width] for number, row in body.items()}
    for (number, at), text in choices.mends.items():
        if number in body and at < width:
            body[number][at] = text.strip()
    expected = len(header.names) if sheet.delimited and header.rows else width
    rows = [Row(number, cells, any(cells[expected:])) for number, cells in body.items()]
    return _distinct((header.names + [""] * width)[:width]), rows


def _used(row: list[str]) -> int:
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def _distinct(names: list[str]) -> list[str]:
    headers: list[str] = []
    for number, name in enumerate(names, 1):
        name = re.sub(r"\s+", " ", name) or f"Column {number}"
        headers.append(f"{name} ({number})" if name in headers else name)
    return headers


def _applicable(usual: Mapping[str, str], headers: list[str], header: Header) -> dict[str, str]:
    """A column that was chosen by number in a file with no header says nothing about a file that has one."""
    return {
        name: text
        for name, text in usual.items()
        if text == NO_COLUMN or (find_column(headers, text) is not None and not (header.rows and text.isdigit()))
    }


def _skipped(row: Row, reason: str) -> Skipped:
    return Skipped(row.number, reason, shorten(" | ".join(filter(None, row.cells)), 80))


def _from_headings(name: str, titles: list[Row], headings: list[Row], cases: list[Row]) -> list[str]:
    """The room or date in the heading over each case. A title alone, which may be a print date, is no heading."""
    found = {row.number: text for row in headings if (text := heading_of(name, row.cells))}
    if not found:
        return []
    texts = [next((text for row in reversed(titles) if (text := heading_of(name, row.cells))), ""), *found.values()]
    numbers = list(found)
    return [texts[bisect(numbers, row.number)] for row in cases]


def _join_hours_and_minutes(table: Table) -> None:
    minutes = table.columns["duration"]
    if (hours := hours_beside(table.headers, [row.cells for row in table.rows], minutes)) is not None:
        cells = [f"{row.cells[hours] or 0} h {row.cells[minutes] or 0} min" for row in table.rows]
        _add_column(table, f"{table.headers[hours]} and {table.headers[minutes]}", cells, "duration")


def _apply_unit_column(table: Table) -> None:
    """A column such as 'Unit' may say, row by row, what a bare duration counts."""
    length = table.columns["duration"]
    for at in (at for at, header in enumerate(table.headers) if kind_of(header, "unit")):
        named = {meanings(text) for row in table.rows if (text := row.cells[at])}
        if all(meant in ({"minutes"}, {"hours"}, {"seconds"}) for meant in named):
            for row in (row for row in table.rows if row.cells[at] and bare_number(row.cells[length]) is not None):
                row.cells[length] += f" {unit_of(row.cells[at])}"


def _add_column(table: Table, header: str, cells: list[str], field: str | None) -> None:
    if field:
        table.columns[field] = len(table.headers)
    table.headers.append(header)
    for row, cell in zip(table.rows, cells, strict=True):
        row.cells.append(cell)
