"""Who needs to know of the changes since the plan was published."""

import streamlit as st

from orsched.model.changes import Change, calls, shift_text
from orsched.planning.live.publication import revision, to_tell
from orsched.planning.work import Work
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_table


def show_news(session: Session) -> None:
    work = session.work
    if work.published is None:
        st.markdown("No plan has been published yet. Publish this one, and changes will count from it.")
    elif not (found := to_tell(work)):
        st.markdown(f"Nobody: every case to come stands as published in revision {work.publications[-1].revision}.")
    else:
        st.markdown(
            plain(f"Since revision {work.publications[-1].revision}. Publish issues revision {revision(work)}.")
        )
        named = any(change.case.surgeons for change in found)
        rows = [
            ({"Tell": surgeon} if named else {}) | _row(work, change)
            for surgeon, own in calls(found).items()
            for change in own
        ]
        show_table(rows, "who-needs-to-know", "Download the list", height="content")


def _row(work: Work, change: Change) -> dict[str, str]:
    day, case = work.day, change.case
    was, now = (f"{slot.room}, {day.time_text(slot.start)}" if slot else "" for slot in (change.before, change.after))
    news = [
        "cancelled" if not now else "added" if not was else "",
        "another room" if change.changes_room else "",
        shift_text(day, change.shift) if change.shift else "",
    ]
    procedure = {"Procedure": case.procedure or ""} if any(case.procedure for case in day.cases) else {}
    return {"Case": case.id, **procedure, "Published": was, "Now": now, "Change": ", ".join(filter(None, news))}
