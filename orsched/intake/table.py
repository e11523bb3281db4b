"""A sheet to a table: its header, its columns' fields, the rows that are cases and the rows that are not."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orsched.intake.choices import NO_COLUMN, Choices, shorten
from orsched.intake.clutter import Clutter, heading_of
from orsched.intake.columns import find_column, map_columns
from orsched.intake.header import Header, find_header
from orsched.intake.sheet import Sheet, require_grid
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
    body = [(number, row) for number, row in enumerate(sheet.rows, 1) if number > header.rows.stop and any(row)]
    width = max([_used(header.names), *(_used(row) for _, row in body)])
    require_grid(len(body), width, spare_rows=0)
    names = (header.names + [""] * width)[:width]
    rows = _rows(body, width, len(header.names) if sheet.delimited and header.rows else width, choices)
    headers = _distinct(names)
    exported = exported_columns(names)
    chosen = (exported or _applicable(usual_columns, headers, header)) | dict(choices.columns)
    columns = map_columns(headers, [row.cells for row in rows], chosen)
    above = [Row(number, row) for number, row in enumerate(sheet.rows[: header.rows.start], 1) if any(row)]
    clutter = Clutter(
        [row.cells for row in rows],
        columns,
        sheet.rows[header.rows.start : header.rows.stop],
        [row.cells for row in above],
    )
    reasons = [
        "left out by you" if row.number in choices.left_out else reason
        for row, reason in zip(rows, clutter.reasons(), strict=True)
    ]
    skipped = [_skipped(row, "above the header") for row in above]
    skipped += [_skipped(row, reason) for row, reason in zip(rows, reasons, strict=True) if reason]
    headings = [row for row, reason in zip(rows, reasons, strict=True) if reason == "a heading"]
    cases = [row for row, reason in zip(rows, reasons, strict=True) if not reason]
    for name in ("date", "room"):
        if name not in columns and name not in chosen and _add_from_headings(name, above, headings, cases):
            columns[name] = len(headers)
            headers.append(f"{name.capitalize()} (from headings)")
    return Table(headers, header.rows.stop, columns, cases, skipped, sheet.decimal_mark)


def _used(row: list[str]) -> int:
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def _rows(body: list[tuple[int, list[str]]], width: int, expected: int, choices: Choices) -> list[Row]:
    rows = {number: Row(number, (row + [""] * (width - len(row)))[:width], any(row[expected:])) for number, row in body}
    for (number, at), text in choices.mends.items():
        if number in rows and at < width:
            rows[number].cells[at] = text.strip()
            rows[number] = rows[number]._replace(overflows=any(rows[number].cells[expected:]))
    return list(rows.values())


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


def _add_from_headings(name: str, above: list[Row], headings: list[Row], cases: list[Row]) -> bool:
    """Give each case the room or date of the heading over it. A title alone, which may be a print date, is not one."""
    found = {row.number: text for row in headings if (text := heading_of(name, row.cells))}
    if not found:
        return False
    current = next((text for row in reversed(above) if (text := heading_of(name, row.cells))), "")
    for row in sorted([*cases, *headings], key=lambda row: row.number):
        current = found.get(row.number, current)
        row.cells.append(current)
    return True
