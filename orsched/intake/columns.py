"""Which column holds which field: by its header, checked against its values."""

import re
from collections.abc import Callable, Mapping
from statistics import median_low

from orsched.intake.choices import NO_COLUMN, UnsettledError, shorten
from orsched.intake.dates import is_date, split_stamp
from orsched.intake.priorities import PRIORITY_KINDS
from orsched.intake.values import CellError, bare_number, is_empty, parse_length, parse_time
from orsched.intake.vocabulary import FIELDS, UNKNOWN, candidates, kind_of, meanings, squash, unit_of
from orsched.model.words import listing

_STAGES = {"planned", "booked", "actual", "entry", "cut", "anaesthesia"}
_SAMPLE_ROWS = 300


def map_columns(headers: list[str], rows: list[list[str]], chosen: Mapping[str, str]) -> dict[str, int]:
    """The column index of each field that the table has. The user's choices come first."""
    mapping = {name: at for name, text in chosen.items() if (at := _chosen_column(headers, name, text)) is not None}
    sample = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    values = [
        [row[at] for row in sample if at < len(row) and not is_empty(row[at]) and row[at] != header]
        for at, header in enumerate(headers)
    ]
    options = sorted(
        (-rank - _merit(name, values[at]), order, at, name)
        for at, header in enumerate(headers)
        for order, (name, rank) in enumerate(candidates(header).items())
        if name not in chosen and at not in mapping.values() and _fits(name, header, values[at], headers)
    )
    for _, _, at, name in options:
        # One column can give both the date and the start.
        others = {other for other, taken in mapping.items() if taken == at}
        if name not in mapping and (not others or others | {name} == {"date", "start"}):
            mapping[name] = at
    _pair_times(mapping, headers, [(at, name) for _, _, at, name in options], chosen)
    if (
        "date" not in mapping
        and "date" not in chosen
        and "start" in mapping
        and _most(values[mapping["start"]], is_date)
    ):
        mapping["date"] = mapping["start"]
    return {name: mapping[name] for name in FIELDS if name in mapping}


def find_column(headers: list[str], text: str) -> int | None:
    """The column with this header or, failing that, this number."""
    found = [at for at, header in enumerate(headers) if header == text]
    if text.isascii() and text.isdigit():
        found += [at for at in range(len(headers)) if str(at + 1) == text.lstrip("0")]
    found += [at for at, header in enumerate(headers) if squash(header) == squash(text) != ""]
    return found[0] if found else None


def describe_columns(headers: list[str]) -> str:
    return listing((f"{number} '{shorten(header, 30)}'" for number, header in enumerate(headers, 1)), 30)


def _chosen_column(headers: list[str], name: str, text: str) -> int | None:
    if name not in FIELDS:
        raise UnsettledError(f"'{name}' is not a field. The fields are {', '.join(FIELDS)}.", "columns")
    at = find_column(headers, text)
    if at is None and text != NO_COLUMN:
        raise UnsettledError(
            f"There is no column '{text}' for {name}. The columns are {describe_columns(headers)}.", "columns"
        )
    return at


def _pair_times(
    mapping: dict[str, int], headers: list[str], options: list[tuple[int, str]], chosen: Mapping[str, str]
) -> None:
    """A planned start and an actual end make no duration: use a start and an end of the same kind."""
    if "start" not in mapping or "end" not in mapping or "end" in chosen:
        return

    def stage(at: int) -> frozenset[str]:
        return meanings(headers[at]) & _STAGES

    starts = [mapping["start"]]
    if "duration" not in mapping and "start" not in chosen:
        starts += [at for at, name in options if name == "start"]
    pairs = [(start, end) for start in starts for end, name in options if name == "end" and stage(start) == stage(end)]
    if pairs:
        mapping["start"], mapping["end"] = pairs[0]
    elif "duration" in mapping:
        del mapping["end"]


def _merit(name: str, values: list[str]) -> int:
    """An empty column comes last, and an id column should not repeat."""
    if not values:
        return -500
    return -45 if name == "id" and len(set(values)) < 0.6 * len(values) else 0


def _fits(name: str, header: str, values: list[str], headers: list[str]) -> bool:
    """Whether the values bear the header out. A header with one possible meaning is believed regardless."""
    meant = meanings(header)
    match name:
        case "duration":
            if UNKNOWN not in meant and ("duration" in meant or unit_of(header) == "minutes"):
                return True
            vague = not meant & {"duration", "time", "minutes", "hours", "seconds"}
            if (vague and UNKNOWN in meant) or ("days" in meant and "duration" not in meant):
                return False
            return _most(values, _parses(parse_length)) and (
                "duration" in meant or not _are_clock_times(header, values)
            )
        case "start" | "end":
            if name in meant and "date" not in meant and not {"time", UNKNOWN} <= meant:
                return not values or any(_parses(parse_time)(split_stamp(text)[1]) or text.isdigit() for text in values)
            return _are_clock_times(header, values) or (name in meant and _most(values, _has_time))
        case "date":
            return _most(values, is_date) or ("date" in meant and len(set(values)) > 1 and not _most(values, _has_time))
        case "id":
            if UNKNOWN in meant and (not meant & {"id", "case"} or len(set(values)) < len(values)):
                return False
            if "procedure" in meant and ("id" not in meant or len(set(values)) < 0.6 * len(values)):
                return False
            if "name" in meant and len(meant) > 1 and "case" not in meant:
                return False
            return bool(meant & {"id", "case", "code"}) or _most(values, _is_short_code)
        case "procedure":
            return (
                bool(meant & {"procedure"} or UNKNOWN not in meant)
                and not _are_priorities(values)
                and not _are_rooms(meant, values)
            )
        case "priority":
            return "priority" in meant or _are_priorities(values)
        case "room":
            if "rooms" in meant:
                return not any(re.search("[;,|]", text) for text in values) and not any(
                    "room" in meanings(other) for other in headers
                )
            return (
                ("room" in meant or "place" in meant or _are_rooms(meant, values))
                and not (UNKNOWN in meant and re.search(r"\w or \w", header))
                and not _most(values, _has_time)
            )
        case "weight":
            numbers = [number for text in values if (number := bare_number(text)) is not None]
            of_bodies = any("body" in meanings(other) for other in headers)
            return not (of_bodies and numbers and median_low(numbers) > 30) and not _most(
                values, lambda text: text.lower().endswith(("kg", "lb", "lbs"))
            )
        case "position":
            return _most(values, lambda text: kind_of(text, "first", "last", "any")) or (
                not values and meant == {"position"}
            )
        case "first" | "last" | "one_room":
            return _most(values, lambda text: kind_of(text, "yes", "no")) or (not values and name == "one_room")
        case "earliest" | "arrival":
            return not _most(values, lambda text: kind_of(text, "yes", "no") or (is_date(text) and not _has_time(text)))
    return True


def _most(values: list[str], test: Callable[[str], object]) -> bool:
    return bool(values) and 2 * sum(bool(test(text)) for text in values) >= len(values)


def _parses(parse: Callable[[str], float]) -> Callable[[str], bool]:
    def test(text: str) -> bool:
        try:
            parse(text)
        except CellError:
            return False
        return True

    return test


def _has_time(text: str) -> bool:
    """A written time of day. Midnight after a date is how many systems write the date alone."""
    date, time = split_stamp(text)
    return bool(date or ":" in time) and _parses(parse_time)(time) and not (date and parse_time(time) == 0)


def _are_clock_times(header: str, values: list[str]) -> bool:
    """Tells 'Time' as 08:30, 10:15 from 'Time' as 1:30, 0:45."""
    if unit_of(header) in ("minutes", "seconds", "units"):
        return False
    if _most(values, is_date):
        return _most(values, _has_time)
    written = [text for text in values if re.search(r"\d ?[:hu] ?\d|[ap]\.?m|^\d{4}$|^\d\d?\.\d\d$", text.lower())]
    times = [parse_time(text) for text in written if _parses(parse_time)(text)]
    return bool(times) and 2 * len(times) >= len(values) and median_low(times) >= 6 * 60


def _is_short_code(text: str) -> bool:
    return len(text) <= 2 or (" " not in text and any(map(str.isdigit, text)))


def _are_priorities(values: list[str]) -> bool:
    return _most(values, lambda text: kind_of(text, *PRIORITY_KINDS))


def _are_rooms(meant: frozenset[str], values: list[str]) -> bool:
    """German 'OP' heads the operation or the room."""
    return meant == {"op", "procedure"} and _most(values, lambda text: re.fullmatch(r"\D{0,8}\d{1,2}", text))
