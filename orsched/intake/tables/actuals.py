"""The columns of an export of past cases: a list's, with those that say what happened."""

from collections.abc import Mapping

from orsched.intake.tables.columns import chosen_column
from orsched.intake.tables.derived import length_between
from orsched.intake.tables.evidence import Column, are_elapsed
from orsched.intake.tables.table import Table
from orsched.intake.tables.timing import columns_for, find_timing
from orsched.intake.text.dates import is_date
from orsched.intake.text.values import is_range
from orsched.intake.text.vocabulary import meanings

ACTUAL_FIELDS = {
    "actual": "Actual minutes",
    "actual_start": "Time in",
    "actual_end": "Time out",
    "actual_room": "Actual room",
}


def past_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """The table's columns with the `ACTUAL_FIELDS`. `duration`, `start` and `end` are left only where they are booked.

    A list's reader takes an actual time where it finds no other, and a forecast must never be given one.
    """
    fixed: dict[str, int | None] = {"actual": None, **table.facts} if table.facts else {}
    fixed |= {name: chosen_column(table.headers, name, text) for name, text in chosen.items()}
    others = {"duration", "start", "end", *fixed}
    found = {name: at for name, at in table.columns.items() if name not in others and at not in fixed.values()}
    rooms = [at for at in columns_for(table, "room", table.unused()) if "actual" in meanings(table.headers[at])]
    found |= {"actual_room": rooms[0]} if rooms and "actual_room" not in fixed else {}
    found |= find_timing(table, fixed) | {name: at for name, at in fixed.items() if at is not None}
    for length, start, end in (("duration", "start", "end"), ("actual", "actual_start", "actual_end")):
        times = [Column.of(table, found[name]) for name in (start, end) if name in found]
        if start in found and are_elapsed(*times):
            first, last = found.pop(start), found.pop(end, None)
            if last is not None and length not in found:
                found[length] = length_between(table, first, last)
        elif start in found and end not in fixed and times[0].most(is_range):
            found[end] = found[start]
    if (
        "date" not in {*found, *fixed}
        and "actual_start" in found
        and Column.of(table, found["actual_start"]).most(is_date)
    ):
        found["date"] = found["actual_start"]
    return found
