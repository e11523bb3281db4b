"""What a column's bare numbers stand for, judged from its header and all of its values."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from statistics import median_low

from orsched.intake.choices import DURATION_UNITS, Choices, Note, UnsettledError
from orsched.intake.days.afternoon import afternoon_cells
from orsched.intake.tables.evidence import Column, are_clock_times
from orsched.intake.tables.table import Table
from orsched.intake.text.values import MINUTES_IN, CellError, as_header_says, bare_number, decimal_marks, parse_time
from orsched.intake.text.vocabulary import unit_of
from orsched.intake.writing import FACT_TIMES, LENGTH_FIELDS, TIME_FIELDS
from orsched.model.words import listing, number, span


@dataclass(frozen=True)
class Scales:
    """`units` and `marks` are by column. The others name fields.

    `counted` ones hold minutes after midnight, and not clock times. `stamped` ones hold a time of day in place of a
    length. `afternoon` has the row and field of each time that lacks its PM.
    """

    units: dict[int, str]
    marks: dict[int, dict[str, bool]]
    counted: frozenset[str]
    stamped: frozenset[str]
    afternoon: frozenset[tuple[int, str]]
    plain_units: bool
    notes: tuple[Note, ...]


def find_scales(table: Table, choices: Choices, usual: Mapping[str, str]) -> Scales:
    """`choices` are the user's word for this file; a set-up's `usual` answers only settle a doubt."""
    notes: list[Note] = []
    unit = choices.duration_unit or unit_of(table.header("duration"))
    unit = unit or _duration_unit(table, usual.get("duration_unit"), notes)
    lengths = {*table.columns_of(*LENGTH_FIELDS), *table.added}
    cells = {at: {row.cells[at] for row in table.rows} for at in {*lengths, *table.columns_of("weight", "cv")}}
    units = {at: unit_of(table.headers[at]) or _stage_unit(cells[at], unit) for at in lengths}
    units |= dict.fromkeys(table.columns_of("duration"), unit)
    marks = {at: decimal_marks(column, table.decimal_mark, units.get(at)) for at, column in cells.items()}
    counted = {name for name in TIME_FIELDS if unit_of(table.header(name)) in ("minutes", "units")}
    if _count_minutes({text for name in TIME_FIELDS if name not in counted for text in table.column(name) if text}):
        counted |= set(TIME_FIELDS)
    counted |= set(FACT_TIMES if unit == "units" else ())
    stamped = {name for name in ("prep", "turnover") if name in table.columns and "start" in table.columns}
    stamped = {name for name in stamped if are_clock_times(Column.of(table, table.columns[name]))}
    afternoon = afternoon_cells(table, counted, choices.clock, usual.get("clock"), notes)
    return Scales(units, marks, frozenset(counted), frozenset(stamped), afternoon, unit == "units", tuple(notes))


def _stage_unit(cells: Iterable[str], of_duration: str) -> str:
    values = _numbers(cells)
    return "minutes" if not values or (max(values) > 3 and median_low(values) <= 240) else of_duration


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
