"""Publishing the plan, printing and downloading it, and saving and opening the whole piece of work."""

from functools import partial

import streamlit as st

from orsched.application.anonymous import for_display
from orsched.export.formats import FORMATS, file_name
from orsched.model.words import count
from orsched.planning.live.calls import calls_due
from orsched.planning.live.publication import next_revision, publish, unpublished
from orsched.planning.work import Work
from orsched.planning.work_file import save_work
from orsched.ui import browser
from orsched.ui.actions import file_box
from orsched.ui.controls import remembered
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.widgets import download

_MENU = "publish"


def publish_menu(session: Session) -> None:
    work = session.work
    reason = None if work.publishable else "Solve first: there is no plan for the present list and rules."
    label = "Publish" if session.may_change else "Print or download"
    with st.popover(label, key=_MENU, on_change="rerun", disabled=bool(reason), help=reason) as menu:
        if menu.open:
            with st.container(width=270, gap="xsmall"):
                _show_publishing(session)
                _show_files(session)


def publication_badges(work: Work) -> str:
    """As Markdown. Empty for a plan that has never been published."""
    if not work.publications:
        return ""
    changed, calls = len(unpublished(work)), len(calls_due(work))
    revision = f"revision {work.publications[-1].revision}"
    state = f":orange-badge[{count(changed, 'change')} since {revision}]" if changed else f":blue-badge[As {revision}]"
    return state + (f" :orange-badge[:material/call: {count(calls, 'call')} to make]" if calls else "")


def _show_publishing(session: Session) -> None:
    work = session.work

    def issue() -> None:
        with session.attempt():
            session.news.append(session.do_for_good(publish, work).done)

    if work.publications and not unpublished(work):
        st.markdown(f":green-badge[:material/check: Published as revision {work.publications[-1].revision}]")
    elif session.may_change and not work.facts.closed:
        st.button(f"Publish revision {next_revision(work)}", type="primary", on_click=issue, width="stretch")
        st.caption("It becomes the plan that people work from. Printing and downloading do not publish.")


def _show_files(session: Session) -> None:
    work = session.work
    without = any(case.extra for case in work.case_by_id.values()) or work.listing.private_ids
    without = without and remembered(
        session, st.checkbox, "Leave out patient details", False, key="without patients",
        help="Names, record numbers and the list's other columns. Procedures stay.",
    )  # fmt: skip

    def render(ending: str) -> bytes:
        return FORMATS[ending].render(for_display(work, procedures=True) if without else work)

    def print_sheet() -> None:
        browser.print_page(session, render(".html").decode())
        session.note_download("Printed the sheet" + ", without patient details" * without + ".")()

    st.button("Print the sheet", icon=":material/print:", on_click=print_sheet, width="stretch")
    for ending, kind in FORMATS.items():
        name = file_name(work, ending, "plan-no-patients" if without else "plan")
        download(kind.label, partial(render, ending), name, mime=kind.mime, width="stretch")
    st.link_button("Open the wall", browser.wall_address(session), icon=":material/tv:", width="stretch")


def work_menu(session: Session) -> None:
    work = session.work
    with st.popover("Save or open", key="work menu", on_change="rerun"), st.container(width=320):
        st.caption("One file holds this day's list, rules, pins, settings and plan, to pass on or to put aside.")
        download("Save work", partial(save_work, work), file_name(work, ".json", "work"), mime="application/json")
        file_box(session, "Open saved work", partial(loading.receive_saved_work, session), "work menu", type="json")
