"""Publishing the plan, and saving and opening the whole piece of work."""

from functools import partial
from typing import Literal

import streamlit as st

from orsched.export.formats import FORMATS, Format, file_name
from orsched.planning.live.publication import publish
from orsched.planning.work_file import save_work
from orsched.ui import browser
from orsched.ui.actions import file_box
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.widgets import download


def publish_menu(session: Session) -> None:
    work = session.work
    reason = None if work.publishable else "Solve first: there is no plan for the present list and rules."

    def issue(kind: Format) -> bytes:
        """Noted here and not on the click, since a run of the page at that moment can lose the download."""
        content = kind.render(work)
        with session.attempt():
            session.do_for_good(publish, work)
        return content

    def print_sheet() -> None:
        browser.print_page(session, issue(FORMATS[".html"]).decode())

    # Under way, the page shows what has changed since, so it runs again when the menu closes.
    closing: Literal["rerun", "ignore"] = "rerun" if work.day.under_way else "ignore"
    with st.popover("Publish", key="publish", on_change=closing, disabled=bool(reason), help=reason):
        st.button("Print the sheet", type="primary", icon=":material/print:", on_click=print_sheet, width="stretch")
        for ending, kind in FORMATS.items():
            download(kind.label, partial(issue, kind), file_name(work, ending), mime=kind.mime, width="stretch")


def work_menu(session: Session) -> None:
    work = session.work
    with st.popover("Save or open", key="work menu", on_change="rerun"), st.container(width=320):
        st.caption("One file holds this day's list, rules, pins, settings and plan, to pass on or to put aside.")
        download("Save work", partial(save_work, work), file_name(work, ".json", "work"), mime="application/json")
        file_box(session, "Open saved work", partial(loading.receive_saved_work, session), "work menu", type="json")
