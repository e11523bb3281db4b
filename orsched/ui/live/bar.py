"""Starting the day, the lines above the board once it is under way, and closing it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from orsched.application.commands import decide
from orsched.intake.text.values import typed_time
from orsched.model.limits import MAX_DURATION
from orsched.model.words import cases_named, count
from orsched.planning.adjusting import why_fixed
from orsched.planning.live import clock, events
from orsched.planning.live.emergency import place_emergency, sooner_starts
from orsched.planning.work import Work
from orsched.ui.actions import apply_edit, file_box
from orsched.ui.controls import bound
from orsched.ui.live.actuals import show_question, take_actuals
from orsched.ui.live.cases import show_rooms_now
from orsched.ui.plan.files import publication_badges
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
        first = "" if work.published else " This plan is then published."
        st.markdown(f"Follow the day as it happens.{first}", width=280)
        no_clock = clock.why_no_clock(work, session.now())
        today = work.date == session.now().date().isoformat()
        by_clock = st.toggle("Follow the clock", today, key="start by clock", disabled=bool(no_clock), help=no_clock)
        opening = day.time_text(min(room.open for room in day.rooms))
        st.text_input("Time now", opening, key="start at", disabled=by_clock)

        def start() -> None:
            st.session_state[_START] = False
            with session.attempt():
                if by_clock:
                    _follow_clock(session)
                else:
                    apply_edit(session, events.start_day, typed_time(st.session_state["start at"], day.plain_units))

        st.button("Start", type="primary", on_click=start)


def show_bar(session: Session) -> None:
    work = session.work
    if work.facts.closed:
        _show_closed(session)
    elif clock.is_left(work, session.now()):
        _show_left(session)
    else:
        _show_time(session)
        show_question(session)
        _show_missed(session)
        show_rooms_now(session)


def _show_time(session: Session) -> None:
    work = session.work
    day, by_clock = work.day, bool(work.facts.clock_date)

    def set_time(text: str) -> None:
        apply_edit(session, events.set_now, typed_time(text, day.plain_units))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        typed = session.may_change and not by_clock
        st.markdown("**Now**" if typed else f"**Now {day.time_text(day.present)}**", width="content")
        if typed:
            bound(
                session, st.text_input, "Time now", day.time_text(day.present), set_time, key="now", width=80,
                label_visibility="collapsed",
            )  # fmt: skip
        st.markdown(_progress(work), width="stretch")
        if not session.may_change:
            return
        if behind := events.overdue(work):
            meaning = f"Record {count(len(behind), 'case')} as published, in the rooms of which nothing is recorded."
            st.button("So far as planned", help=meaning, on_click=apply_edit, args=(session, events.ran_as_published))
        with st.popover("The day", key=_MENU, on_change="rerun") as menu, st.container(width=320):
            if menu.open:
                _show_menu(session)


def _progress(work: Work) -> str:
    if not work.plan_fits:
        return ":orange-badge[:material/history: Out of date] The list or the rules have changed. Re-plan."
    finished = len(work.cases) - len(events.unfinished(work))
    running, waiting = len(work.day.facts) - finished, len(work.day.to_come)
    return f"{finished} finished, {running} running, {waiting} to come {publication_badges(work)}"


def _show_missed(session: Session) -> None:
    work = session.work
    if not (work.result and work.plan_fits and (missed := work.result.warnings)):
        return
    last = session.state("sooner starts", dict[str, Any])
    if last.get("work") is not work:
        last.update(work=work, found=sooner_starts(work))
    for offer in last["found"]:
        due, case = work.day.time_text(offer.case.latest or 0), offer.case.id
        text = f"Case {case}, due by {due}, could start at {work.day.time_text(offer.start)} in {offer.room}."
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f":red-badge[:material/emergency: Late] **{plain(text)}** {plain(offer.detail)}")
            arguments, off = (session, place_emergency, offer), not session.may_change
            st.button("Do that", f"sooner {case}", type="primary", on_click=apply_edit, args=arguments, disabled=off)
    label = missed[0] if len(missed) == 1 else f"This plan misses {len(missed)} rules"
    with st.expander(plain(label), icon=":material/warning:"):
        show_lines([*missed[: len(missed) * (len(missed) > 1)], "Re-plan keeps as many as can still be kept."])


def _show_left(session: Session) -> None:
    work = session.work
    st.warning(
        f"Nothing has been recorded since {work.day.time_text(work.day.present)}, so the day's clock has stopped."
    )
    if session.may_change:
        with st.container(horizontal=True, gap="xsmall"):
            _close_buttons(session)
            if not clock.why_no_clock(work, session.now()):
                st.button("It is still going on", on_click=_follow_clock, args=(session,))
            st.button("Correct it by hand", on_click=apply_edit, args=(session, events.set_now, work.day.present))


def _show_closed(session: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(
            f":gray-badge[:material/lock: Closed] {count(len(session.work.cases), 'case')} ran.", width="content"
        )
        if session.may_change:
            st.button("Reopen the day", type="tertiary", on_click=apply_edit, args=(session, events.reopen_day))


def _follow_clock(session: Session) -> None:
    """The server and the wall know no browser, so the first to follow the clock gives the workspace its time zone."""
    with session.attempt():
        zone = session.tab.time_zone
        if zone and not (session.on_sample or session.visitor.workspace.hospital().time_zone):
            session.change_hospital("Set the time zone", lambda setup: replace(setup, time_zone=zone))
            session.news.append(f"The time zone is now {zone}, as in this browser. The Days page changes it.")
        apply_edit(session, clock.follow_clock, session.now())


def _close_buttons(session: Session) -> None:
    def close(ran_as_planned: bool) -> None:
        st.session_state[_MENU] = False
        apply_edit(session, events.close_day, ran_as_planned)

    waiting = [case.id for case in session.work.day.to_come]
    running = [case_id for case_id in events.unfinished(session.work) if case_id not in waiting]
    ending = f"Ends {cases_named(running)} when expected. " if running else ""
    if not waiting:
        st.button("Close the day", on_click=close, args=(False,), help=plain(f"{ending}It then takes no changes."))
        return
    meaning = plain(f"{ending}Not started: {cases_named(waiting)}.")
    st.button(f"Close: {count(len(waiting), 'case')} ran as planned", on_click=close, args=(True,), help=meaning)
    st.button(f"Close: {count(len(waiting), 'case')} did not run", on_click=close, args=(False,), help=meaning)


def _show_menu(session: Session) -> None:
    work = session.work

    def follow(on: bool) -> None:
        if on:
            _follow_clock(session)
        else:
            apply_edit(session, events.set_now, session.work.day.present)

    def set_notice(minutes: int) -> None:
        session.do(decide, "Set the notice", notice=minutes)

    def clear() -> None:
        st.session_state[_MENU] = False
        apply_edit(session, events.clear_day)

    by_clock = bool(work.facts.clock_date)
    reason = None if by_clock else clock.why_no_clock(work, session.now())
    bound(session, st.toggle, "Follow the clock", by_clock, follow, key="by clock", disabled=bool(reason), help=reason)
    bound(
        session, st.number_input, "Notice (min)", work.decisions.notice, set_notice, key="notice",
        min_value=0, max_value=MAX_DURATION, step=15, help="A re-plan brings no case forward to sooner than this.",
    )  # fmt: skip
    meaning = "A list with case ids and the times in and out of the room."
    file_box(session, "Load actual times", lambda _, content: take_actuals(session, content), _MENU, help=meaning)
    _close_buttons(session)
    st.button("Back to planning", type="tertiary", on_click=clear, help="Forget the time now and all actual times.")
