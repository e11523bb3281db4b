"""The compact way in: drop a file, and pick the day."""

from bisect import bisect_left
from dataclasses import replace
from functools import partial

import streamlit as st

from orsched.model.words import count, date_text
from orsched.ui.actions import file_box
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.state import lists_of, origin_of
from orsched.ui.text import plain
from orsched.ui.visitors import SAMPLE

_NEAR_DAYS = 20  # to either side of the open one; the Days page has the rest


def quick_upload(session: Session, page: str = loading.PLAN_PAGE) -> None:
    """`page` is where it is drawn. A clean file leads to the plan, and one with questions to the Surgery list page."""
    lists, origin = lists_of(session), origin_of(session)
    meaning = (
        "CSV, text, XLSX, XLS or ODS of up to 50 MB, just as your system exports it. Each case needs only a duration. "
        "A later export of a day is merged into it. A saved set-up or saved work can be dropped here too."
    )
    file_box(session, "Your surgery list", partial(loading.receive, session), help=meaning)
    waiting = lists.pending or (lists.arrival and lists.arrival.file)
    if not (waiting and page == loading.LIST_PAGE):
        day_picker(session)
    if page == loading.LIST_PAGE:
        return
    if waiting:
        st.page_link(loading.LIST_PAGE, label=plain(f"{waiting.title} awaits you"), icon=":material/help:")
    elif origin.upload and not origin.upload.sample:
        label = count(len(origin.remarks), "note") + " on the file" if origin.remarks else "How the file was read"
        st.page_link(loading.LIST_PAGE, label=label, icon=":material/info:", query_params={"tab": "reading"})


def change_date(session: Session, date: str) -> None:
    """Open a day of the workspace. One that the latest file has too is loaded or merged first."""
    lists, sample = lists_of(session), origin_of(session).upload
    if date.startswith(SAMPLE) and sample:
        loading.offer(session, replace(sample.under(session.work.setup), wanted_date=date.split()[-1]))
    elif lists.latest and date in lists.untaken:
        loading.offer(session, replace(lists.latest.under(session.visitor.workspace.hospital()), wanted_date=date))
    else:
        session.open(date)
    if session.tab.next_page == loading.PLAN_PAGE:
        session.tab.next_page = None  # another date is no reason to leave the page


def day_picker(session: Session) -> None:
    dates, shown = session.visitor.workspace.dates(), session.date
    at = bisect_left(dates, shown)
    labels = {date: date_text(date) for date in dates[max(0, at - _NEAR_DAYS) : at + _NEAR_DAYS]}
    labels |= {date: f"{date_text(date)}, {cases} in the file" for date, cases in lists_of(session).untaken.items()}
    labels = dict(sorted(labels.items()))
    if session.on_sample:
        upload = origin_of(session).upload
        own = {f"{SAMPLE} {date}": f"Sample, {date_text(date)}" for date in (upload.dates if upload else ())}
        labels |= own if len(own) > 1 else {SAMPLE: "The sample"}
        shown = f"{SAMPLE} {session.work.date}" if len(own) > 1 else SAMPLE
    if len(labels) > 1:
        bound(
            session, st.selectbox, "Date", shown, partial(change_date, session), key="loaded date",
            options=list(labels), format_func=lambda date: labels.get(date, ""), filter_mode="contains",
            label_visibility="collapsed",
        )  # fmt: skip
