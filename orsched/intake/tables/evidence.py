"""Whether a column's values bear out what its header suggests.

A header that can only mean one field is believed, so that its bad values are reported and not passed over.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from statistics import median_high, median_low

from orsched.intake.tables.table import Table
from orsched.intake.text.dates import is_date, split_stamp
from orsched.intake.text.priorities import PRIORITY_KINDS, is_urgency
from orsched.intake.text.values import CellError, bare_number, is_empty, is_error, parse_length, parse_time, split_range
from orsched.intake.text.vocabulary import UNKNOWN, VALUES, header_words, kind_of, meanings, squash, unit_of, words
from orsched.model.words import MINUTES_PER_DAY

_LENGTH_WORDS = {"duration", "time", "minutes", "hours", "seconds"}
_EARLIEST_USUAL_START = 6 * 60
_MOST_SITES = 12
_EVENTS = {"entry", "cut", "anaesthesia", "procedure", UNKNOWN}
_PHONE = re.compile(
    r"\+\d[\d ()./-]{7,}|\(\d{2,5}\)[\d .-]{6,}|\d{3}[ .-]\d{3}[ .-]\d{4}|0\d{1,4}([ .]\d{2,8}){1,4}(?<=.{10})"
)
_SURGICAL = re.compile(
    "[eo][ck]tom|tom[iy]|plast|[sz][ck]op|desis|pex[iy]|rr?h?a[pf]|biops|herni|[ck]atara|repair|replac|prot[h]?[eo]s|"
    "excis|rese[ck]|bypass|transplant|fusion|graft|surg|chirurg|cirug|cirurg|operat|knee|knie|hip|tonsil|append"
)


@dataclass(frozen=True)
class Column:
    """`values` are a sample of the cells that are not empty. `neighbours` are the meanings of all the headers."""

    header: str
    values: list[str]
    neighbours: frozenset[str]

    @classmethod
    def from_cells(cls, header: str, cells: list[str], headers: list[str]) -> "Column":
        values = [text for text in cells if not is_empty(text) and text != header and not is_error(text)]
        return cls(header, values, _all_meanings(tuple(headers)))

    @classmethod
    def of(cls, table: Table, at: int) -> "Column":
        return cls.from_cells(table.headers[at], table.sample(at), table.headers)

    @property
    def are_flags(self) -> bool:
        """Yes and no, also as 1 and 0."""
        return self.most(_is_flag) or (bool(self.values) and all(kind_of(text, "yes", "no") for text in self.values))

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


@lru_cache(maxsize=16)
def _all_meanings(headers: tuple[str, ...]) -> frozenset[str]:
    return frozenset().union(*map(meanings, headers))


def fits(name: str, column: Column) -> bool:
    return _CHECKS[name](column) if name in _CHECKS else True


def merit(name: str, column: Column) -> int:
    """A correction to the header's rank, for the column's values or a vague header."""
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


def are_clock_times(column: Column) -> bool:
    """Tells 'Time' as 08:30, 10:15 from 'Time' as 1:30, 0:45."""
    if unit_of(column.header) in ("minutes", "seconds", "units"):
        return False
    if column.most(is_date):
        return column.most(_has_time)
    starts = [split_range(text.lower())[0] for text in column.values]
    written = [text for text in starts if re.search(r"\d ?[:hu] ?\d|\dh$|[ap]\.?m|^\d{3,4}$|^\d\d?\.\d\d$", text)]
    times = [parse_time(text) for text in written if _parses(parse_time, text)]
    middle = median_high if column.meant & {"prep", "turnover"} else median_low  # these never take six hours
    return bool(times) and 2 * len(times) >= len(starts) and middle(times) >= _EARLIEST_USUAL_START


def are_elapsed(start: Column, end: Column | None = None) -> bool:
    """Whether a start and its end count from some event, such as the patient's arrival, and so are no times of day."""
    texts = [*start.values, *(end.values if end else ())]
    numbers = [number for text in texts if (number := bare_number(text)) is not None]
    unit = unit_of(start.header)
    if 2 * len(numbers) <= len(texts) or unit == "units" or start.most(_is_serial_stamp):
        return False
    if unit == "seconds" or (
        unit == "minutes" and start.meant & _EVENTS and median_low(numbers) < _EARLIEST_USUAL_START
    ):
        return True
    if sum(len(text) > 2 and _parses(parse_time, text) for text in texts) >= 0.85 * len(texts):
        return False
    return min(numbers) < 0 or median_high(numbers) > MINUTES_PER_DAY or set(start.values) == {"0"}


def _is_serial_stamp(text: str) -> bool:
    """A spreadsheet's 46399.35, or 202701120830."""
    return not (text.isdigit() and len(text) < 12) and is_date(text)


def are_lengths(column: Column) -> bool:
    return column.most(_is_length) and not are_clock_times(column) and not _are_bare_flags(column)


def _are_bare_flags(column: Column) -> bool:
    return column.are_flags and not (unit_of(column.header) and column.most(str.isdigit))


def _are_counts(column: Column) -> bool:
    """Flags, ranks and the numbers of days, which are no times of day."""
    if unit_of(column.header) in ("minutes", "units") or not column.values:
        return column.most(_is_flag)
    numbers = [number for text in column.values if ":" not in text and (number := bare_number(text)) is not None]
    whole = len(numbers) == len(column.values) and all(re.fullmatch(r"-?\d\d?([.,]0)?", text) for text in column.values)
    small = whole and max(numbers) <= 31 and (min(numbers) < 6 or max(numbers) > 24)
    return column.are_flags or small or (whole and bool(column.meant & {"date", "day"}))


def _duration(column: Column) -> bool:
    meant = column.meant
    if UNKNOWN not in meant and meant & {"duration", "minutes"}:
        return True
    if _are_bare_flags(column):
        return False
    if (UNKNOWN in meant and not meant & _LENGTH_WORDS) or "days" in meant:
        return False
    return column.most(_is_length) and ("duration" in meant or not are_clock_times(column))


def _start_or_end(column: Column) -> bool:
    goes_in = "inside" in column.meant and "end" in column.neighbours
    if not (column.meant & {"start", "end"} or goes_in):
        return are_clock_times(column)
    if column.meant & {"date", UNKNOWN, "prep", "turnover"}:
        return column.most(_has_time)
    if set(column.values) == {"0"} and "end" in column.neighbours:
        return column.meant <= {"start", "case", "entry", "minutes", "seconds"}  # the other times count from it
    return not column.values or (any(map(_is_time, column.values)) and not _are_counts(column))


def _date(column: Column) -> bool:
    several = "date" in column.meant and len(set(column.values)) > 1 and not column.most(_has_time)
    return several or column.most(is_date)


def _id(column: Column) -> bool:
    meant = column.meant
    if _is_personal(column):
        return False
    if UNKNOWN in meant and (not meant & {"id", "case"} or len(set(column.values)) < len(column.values)):
        return False
    if "procedure" in meant and (column.repeats or not ("id" in meant or ("code" in meant and _are_serial(column)))):
        return False
    if meant & {"id", "case", "code"}:
        return True
    return column.most(lambda text: len(text) <= 2 or (" " not in text and any(map(str.isdigit, text))))


def _is_personal(column: Column) -> bool:
    """A number that reaches or names a person, such as a phone's. An id is printed on every sheet."""
    stems = tuple(stem for stem in VALUES["personal"] if len(stem) > 5)
    if any(kind_of(word, "personal") or word.startswith(stems) for word in header_words(column.header)):
        return "case" not in column.meant
    return not column.meant & {"case", "patient"} and column.most(_PHONE.fullmatch)


def _are_serial(column: Column) -> bool:
    """Codes that count the cases share all but their last figures. Codes of procedures do not."""
    codes = sorted(column.values, key=lambda text: (len(text), text))
    if len(codes) < 2 or len(set(codes)) < len(codes):
        return False
    if all(text.isdecimal() and len(text) < 19 for text in codes):
        return int(codes[-1]) - int(codes[0]) < 3 * len(codes)
    return len({text[: (len(codes[0]) + 1) // 2] for text in codes}) == 1 and all(text[-1].isdigit() for text in codes)


def _procedure(column: Column) -> bool:
    named = "procedure" in column.meant or UNKNOWN not in column.meant
    if column.meant == {"name"} and any(kind_of(word, "bare_name") for word in [*words(column.header), column.header]):
        return 4 * sum(bool(_SURGICAL.search(squash(text))) for text in column.values) >= max(1, len(column.values))
    if (unit_of(column.header) and column.most(_is_length)) or ("code" in column.meant and _are_serial(column)):
        return False
    of_priorities = "type" in column.meant and column.most(is_urgency)
    return named and not of_priorities and not (column.meant == {"op", "procedure"} and _room(column))


def _surgeon(column: Column) -> bool:
    if not column.meant & {"surgeon", "doctor"} and (UNKNOWN in column.meant or _are_devices(column)):
        return False  # some other team
    figures = column.most(lambda text: bare_number(text) is not None)
    counted = all(text.isdigit() for text in column.values) and re.search(r"[(\[]|[ _][a-z]$", column.header)
    about_surgeon = figures and (UNKNOWN in column.meant or unit_of(column.header)) and not counted
    return not about_surgeon and not column.most(_is_flag) and not column.most(_has_time)


def _are_devices(column: Column) -> bool:
    return column.most(lambda text: meanings(text) & {"device"})


def _assistants(column: Column) -> bool:
    headcounts = all(text in "01234" for text in column.values) and "secondary" not in column.meant
    return not column.values or not (
        column.are_flags or headcounts or column.most(_has_time) or UNKNOWN in column.meant
    )


def _equipment(column: Column) -> bool:
    """Spanish 'Equipo' is a team or a device. 'Laser' heads a column of yes and no."""
    if "equipment" in column.meant:
        return not column.most(_has_time)
    return _are_devices(column) if "team" in column.meant else column.are_flags


def _site(column: Column) -> bool:
    distinct = set(column.values)
    of_bodies = any(kind_of(word, "body_part") for text in distinct for word in words(text))
    few = len(distinct) <= min(_MOST_SITES, max(5, len(column.values) / 2))
    named = "site" in column.meant or "room" in column.neighbours  # on its own, 'Location' is the room
    return named and bool(distinct) and few and not of_bodies and not column.most(_is_flag)


def _stage(column: Column) -> bool:
    """Minutes; or for a set-up or a clean-up, the time of day at which it begins or ends."""
    if are_clock_times(column):
        return bool(column.meant & {"prep", "turnover"})
    if column.meant & {"start", "end", "date"} or _are_bare_flags(column):
        return False
    clear = UNKNOWN not in column.meant and ("turnover" in column.meant or unit_of(column.header))
    return bool(clear) or column.most(_is_length)


def _recovery(column: Column) -> bool:
    numbers = [number for text in column.values if (number := bare_number(text))]
    beds_or_days = not unit_of(column.header) and numbers and median_low(numbers) < 10
    a_room = column.meant == {"recovery", "room"} and bool(numbers)
    return _stage(column) and not beds_or_days and not a_room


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


def _time_limit(column: Column) -> bool:
    return not _are_counts(column) and not column.most(lambda text: is_date(text) and not _has_time(text))


def _not_flags(column: Column) -> bool:
    return not column.most(_is_flag)


_CHECKS: dict[str, Callable[[Column], bool]] = {
    "id": _id,
    "procedure": _procedure,
    "duration": _duration,
    "weight": _weight,
    "priority": lambda column: "priority" in column.meant or column.most(is_urgency),
    "surgeon": _surgeon,
    "room": _room,
    "date": _date,
    "start": _start_or_end,
    "end": _start_or_end,
    "turnover": _stage,
    "prep": _stage,
    "wrap_up": _stage,
    "recovery": _recovery,
    "assistants": _assistants,
    "equipment": _equipment,
    "anaesthetist": lambda column: not column.most(_has_time) and not unit_of(column.header),
    "site": _site,
    "latest": _time_limit,
    "pinned_start": lambda column: column.are_flags or not _are_counts(column),
    "rooms": _not_flags,
    "earliest": _time_limit,
    "position": lambda column: (
        column.mostly("first", "last", "any") or (not column.values and "order" not in column.meant)
    ),
    "first": lambda column: column.mostly("yes", "no"),
    "last": lambda column: column.mostly("yes", "no"),
    "arrival": _time_limit,
    "departure": _time_limit,
    "one_room": lambda column: column.mostly("yes", "no") or not column.values,
    "cv": _not_flags,
}
