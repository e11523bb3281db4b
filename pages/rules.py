"""The rules that a plan must keep."""

import streamlit as st

from orsched.ui.actions import undo_buttons
from orsched.ui.day_settings import show_day_settings
from orsched.ui.rules.day_rules import setup_menu, show_day_rules, show_faults, solve_and_show_button
from orsched.ui.rules.other_days import show_other_days
from orsched.ui.rules.prices import show_prices
from orsched.ui.rules.resources import show_resources, show_unlimited_needs
from orsched.ui.rules.tables import show_blocks, show_cases, show_rooms, show_surgeons
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_heading, show_tabs

session = open_page()
with st.sidebar:
    with st.container(gap="xsmall"):
        show_day_settings(session)
    show_day_rules(session)

with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
    show_heading(session.work)
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        if session.work.result and not session.work.publishable:
            st.badge("The plan is out of date", icon=":material/history:", color="orange")
        undo_buttons(session)
        setup_menu(session)
        solve_and_show_button(session)

with st.container():
    show_faults(session)
    show_unlimited_needs(session)

show_tabs(
    "rules",
    {
        "Rooms": lambda: show_rooms(session),
        "Surgeons": lambda: show_surgeons(session),
        "Cases": lambda: show_cases(session),
        "Resources": lambda: show_resources(session),
        "Blocks": lambda: show_blocks(session),
        "Prices": lambda: show_prices(session),
        "Other days": lambda: show_other_days(session),
    },
)
