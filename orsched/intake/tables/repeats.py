"""Rows with no id that repeat an earlier row, as when two exports overlap."""

from collections import Counter
from typing import NamedTuple

from orsched.intake.tables.table import Row, Table
from orsched.intake.text.values import is_empty


class Repeats(NamedTuple):
    """The numbers of the later rows. They are `certain` to be copies unless they could be a session's alike cases."""

    rows: list[int]
    certain: bool


def find_repeats(table: Table) -> Repeats:
    """Only rows with a start or a patient count: without those, alike cases are usual."""
    first: dict[tuple[str, ...], Row] = {}
    later = []
    for row in table.rows if table.columns_of("start", "patient") else ():
        told = table.cell(row, "start")[:1].isdigit() or not is_empty(table.cell(row, "patient"))
        if told and is_empty(table.cell(row, "id"), names=True) and first.setdefault(tuple(row.cells), row) is not row:
            later.append(row)
    place = "room" if "room" in table.columns else "surgeon"
    if not later or not all(table.cell(row, place) and table.cell(row, "start") for row in later):
        return Repeats([row.number for row in later], False)
    # Some lists give every case its session's start, and then different cases share a start too.
    slots = Counter(tuple(table.cell(row, name) for name in ("date", place, "start")) for row in first.values())
    sessions = 10 * (slots.total() - len(slots)) > len(slots) or len({slot[-1] for slot in slots}) == 1
    twice = max(Counter(tuple(row.cells) for row in later).values()) == 1
    return Repeats([row.number for row in later], not sessions and (twice or "end" in table.columns))
