"""The hospital's system on the Plan page: when it was last heard from, and what it has changed since she looked."""

import streamlit as st

from orsched.model.words import count, span
from orsched.ui import browser
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_lines
from orsched.workspace import feed

DAYS_PAGE = "pages/days.py"
_QUIET_MINUTES = 120  # after which silence is pointed out


def show_feed(session: Session) -> None:
    workspace = session.visitor.workspace
    if session.on_sample or not ((heard := feed.sources(workspace)) or feed.refusal_count(workspace)):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="feed"):
        for source in heard[:2]:
            minutes = int((workspace.now() - source.time).total_seconds() // 60)
            ago = f"on {source.time:%Y-%m-%d}" if minutes >= 24 * 60 else f"{span(minutes)} ago" if minutes else "now"
            colour = "orange" if minutes >= _QUIET_MINUTES else "gray"
            st.markdown(f":{colour}-badge[:material/sync: {plain(f'Heard from {source.name} {ago}')}]", width="content")
        if refused := feed.refusal_count(workspace):
            label = f":red[{refused:,} refused, to review]"
            st.page_link(DAYS_PAGE, label=label, query_params={"date": session.date})
    _show_news(session)


def _show_news(session: Session) -> None:
    workspace, date, reader = session.visitor.workspace, session.date, _reader(session)
    if not (news := feed.news(workspace, date, reader)):
        return

    def seen() -> None:
        with session.attempt():
            feed.note_seen(workspace, date, reader, news[-1].version)

    with st.expander(f"**{count(len(news), 'change')} from the hospital's system** since you looked", key="feed news"):
        show_lines([change.entry.sentence for change in reversed(news)])
        st.button("Seen", icon=":material/check:", on_click=seen)


def _reader(session: Session) -> str:
    """With no log-in, a browser's name ends when it closes, and all browsers are one person's."""
    return user.name if (user := browser.user()) else ""
