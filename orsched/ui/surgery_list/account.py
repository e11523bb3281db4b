"""The line beside the plan that accounts for every row of the list."""

from dataclasses import replace

import streamlit as st

from orsched.application.commands import set_rules, set_usual_time
from orsched.intake.account import line_of_day
from orsched.intake.assembly import other_opening
from orsched.model.words import clock
from orsched.ui import solving
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import lists_of, origin_of
from orsched.ui.text import plain

_LIKELY_TURNOVERS = (0, 15, 20, 30, 45)


def show_account(session: Session) -> None:
    """With it comes the offer of the booking's own opening time, and what was assumed of the turnover."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="account"):
        st.caption(plain(account_line(session)), width="content")
        if not session.may_change:
            return
        if booked := other_opening(session.work.day):
            label = f"Open at {clock(booked)}, as booked"
            st.button(label, icon=":material/schedule:", type="tertiary", on_click=_open_at, args=(session, booked))
        _show_turnover(session)


def _show_turnover(session: Session) -> None:
    work, remark = session.work, origin_of(session).turnover
    if not remark or work.setup.turnover != work.listing.setup.turnover:
        return
    if work.setup.turnover:
        st.caption(plain(remark), width="content")
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        st.markdown(":orange-badge[How long is turnover between cases?]", width="content", help=plain(remark))
        for minutes in _LIKELY_TURNOVERS:
            label, key = f"{minutes} min" if minutes else "None", f"turnover {minutes}"
            st.button(label, key, type="tertiary", on_click=_answer_turnover, args=(session, minutes))


def _answer_turnover(session: Session, minutes: int) -> None:
    lists_of(session).remember(session.work.title, session.work.date, replace(origin_of(session), turnover=""))
    if minutes:
        with session.attempt():
            session.do(set_rules, "Change the turnover", turnover=minutes)
            solving.start(session)


def account_line(session: Session) -> str:
    work, origin = session.work, origin_of(session)
    taken_off = [case.id for case in work.taken_off]
    return origin.account.line(work.day, taken_off) if origin.account else line_of_day(work.day, taken_off)


def _open_at(session: Session, minutes: int) -> None:
    with session.attempt():
        session.do(set_usual_time, "open", clock(minutes))
        solving.start(session)
