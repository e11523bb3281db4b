"""Whether a column's values bear out what its header suggests.

A header that can only mean one field is believed, so that its bad values are reported and not passed over.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median_low

from orsched.intake.dates import is_date, split_stamp
from orsched.intake.priorities import PRIORITY_KINDS
from orsched.intake.values import CellError, bare_number, parse_length, parse_time, split_range
from orsched.intake.vocabulary import UNKNOWN, kind_of, meanings, unit_of

_LENGTH_WORDS = {"duration", "time", "minutes", "hours", "seconds"}
_EARLIEST_USUAL_START = 6 * 60


@dataclass(frozen=True)
class Column:
    """`values` are a sample of the cells that are not empty. `neighbours` are the meanings of all the headers."""

    header: str
    values: list[str]
    neighbours: frozenset[str]

    @property
    def meant(self) -> frozenset[str]:
        return meanings(self.header)

    @property
    def repeats(self) -> bool:
        return len(set(self.values)) < 0.6 * len(self.values)

    def most(self, test: Callable[[str], object]) -> bool:
        return bool(self.values) and 2 * sum(bool(test(text)) for text in self.values) >= len(self.values)

    def mostly(self, *kinds: str) -> bool:
        return self.most(lambda text: kind_of(text, *kinds))


def fits(name: str, column: Column) -> bool:
    return _CHECKS[name](column) if name in _CHECKS else True


def merit(name: str, column: Column) -> int:
    """What the values, or a vague header, add to the header's rank."""
    if not column.values:
        return -500
    if name == "duration" and (UNKNOWN in column.meant or not column.meant & _LENGTH_WORDS):
        return -200 if column.meant & {"planned", "booked"} else 0  # "Booking" must not win over "Duration"
    return -45 if name == "id" and column.repeats else 0


def _parses(parse: Callable[[str], float], text: str) -> bool:
    try:
        parse(text)
    except CellError:
        return False
    return True


def _is_length(text: str) -> bool:
    return _parses(parse_length, text)


def _is_time(text: str) -> bool:
    return text.isdigit() or _parses(parse_time, split_range(split_stamp(text)[1])[0])


def _is_flag(text: str) -> bool:
    return len(text) > 1 and bool(kind_of(text, "yes", "no"))


def _has_time(text: str) -> bool:
    """A written time of day. Midnight after a date is how many systems write the date alone."""
    date, time = split_stamp(text)
    return bool(date or ":" in time) and _parses(parse_time, time) and not (date and parse_time(time) == 0)


def _are_clock_times(column: Column) -> bool:
    """Tells 'Time' as 08:30, 10:15 from 'Time' as 1:30, 0:45."""
    if unit_of(column.header) in ("minutes", "seconds", "units"):
        return False
    if column.most(is_date):
        return column.most(_has_time)
    starts = [split_range(text.lower())[0] for text in column.values]
    written = [text for text in starts if re.search(r"\d ?[:hu] ?\d|\dh$|[ap]\.?m|^\d{3,4}$|^\d\d?\.\d\d$", text)]
    times = [parse_time(text) for text in written if _parses(parse_time, text)]
    return bool(times) and 2 * len(times) >= len(starts) and median_low(times) >= _EARLIEST_USUAL_START


def _duration(column: Column) -> bool:
    meant = column.meant
    if UNKNOWN not in meant and meant & {"duration", "minutes"}:
        return True
    if (UNKNOWN in meant and not meant & _LENGTH_WORDS) or "days" in meant:
        return False
    return column.most(_is_length) and ("duration" in meant or not _are_clock_times(column))


def _start_or_end(column: Column) -> bool:
    goes_in = "inside" in column.meant and "end" in column.neighbours
    if not (column.meant & {"start", "end"} or goes_in):
        return _are_clock_times(column)
    if "date" in column.meant or UNKNOWN in column.meant:
        return column.most(_has_time)
    return not column.values or any(map(_is_time, column.values))


def _date(column: Column) -> bool:
    several = "date" in column.meant and len(set(column.values)) > 1 and not column.most(_has_time)
    return several or column.most(is_date)


def _id(column: Column) -> bool:
    meant = column.meant
    if UNKNOWN in meant and (not meant & {"id", "case"} or len(set(column.values)) < len(column.values)):
        return False
    if "procedure" in meant and ("id" not in meant or column.repeats):
        return False
    if meant & {"id", "case", "code"}:
        return True
    return column.most(lambda text: len(text) <= 2 or (" " not in text and any(map(str.isdigit, text))))


def _procedure(column: Column) -> bool:
    named = "procedure" in column.meant or UNKNOWN not in column.meant
    of_priorities = "type" in column.meant and column.mostly(*PRIORITY_KINDS)
    return named and not of_priorities and not (column.meant == {"op", "procedure"} and _room(column))


def _surgeon(column: Column) -> bool:
    about_surgeon = UNKNOWN in column.meant and column.most(lambda text: bare_number(text) is not None)
    return not about_surgeon and not column.most(_is_flag)


def _room(column: Column) -> bool:
    meant = column.meant
    if "rooms" in meant:
        return "room" not in column.neighbours and not any(re.search("[;,|]", text) for text in column.values)
    if "room" not in meant:  # German "OP" also heads the operation, and "Location" a part of the body
        return column.most(lambda text: re.fullmatch(r"\D{0,10}\d{1,3}[A-Z]?", text))
    conjunction = UNKNOWN in meant and re.search(r"(?i)\w[ _]or[ _]\w", column.header)
    return not (conjunction or column.most(_has_time) or column.most(_is_flag))


def _weight(column: Column) -> bool:
    numbers = [number for text in column.values if (number := bare_number(text)) is not None]
    of_bodies = "body" in column.neighbours and numbers and median_low(numbers) > 30
    in_kilos = column.most(lambda text: text.lower().endswith(("kg", "lb", "lbs")))
    return not (of_bodies or in_kilos or column.mostly(*PRIORITY_KINDS))


def _earliest(column: Column) -> bool:
    return not column.most(lambda text: _is_flag(text) or (is_date(text) and not _has_time(text)))


def _not_flags(column: Column) -> bool:
    return not column.most(_is_flag)


_CHECKS: dict[str, Callable[[Column], bool]] = {
    "id": _id,
    "procedure": _procedure,
    "duration": _duration,
    "weight": _weight,
    "priority": lambda column: "priority" in column.meant or column.mostly(*PRIORITY_KINDS),
    "surgeon": _surgeon,
    "room": _room,
    "date": _date,
    "start": _start_or_end,
    "end": _start_or_end,
    "turnover": lambda column: column.most(_is_length) if UNKNOWN in column.meant else _not_flags(column),
    "rooms": _not_flags,
    "earliest": _earliest,
    "position": lambda column: (
        column.mostly("first", "last", "any") or (not column.values and "order" not in column.meant)
    ),
    "first": lambda column: column.mostly("yes", "no"),
    "last": lambda column: column.mostly("yes", "no"),
    "arrival": _earliest,
    "one_room": lambda column: column.mostly("yes", "no") or not column.values,
    "cv": _not_flags,
}
