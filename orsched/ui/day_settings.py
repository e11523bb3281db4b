"""The day in four numbers: rooms, turnover, opening and closing. The Plan and Rules pages both show them."""

from functools import partial

import streamlit as st

from orsched.application.commands import set_room_count, set_rules, set_usual_time
from orsched.model import rooms_and_hours
from orsched.model.facilities import usual_room
from orsched.model.limits import MAX_DURATION, MAX_ROOMS
from orsched.ui.controls import bound
from orsched.ui.rules.other_days import offer_keeping
from orsched.ui.session import Session
from orsched.ui.text import plain

_HOURS = {"open": "Opening time", "close": "Closing time"}


def show_day_settings(session: Session, columns: int = 2) -> None:
    day = session.work.day
    usual = usual_room(day.rooms)

    def set_time(field: str, text: str) -> None:
        session.do(set_usual_time, field, text)

    with st.grid(columns, min_column_width=90, gap=("xsmall", "xsmall")):
        bound(
            session, st.number_input, "Rooms", len(day.rooms), lambda rooms: session.do(set_room_count, rooms),
            key="rooms", min_value=1, max_value=MAX_ROOMS,
        )  # fmt: skip
        bound(
            session, st.number_input, "Turnover", day.turnover,
            lambda minutes: session.do(set_rules, "Change the turnover", turnover=minutes),
            key="turnover", min_value=0, max_value=MAX_DURATION, step=5,
            help="Minutes between one case's end and the next start in that room.",
        )  # fmt: skip
        for field, label in _HOURS.items():
            apply = partial(set_time, field)
            bound(session, st.text_input, label, day.time_text(getattr(usual, field)), apply, key=field)
    if own := rooms_and_hours.own_hours_text(day):
        st.caption(plain(own))
    offer_keeping(session)
