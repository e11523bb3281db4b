"""The Plan page's sidebar: the list, the day and the solver's settings."""

import streamlit as st

from orsched.ui import browser
from orsched.ui.day_settings import show_day_settings
from orsched.ui.plan.settings import show_solver_settings
from orsched.ui.plan.status import show_heading
from orsched.ui.session import Session
from orsched.ui.shell import SIDEBAR_WIDTH
from orsched.ui.widgets import page_width

_NARROW = 1000


def show_sidebar(session: Session) -> None:
    if is_narrow():
        st.set_page_config(initial_sidebar_state="collapsed")
    with st.sidebar:
        show_heading(session.work)
        show_day_settings(session)
        with st.expander("Method and settings"):
            show_solver_settings(session)


def is_narrow() -> bool:
    """On a tablet the chart needs the whole width: the sidebar starts closed, and panels go below the chart."""
    return browser.window()[0] < _NARROW


def main_width() -> int:
    return page_width() - (0 if is_narrow() else SIDEBAR_WIDTH)
