"""The plan: its figures, its Gantt chart, and the means to adjust and publish it."""

import streamlit as st

from orsched.planning.comparison import against_booking
from orsched.ui import provisional, solving
from orsched.ui.actions import undo_buttons
from orsched.ui.expectation import await_expectation, page_expectation
from orsched.ui.live import bar
from orsched.ui.plan.aim import has_a_choice, show_other_plans
from orsched.ui.plan.board import show_board, show_draft, show_taken_off
from orsched.ui.plan.details import show_details
from orsched.ui.plan.feed import show_feed
from orsched.ui.plan.files import publish_menu, work_menu
from orsched.ui.plan.ladder import afresh_button
from orsched.ui.plan.sidebar import show_sidebar
from orsched.ui.plan.status import show_verdict, show_warnings
from orsched.ui.shell import open_page
from orsched.ui.surgery_list.account import show_account
from orsched.ui.widgets import show_figures

session = open_page()
show_sidebar(session)
solving.start_if_unplanned(session)
work = session.work
result, expect = work.shown, page_expectation(session)
comparison = against_booking(work, expect)

with st.container(gap="xsmall"):
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        if result:
            show_figures(result.day, result.plan, expect, key="figures")
        else:
            state = "Solving" if solving.running(session) else "No plan yet" if work.cases else "The list has no cases"
            st.subheader(state, anchor=False, width="content")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            if session.may_change and not (result and work.day.under_way):
                solving.solve_button(session)
                afresh_button(session)
            publish_menu(session)
            if session.may_change:
                work_menu(session)
            if session.may_change and not result:
                undo_buttons(session)
    if result and work.day.under_way:
        with st.container(gap="xsmall", key="under-way"):
            bar.show_bar(session)
    elif result:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="verdict"):
            if session.may_change and has_a_choice(work) and not result.provisional:
                show_other_plans(session, result, comparison, expect)
            show_verdict(session, result, comparison)
    provisional.show_notice(session)
    show_warnings(session)
    show_feed(session)
    if not work.day.under_way:
        show_account(session)

with st.container(gap="xsmall"):
    if result:
        show_board(session, result)
    elif solving.running(session):
        show_draft(session)
    show_taken_off(session)

if result:
    show_details(session, result, comparison, expect)
await_expectation(work, expect)
