"""The list in use: its cases in a table to edit, and how its file was read."""

import streamlit as st

from orsched.application.commands import set_rules
from orsched.export.table import csv_bytes
from orsched.intake.assembly import named_rooms
from orsched.intake.editing import editable_headers, editable_rows, edited_cases
from orsched.intake.resources import capacity_notes
from orsched.intake.writing import case_rows, headers
from orsched.model.case import POSITIONS
from orsched.model.facilities import usual_room
from orsched.model.setup import alike_rooms
from orsched.model.words import count
from orsched.planning.work import Work
from orsched.ui import browser
from orsched.ui.actions import apply_edit, undo_buttons
from orsched.ui.editor import edit_table
from orsched.ui.rules.day_rules import solve_and_show_button
from orsched.ui.session import Session
from orsched.ui.surgery_list.account import account_line
from orsched.ui.surgery_list.leaving_out import offer_leaving_out
from orsched.ui.surgery_list.mapping import sheet_picker, show_mapping, site_picker
from orsched.ui.surgery_list.state import Origin, origin_of
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.surgery_list.weights import weigh_priorities
from orsched.ui.text import plain
from orsched.ui.widgets import download, show_heading

_TABS = ("Cases", "How the file was read")
_HELP = {
    "id": "Left empty, a new case gets the next number.",
    "duration": "Minutes, or 1:30. The only value that a case needs.",
    "weight": "The cost of each minute that the case ends past closing. 1 if empty.",
    "room": "Where the case is booked today. It does not bind the plan.",
    "start": "When the case is booked today. It does not bind the plan.",
    "turnover": "Minutes after this case, where they differ from the day's.",
    "rooms": "The only rooms that can take the case, separated by semicolons.",
    "cv": "How uncertain the duration is, as a coefficient of variation. The Risk page uses it.",
    "latest": "The case starts no later than this.",
    "assistants": "Further surgeons, separated by semicolons. They are held as the surgeon is.",
    "equipment": "Equipment or anaesthetists, separated by semicolons. Give each a capacity on the Rules page.",
    "prep": "The first minutes of the duration, in which the surgeons are not needed.",
    "wrap_up": "The last minutes of the duration, in which the surgeons are not needed.",
    "recovery": "Minutes in a recovery bed after the case. Give the number of beds on the Rules page.",
}
_AROUND_TABLE, _TAB_BAR = 190, 60


def show_loaded(session: Session) -> None:
    origin = origin_of(session)
    _show_toolbar(session)
    if origin.upload is None or origin.upload.sample:
        _edit_cases(session, _AROUND_TABLE)
        return
    cases, reading = st.tabs(_TABS, default=_TABS[st.query_params.get("tab") == "reading"])
    with cases:
        _edit_cases(session, _AROUND_TABLE + _TAB_BAR)
    with reading:
        _show_reading(session, origin, origin.upload)


def _show_toolbar(session: Session) -> None:
    work, day = session.work, session.work.day
    total = day.span_text(sum(case.duration for case in day.cases))
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        show_heading(work, count(len(day.rooms), "room"), f"{total} in all")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            undo_buttons(session)
            download("Download CSV", lambda: csv_bytes(case_rows(day)), "surgery-list.csv", disabled=not day.cases)
            solve_and_show_button(session)


def _edit_cases(session: Session, margin: int) -> None:
    def with_rows(work: Work, rows: list[dict[str, object]]) -> Work:
        return work.with_cases(edited_cases(work.setup, work.cases, rows))

    day = session.work.day
    own = headers(day.plain_units)
    columns = {header: st.column_config.TextColumn() for header in editable_headers(day, session.work.cases)}
    columns |= {
        own[name]: st.column_config.TextColumn(help=meaning, pinned=name == "id") for name, meaning in _HELP.items()
    }
    columns[own["position"]] = st.column_config.SelectboxColumn(options=POSITIONS, help="First or last in its room.")
    edit_table(
        session, "cases", lambda work: editable_rows(work.day, work.cases), with_rows, columns,
        label="Edit the cases", growing=True, most_height=browser.window()[1] - margin,
    )  # fmt: skip
    for note in capacity_notes(session.work.setup, session.work.cases):
        st.caption(plain(f"{note.text} The Rules page changes that."))
    st.caption("Double-click a cell to edit it. Add a case in the last row. To delete, tick rows and press Delete.")


def _show_reading(session: Session, origin: Origin, upload: Upload) -> None:
    def use_named_rooms() -> None:
        rooms = alike_rooms(named_rooms(session.work.cases), *usual_room(session.work.day.rooms).hours)
        apply_edit(session, set_rules, "Use the rooms that the list names", rooms=rooms, closed=())

    st.caption(plain(account_line(session)))
    for remark in origin.remarks:
        st.info(plain(remark))
    if set(named_rooms(session.work.cases)) - session.work.day.room_by_name.keys():
        st.button("Use the rooms that the list names", on_click=use_named_rooms)
    sheet_picker(session, upload)
    site_picker(session, upload)
    offer_leaving_out(session, upload)
    weigh_priorities(session, upload)
    show_mapping(session, upload)
