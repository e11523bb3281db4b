"""Taking what was learnt into the set-up, and the switch between booked and learnt durations."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from orsched.application.commands import forget_durations, set_rules, set_usual_time
from orsched.durations.study import Learning, habit_sentences
from orsched.intake.documents import json_bytes
from orsched.model import InputError
from orsched.model.durations import Durations
from orsched.model.facilities import usual_room
from orsched.model.words import clock, count
from orsched.planning import moves
from orsched.planning.adjusting import Edit
from orsched.ui import solving
from orsched.ui.actions import apply_edit
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.loading import PLAN_PAGE
from orsched.ui.text import plain
from orsched.ui.visitors import SAMPLE
from orsched.ui.widgets import download

_SWITCH = "Learnt durations"


def adopt(session: Session, durations: Durations) -> None:
    """They hold for the days to come too. The sample's are tried on a sample, and never reach the user's own days."""
    if durations.generated and not session.on_sample:
        session.open(SAMPLE)
        session.news.append("The generated history says nothing of your hospital, so it is used on the sample day.")
    if session.work.setup.plain_units:
        raise InputError("Learnt durations are minutes, and this day's times are in plain units. Load a list first.")
    values: dict[str, Any] = {"durations": durations, "use_durations": True}
    _solve(session, session.do(set_rules, "Use learnt durations", **values), None if durations.generated else values)
    session.tab.next_page = PLAN_PAGE


def show_offers(session: Session, learning: Learning | None) -> None:
    setup, listed = session.work.setup, session.work.listed
    if (durations := learning.durations if learning else setup.durations) is None:
        return
    in_use = setup.learnt == durations
    if in_use or not learning:
        how = durations.effect_on(session.work.day.cases) if in_use else "The plan has the booked ones."
        st.markdown(plain(f"The set-up holds durations {_origin(durations)}. {how * durations.suits(listed)}"))
    if listed and (session.on_sample or not durations.generated):
        st.markdown(f"**The list in use.** {plain(durations.coverage(listed))}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if not in_use:
            label = "Plan with learnt durations" if durations.better else "Use only the learnt variation"
            kind = "primary" if durations.better else "secondary"
            st.button(label, type=kind, on_click=_attempt, args=(session, adopt, durations))  # type: ignore[arg-type]
        _offer_habits(session, durations)
        download("Save what was learnt", lambda: json_bytes(durations.to_dict()), "durations.json")
        if setup.durations:
            st.button("Remove from the set-up", type="tertiary", on_click=_attempt, args=(session, _forget))
    if habits := habit_sentences(durations):
        st.caption(plain(" ".join(habits.values())))


def show_switch(session: Session) -> None:
    """For the Plan page, once the set-up holds learnt durations."""
    setup = session.work.setup
    if setup.durations and not setup.plain_units:
        meaning = f"Durations {_origin(setup.durations)}. Off, the plan has the booked ones."
        bound(
            session, st.toggle, _SWITCH + " (sample)" * setup.durations.generated, setup.use_durations,
            lambda on: _plan_with(session, f"Use {'learnt' if on else 'booked'} durations", use_durations=on),
            key="learnt durations", help=plain(meaning),
        )  # fmt: skip
        if setup.learnt and session.work.cases:
            st.caption(plain(setup.learnt.coverage(session.work.listed)))


def show_evidence(session: Session, case_id: str) -> None:
    """For the case's panel, below its duration."""
    work = session.work
    case = work.day.case_by_id[case_id]
    if (durations := work.setup.for_list(work.listed).durations) is None or work.setup.plain_units:
        if case.booked_duration:
            st.caption(f"Booked {case.booked_duration} min.")
        return
    estimate = durations.estimate(case)
    learnt = f" Learnt: {estimate.minutes} min." * (case.duration != estimate.minutes)
    st.caption(plain(f"Booked {case.as_booked().duration} min; {estimate.evidence}.{learnt}"))
    if work.setup.learnt and learnt:
        arguments = (session, moves.set_duration, case_id, None)
        st.button("Use the learnt duration", type="tertiary", on_click=apply_edit, args=arguments)


def _offer_habits(session: Session, durations: Durations) -> None:
    work, turnover, start = session.work, durations.turnover, durations.first_start
    if work.setup.plain_units or (durations.generated and not session.on_sample):
        return
    if turnover not in (None, work.setup.turnover):
        change = partial(_plan_with, turnover=turnover)
        st.button(
            f"Set the turnover to {turnover} min", on_click=_attempt, args=(session, change, "Change the turnover")
        )
    if start is not None and start != usual_room(work.day.rooms).open:
        meaning = "Plans then begin when first cases really do. Rooms with an opening time of their own keep it."
        st.button(f"Start the rooms at {clock(start)}", on_click=_attempt, args=(session, _open, start), help=meaning)


def _forget(session: Session) -> None:
    shared = session.visitor.workspace.hospital().durations == session.work.setup.durations
    _solve(session, session.do(forget_durations), {"durations": None, "use_durations": False} if shared else None)


def _open(session: Session, start: int) -> None:
    _solve(session, session.do(set_usual_time, "open", clock(start)))


def _plan_with(session: Session, label: str, **values: Any) -> None:
    _solve(session, session.do(set_rules, label, **values))


def _solve(session: Session, edit: Edit, for_hospital: dict[str, Any] | None = None) -> None:
    """As part of the change that was just made, give the hospital's set-up these values and plan the day again."""
    if for_hospital:
        session.extend_to_hospital(edit, lambda setup: replace(setup, **for_hospital))
    if session.work.cases and not session.work.plan_fits:
        solving.solve_after(session, edit)


def _attempt(session: Session, action: Any, *arguments: object) -> None:
    with session.attempt():
        action(session, *arguments)


def _origin(durations: Durations) -> str:
    return f"learnt from {count(durations.cases, 'generated case' if durations.generated else 'past case')}"
