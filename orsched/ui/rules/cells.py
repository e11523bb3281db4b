"""Times and absences as they are typed in a cell, and back."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from orsched.intake.text.values import typed_time
from orsched.model import Day, InputError
from orsched.model.periods import Absence
from orsched.model.words import natural_key
from orsched.ui.editor import Row

_BETWEEN_PERIODS = re.compile(r";|,\s|(?<=:\d\d),|\sand\s")
_UNITS = re.compile(r"\(\s*(\d{1,9})\s*\)$")
_UNTIL = re.compile(r"[-\u2013\u2014]|\b(?:to|until)\b")


def time_text(day: Day, time: int | None) -> str:
    return "" if time is None else day.time_text(time)


def read_time(day: Day, row: Row, column: str, owner: str) -> int | None:
    with _naming(owner, column):
        return typed_time(row[column], day.plain_units) if (row.get(column) or "").strip() else None


def away_text(day: Day, absences: Iterable[Absence]) -> str:
    """'12:00-13:00; from 17:00 (2)', where 2 is how many are away."""

    def text(one: Absence) -> str:
        start = day.time_text(one.start)
        period = f"from {start}" if one.end is None else f"{start}-{day.time_text(one.end)}"
        return period if one.units is None else f"{period} ({one.units})"

    return "; ".join(map(text, absences))


def read_away(day: Day, row: Row, owner: str) -> tuple[Absence, ...]:
    periods = (period.strip() for period in _BETWEEN_PERIODS.split(row.get("Away") or ""))
    with _naming(owner, "Away"):
        return tuple(_absence(day, period) for period in periods if period)


def sorted_names(names: Iterable[str | None]) -> list[str]:
    return sorted(set(filter(None, names)), key=natural_key)


def _absence(day: Day, typed: str) -> Absence:
    units = _UNITS.search(typed)
    text = _UNITS.sub("", typed).strip().lower()
    times = [time.strip() for time in _UNTIL.split(text.removeprefix("from"))]
    if len(times) == 1 and text.startswith("from"):
        times.append("")
    if len(times) != 2 or not any(times):
        raise InputError(f"'{typed}' is not a period. Write 12:00-13:00, from 17:00 or until 10:00.")
    start, end = (typed_time(time, day.plain_units) if time else None for time in times)
    return Absence(start or 0, end, int(units[1]) if units else None)


@contextmanager
def _naming(owner: str, column: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{owner}, {column.lower()}: {error}") from None
