"""Puts times that are written in UTC, or with an offset, on the hospital's wall clock."""

import datetime
from contextlib import suppress
from functools import cache
from statistics import median_low
from zoneinfo import ZoneInfo

from orsched.intake.choices import DATE_ORDERS, Note, UnsettledError
from orsched.intake.tables.table import Table
from orsched.intake.text.dates import parse_date, possible_orders, split_stamp, time_of_day
from orsched.intake.text.offsets import split_offset, with_offset
from orsched.intake.text.vocabulary import candidates, header_words, squash
from orsched.intake.writing import TIME_FIELDS
from orsched.model.words import clock, listing

TIME_ZONE = "time_zone"
_FIELDS = (*TIME_FIELDS, "date", "prep", "turnover")
_USUAL_FIRST_START = range(6 * 60, 10 * 60 + 1)


def apply_zone(table: Table, zone: str | None, order: str | None) -> None:
    """With no `zone`, times stand as they are written, with a note or a question. `order` is that of the dates."""
    table.zone, own = zone, set(table.columns_of(*_FIELDS))
    timely = [
        at for at, header in enumerate(table.headers) if at in own or candidates(header).keys() & {"start", "end"}
    ]
    offsets = {at: found for at in timely if (found := _offsets(table, at))}
    if not offsets:
        return
    table.zoned = True
    named, seen = listing(table.headers[at] for at in offsets), set().union(*offsets.values())
    written = listing(
        "UTC" + f"{'+' if offset > 0 else '-'}{clock(abs(offset))}" * bool(offset) for offset in sorted(seen)
    )
    if zone:
        for at in offsets:
            _convert(table, at, ZoneInfo(zone), order)
        table.notes.append(Note(f"The times under {named} are in {written}, and were converted to {zone}.", TIME_ZONE))
        return
    text = f"The times under {named} are in {written}, and the hospital's time zone is not known."
    table.notes.append(Note(f"{text} They were read as they are written.", TIME_ZONE))
    if max(seen) - min(seen) > 60 or (seen == {0} and not _look_local(table)):
        answers = {"UTC": "The hospital's clocks show UTC"}
        table.questions.append(UnsettledError(f"{text} They do not look like its own clock's.", TIME_ZONE, answers))


def _offsets(table: Table, at: int) -> set[int]:
    """The UTC offsets in a sample of the column. A column of midnights holds dates, which no zone changes."""
    usual = _usual_offset(table, at)
    cells = [split_offset(text) for text in set(table.sample(at))]
    marked = [(text, usual if offset is None else offset) for text, offset in cells]
    found = {offset for _, offset in marked if offset is not None}
    return found if found and any(time_of_day(text) for text, _ in marked) else set()


def _usual_offset(table: Table, at: int) -> int | None:
    """0 where the header, or a column of time zones, says that the times are in UTC."""
    zones = [other for other, header in enumerate(table.headers) if squash(header) in ("timezone", "tz")]
    named = any({*map(squash, table.sample(other))} - {""} == {"utc"} for other in zones)
    return 0 if named or {"utc", "gmt"}.intersection(header_words(table.headers[at])) else None


def _look_local(table: Table) -> bool:
    """Whether the days begin in the morning."""
    if "start" not in table.columns:
        return True
    first: dict[str, float] = {}
    for text in set(table.column("start")):
        date, time = split_stamp(text)[0], time_of_day(text)
        if time is not None:
            first[date] = min(time, first.get(date, time))
    return not first or round(median_low(first.values())) in _USUAL_FIRST_START


def _convert(table: Table, at: int, zone: ZoneInfo, order: str | None) -> None:
    """A time with no date takes the row's, which says whether it is summer time."""
    usual = _usual_offset(table, at)
    parts = [split_stamp(text)[0] for text in table.sample(at)]
    orders = [order] if order else possible_orders(parts if any(parts) else _dates(table))
    if len(orders) > 1 and any(parts):
        text = f"The dates in column {table.headers[at]} could have the day or the month first."
        table.questions.append(UnsettledError(text, "date_order", {one: one.capitalize() for one in DATE_ORDERS}))

    @cache
    def converted(text: str, date_cell: str) -> str:
        bare, offset = split_offset(text)
        part, offset, time = split_stamp(bare)[0], usual if offset is None else offset, time_of_day(bare)
        date = parse_date(part or split_stamp(date_cell)[0], orders[0]) or (None if part else datetime.date.today())
        if offset is not None and time is not None and date:
            with suppress(OverflowError):
                midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
                moment = midnight + datetime.timedelta(seconds=round(60 * (time - offset)))
                return with_offset(moment.astimezone(zone), bool(part))
        return text

    for row in table.rows:
        table.rewrite(row, at, converted(row.cells[at], "" if any(parts) else table.cell(row, "date")))


def _dates(table: Table) -> list[str]:
    return [split_stamp(text)[0] for text in set(table.column("date"))]
