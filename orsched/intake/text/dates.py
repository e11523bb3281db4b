"""Dates in cells, and whether a column puts the day or the month first."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from orsched.intake.choices import DATE_ORDERS
from orsched.intake.text.offsets import with_separators
from orsched.intake.text.values import CellError, parse_time, plain, split_range
from orsched.intake.text.vocabulary import MONTHS, WEEKDAYS, words

_NUMERIC = re.compile(r"(?:[^\W\d]{2,}\.?,? )?(\d{1,4})([-/.年] ?)(\d{1,2})(?:\2|月)(\d{4}|\d{1,2})(?!\d)日?")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?=$|[ t]|\d{4}(\d\d)?$)")
_SERIAL = re.compile(r"([3-6]\d{4})([.,]\d+)?")
_TIME_AT_END = re.compile(r"(?<![\d:])\d{1,2}[:h]\d\d.*")
_WITHIN = re.compile(
    r"(?<![\w.:/-])(\d{1,4}([-/.])\d{1,2}\2\d{2,4}|\d{1,2}\w{0,2}\.?[ -](de )?[^\W\d]{3,}\.?,?[ -](de )?\d{4}"
    r"|[^\W\d]{3,}\.? \d{1,2}\w{0,2},? \d{4})\b"
)
_SERIAL_ZERO = datetime.date(1899, 12, 30)


def split_stamp(text: str) -> tuple[str, str]:
    """The date part and the time part of a cell. Either may be ''."""
    text = plain(with_separators(text[:80]))
    if found := _NUMERIC.match(text) or _COMPACT.match(text):
        return found[0], text[found.end() :].lstrip("t ,-_")
    if found := _SERIAL.fullmatch(text):
        return found[1], f"0{found[2]}00" if found[2] else ""
    if any(word in MONTHS for word in words(text)):
        text = re.sub(r"(?<=[a-z]\d{4}):", " ", text)  # 12JAN2027:08:00:00
        time = _TIME_AT_END.search(text)
        return (text[: time.start()], time[0]) if time else (text, "")
    return "", text


@lru_cache(maxsize=8192)
def parse_date(part: str, order: str) -> datetime.date | None:
    """The date that a date part from `split_stamp` stands for, if it is one."""
    with suppress(ValueError, OverflowError):
        if found := _NUMERIC.fullmatch(part):
            one, two, three = int(found[1]), int(found[3]), int(found[4])
            if len(found[1]) == 4:
                return datetime.date(one, two, three) if one > 1970 else None
            day, month = (one, two) if order == "day-first" else (two, one)
            return datetime.date(three + 2000 * (three < 100), month, day) if len(found[4]) > 1 else None
        if found := _COMPACT.match(part):
            return datetime.date(int(found[1]), int(found[2]), int(found[3]))
        if _SERIAL.fullmatch(part):
            return _SERIAL_ZERO + datetime.timedelta(int(part))
        return _spelt_date(part)
    return None


def _spelt_date(part: str) -> datetime.date | None:
    """'Tue 12-Jan-27' or '12 de enero de 2027'. It must hold a day and a year."""
    from dateutil import parser

    months = [MONTHS[word] for word in words(part) if word in MONTHS]
    numbers = [word for word in words(part) if word.isdigit()]
    if not months or len(numbers) != 2:
        return None
    # The last month counts, since "mar" before it is Tuesday.
    month = parser.parserinfo.MONTHS[months[-1] - 1][0]
    date = parser.parse(f"{numbers[0]} {month} {numbers[1]}", dayfirst=len(numbers[0]) < 4).date()
    return date if date.year > 1970 else None


def is_date(text: str) -> bool:
    part = split_stamp(text)[0]
    return bool(part) and any(parse_date(part, order) for order in DATE_ORDERS)


def date_within(text: str) -> str | None:
    """The one date in a heading such as 'List for Tuesday, 12 January 2027'."""
    found = [match[0] for match in _WITHIN.finditer(text) if is_date(match[0])]
    if len(found) > 1 or text.isdigit():
        return None
    starts_so = found and text.endswith(found[0]) and set(words(text.removesuffix(found[0]))) <= WEEKDAYS.keys()
    return text if (not found or starts_so) and is_date(text) else next(iter(found), None)


def time_of_day(text: str) -> float | None:
    """Minutes after midnight, whatever the date."""
    with suppress(CellError):
        return parse_time(split_range(split_stamp(text)[1])[0])
    return None


def possible_orders(parts: Iterable[str]) -> list[str]:
    """The orders that read the most dates; one, if both read them all alike. A rare misfit is a typing error."""
    distinct = set(parts) - {""}
    day, month = ({part: parse_date(part, order) for part in distinct} for order in DATE_ORDERS)
    only_day = sum(bool(day[part] and not month[part]) for part in distinct)
    only_month = sum(bool(month[part] and not day[part]) for part in distinct)
    if day == month or only_day > 10 * only_month:
        return ["day-first"]
    if only_month > 10 * only_day:
        return ["month-first"]
    # No country writes the month first with dots.
    dotted = not only_month and all("." in part for part in distinct if day[part] != month[part])
    return ["day-first"] if dotted else list(DATE_ORDERS)


def orders_by_weekday(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """The orders under which each date part falls on the weekday that is written beside it."""
    named = {(part, WEEKDAYS[word]) for part, text in set(pairs) for word in words(text)[:1] if word in WEEKDAYS}
    return [
        order
        for order in DATE_ORDERS
        if all((date := parse_date(part, order)) and date.weekday() == weekday for part, weekday in named)
    ]
