"""The day in four numbers: rooms, turnover, opening and closing. The Plan and Rules pages both show them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count, islice

import streamlit as st

from orsched.analysis.what_if.capacity import room_ladder, usual_room
from orsched.intake.values import typed_time
from orsched.model import Room, words
from orsched.model.limits import MAX_DURATION, MAX_ROOMS
from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.ui.controls import bound
from orsched.ui.session import Session

_HOURS = (
    ("open", "Opening time", "When the first cases can start."),
    ("close", "Closing time d", "Regular hours end here. Operating after it is overtime."),
)


def show_day_settings(session: Session, columns: int = 2) -> None:
    day = session.work.day
    usual = usual_room(day)

    def change(label: str, changed: Callable[..., Setup], value: object) -> None:
        session.commit(replace(session.work, setup=changed(session.work, value)), label)

    with st.grid(columns, min_column_width=90, gap=("xsmall", "xsmall")):
        bound(
            session, st.number_input, "Rooms", len(day.rooms), partial(change, "Change the rooms", with_room_count),
            key="rooms", min_value=1, max_value=MAX_ROOMS,
            help="How many rooms are open. With fewer, the least needed close first.",
        )  # fmt: skip
        bound(
            session, st.number_input, "Turnover", day.turnover, partial(change, "Change the turnover", _with_turnover),
            key="turnover", min_value=0, max_value=MAX_DURATION, step=5,
            help="Minutes between one case's end and the next start in that room.",
        )  # fmt: skip
        for field, label, meaning in _HOURS:
            apply = partial(change, "Change the hours", partial(with_usual_time, field))
            bound(session, st.text_input, label, day.time_text(getattr(usual, field)), apply, key=field, help=meaning)
    if own := sum((room.open, room.close) != (usual.open, usual.close) for room in day.rooms):
        st.caption(f"Other hours apply in {words.count(own, 'room')}, as set in the rules.")


def with_room_count(work: Work, wanted: int) -> Setup:
    """Rooms are closed rather than removed, so their rules are still there when they open again."""
    setup, day = work.setup, work.day
    if wanted <= len(day.rooms):
        return replace(setup, closed=(*setup.closed, *(room.name for room in room_ladder(day, wanted)[wanted:])))
    closed = [room.name for room in setup.rooms if room.name in setup.closed]
    missing, usual = wanted - len(day.rooms), usual_room(day)
    taken = {room.name for room in setup.rooms}
    names = (name for number in count(len(taken) + 1) if (name := f"OR {number}") not in taken)
    added = [Room(name, usual.open, usual.close) for name in islice(names, max(0, missing - len(closed)))]
    return replace(setup, rooms=(*setup.rooms, *added), closed=tuple(closed[missing:]))


def with_usual_time(field: str, work: Work, text: str) -> Setup:
    """Change the usual opening or closing time. Rooms with a time of their own keep it."""
    old, new = getattr(usual_room(work.day), field), typed_time(text, work.day.plain_units)

    def changed(room: Room) -> Room:
        hours = {"open": room.open, "close": room.close, field: new}
        return Room(room.name, hours["open"], hours["close"], room.specialties)

    rooms = tuple(changed(room) if getattr(room, field) == old else room for room in work.setup.rooms)
    return replace(work.setup, rooms=rooms)


def _with_turnover(work: Work, minutes: int) -> Setup:
    return replace(work.setup, turnover=minutes)
