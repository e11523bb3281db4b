"""Risk: how late the plan may run, and a plan for uncertainty."""

import streamlit as st

from orsched.ui import solving
from orsched.ui.risk import search, simulation
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_heading

session = open_page()
show_heading(session.work)
if current := solving.current_result(session):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        assumptions = simulation.choose_assumptions(session)
        search.offer(session, current, assumptions)
    if judgement := search.judged(session, current, assumptions):
        search.show_both(session, current, judgement)
    elif risk := simulation.simulated(session, current, assumptions):
        simulation.show_risk(risk)
