"""Solver settings: a playground for the four of them, and below it a sweep of one or two over several seeds."""

import streamlit as st

from orsched.ui.playground import show_playground, show_sliders
from orsched.ui.shell import open_page
from orsched.ui.sweep.controls import offer_hard_day, show_controls
from orsched.ui.sweep.results import show_results

session = open_page()
with st.sidebar:
    show_sliders(session)
with st.container(gap="xsmall"):
    show_playground(session)

st.subheader("Sweep a range of settings on your list", anchor=False)
with st.container(horizontal=True, gap="medium"):
    with st.container(width=250):
        show_controls(session)
        offer_hard_day(session)
    with st.container():
        show_results(session)
