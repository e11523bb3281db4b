"""Loading a list of actual times, and the question that it may raise."""

from dataclasses import replace

import streamlit as st

from orsched.intake.choices import Choices, UnsettledError
from orsched.model import InputError
from orsched.planning.live.actuals import read_actuals
from orsched.planning.live.events import load_actuals
from orsched.ui.actions import apply_edit
from orsched.ui.session import Session
from orsched.ui.text import plain

_ANSWERED = ("date_order", "clock", "time_zone", "odd_reading")


def take_actuals(session: Session, content: bytes, choices: Choices | None = None) -> None:
    waiting = _waiting(session)
    waiting.clear()
    try:
        matched = read_actuals(session.work, content, choices)
    except InputError as error:
        if isinstance(error, UnsettledError) and error.topic in _ANSWERED:
            waiting.append((content, choices or Choices(), error))
            return
        raise InputError(f"No actual times were loaded. {error}") from None
    apply_edit(session, load_actuals, matched.actuals)
    session.errors += matched.notes  # which, unlike news, stay in view


def show_question(session: Session) -> None:
    def answer(content: bytes, choices: Choices) -> None:
        with session.attempt():
            take_actuals(session, content, choices)

    for content, choices, question in (waiting := _waiting(session)):
        st.warning(plain(f"No actual times have been loaded yet. {question}"))
        with st.container(horizontal=True, gap="xsmall"):
            for value, label in question.answers.items():
                st.button(plain(label), on_click=answer, args=(content, replace(choices, **{question.topic: value})))  # type: ignore[arg-type]
            st.button("Do not load them", on_click=waiting.clear)


def _waiting(session: Session) -> list[tuple[bytes, Choices, UnsettledError]]:
    return session.state("actual times", list)
