"""Publishing the plan, and saving and opening the whole piece of work."""

from functools import partial

import streamlit as st

from orsched.export.formats import FORMATS, file_name
from orsched.planning.work_file import open_work, save_work
from orsched.ui.actions import open_file
from orsched.ui.live.news import note_published
from orsched.ui.session import Session
from orsched.ui.store import KEEP_HOURS
from orsched.ui.widgets import download


def publish_menu(session: Session) -> None:
    work = session.work
    reason = None if work.publishable else "Solve first: there is no plan for the present list and rules."
    with st.popover("Publish", disabled=bool(reason), help=reason):
        options = {"width": "stretch", "on_click": note_published, "args": (session, work)}
        for ending, kind in FORMATS.items():
            download(kind.label, partial(kind.render, work), file_name(work, ending), mime=kind.mime, **options)


def work_menu(session: Session) -> None:
    def take(content: bytes) -> None:
        session.commit(open_work(content), "Open saved work")
        session.news.append("Opened the saved work. Undo returns to what was here before.")

    work = session.work
    with st.popover("Save or open", key="work menu", on_change="rerun"), st.container(width=320):
        st.caption(
            "One file holds the list, rules, pins, settings and plan. Unsaved work stays until you close the "
            f"browser, the dashboard stops, or {KEEP_HOURS} hours pass without use."
        )
        download("Save work", partial(save_work, work), file_name(work, ".json", "work"), mime="application/json")
        open_file(session, "Open saved work", take, "work menu")
