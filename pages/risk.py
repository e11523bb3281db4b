"""Risk: how late the plan may run."""

import streamlit as st

from orsched.model.booking import booked_plan
from orsched.ui import solving
from orsched.ui.expectation import page_expectation
from orsched.ui.plan.aim import show_switch
from orsched.ui.risk import simulation
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_heading

session = open_page()
work = session.work
with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="bottom"):
    show_heading(work)
    if work.plan_fits:
        with st.container(horizontal=True, vertical_alignment="bottom", width="content"):
            simulation.choose_assumptions(session)
if current := solving.current_result(session):
    if work.settings.method == "memetic":
        show_switch(session, booked_plan(work.day, work.setup.rooms), page_expectation(session))
    simulation.show_update(session)
    if risk := simulation.simulated(session, current):
        simulation.show_risk(risk)
