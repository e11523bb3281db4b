"""Times on a 12-hour clock with no AM or PM, where 1:15 after 11:15 is in the afternoon."""

import re
from collections.abc import Collection
from itertools import pairwise

from orsched.intake.choices import Note, UnsettledError
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import time_of_day
from orsched.intake.text.values import HALF_DAY, split_range
from orsched.intake.writing import TIME_FIELDS
from orsched.model.words import clock, listing

_BARE = re.compile(r"(0?[1-9]|1[0-2])([:.][0-5]\d(:00)?|[0-5]\d)?")
_LONGEST_RANGE = len("11:15 bis 12:30")
_DAWN, _LATE_MORNING, _DUSK = 6 * 60, 10 * 60, 8 * 60


def afternoon_cells(
    table: Table, counted: Collection[str], answer: str | None, usual: str | None, notes: list[Note]
) -> frozenset[tuple[int, str]]:
    """The row and field of each time that is twelve hours later than it is written."""
    fields = [name for name in TIME_FIELDS if name in table.columns and name not in counted]
    if table.published or answer == "24-hour" or not fields:
        return frozenset()
    short = {cell for name in fields for cell in table.column(name) if len(cell) <= _LONGEST_RANGE}
    written = {text for cell in short for text in split_range(cell)}
    small = {text for text in written if _BARE.fullmatch(text) and (time_of_day(text) or _DAWN) < _DAWN}
    if not small:
        return frozenset()
    times = {text: time for text in written if (time := time_of_day(text)) is not None}
    cells = {
        (row.number, name): text for row in table.rows for name in fields if (text := _text(table, row, name)) in small
    }
    example = next(iter(cells.values()), min(small))
    # A list that writes 14:00 anywhere is on the 24-hour clock, and so, as a rule, is one that writes 01:15.
    full_clock = any(time >= HALF_DAY + 60 and "m" not in text.lower() for text, time in times.items())
    if not answer and (full_clock or not _runs_past_noon(table, times, small)):
        if full_clock or all(text[0] == "0" for text in small) or usual == "24-hour":
            if not full_clock:
                notes.append(Note(f"Times such as {example} were read as in the night.", "clock"))
            return frozenset()
        if usual != "12-hour":
            raise UnsettledError(
                f"Times such as {example} have no AM or PM, and could be in the night or in the afternoon.",
                "clock",
                {
                    "12-hour": f"Afternoon: {clock(times[example] + HALF_DAY)}",
                    "24-hour": f"Night: {clock(times[example])}",
                },
            )
    shown = listing((f"{text} as {clock(times[text] + HALF_DAY)}" for text in dict.fromkeys(cells.values())), 3)
    notes.append(Note(f"Times with no AM or PM were read as in the afternoon: {shown}.", "clock"))
    return frozenset(cells) | _evening(table, times, set(cells))


def _text(table: Table, row: Row, name: str) -> str:
    return split_range(table.cell(row, name))[-1 if name in ("end", "departure") else 0]


def _room_lists(table: Table, times: dict[str, float]) -> list[list[tuple[int, str, str]]]:
    """Each room's starts and ends, in the order of the list, as (row, field, text)."""
    lists: dict[tuple[str, str], list[tuple[int, str, str]]] = {}
    for row in table.rows:
        own = lists.setdefault((table.cell(row, "date"), table.cell(row, "room")), [])
        own += [(row.number, name, text) for name in ("start", "end") if (text := _text(table, row, name)) in times]
    return list(lists.values())


def _runs_past_noon(table: Table, times: dict[str, float], small: set[str]) -> bool:
    """Whether a small hour follows a morning's time in some room. With a leading zero, it must follow closely."""
    return any(
        text in small and (_LATE_MORNING if text[0] == "0" else _DAWN) <= times[before] < HALF_DAY + 60
        for own in _room_lists(table, times)
        for (_, _, before), (_, _, text) in pairwise(own)
    )


def _evening(table: Table, times: dict[str, float], later: set[tuple[int, str]]) -> set[tuple[int, str]]:
    """6:30 after 4:00 in the afternoon, in the same room or the same case."""
    for own in _room_lists(table, times):
        for (above, field, before), (number, name, text) in pairwise(own):
            follows = (above, field) in later and times[before] <= times[text] and bool(_BARE.fullmatch(text))
            if follows and (above == number or ("room" in table.columns and times[text] < _DUSK)):
                later.add((number, name))
    return later
