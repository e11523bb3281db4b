"""How long a case holds its room, from its duration or its times, and from the stages around the operation."""

from collections.abc import Callable
from typing import Any

from orsched.intake.days.cells import Cells
from orsched.intake.text.values import bare_number, is_empty
from orsched.intake.text.vocabulary import kind_of
from orsched.intake.writing import HEADERS
from orsched.model.limits import MAX_DURATION
from orsched.model.words import MINUTES_PER_DAY, span

_LONGEST_STAGE = 8 * 60


def read_lengths(cells: Cells, start: int | None, remark: Callable[[str, str], None]) -> dict[str, Any]:
    """The fields of `Case` that hold lengths, and its booked start, which is when its prep begins."""
    table, duration = cells.table, _duration(cells, remark)
    prep, wrap_up = _stage(cells, "prep", start), _stage(cells, "wrap_up", start)
    minutes = prep | wrap_up
    minutes |= {at: cells.at(at, "duration").length("duration", least=0) or 0 for at in table.added - minutes.keys()}
    booked_whole = "duration" in table.columns and is_empty(cells.raw("duration")) and not table.starts_after_prep
    if duration is not None and not booked_whole:
        duration += sum(minutes[at] for at in table.added)
    if start is not None and table.starts_after_prep:
        start = max(0, start - sum(prep[at] for at in prep.keys() & table.added))
    if duration is not None and duration > MAX_DURATION:
        cells.fault_at(min(table.added), f"makes the case last {span(duration)}, which is over 24 hours")
    elif duration is not None and sum((prep | wrap_up).values()) >= duration:
        cells.fault_at(max(minutes, key=minutes.__getitem__), f"leaves no time to operate in a case of {duration} min")
    return {
        "duration": duration,
        "booked_duration": _as_booked(cells),
        "booked_start": start,
        "prep": sum(prep.values()),
        "wrap_up": sum(wrap_up.values()),
        "turnover": _turnover(cells, start, duration),
        "recovery": 0 if _is_none(cells.raw("recovery")) else cells.length("recovery", least=0) or 0,
    }


def _duration(cells: Cells, remark: Callable[[str, str], None]) -> int | None:
    if "duration" not in cells.columns:
        return cells.end_minus_start()
    if not is_empty(text := cells.raw("duration")):
        number = bare_number(text) or 0
        if cells.scales.units[cells.columns["duration"]] == "minutes" and 0.5 <= number < 5 and number % 1:
            remark("Read as minutes, though they may be hours", f"{text} for case {cells.case}")
        return cells.length("duration", least=1)
    if cells.text("start") and cells.text("end"):
        remark("With no duration, the end minus the start was used", f"case {cells.case}")
        return cells.end_minus_start()
    cells.fault("duration", "is no duration" if text else "is empty")
    return None


def _as_booked(cells: Cells) -> int | None:
    """A schedule that was planned with learnt durations has the booked ones beside them."""
    headers = cells.table.headers
    if not cells.table.published or HEADERS["booked_duration"] not in headers:
        return None
    column = cells.at(headers.index(HEADERS["booked_duration"]), "duration")
    minutes = column.number("duration", 1, MAX_DURATION, whole=True)
    return None if minutes is None else int(minutes)


def _stage(cells: Cells, name: str, start: int | None) -> dict[int, int]:
    """The minutes in each of the stage's columns."""
    if name in cells.scales.stamped:
        begins = cells.time(name)
        return {cells.columns[name]: _between(cells, name, begins, start, "is not shortly before the start") or 0}
    return {
        part.columns[name]: 0 if _is_none(part.raw(name)) else part.length(name, least=0) or 0
        for part in cells.each(name)
    }


def _turnover(cells: Cells, start: int | None, duration: int | None) -> int | None:
    if "turnover" not in cells.scales.stamped:
        return cells.length("turnover", least=0)
    ready, end = cells.time("turnover"), None if start is None or duration is None else start + duration
    if end is None or (ready is not None and ready < end):
        end = cells.time("end", strict=False) or end
    return _between(cells, "turnover", end, ready, "is not shortly after the case's end")


def _between(cells: Cells, name: str, earlier: int | None, later: int | None, reason: str) -> int | None:
    if earlier is None or later is None:
        return None
    if (minutes := (later - earlier) % MINUTES_PER_DAY) <= _LONGEST_STAGE:
        return minutes
    cells.fault(name, reason)
    return None


def _is_none(text: str) -> bool:
    return bool(text) and bool(kind_of(text, "no", "nothing")) and not text[-1].isdigit()
