"""A day that follows the browser's clock."""

import datetime

import streamlit as st

from orsched.ui import solving
from orsched.ui.live import repairs
from orsched.ui.session import Session

_POLL_SECONDS = 10


def moment() -> datetime.datetime:
    behind = st.context.timezone_offset
    return datetime.datetime.now(None if behind is None else datetime.timezone(-datetime.timedelta(minutes=behind)))


def keep_time(session: Session) -> bool:
    """Show the day at the clock's time, and say whether that has moved on. Nothing is saved.

    The clock waits while a plan is being found or chosen, which a new time would put out of date.
    """
    with session.attempt():
        work = session.work
        now = work.facts.clock(present := moment())
        if now is None or now <= work.day.present or solving.running(session) or repairs.are_open(session):
            return False
        session.refresh(present)
        return True
    return False


@st.fragment(run_every=_POLL_SECONDS)
def watch_clock(session: Session) -> None:
    if keep_time(session):
        st.rerun()
