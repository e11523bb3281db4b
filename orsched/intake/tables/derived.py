"""Columns that are worked out from others: hours with minutes, a number with its unit, and an end less a start."""

import re
from collections.abc import Collection
from itertools import permutations

from orsched.intake.tables.evidence import Column, are_elapsed
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import split_stamp, time_of_day
from orsched.intake.text.offsets import offset_change
from orsched.intake.text.values import HALF_DAY, bare_number, is_empty
from orsched.intake.text.vocabulary import kind_of, meanings, unit_of
from orsched.model.words import MINUTES_PER_DAY

_WHOLE = re.compile(r"(\d\d?)([.,]0+)?")
_MM = re.compile(r"(?<=[ _(])mm(?=\)?$)", re.IGNORECASE)  # minutes only beside hours, and else millimetres


def join_hours_and_minutes(table: Table, chosen: Collection[int | None]) -> None:
    """Add one column for each length or time of day that is split into two. The `chosen` columns stand alone."""
    meant = {at: meanings(_MM.sub("min", header)) for at, header in enumerate(table.headers) if at not in chosen}
    timely = [at for at in meant if len(meant[at] & {"hours", "minutes"}) == 1]
    for hours, minutes in permutations(timely[:40], 2):
        about_hours, about_minutes = meant[hours] - {"hours"}, meant[minutes] - {"minutes"}
        alike = about_hours == about_minutes or (minutes == hours + 1 and about_minutes - {"secondary"} <= about_hours)
        free = not {hours, minutes} & table.superseded
        if (
            "hours" in meant[hours]
            and "minutes" in meant[minutes]
            and alike
            and free
            and _are_split(table, hours, minutes)
        ):
            form = "{}:{:0>2}" if about_hours & {"start", "end"} else "{} h {} min"
            cells = [_joined(form, row.cells[hours], row.cells[minutes]) for row in table.rows]
            second = table.headers[minutes] if about_hours == about_minutes else "minutes"
            table.add_column(f"{table.headers[hours]} and {second}", cells)
            table.superseded |= {hours, minutes}


def _are_split(table: Table, hours: int, minutes: int) -> bool:
    """Whole hours beside minutes under 60, and not one length in both units. A total or a typo may be among them."""
    pairs = [tuple(map(bare_number, pair)) for pair in zip(table.sample(hours), table.sample(minutes), strict=True)]
    numbers = [(one or 0, two or 0) for one, two in pairs if one or two]
    fitting = sum(one % 1 == 0 and 0 <= one <= 24 and 0 <= two < 60 for one, two in numbers)
    same = sum(two >= 60 and abs(one - two / 60) < 1 for one, two in numbers)
    return fitting > len(numbers) / 2 and not same


def _joined(form: str, *cells: str) -> str:
    if not any(cell[:1].isdigit() for cell in cells):
        return ""
    return form.format(
        *(found[1] if (found := _WHOLE.fullmatch(cell)) else "0" if is_empty(cell) else cell for cell in cells)
    )


def apply_unit_column(table: Table) -> None:
    """A column such as 'Unit' may say, row by row, what a bare duration counts."""
    length = table.columns["duration"]
    for at in (at for at, header in enumerate(table.headers) if kind_of(header, "unit")):
        named = {meanings(text) for row in table.rows if (text := row.cells[at])}
        if all(meant in ({"minutes"}, {"hours"}, {"seconds"}) for meant in named):
            for row in (row for row in table.rows if row.cells[at] and bare_number(row.cells[length]) is not None):
                table.rewrite(row, length, f"{row.cells[length]} {unit_of(row.cells[at])}")


def length_between(table: Table, start: int, end: int) -> int:
    """The index of a column with each row's end less its start. A row that gives none has both cells' text there."""
    header = f"{table.headers[start]} to {table.headers[end]}"
    if header not in table.headers:
        elapsed = are_elapsed(Column.of(table, start), Column.of(table, end))
        length = _count_between if elapsed else _minutes_between
        pairs = [(row, row.cells[start], row.cells[end]) for row in table.rows]
        cells = [
            "" if is_empty(one) or is_empty(two) else length(table, row, start, end) or f"{one} to {two}"
            for row, one, two in pairs
        ]
        table.superseded.add(table.add_column(header, cells))
    return table.headers.index(header)


def _count_between(table: Table, row: Row, start: int, end: int) -> str | None:
    one, two = bare_number(row.cells[start]), bare_number(row.cells[end])
    if one is None or two is None:
        return None
    return f"{two - one:.10g} {unit_of(table.headers[end]) or ''}".strip()


def _minutes_between(table: Table, row: Row, start: int, end: int) -> str | None:
    one, two = time_of_day(row.cells[start]), time_of_day(row.cells[end])
    if one is None or two is None:
        return None
    first, last = (split_stamp(row.cells[at])[0] for at in (start, end))
    minutes = two - one + MINUTES_PER_DAY * bool(first and last and first != last)
    if minutes < 0 and not last:  # past noon on a 12-hour clock, or past midnight
        minutes += HALF_DAY if one < HALF_DAY + 60 else MINUTES_PER_DAY
    minutes -= offset_change(row.cells[start], row.cells[end]) or 0
    return f"{minutes:.2f} min".replace(".00", "") if minutes > 0 and (last or minutes <= HALF_DAY) else None
