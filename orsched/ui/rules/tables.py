"""The three tables of rules: rooms, surgeons and cases."""

from collections.abc import Iterable

import streamlit as st
from streamlit import column_config as column

from orsched.model.limits import MAX_ROOMS
from orsched.model.words import natural_key
from orsched.ui.editor import edit_table
from orsched.ui.rules import rows
from orsched.ui.session import Session


def show_rooms(session: Session) -> None:
    work = session.work
    named = [name for room in work.setup.rooms for name in room.specialties or ()]
    st.caption("Double-click a cell to change it. Untick a room to close it. To add one, raise the number of rooms.")
    columns = {
        "Room": column.TextColumn(required=True),
        "Open": column.CheckboxColumn(width="small"),
        "Takes only": column.MultiselectColumn(
            options=_sorted([*named, *(case.specialty for case in work.cases)]),
            accept_new_options=True,
            width="large",
            help="The specialties that the room takes. Empty means all. A case with no specialty can go anywhere.",
        ),
    }
    edit_table(session, "rooms", rows.room_rows, rows.with_room_rows, columns, label="Change the rules of the rooms")


def show_surgeons(session: Session) -> None:
    if not session.work.day.lists:
        st.info("No case on this list names a surgeon.")
        st.page_link("pages/surgery_list.py", label="Add surgeons on the surgery list")
        return
    st.caption("A surgeon is in one room at a time, unless the team can run more. Write times as 09:30.")
    columns = {name: column.Column(disabled=True) for name in ("Surgeon", "Cases", "Operating")} | {
        "Arrival": column.TextColumn(help="None of the surgeon's cases starts before this time."),
        "Rooms at once": column.NumberColumn(
            min_value=1, max_value=MAX_ROOMS, step=1, required=True, help="How many rooms the team may run at once."
        ),
        "List in one room": column.SelectboxColumn(
            options=list(rows.ONE_ROOM), required=True, help="Whether all the surgeon's cases must share one room."
        ),
    }
    edit_table(
        session,
        "surgeons",
        rows.surgeon_rows,
        rows.with_surgeon_rows,
        columns,
        label="Change the rules of the surgeons",
    )


def show_cases(session: Session) -> None:
    work = session.work
    if not work.cases:
        st.info("The list has no cases.")
        return
    named = [name for case in work.cases for name in (case.pinned_room, *(case.rooms or ()))]
    rooms = _sorted([*(room.name for room in work.setup.rooms), *named])
    st.caption("A list can bring these rules in columns of its own. Write times as 09:30; empty a cell to lift a rule.")
    columns = {
        "Case": column.Column(disabled=True, pinned=True),
        "Details": column.Column(disabled=True),
        "Position": column.SelectboxColumn(
            options=list(rows.POSITIONS), required=True, help="First or last in whichever room the case goes to."
        ),
        "Not before": column.TextColumn(help="The earliest start."),
        "Only in": column.MultiselectColumn(options=rooms, help="The rooms that can take the case. Empty means all."),
        "Pinned room": column.SelectboxColumn(options=["", *rooms]),
    }
    edit_table(session, "cases", rows.case_rows, rows.with_case_rows, columns, label="Change the rules of the cases")


def _sorted(names: Iterable[str | None]) -> list[str]:
    return sorted(set(filter(None, names)), key=natural_key)
