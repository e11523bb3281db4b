"""The weeks ahead as a workbook: the offers to make, each surgeon's lists, and who still waits."""

import io
from collections.abc import Callable, Mapping

import xlsxwriter

from orsched.export.rows import Row
from orsched.export.workbook import Sheet, sheet_names
from orsched.intake.details import details_of
from orsched.model.changes import NO_SURGEON
from orsched.model.horizon import WaitingCase
from orsched.model.words import clock, natural_key
from orsched.planning.weeks.draft import Draft

_FIXED_SHEETS = ("Offers", "Still waiting")


def weeks_workbook(draft: Draft, offers: Mapping[str, str | None], why_waiting: Callable[[str], str]) -> bytes:
    """`offers` has the cases to tell of their dates, each with the date that it had before, if any."""
    content, lists = io.BytesIO(), dict[str, list[Row]]()
    placed = sorted((place, key) for key, place in draft.places.items() if place)
    for _, key in placed:
        lists.setdefault(draft.outlook.entries[key].case.surgeon or NO_SURGEON, []).append(_placed_row(draft, key))
    offered = [_placed_row(draft, key) | {"Date before": offers[key]} for _, key in placed if key in offers]
    lost = [key for key, was in offers.items() if was and key in draft.places and not draft.places[key]]
    offered += [_placed_row(draft, key) | {"Date before": offers[key]} for key in lost]
    surgeons = sorted(lists, key=natural_key)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        Sheet(book, _FIXED_SHEETS[0]).table(used_columns(offered), main=True)
        Sheet(book, _FIXED_SHEETS[1]).table(waiting_rows(draft, why_waiting), main=True)
        for surgeon, name in zip(surgeons, sheet_names(surgeons, _FIXED_SHEETS), strict=True):
            Sheet(book, name).table(used_columns(lists[surgeon]), main=True)
    return content.getvalue()


def waiting_rows(draft: Draft, why_waiting: Callable[[str], str], most: int | None = None) -> list[Row]:
    cases = draft.waiting[:most]
    return used_columns([_case_row(draft, case) | {"Why it waits": why_waiting(case.id)} for case in cases])


def used_columns(rows: list[Row]) -> list[Row]:
    used = [header for header in (rows[0] if rows else ()) if any(row[header] for row in rows)]
    return [{header: row[header] for header in used} for row in rows]


def _placed_row(draft: Draft, key: str) -> Row:
    place = draft.places[key]
    date, room, start = (place.date, place.room, clock(place.start)) if place else ("None: it waits again", None, None)
    return {"Date": date, "Room": room, "Start": start, **_case_row(draft, draft.outlook.entries[key].case)}


def _case_row(draft: Draft, case: WaitingCase) -> Row:
    details = details_of(case)
    return {
        "Case": case.id,
        "Patient": details.patient or None,
        "Record number": details.record or None,
        "Procedure": case.procedure,
        "Surgeon": case.surgeon,
        "Duration (min)": draft.duration(case.id),
        "Class": case.priority,
        "Listed": case.listed,
        "Due": case.due,
        "Days past due": draft.days_overdue(case.id) or None,
        "Ward": case.ward,
        "Nights": case.nights or None,
    }
