"""The line beside the plan that accounts for every row of the list."""

import streamlit as st

from orsched.application.commands import set_usual_time
from orsched.intake.account import line_of_day
from orsched.intake.assembly import other_opening
from orsched.model.words import clock
from orsched.ui import solving
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import origin_of
from orsched.ui.text import plain


def show_account(session: Session) -> None:
    """With it comes the offer of the booking's own opening time, where the rooms have another."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="account"):
        st.caption(plain(account_line(session)), width="content")
        if booked := other_opening(session.work.day):
            label = f"Open at {clock(booked)}, as booked"
            st.button(label, icon=":material/schedule:", type="tertiary", on_click=_open_at, args=(session, booked))


def account_line(session: Session) -> str:
    work, origin = session.work, origin_of(session)
    taken_off = [case.id for case in work.taken_off]
    return origin.account.line(work.day, taken_off) if origin.account else line_of_day(work.day, taken_off)


def _open_at(session: Session, minutes: int) -> None:
    with session.attempt():
        session.do(set_usual_time, "open", clock(minutes))
        solving.start(session)
