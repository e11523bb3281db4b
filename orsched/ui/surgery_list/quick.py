"""The compact way in: drop a file, and pick a date if it has several."""

import datetime
from collections.abc import Callable

import streamlit as st

from orsched.model.words import count
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.state import lists_of, origin_of
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.text import plain


def quick_upload(session: Session, page: str = loading.PLAN_PAGE) -> None:
    """`page` is where it is drawn. A clean file leads to the plan, and one with questions to the Surgery list page."""
    lists, origin = lists_of(session), origin_of(session)
    next_page, lists.next_page = lists.next_page, None
    if next_page and next_page != page:
        st.switch_page(next_page)
    _uploader(session)
    if origin and (upload := origin.upload) and not (lists.pending and page == loading.LIST_PAGE):

        def change(date: str) -> None:
            loading.change_date(session, upload, date)
            if lists.next_page == loading.PLAN_PAGE:
                lists.next_page = None  # another date is no reason to leave the page

        date_picker(session, upload, change, "loaded date")
    if page == loading.LIST_PAGE:
        return
    if lists.pending:
        st.page_link(loading.LIST_PAGE, label=plain(f"{lists.pending.title} awaits you"), icon=":material/help:")
    elif origin and origin.upload and not origin.upload.sample:
        label = count(len(origin.remarks), "note") + " on the file" if origin.remarks else "How the file was read"
        st.page_link(loading.LIST_PAGE, label=label, icon=":material/info:", query_params={"tab": "reading"})


def date_picker(session: Session, upload: Upload, apply: Callable[[str], None], key: str) -> None:
    dates = upload.dates
    if len(dates) > 1:
        bound(
            session, st.selectbox, "Date", upload.date, apply, key=key, options=list(dates), filter_mode="contains",
            format_func=lambda date: f"{date} {datetime.date.fromisoformat(date):%a}, {count(dates[date], 'case')}",
            help=f"The file holds {len(dates):,} days. Type to search.",
        )  # fmt: skip


def _uploader(session: Session) -> None:
    """A new key after each file empties the widget, so that a mended file of the same name can be dropped again."""
    uses = st.session_state.get("lists uploaded", 0)
    key = f"list file {uses}"

    def dropped() -> None:
        if file := st.session_state[key]:
            st.session_state["lists uploaded"] = uses + 1
            with session.attempt():
                loading.receive(session, file.name, file.getvalue())

    st.file_uploader(
        "Your surgery list",
        key=key,
        on_change=dropped,
        help="CSV, text, XLSX, XLS or ODS of up to 50 MB, just as your system exports it. "
        "Each case needs only a duration. A saved set-up or saved work can be dropped here too.",
    )
