"""A few of an export's cases as they were read, for the user to confirm its layout."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

from orsched.intake.days.cases import Reading
from orsched.intake.days.dating import long_date
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.vocabulary import FIELDS
from orsched.intake.writing import LENGTH_FIELDS, case_values
from orsched.model import Case, Surgeon
from orsched.model.day_data import DayData
from orsched.model.words import number


class FieldRead(NamedTuple):
    """A field's `label`, its column's `header`, the `cell` as the file has it, and the `value` that was read."""

    label: str
    header: str
    cell: str
    value: str


class Example(NamedTuple):
    """One case. Its `row` is numbered as a spreadsheet shows it."""

    case: str
    row: int
    fields: tuple[FieldRead, ...]


class Examples(NamedTuple):
    """`unused` are the headers of the columns that give no field."""

    cases: tuple[Example, ...]
    unused: tuple[str, ...]


def examples(source: SurgeryList, date_key: str, most: int = 3) -> Examples:
    """At most so many sound cases, spread over the date's rows. `date_key` is as `SurgeryList.pick_date` gives it."""
    table, reading = source.table, source.read(date_key)
    rows, last = {row.number: row for row in source.rows_on(date_key)}, len(reading.cases) - 1
    picked = [
        reading.cases[at] for at in sorted({step * last // max(1, most - 1) for step in range(most) if last >= 0})
    ]
    shown = (
        Example(case.id, at, tuple(_fields(table, rows[at], reading, case)))
        for case in picked
        for at in [reading.rows[case.id]]
    )
    used = {*table.columns_of("patient"), *table.superseded, *(table.timed_by or ())}
    return Examples(tuple(shown), tuple(table.headers[at] for at in table.unused() if at not in used))


def _fields(table: Table, row: Row, reading: Reading, case: Case) -> Iterator[FieldRead]:
    values = _values(reading, case, table, row)
    for name in (name for name in FIELDS if name in table.columns or name == "duration"):
        columns = table.columns_of(name) or table.columns_of("start", "end")
        columns = list(dict.fromkeys(columns + (sorted(table.added) if name == "duration" else [])))
        header, cell = (
            "; ".join(filter(None, texts))
            for texts in ([table.headers[at] for at in columns], [table.written(row, at) for at in columns])
        )
        yield FieldRead(FIELDS[name].label, header, cell, values.get(name) or "none")


def _values(reading: Reading, case: Case, table: Table, row: Row) -> dict[str, str]:
    """By field, in a planner's words."""
    surgeons = tuple(Surgeon(name, **rules) for name, rules in reading.surgeons.items())
    day = DayData((), (case,), surgeons, date=reading.date, plain_units=reading.plain_units)
    texts = {}
    for name, value in case_values(day, case).items():
        if isinstance(value, int | float):
            texts[name] = day.span_text(value) if name in LENGTH_FIELDS else number(value)
        elif value is not None:
            texts[name] = str(value)
    for name in {"first", "last"} & table.columns.keys():
        texts[name] = "yes" if case.position == name else "no"
    return texts | {
        "date": long_date(datetime.date.fromisoformat(reading.date)) if reading.date else "",
        "end": "" if case.booked_start is None else day.time_text(case.booked_start + case.duration),
        "anaesthetist": "; ".join(case.needs),
        "priority": f"weight {number(case.weight)}",
        "site": table.cell(row, "site"),
        "patient": "has another case on this day" if case.patient else "has no other case on this day",
    }
