"""The Plan page's sidebar: the list, the day and the solver's settings."""

import streamlit as st

from orsched.ui import browser
from orsched.ui.day_settings import show_day_settings
from orsched.ui.history.using import show_switch
from orsched.ui.plan.settings import show_solver_settings
from orsched.ui.session import Session
from orsched.ui.shell import SIDEBAR_WIDTH
from orsched.ui.surgery_list.quick import day_picker, quick_upload
from orsched.ui.team.config import current_team
from orsched.ui.text import plain
from orsched.ui.widgets import page_width, show_heading


def show_sidebar(session: Session) -> None:
    with st.sidebar:
        show_heading(session.work)
        # Each part has a container, so that a line coming or going in one does not take the focus from another.
        with st.container(gap="xsmall", key="upload"):
            (quick_upload if session.may_change else day_picker)(session)
        if session.may_change and not session.work.day.under_way:
            with st.container(gap="xsmall"):
                show_day_settings(session)
                show_switch(session)
            with st.container(gap="xsmall", key="solver"):
                show_solver_settings(session)
        _show_user()


def _show_user() -> None:
    if (user := browser.user()) and (team := current_team()):
        st.caption(plain(f"{user.name}, {user.role}"))
        if team.auth:
            st.button("Log out", icon=":material/logout:", type="tertiary", on_click=st.logout)


def main_width() -> int:
    return page_width() - (0 if browser.is_narrow() else SIDEBAR_WIDTH)
