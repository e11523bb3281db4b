"""The open day on the Days page: its log, giving it a date, and deleting it."""

import datetime

import streamlit as st

from orsched.model.words import count, date_text
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.text import plain
from orsched.ui.visitors import SAMPLE
from orsched.ui.widgets import DATE_BOX, show_heading
from orsched.workspace import UNDATED


def show_open_day(session: Session) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="bottom"):
        show_heading(session.work)
        with st.container(horizontal=True, vertical_alignment="bottom", width="content", gap="xsmall"):
            if session.date == UNDATED and session.may_change:
                st.date_input("Date", session.now().date() + datetime.timedelta(1), key="new date", **DATE_BOX)
                st.button("Give it this date", on_click=_give_date, args=(session,))
            if session.may_change:
                _delete_button(session)
    rows = [
        {"When": entry.time[:16].replace("T", " "), "Who": entry.actor, "What": entry.text or entry.command}
        for entry in reversed(session.visitor.workspace.log(session.date))
    ]
    columns = {
        "When": st.column_config.Column(width=130),
        "Who": st.column_config.Column(width=190),
        "What": st.column_config.Column(width=900),
    }
    st.dataframe(
        rows,
        column_config=columns,
        hide_index=True,
        alt="Who changed, published and downloaded what on this day, the latest first",
    )


def _give_date(session: Session) -> None:
    with session.attempt():
        if chosen := st.session_state["new date"]:
            session.visitor.workspace.give_date(chosen.isoformat(), session.visitor.actor)
            _leave(session, chosen.isoformat())


def _delete_button(session: Session) -> None:
    date, work = session.date, session.work

    def delete() -> None:
        st.session_state["delete the day"] = False
        with session.attempt():
            workspace = session.visitor.workspace
            workspace.delete(date, session.visitor.actor)
            others = workspace.dates()
            _leave(session, next((other for other in others if other > date), others[-1] if others else SAMPLE))
            session.news.append(f"Deleted {date_text(date)}.")

    with st.popover("Delete this day", icon=":material/delete:", key="delete the day", on_change="rerun"):
        text = f"{date_text(date)} goes with its {count(len(work.case_by_id), 'case')}, its plan and its log."
        st.markdown(plain(f"{text} Undo cannot bring it back."), width=300)
        st.button("Delete for good", type="primary", on_click=delete)


def _leave(session: Session, for_date: str) -> None:
    """The day is no longer under its date, so the browser lets go of all that it held of it."""
    lists, left = lists_of(session), session.date
    lists.origins = {key: origin for key, origin in lists.origins.items() if (key[1] or UNDATED) != left}
    session.visitor.changes += 1
    session.open(for_date)
    session.visitor.forget_day(left)
