"""The tables of rules for rooms, their blocks, surgeons and cases."""

from typing import Any

import streamlit as st
from streamlit import column_config as column

from orsched.model.limits import MAX_DURATION, MAX_ROOMS
from orsched.model.words import listing
from orsched.planning.work import Work
from orsched.ui.controls import remembered
from orsched.ui.editor import edit_table
from orsched.ui.rules import rows
from orsched.ui.rules.cells import sorted_names
from orsched.ui.session import Session
from orsched.ui.text import plain

_PLACES, _NEEDS = "Times and rooms", "People and equipment"


def show_rooms(session: Session) -> None:
    work = session.work
    named = [name for room in work.setup.rooms for name in room.specialties or ()]
    st.caption("Double-click a cell to change it. Untick a room to close it. To add one, raise the number of rooms.")
    columns = {
        "Room": column.TextColumn(required=True),
        "Open": column.CheckboxColumn(width="small"),
        "Takes only": column.MultiselectColumn(
            options=sorted_names([*named, *(case.specialty for case in work.cases)]),
            accept_new_options=True,
            width="large",
            help="The specialties that the room takes. Empty means all. A case with no specialty can go anywhere.",
        ),
    }
    edit_table(session, "rooms", rows.room_rows, rows.with_room_rows, columns, label="Change the rules of the rooms")


def show_blocks(session: Session) -> None:
    work = session.work
    named = [name for room in work.setup.rooms for block in room.blocks for name in block.kept_for]
    today = {name for case in work.cases for name in (case.specialty, case.surgeon)}
    st.caption(
        "A block keeps a room for some specialties or surgeons, or for nobody, as for cleaning or a meeting. "
        "Add one in the last row, and write times as 09:30."
    )
    columns = {
        "Room": column.SelectboxColumn(options=[room.name for room in work.setup.rooms], required=True),
        "From": column.TextColumn(required=True),
        "Until": column.TextColumn(help="Empty means for the rest of the day."),
        "Kept for": column.MultiselectColumn(
            options=sorted_names([*named, *today]), accept_new_options=True, width="large",
            help="The only specialties and surgeons that the room takes then. Empty means nobody.",
        ),
    }  # fmt: skip
    edit_table(
        session, "blocks", rows.block_rows, rows.with_block_rows, columns,
        label="Change the blocks", growing=True, typed=True,
    )  # fmt: skip
    if strangers := sorted_names(set(named) - today):
        st.caption(plain(f"No case today has this specialty or surgeon: {listing(strangers)}."))


def show_surgeons(session: Session) -> None:
    if not any(case.surgeons for case in session.work.cases):
        st.info("No case on this list names a surgeon.")
        st.page_link("pages/surgery_list.py", label="Add surgeons on the surgery list")
        return
    st.caption(
        "A surgeon is in one room at a time, unless the team can run more. "
        "Write times as 09:30, and absences as 12:00-13:00; from 17:00."
    )
    columns = {name: column.Column(disabled=True) for name in ("Surgeon", "Cases", "Operating")} | {
        "Arrival": column.TextColumn(help="None of the surgeon's cases starts before this time."),
        "Away": column.TextColumn(
            width="medium", help="When the surgeon cannot operate, such as 12:00-13:00; from 17:00."
        ),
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
    rooms = sorted_names([*(room.name for room in work.setup.rooms), *named])
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = remembered(
            session, st.segmented_control, "Columns", _PLACES, key="case columns", required=True,
            options=[_PLACES, _NEEDS], label_visibility="collapsed",
        )  # fmt: skip
        st.caption(
            "A list can bring these rules in columns of its own. Write times as 09:30; empty a cell to lift a rule."
        )
    places = {
        "Position": column.SelectboxColumn(
            options=list(rows.POSITIONS), required=True, help="First or last in whichever room the case goes to."
        ),
        "Not before": column.TextColumn(help="The earliest start."),
        "Start by": column.TextColumn(help="The latest start, for an urgent case."),
        "Only in": column.MultiselectColumn(options=rooms, help="The rooms that can take the case. Empty means all."),
        "Pinned room": column.SelectboxColumn(options=["", *rooms]),
        "Pinned start": column.TextColumn(),
    }
    needs = _need_columns(work)
    columns: dict[str, Any] = {
        "Case": column.Column(disabled=True, pinned=True),
        "Details": column.Column(disabled=True),
    }
    columns |= places | dict.fromkeys(needs) if shown == _PLACES else needs | dict.fromkeys(places)
    # Each view has a draft of its own, since the editor forgets its edits when its columns change.
    name = "cases" if shown == _PLACES else "needs"
    edit_table(session, name, rows.case_rows, rows.with_case_rows, columns, label="Change the rules of the cases")


def _need_columns(work: Work) -> dict[str, Any]:
    resources = [*(one.name for one in work.setup.resources), *work.setup.unlimited_needs(work.cases)]
    minutes = {
        "Prep": "The first minutes of the duration, in which the surgeons are not needed.",
        "Wrap-up": "The last minutes of the duration, in which the surgeons are not needed.",
        "Recovery": "Minutes in a recovery bed after the case.",
    }
    return {
        "Needs": column.MultiselectColumn(
            options=sorted_names(resources), accept_new_options=True, width=230,
            help="The resources that this case needs, besides those given to its whole specialty or procedure.",
        ),
        "Assistants": column.MultiselectColumn(
            options=sorted_names(name for case in work.cases for name in case.surgeons), accept_new_options=True,
            width=170, help="Further surgeons, who are held as the surgeon is.",
        ),
        **{
            name: column.NumberColumn(min_value=0, max_value=MAX_DURATION, step=1, width=75, help=meaning)
            for name, meaning in minutes.items()
        },
    }  # fmt: skip
