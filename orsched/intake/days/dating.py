"""Sorts a table's rows by the date of surgery."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from orsched.intake.choices import DATE_ORDERS, Note, UnsettledError, shorten
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import is_date, orders_by_weekday, parse_date, possible_orders, split_stamp
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import DAY_FIRST_WORDS, UNKNOWN, WEEKDAYS, meanings, squash, words
from orsched.model.words import count, listing

NO_DATE = ""


@dataclass
class Calendar:
    """`days` maps each ISO date, in order, to its rows. A list with no dates has the one key `NO_DATE`.

    `misdated` numbers rows that stand among a day's rows but lack a readable date. `strays` belong to no day.
    """

    days: dict[str, list[Row]]
    order: str = DATE_ORDERS[0]
    misdated: set[int] = field(default_factory=set)
    strays: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def long_date(date: datetime.date) -> str:
    return f"{date:%A} {date.day} {date:%B %Y}"


def sort_by_date(table: Table, order: str | None, usual_order: str | None, wanted: str | None) -> Calendar:
    """`order` is the user's word for this file. A set-up's `usual_order` and the `wanted` date only settle a doubt."""
    cells = table.column("date")
    date_part = cache(lambda text: split_stamp(text)[0])
    parts = [date_part(text) for text in cells]
    calendar = Calendar({})
    calendar.order = order or _order(table, parts, usual_order, wanted, calendar.notes)
    dates = [date.isoformat() if part and (date := parse_date(part, calendar.order)) else None for part in parts]
    if not any(dates):
        if written := [text for text in cells if not is_empty(text)]:
            topic = "date_order" if is_date(written[0]) else "columns"
            told = f" with the {calendar.order.removesuffix('-first')} first" if is_date(written[0]) else ""
            raise UnsettledError(
                f"Column {table.header('date')} holds '{shorten(written[0])}', which is not a full date{told}.", topic
            )
        return Calendar({NO_DATE: table.rows}, notes=list(_one_day_notes(table)))
    _share_out(calendar, table, dates)
    calendar.days = dict(sorted(calendar.days.items()))
    return calendar


def _order(table: Table, parts: list[str], usual: str | None, wanted: str | None, notes: list[Note]) -> str:
    orders = possible_orders(parts)
    if len(orders) > 1:
        orders = _by_other_columns(table, parts)
    if len(orders) > 1 and usual:
        notes.append(Note(f"Dates were read {usual.replace('-', ' ')}, as the set-up says.", "date_order"))
        return usual
    if len(orders) == 1:
        return orders[0]
    readings = {order: {parse_date(part, order) for part in set(parts)} - {None} for order in DATE_ORDERS}
    example = max(dict.fromkeys(parts), key=lambda part: len({parse_date(part, order) for order in orders} - {None}))
    meant = {order: long_date(date) if (date := parse_date(example, order)) else "no date" for order in DATE_ORDERS}
    holding = [order for order in DATE_ORDERS if wanted in set(map(str, readings[order]))]
    foreign = DAY_FIRST_WORDS & {word for header in table.headers for word in words(header)}
    if len(holding) != 1 and foreign and len(set(parts) - {""}) == 1:
        holding = ["day-first"]  # only the day's name depends on it
    if len(holding) == 1 and len({len(dates) for dates in readings.values()}) == 1:
        notes.append(Note(f"The date {example} was read as {meant[holding[0]]}.", "date_order"))
        return holding[0]
    raise UnsettledError(
        f"The date {example} in column {table.header('date')} is ambiguous: "
        f"it could be {meant['day-first']} or {meant['month-first']}.",
        "date_order",
        {order: f"{order.replace('-', ' ').capitalize()}: {meant[order]}" for order in DATE_ORDERS},
    )


def _by_other_columns(table: Table, parts: list[str]) -> list[str]:
    """A weekday, or another column of dates such as birthdays, often shows the order."""
    shown = set(DATE_ORDERS)
    for at in range(len(table.headers)):
        cells = [row.cells[at] for row in table.rows[:2000]]
        first = next(filter(None, cells), "")
        if set(words(first)[:1]) & WEEKDAYS.keys():
            shown &= set(orders_by_weekday(zip(parts, cells, strict=False)) or DATE_ORDERS)
        elif is_date(first):
            others = [part for text in set(cells) if _is_like(part := split_stamp(text)[0], parts)]
            if any(len({parse_date(part, order) for order in DATE_ORDERS}) > 1 for part in others):
                shown &= set(possible_orders(others))
    return [order for order in DATE_ORDERS if order in shown] or list(DATE_ORDERS)


def _is_like(part: str, parts: list[str]) -> bool:
    return "".join(filter(lambda sign: not sign.isalnum(), part))[:1] in next(filter(None, parts))


def _share_out(calendar: Calendar, table: Table, dates: list[str | None]) -> None:
    known = [date for date in dates if date]
    one_day = len(set(known)) == 1
    # A date that is written only at the top of its day, or of each room's list, holds for the rows below it.
    tops = sum(bool(date and not below) for date, below in pairwise(dates))
    written_once = (len(set(known)) == len(known) or 2 * tops >= len(known)) and dates[0] is not None
    seen, filled = 0, []
    for row, date in zip(table.rows, dates, strict=True):
        seen += date is not None
        before, after = known[max(0, seen - 1)], known[min(seen, len(known) - 1)]
        if date is None and is_empty(row.cells[table.columns["date"]]) and (one_day or written_once):
            filled.append(str(row.number))
        elif date is None and before == after and (one_day or 0 < seen < len(known)):
            calendar.misdated.add(row.number)
        elif date is None:
            calendar.strays.append(row)
            continue
        calendar.days.setdefault(before, []).append(row)
    if filled:
        calendar.notes.append(Note(f"Rows with no date take the date above them: {listing(filled)}."))
    if calendar.strays:
        at = table.columns["date"]
        rows = listing(f"row {row.number} ('{shorten(row.cells[at], 20)}')" for row in calendar.strays)
        calendar.notes.append(
            Note(f"On no day, for lack of a readable date: {count(len(calendar.strays), 'case')}, {rows}.")
        )


def _one_day_notes(table: Table) -> Iterator[Note]:
    """Columns that hint that a list with no date of surgery covers several days."""
    for at, header in enumerate(table.headers):
        meant, cells = meanings(header), {row.cells[at] for row in table.rows}
        if meant in ({"day"}, {"weekday"}) and len(set(map(squash, cells))) > 1:
            yield Note(f"Column {header} holds no dates, so all rows were read as one day.")
        elif UNKNOWN in meant and "other" not in meant and _holds_several_dates(cells):
            yield Note(f"Column {header} was not taken for the date of surgery, so all rows are one day.", "columns")


def _holds_several_dates(cells: set[str]) -> bool:
    return len({split_stamp(text)[0] for text in sorted(cells)[-50:] if not text.isdigit() and is_date(text)}) > 1
