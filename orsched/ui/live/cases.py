"""Recording what happens to a case: in its panel, and in one tap for each room."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from orsched.intake.text.values import typed_time
from orsched.model import Actual, Case, InputError, Slot
from orsched.planning.adjusting import Edit, listed_case
from orsched.planning.live import events
from orsched.ui.actions import apply_edit
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain

_MORE = f"+{events.MORE_MINUTES} min"


def show_events(session: Session, case: Case) -> None:
    """Show a button for each thing that can happen to the case next."""
    steps: dict[str, Callable[..., Edit]] = {}
    if case.actual is None:
        steps = {"Started": events.start_case, _MORE: events.more_time, "Cancel": events.cancel}
    elif case.actual.end is None:
        steps = {"Finished": events.finish_case, _MORE: events.more_time}
    with st.container(horizontal=True, gap="xsmall"):
        for label, event in steps.items():
            st.button(label, f"panel {label} {case.id}", on_click=apply_edit, args=(session, event, case.id))


def show_record(session: Session, case_id: str, actual: Actual) -> None:
    """The room and times of a case that has started, to be corrected."""
    day = session.work.day

    def correct(**changes: object) -> None:
        if (present := listed_case(session.work.cases, case_id).actual) is None:
            raise InputError(f"Case {case_id} has not started.")
        apply_edit(session, events.record, case_id, replace(present, expected_end=None, **changes))  # type: ignore[arg-type]

    def time(text: str) -> int:
        return typed_time(text, day.plain_units)

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        bound(
            session, st.text_input, "Started at", day.time_text(actual.start),
            lambda text: correct(start=time(text)), key="actual start",
        )  # fmt: skip
        bound(
            session, st.text_input, "Finished at", "" if actual.end is None else day.time_text(actual.end),
            lambda text: correct(end=time(text) if text.strip() else None), key="actual end", placeholder="Running",
        )  # fmt: skip
    bound(
        session, st.selectbox, "In room", actual.room, lambda room: correct(room=room), key="actual room",
        options=list(day.room_by_name),
    )  # fmt: skip
    st.button("It has not started", on_click=apply_edit, args=(session, events.record, case_id, None), width="stretch")


def show_rooms_now(session: Session) -> None:
    """One button for each room, which finishes its running case or else starts its next. Rooms keep their places."""
    work = session.work
    day, plan = work.day, work.plan
    if plan is None or not session.may_change:
        return
    unfinished = set(events.unfinished(work))
    with st.container(key="rooms-now"):
        for room in day.room_by_name:
            slots = [*day.facts_by_room.get(room, []), *plan.by_room.get(room, [])]
            if slot := next((slot for slot in slots if slot.id in unfinished), None):
                _room_button(session, room, slot)
            elif slots:
                st.button(f"**{plain(room)}**  \nDone", f"room {room} done", disabled=True, width="stretch")


def _room_button(session: Session, room: str, slot: Slot) -> None:
    day = session.work.day
    running = slot.id in day.facts
    verb, event = ("Finish", events.finish_case) if running else ("Start", events.start_case)
    time = f"until {day.time_text(slot.end)}" if running else f"at {day.time_text(slot.start)}"
    st.button(
        f"**{plain(room)}** {time}  \n{verb} {plain(slot.id)}", f"room {verb} {slot.id}", width="stretch",
        type="primary" if running else "secondary", on_click=apply_edit, args=(session, event, slot.id),
    )  # fmt: skip
