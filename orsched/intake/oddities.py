"""Signs that a file was misread: much of it is discarded, or it gives days that no hospital has."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import median_low

from orsched.intake.account import FOOTER, HEADING, TITLE
from orsched.intake.choices import ACCEPT, Choices, UnsettledError
from orsched.intake.grids.header import is_figure
from orsched.intake.grids.sheet import Sheet
from orsched.intake.overrides import Overrides
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import time_of_day
from orsched.model import Case, Room
from orsched.model.words import MINUTES_PER_DAY, clock, listing, span

ODD_READING = "odd_reading"
FEWEST = 4  # fewer cases than this show nothing
_NIGHT_BEGINS, _NIGHT_ENDS = 21 * 60, 5 * 60 + 30
_SHORTEST, _LONGEST = 5, 12 * 60  # of a file's median case
_FULLEST_ROOM = 36 * 60


def require_plausible(signs: Iterable[str], choices: Choices) -> None:
    """Raises `UnsettledError` if there is any sign, unless the user has accepted the reading."""
    if choices.odd_reading != ACCEPT and (found := list(signs)):
        text = f"The file may have been misread. {' '.join(found)} Check which columns were taken."
        raise UnsettledError(text, ODD_READING, {ACCEPT: "It is right: go on"})


def is_night(time: float) -> bool:
    return not _NIGHT_ENDS <= time % MINUTES_PER_DAY < _NIGHT_BEGINS


def open_at_night(rooms: Sequence[Room], overrides: Overrides) -> bool:
    """Whether the hours that the user gave show that cases at night are meant."""
    given = (time_of_day(time) if isinstance(time, str) else time for time in (overrides.open, overrides.close))
    hours = [*given, *(time for room in rooms for time in room.hours)]
    return any(is_night(time) for time in hours if time is not None)


def night_starts(starts: Sequence[int], header: str) -> Iterator[str]:
    night = list(filter(is_night, starts))
    if len(night) >= FEWEST and len(night) > 0.6 * len(starts):
        share = f"{len(night):,} of {len(starts):,}"
        yield f"By column {header}, {share} cases start at night, such as at {clock(night[0])}."


def odd_lengths(minutes: Sequence[int], source: str, may_be_short: bool = False) -> Iterator[str]:
    """`source` names the column or columns that gave them."""
    shortest = 0 if may_be_short else _SHORTEST
    if len(minutes) >= FEWEST and not shortest <= (middle := median_low(minutes)) <= _LONGEST:
        yield f"By {source}, the usual case takes {span(middle)}."


def overfull_rooms(days: Sequence[Sequence[Case]]) -> Iterator[str]:
    """Several days that are read as one fill their rooms many times over."""
    fullest = []
    for cases in days:
        loads = Counter[str]()
        for case in cases:
            loads[case.booked_room or ""] += case.duration if case.booked_room else 0
        fullest += [(room, load) for room, load in loads.most_common(1) if load > _FULLEST_ROOM]
    if 2 * len(fullest) > len(days):
        yield f"Room {fullest[0][0]} holds {span(fullest[0][1])} of surgery on one day."


def discarded_rows(sheet: Sheet, table: Table, undated: Sequence[Row]) -> Iterator[str]:
    """Rows that are as full as cases but were skipped, and cases whose date is written but cannot be read."""
    usual = median_low([sum(map(bool, sheet.rows[row.number - 1])) for row in table.rows[:300]] or [0])
    skipped = (row.number for row in table.skipped if row.reason in (TITLE, HEADING, FOOTER))
    cells = {number: list(filter(None, sheet.rows[number - 1])) for number in skipped}
    lost = [number for number, row in cells.items() if len(row) >= max(3, usual) and any(map(is_figure, row))]
    rows = len(table.rows) + len(lost)
    lost += [row.number for row in undated if any(map(str.isdigit, table.cell(row, "date")))]
    if len(lost) >= FEWEST and 3 * len(lost) > rows:
        numbers = listing(map(str, sorted(lost)), 4)
        yield f"Of {rows:,} rows like cases, {len(lost):,} are skipped or have no readable date: rows {numbers}."
