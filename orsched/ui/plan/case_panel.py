"""The panel beside the board that moves, times, pins or takes off one case."""

from dataclasses import replace

import streamlit as st

from orsched.intake.details import details_of
from orsched.intake.text.values import typed_time
from orsched.model import Case, Slot
from orsched.model.limits import MAX_DURATION
from orsched.model.words import number
from orsched.planning import edits, moves
from orsched.planning.gaps import gaps
from orsched.planning.sentences import need_texts, rule_texts
from orsched.planning.work import Work
from orsched.ui.actions import apply_edit
from orsched.ui.controls import bound
from orsched.ui.history.using import show_evidence
from orsched.ui.live.cases import show_events, show_record
from orsched.ui.session import Session
from orsched.ui.text import plain


def show_case_panel(session: Session, case_id: str) -> None:
    work = session.work
    case = work.day.case_by_id[case_id]
    slot = work.plan.slot_by_id[case_id] if work.plan and work.plan_fits else None
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(f'Case {case_id}')}**")
        st.button("Close", type="tertiary", icon=":material/close:", on_click=session.select, args=(None,))
    st.text(_details(work, case, slot))
    if not session.may_change or work.facts.closed:
        return
    if work.day.under_way:
        show_events(session, case)
    if case.actual:
        show_record(session, case_id, case.actual)
        return
    if slot:
        _show_times(session, slot)
        show_evidence(session, case_id)
        _show_move(session, slot)
        _show_pins(session, case, slot)
    else:
        why = "for the paper's model" if work.on_papers_model else "out of date"
        st.caption(f"Re-plan before you move or pin it: the plan is {why}.")
        if case.pin:
            st.button("Unpin", on_click=apply_edit, args=(session, edits.unpin, case_id), width="stretch")
    if not work.day.under_way:
        st.button("Take off the day", on_click=apply_edit, args=(session, edits.take_off, case_id), width="stretch")


def _details(work: Work, case: Case, slot: Slot | None) -> str:
    day = work.day
    where = f"{slot.room}, {day.time_text(slot.start)}–{day.time_text(slot.end)}" if slot else None
    gap = gaps(day, work.plan).get(case.id) if slot and work.plan else None
    lines: list[list[str | None]] = [
        [*details_of(case)[:3]],
        [case.procedure, case.surgeon],
        [where, day.span_text(case.duration), None if case.weight == 1 else f"weight {number(case.weight)}"],
        [text for text in rule_texts(day, case) if not text.startswith("Pinned") or not slot],
        [*need_texts(day, case)],
        [gap and gap.sentence],
    ]
    return "\n".join(" · ".join(filter(None, line)) for line in lines if any(line))


def _show_times(session: Session, slot: Slot) -> None:
    day = session.work.day

    def start_at(text: str) -> None:
        apply_edit(session, moves.hold, slot.id, slot.room, typed_time(text, day.plain_units))

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        bound(
            session, st.text_input, "Start", day.time_text(slot.start), start_at, key="case start",
            help="A typed start is pinned.",
        )  # fmt: skip
        bound(
            session, st.number_input, "Duration (min)", slot.end - slot.start,
            lambda minutes: apply_edit(session, moves.set_duration, slot.id, minutes), key="case duration",
            min_value=1, max_value=MAX_DURATION, step=5,
        )  # fmt: skip


def _show_move(session: Session, slot: Slot) -> None:
    work = session.work
    rooms = list(work.day.room_by_name)
    able = {room.name for room in work.day.constraints.own_rooms(replace(work.day.case_by_id[slot.id], pin=None))}
    room = st.selectbox(
        "Move to room",
        rooms,
        rooms.index(slot.room),
        lambda name: name if name in able else f"{name} (cannot take it)",
        key=f"room of {slot.id} in {slot.room}",
    )
    places = ["Where it costs least", *moves.place_names(work, slot.id, room)]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        place = places.index(st.selectbox("Place", places, key=f"place of {slot.id} in {room}"))
        arguments = (session, moves.move, slot.id, room, place - 1 if place else None)
        st.button("Move", type="primary", on_click=apply_edit, args=arguments)


def _show_pins(session: Session, case: Case, slot: Slot) -> None:
    def pin(room: str | None, start: int | None) -> None:
        if room is None and start is None:
            apply_edit(session, edits.unpin, case.id)
        else:
            apply_edit(session, edits.pin, case.id, room, start)

    bound(
        session, st.checkbox, plain(f"Pin to {slot.room}"), case.pinned_room is not None,
        lambda on: pin(slot.room if on else None, case.pinned_start), key="pin room",
    )  # fmt: skip
    bound(
        session, st.checkbox, f"Pin the start at {session.work.day.time_text(slot.start)}",
        case.pinned_start is not None, lambda on: pin(case.pinned_room, slot.start if on else None), key="pin start",
    )  # fmt: skip
