"""Recording what happens to a case: in its panel, and in one click for each room."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from orsched.export.drawing import Marks
from orsched.intake.text.values import typed_time
from orsched.model import Actual, Case, Day, InputError, Slot
from orsched.planning.adjusting import Edit, listed_case
from orsched.planning.live import events
from orsched.ui.actions import apply_edit
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain

_MORE = f"+{events.MORE_MINUTES} min"


def with_progress(marks: Marks, day: Day) -> Marks:
    if not day.under_way:
        return marks
    finished = {case.id for case in day.cases if case.actual and case.actual.end}
    return marks._replace(now=day.present, started=day.facts.keys(), finished=finished)


def show_events(session: Session, case: Case, place: str = "panel") -> None:
    """What can happen to the case next."""
    steps: dict[str, Callable[..., Edit]] = {}
    if case.actual is None:
        steps = {"Started": events.start_case, _MORE: events.more_time, "Cancel": events.cancel}
    elif case.actual.end is None:
        steps = {"Finished": events.finish_case, _MORE: events.more_time}
    with st.container(horizontal=True, gap="xsmall"):
        for label, event in steps.items():
            st.button(label, f"{place} {label} {case.id}", on_click=apply_edit, args=(session, event, case.id))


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
    """Each room's running case, or else its next one."""
    work = session.work
    day, plan = work.day, work.plan
    running = [slot for slot in day.facts.values() if not _has_finished(day, slot)]
    waiting = {case.id for case in day.to_come}
    with st.grid(4, min_column_width=275):
        for room in day.room_by_name:
            slots = [slot for slot in running if slot.room == room]
            slots = slots or [slot for slot in (plan.by_room.get(room, []) if plan else []) if slot.id in waiting][:1]
            with st.container(border=True, gap="xsmall", height="stretch"):
                if not slots:
                    st.markdown(f"**{plain(room)}** :gray-badge[No more cases]")
                for slot in slots:
                    case = day.case_by_id[slot.id]
                    st.markdown(f"**{plain(room)}** {_state(day, case, slot)}")
                    st.text(" · ".join(filter(None, [f"Case {case.id}", case.procedure])))
                    show_events(session, case, "room")


def _has_finished(day: Day, slot: Slot) -> bool:
    actual = day.case_by_id[slot.id].actual
    return actual is not None and actual.end is not None


def _state(day: Day, case: Case, slot: Slot) -> str:
    if case.actual is None:
        return f":gray-badge[Next, at {day.time_text(slot.start)}]"
    if slot.end > slot.start + case.duration:
        return f":orange-badge[Overrunning, until about {day.time_text(slot.end)}]"
    return f":blue-badge[Running until {day.time_text(slot.end)}]"
