"""Which case this tab is adjusting, and how an edit reaches the work."""

from collections.abc import Callable

import streamlit as st

from orsched.planning.adjusting import Edit
from orsched.planning.work import Work
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session


def selected(work: Work) -> str | None:
    case_id = st.session_state.get("selected")
    return case_id if case_id in work.day.case_by_id else None


def select(case_id: str | None) -> None:
    st.session_state.selected = case_id


def apply_edit(session: Session, edit: Callable[..., Edit], *arguments: object) -> None:
    """A widget's callback. The edit gets the work as it is now, which another tab may have changed."""
    with session.attempt():
        done = edit(session.work, *arguments)
        session.commit(done.work, done.label)
        session.news.append(done.report(page_expectation(session)))
