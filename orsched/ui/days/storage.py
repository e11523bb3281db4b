"""Where the days are kept, for how long their patient details are, and their time zone."""

from dataclasses import replace

import streamlit as st

from orsched.model.words import count
from orsched.ui.controls import time_zone_box
from orsched.ui.keeping import KEEP
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.visitors import KEEP_HOURS
from orsched.workspace.store import MOST_KEEP_DAYS


def show_storage(session: Session) -> None:
    workspace = session.visitor.workspace
    if workspace.path is None:
        st.markdown(
            "Nothing is written to disk. Your days go when the browser closes, when the dashboard stops, or after "
            f"{KEEP_HOURS} hours without use. Once you have loaded a list, **{KEEP}** changes that."
        )
        return
    st.markdown(plain(f"Every change is saved as it is made, in {workspace.path}. Samples never are."))
    kept = workspace.keep_days()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        days = st.number_input(
            "Days for which patient details are kept", 1, MOST_KEEP_DAYS, kept,
            key=f"keep days {kept}", placeholder="For ever", width=300,
        )  # fmt: skip
        lost = len(workspace.expired(days))
        label = f"Set this, and remove the details of {count(lost, 'day')} now" if lost else "Set this"
        st.button(label, type="primary", on_click=_set, args=(session, days), disabled=days == kept)
        if kept is not None:
            st.button("Keep them for ever", on_click=_set, args=(session, None))
    st.caption(
        "So long after its date, a day loses its case ids, procedures, the list's other columns and the text of its "
        "log, for good. Its rooms, times, surgeons and figures stay. Backups and saved files are not changed."
    )


def show_time_zone(session: Session) -> None:
    def choose(zone: str | None) -> None:
        session.change_hospital("Set the time zone", lambda setup: replace(setup, time_zone=zone))

    time_zone_box(session, session.visitor.workspace.hospital().time_zone, choose, "This computer's")
    st.caption(f"It is {session.now():%H:%M} there. The day under way, the wall and the log go by that clock.")


def _set(session: Session, days: int | None) -> None:
    with session.attempt():
        visitor = session.visitor
        expiring = visitor.workspace.expired(days)
        visitor.workspace.set_keep_days(days, visitor.actor)
        for date in expiring:
            visitor.forget_day(date)
        session.news.append(f"Patient details are kept {'for ever' if days is None else 'for ' + count(days, 'day')}.")
