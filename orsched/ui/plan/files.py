"""Publishing the plan, and saving and opening the whole piece of work."""

from functools import partial
from typing import Literal

import streamlit as st

from orsched.export.formats import FORMATS, Format, file_name
from orsched.planning.work_file import open_work, save_work
from orsched.ui import browser
from orsched.ui.actions import open_file
from orsched.ui.live.news import note_published
from orsched.ui.session import Session
from orsched.ui.store import KEEP_HOURS
from orsched.ui.widgets import download


def publish_menu(session: Session) -> None:
    work = session.work
    reason = None if work.publishable else "Solve first: there is no plan for the present list and rules."

    def issue(kind: Format) -> bytes:
        """Noted here and not on the click, since a run of the page at that moment can lose the download."""
        content = kind.render(work)
        note_published(session, work)
        return content

    def print_sheet() -> None:
        browser.print_page(issue(FORMATS[".html"]).decode())

    # Under way, the page shows what has changed since, so it runs again when the menu closes.
    closing: Literal["rerun", "ignore"] = "rerun" if work.day.under_way else "ignore"
    with st.popover("Publish", key="publish", on_change=closing, disabled=bool(reason), help=reason):
        st.button("Print the sheet", type="primary", icon=":material/print:", on_click=print_sheet, width="stretch")
        for ending, kind in FORMATS.items():
            download(kind.label, partial(issue, kind), file_name(work, ending), mime=kind.mime, width="stretch")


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
