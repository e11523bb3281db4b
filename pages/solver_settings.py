"""Solver settings: sweep one or two of them over several seeds."""

import streamlit as st

from orsched.ui.shell import open_page
from orsched.ui.sweep.controls import offer_hard_day, show_controls
from orsched.ui.sweep.results import show_results

session = open_page()
with st.sidebar:
    show_controls(session)
    offer_hard_day(session)
show_results(session)
