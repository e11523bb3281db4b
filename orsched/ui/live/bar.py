"""Starting the day, and the line above the board once it is under way."""

import streamlit as st

from orsched.application.commands import decide
from orsched.intake.text.values import typed_time
from orsched.model import InputError
from orsched.model.limits import MAX_DURATION
from orsched.model.words import count
from orsched.planning.adjusting import why_fixed
from orsched.planning.live import events
from orsched.planning.live.actuals import read_actuals
from orsched.planning.live.publication import to_tell
from orsched.ui.actions import apply_edit, file_box
from orsched.ui.controls import bound
from orsched.ui.live import clock
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_lines

_START, _MENU = "start the day", "day menu"


def start_button(session: Session) -> None:
    work = session.work
    day, reason = work.day, why_fixed(work)
    with st.popover("Start the day", key=_START, on_change="rerun", disabled=bool(reason), help=reason) as menu:
        if not menu.open:
            return
        st.markdown("Follow the day as it happens. Changes count from the plan that was last published.", width=280)
        today = work.date == clock.moment().date().isoformat()
        by_clock = not day.plain_units and st.toggle("Follow the clock", today, key="start by clock")
        opening = day.time_text(min(room.open for room in day.rooms))
        st.text_input("Time now", opening, key="start at", disabled=by_clock)

        def start() -> None:
            st.session_state[_START] = False
            with session.attempt():
                typed = None if by_clock else typed_time(st.session_state["start at"], day.plain_units)
                apply_edit(session, events.start_day, *(_by_clock() if typed is None else (typed,)))

        st.button("Start", type="primary", on_click=start)


def show_bar(session: Session) -> None:
    work = session.work
    day, by_clock = work.day, work.facts.clock(clock.moment()) is not None

    def set_time(text: str) -> None:
        apply_edit(session, events.set_now, typed_time(text, day.plain_units))

    def follow(on: bool) -> None:
        apply_edit(session, events.set_now, *(_by_clock() if on else (day.present,)))

    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(f"**Now {day.time_text(day.present)}**" if by_clock else "**Now**", width="content")
        if not by_clock:
            bound(
                session, st.text_input, "Time now", day.time_text(day.present), set_time, key="now", width=80,
                label_visibility="collapsed",
            )  # fmt: skip
        if not day.plain_units:
            bound(session, st.toggle, "Follow the clock", by_clock, follow, key="by clock")
        st.markdown(_progress(session), width="stretch")
        if behind := events.overdue(work):
            meaning = f"Record {count(len(behind), 'case')} as published, in the rooms of which nothing is recorded."
            st.button("So far as planned", help=meaning, on_click=apply_edit, args=(session, events.ran_as_published))
        _show_menu(session)
    if by_clock:
        with st.container(key="day-clock"):
            clock.watch_clock(session)
    if work.result and work.plan_fits and (missed := work.result.warnings):
        label = missed[0] if len(missed) == 1 else f"This plan misses {len(missed)} rules"
        with st.expander(plain(label), icon=":material/warning:"):
            show_lines([*missed[: len(missed) * (len(missed) > 1)], "Re-plan keeps as many as can still be kept."])


def _by_clock() -> tuple[int, str]:
    moment = clock.moment()
    return 60 * moment.hour + moment.minute, moment.date().isoformat()


def _progress(session: Session) -> str:
    work = session.work
    if not work.plan_fits:
        return ":orange-badge[:material/history: Out of date] The list or the rules have changed. Re-plan."
    finished = sum(bool(case.actual and case.actual.end) for case in work.cases)
    text = f"{finished} finished, {len(work.day.facts) - finished} running, {len(work.day.to_come)} to come"
    news = len(to_tell(work))
    return text + (f" :orange-badge[{count(news, 'change')} to pass on]" if news else "")


def _show_menu(session: Session) -> None:
    def load(name: str, content: bytes) -> None:
        try:
            matched = read_actuals(session.work, content)
        except InputError as error:
            raise InputError(f"No actual times were loaded. {error}") from None
        apply_edit(session, events.load_actuals, matched.actuals)
        session.errors += matched.notes  # which, unlike news, stay in view

    def set_notice(minutes: int) -> None:
        session.do(decide, "Set the notice", notice=minutes)

    def clear() -> None:
        st.session_state[_MENU] = False
        apply_edit(session, events.clear_day)

    with st.popover("The day", key=_MENU, on_change="rerun"), st.container(width=320):
        bound(
            session, st.number_input, "Notice (min)", session.work.decisions.notice, set_notice, key="notice",
            min_value=0, max_value=MAX_DURATION, step=15, help="A re-plan brings no case forward to sooner than this.",
        )  # fmt: skip
        meaning = "A list with case ids and the times in and out of the room."
        file_box(session, "Load actual times", load, _MENU, help=meaning)
        st.button("Back to planning", on_click=clear, help="Forget the time now and all actual times.")
