"""A sheet to a table, step by step: its header, its columns, its cases, and what the columns say of each other."""

import re
from collections.abc import Mapping

from orsched.intake.account import HEADING, TITLE
from orsched.intake.choices import NO_COLUMN, Choices
from orsched.intake.grids.header import Header, find_header
from orsched.intake.grids.sheet import Sheet, require_grid
from orsched.intake.tables.clutter import Clutter
from orsched.intake.tables.columns import find_column, further_columns, map_columns
from orsched.intake.tables.crosscheck import check_date, check_departure, check_duration, check_priority, passed_over
from orsched.intake.tables.derived import apply_unit_column, length_between
from orsched.intake.tables.headings import apply_headings, fill_dittos
from orsched.intake.tables.lines import join_lines, join_repeats, join_split_cases, unfold
from orsched.intake.tables.names import empty_missing_names, tell_namesakes_apart
from orsched.intake.tables.patients import find_patient
from orsched.intake.tables.sites import check_site
from orsched.intake.tables.stages import drop_parts_of_stages, settle_stages
from orsched.intake.tables.table import Row, Table
from orsched.intake.tables.zones import apply_zone
from orsched.intake.text.vocabulary import FIELDS
from orsched.intake.writing import fact_columns, published_columns
from orsched.model.setup import UNLIMITED_NEEDS


def find_table(sheet: Sheet, choices: Choices, usual: Mapping[str, str], zone: str | None = None) -> Table:
    """`usual` holds a set-up's choices, which count only where this sheet has such a column or such a doubt."""
    usual_columns = {name: text for name, text in usual.items() if name in FIELDS}
    header = find_header(sheet.rows, choices.header_row, [*choices.columns.values(), *usual_columns.values()])
    titles = [Row(number, row) for number, row in enumerate(sheet.rows[: header.rows.start], 1) if any(row)]
    table = _body(sheet, header, choices)
    table.skipped += [row.skipped(TITLE) for row in titles]
    published = published_columns(table.headers)
    chosen = (published or _applicable(usual_columns, table.headers, header)) | dict(choices.columns)
    table.published, table.facts = bool(published), fact_columns(table.headers) if published else {}
    of_cases = {name: text for name, text in chosen.items() if name != "patient"}
    map_columns(table, of_cases)
    headings = _keep_cases(table, sheet.rows[header.rows.start : header.rows.stop], titles)
    table.further = further_columns(table, chosen)
    drop_parts_of_stages(table)
    if UNLIMITED_NEEDS in table.headers and "equipment" not in choices.columns:
        _take_unlimited_needs(table)
    apply_zone(table, zone, choices.date_order or usual.get("date_order"))
    check_date(table, chosen)
    apply_headings(table, titles, headings, chosen)
    if not published:
        fill_dittos(table)
        check_site(table, chosen)
        check_priority(table, chosen, choices.priority_weights)
        check_departure(table, chosen)
        check_duration(table, chosen)
        empty_missing_names(table)
        tell_namesakes_apart(table)
        join_repeats(table)
    if table.timed_by:
        table.columns.pop("end", None)
        table.columns["duration"] = length_between(table, *table.timed_by)
    if "duration" in table.columns:
        apply_unit_column(table)
    settle_stages(table, chosen, choices.stages, usual.get("stages"))
    table.notes += passed_over(table, choices.columns if published else chosen)
    find_patient(table, chosen)
    table.skipped.sort()
    return table


def _body(sheet: Sheet, header: Header, choices: Choices) -> Table:
    """The headers, and the rows below them that hold anything, with the user's mends."""
    rows = [Row(number, row) for number, row in enumerate(sheet.rows, 1) if number > header.rows.stop and any(row)]
    rows, folded = unfold(rows, sheet.rows[header.rows.start : header.rows.stop]) if header.stacked else (rows, [])
    width = max(map(_used, [header.names, *(row.cells for row in rows)]))
    require_grid(len(rows), width, spare_rows=0)
    body = {number: (row + [""] * (width - len(row)))[:width] for number, row, _ in rows}
    for (number, at), text in choices.mends.items():
        if number in body and at < width:
            body[number][at] = text.strip()
    expected = len(header.names) if sheet.delimited and header.rows else width
    rows = [Row(number, cells, any(cells[expected:])) for number, cells in body.items()]
    names = (header.names + [""] * width)[:width]
    return Table(_distinct(names), header.rows.stop, {}, rows, sheet.decimal_mark, skipped=folded, file_headers=names)


def _keep_cases(table: Table, header: list[list[str]], titles: list[Row]) -> list[Row]:
    """Leave only cases among the table's rows, and give the headings."""
    join_split_cases(table)
    clutter = Clutter(table, header, [row.cells for row in titles])
    rows, reasons = table.rows, clutter.reasons()
    join_lines(table, reasons, clutter, titles)
    table.rows = [row for row, reason in zip(rows, reasons, strict=True) if not reason]
    table.skipped += [row.skipped(reason) for row, reason in zip(rows, reasons, strict=True) if reason]
    return [row for row, reason in zip(rows, reasons, strict=True) if reason == HEADING]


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


def _take_unlimited_needs(table: Table) -> None:
    """Needs that had no capacity when the list was written are needs again."""
    if (at := table.headers.index(UNLIMITED_NEEDS)) in table.unused() and table.columns.setdefault(
        "equipment", at
    ) != at:
        table.further.setdefault("equipment", []).append(at)
