"""What a column's bare numbers stand for, judged from its header and all of its values."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from statistics import median_low

from orsched.intake.choices import DURATION_UNITS, Note, UnsettledError
from orsched.intake.table import Table
from orsched.intake.values import MINUTES_IN, CellError, as_header_says, bare_number, decimal_marks, parse_time
from orsched.intake.vocabulary import unit_of
from orsched.model.words import listing, number, span

_TIME_FIELDS = ("start", "end", "earliest", "pinned_start", "arrival")


@dataclass(frozen=True)
class Scales:
    """`counted` names the time fields that hold minutes after midnight, and not clock times."""

    units: dict[str, str]
    marks: dict[str, dict[str, bool]]
    counted: frozenset[str]
    notes: tuple[Note, ...]

    @property
    def plain_units(self) -> bool:
        return self.units["duration"] == "units"


def find_scales(table: Table, unit: str | None, usual_unit: str | None) -> Scales:
    """`unit` is the user's word for this file; a set-up's `usual_unit` only settles a doubt."""
    cells = {name: list(dict.fromkeys(table.column(name))) for name in ("duration", "turnover", "weight", "cv")}
    notes: list[Note] = []
    unit = unit or unit_of(table.header("duration")) or _duration_unit(table, usual_unit, notes)
    turnovers = _numbers(cells["turnover"])
    in_minutes = not turnovers or (max(turnovers) > 3 and median_low(turnovers) <= 240)
    units = {"duration": unit, "turnover": unit_of(table.header("turnover")) or ("minutes" if in_minutes else unit)}
    marks = {name: decimal_marks(column, table.decimal_mark, units.get(name)) for name, column in cells.items()}
    counted = {name for name in _TIME_FIELDS if unit_of(table.header(name)) in ("minutes", "units")}
    if _count_minutes({text for name in _TIME_FIELDS if name not in counted for text in table.column(name) if text}):
        counted |= set(_TIME_FIELDS)
    return Scales(units, marks, frozenset(counted), tuple(notes))


def _numbers(cells: Iterable[str]) -> list[float]:
    return [value for text in cells if (value := bare_number(text)) is not None and value > 0]


def _duration_unit(table: Table, usual: str | None, notes: list[Note]) -> str:
    cells = table.column("duration")
    cells = [as_header_says(table.header("duration"), text) for text in cells[:: len(cells) // 5000 + 1]]
    values = _numbers(cells)
    if not values:
        return "minutes"
    if sum(value < 1 for value in values) > 0.9 * len(values) and median_low(values) < 0.25:
        guess, likeness = "days", "fractions of a day"
    elif sum(value <= 12 for value in values) > 0.9 * len(values) or (median_low(values) <= 4 and max(values) <= 24):
        guess, likeness = "hours", "hours"
    elif median_low(values) >= 600:
        guess, likeness = "seconds", "seconds"
    else:
        return "minutes"
    possible = [unit for unit in DURATION_UNITS if unit in (guess, "minutes") or (unit, guess) == ("hours", "days")]
    if usual in possible:
        notes.append(Note(f"Durations were read as {usual}, as the set-up says.", "duration_unit"))
        return usual
    examples = [text for text in dict.fromkeys(cells) if _numbers([text])][:4]
    first = _numbers(examples)[0]
    raise UnsettledError(
        f"The durations in column {table.header('duration')} ({listing(examples)}) have no unit, "
        f"and look like {likeness} rather than minutes.",
        "duration_unit",
        {
            unit: f"{unit.capitalize()}: {number(first)} is {span(min(first, 1e9) * MINUTES_IN[unit])}"
            for unit in possible
        },
    )


def _count_minutes(cells: set[str]) -> bool:
    """Whether times such as 480, 570 and 615 are minutes after midnight: as 4:80 and 5:70 they would be no times."""
    if not all(text.isdecimal() and (text == "0" or text[0] != "0") for text in cells):
        return False
    clock_times = 0
    for text in cells:
        with suppress(CellError):
            clock_times += parse_time(text) >= 0
    return clock_times < 0.85 * len(cells)
