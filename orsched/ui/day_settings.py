"""The day in four numbers: rooms, turnover, opening and closing. The Plan and Rules pages both show them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from orsched.intake.text.values import typed_time
from orsched.model import rooms_and_hours
from orsched.model.limits import MAX_DURATION, MAX_ROOMS
from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain

_HOURS = (
    ("open", "Opening time", "When the first cases can start."),
    ("close", "Closing time", "Regular hours end here, and operating after it is overtime. The paper calls it *d*."),
)


def show_day_settings(session: Session, columns: int = 2) -> None:
    day = session.work.day
    usual = rooms_and_hours.usual_room(day.rooms)

    def change(label: str, changed: Callable[..., Setup], value: object) -> None:
        session.commit(replace(session.work, setup=changed(session.work, value)), label)

    with st.grid(columns, min_column_width=90, gap=("xsmall", "xsmall")):
        bound(
            session, st.number_input, "Rooms", len(day.rooms), partial(change, "Change the rooms", with_room_count),
            key="rooms", min_value=1, max_value=MAX_ROOMS,
            help="How many rooms are open. With fewer, the least needed and least booked close first.",
        )  # fmt: skip
        bound(
            session, st.number_input, "Turnover", day.turnover, partial(change, "Change the turnover", _with_turnover),
            key="turnover", min_value=0, max_value=MAX_DURATION, step=5,
            help="Minutes between one case's end and the next start in that room.",
        )  # fmt: skip
        for field, label, meaning in _HOURS:
            apply = partial(change, "Change the hours", partial(with_usual_time, field))
            bound(session, st.text_input, label, day.time_text(getattr(usual, field)), apply, key=field, help=meaning)
    if own := rooms_and_hours.own_hours_text(day):
        st.caption(plain(own))


def with_room_count(work: Work, wanted: int) -> Setup:
    return rooms_and_hours.with_room_count(work.setup, work.cases, wanted)


def with_usual_time(field: str, work: Work, text: str) -> Setup:
    time = typed_time(text, work.day.plain_units)
    return rooms_and_hours.with_hours(work.setup, *((time, None) if field == "open" else (None, time)))


def _with_turnover(work: Work, minutes: int) -> Setup:
    return replace(work.setup, turnover=minutes)
