"""Cases as the rows of a table that the user types in. The cells are read as a file's would be."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from orsched.intake.choices import Choices
from orsched.intake.days.cases import CaseReader
from orsched.intake.days.dating import NO_DATE, Calendar
from orsched.intake.days.scales import find_scales
from orsched.intake.tables.table import Row, Table
from orsched.intake.writing import case_values, extra_headers, headers
from orsched.model import Case, Day, InputError, Resource, Surgeon
from orsched.model.remaining_day import derived
from orsched.model.setup import Setup

# A surgeon's rules belong to the set-up, and the date to the whole list.
FIELDS = (
    "id", "procedure", "specialty", "surgeon", "duration", "weight", "room", "start",
    "turnover", "rooms", "earliest", "position", "pinned_room", "pinned_start", "cv",
    "latest", "assistants", "equipment", "prep", "wrap_up", "recovery", "patient",
)  # fmt: skip


def editable_headers(day: Day, cases: Sequence[Case]) -> list[str]:
    own = headers(day.plain_units)
    return [*(own[name] for name in FIELDS), *extra_headers(cases).values()]


def editable_rows(day: Day, cases: Sequence[Case]) -> list[dict[str, str]]:
    """`cases` are the list's own, without what the set-up gives them in the `day`."""
    names, extras = editable_headers(day, cases), extra_headers(cases)
    rows = []
    for case in cases:
        values, carried = case_values(day, case), dict(case.extra)
        cells = [*(values[name] for name in FIELDS), *map(carried.get, extras)]
        rows.append({header: _text(cell) for header, cell in zip(names, cells, strict=True)})
    return rows


def edited_cases(setup: Setup, listed: Sequence[Case], rows: Sequence[Mapping[str, object]]) -> tuple[Case, ...]:
    """The cases that the rows now describe. An untouched row keeps its case exactly, and an empty one is no case."""
    day = setup.day(listed)
    names = editable_headers(day, listed)
    untouched = {tuple(row.values()): case for row, case in zip(editable_rows(day, listed), listed, strict=True)}
    typed = [[_text(row.get(name)) for name in names] for row in rows]
    taken = {cells[0] for cells in typed}
    first_free = max((int(text) for text in taken if text.isdecimal() and len(text) < 10), default=0) + 1
    free_ids = (text for text in map(str, count(first_free)) if text not in taken)
    cases, faults = [], []
    for number, cells in enumerate(typed, 1):
        if case := untouched.get(tuple(cells)):
            cases.append(case)
        elif any(cells := [cell.strip() for cell in cells]):
            try:
                cases.append(
                    _read(
                        setup,
                        listed,
                        [*names[: len(FIELDS)], *extra_headers(listed)],
                        Row(number, [cells[0] or next(free_ids), *cells[1:]]),
                    )
                )
            except InputError as error:
                faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
    booked = {case.id: case.booked_duration for case in listed}
    return tuple(replace(case, booked_duration=booked[case.id]) if booked.get(case.id) else case for case in cases)


def _read(setup: Setup, listed: Sequence[Case], names: list[str], row: Row) -> Case:
    table = Table(names, 1, {name: at for at, name in enumerate(FIELDS)}, [row])
    surgeons = dict.fromkeys(name for case in listed for name in case.surgeons)
    known = derived(  # only for its spellings, so it need not be a sound set-up
        setup,
        surgeons=(*setup.surgeons, *map(Surgeon, surgeons)),
        resources=(*map(Resource, setup.unlimited_needs(listed)), *setup.resources),
    )
    reader = CaseReader(table, find_scales(table, Choices(clock="24-hour"), {}), known, strict=True)
    reading = reader.read(Calendar({NO_DATE: [row]}), NO_DATE)
    if reading.problems:
        raise InputError("\n".join(map(str, reading.problems)))
    case = reading.cases[0]
    return replace(case, actual=next((old.actual for old in listed if old.id == case.id), None))  # it has no cell


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)
