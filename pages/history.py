"""History: durations learnt from past cases, how well they do, and what they would have saved."""

from functools import partial

import streamlit as st

from orsched.ui.history import cases, replay, results, source, using
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_tabs

session = open_page()
learning = source.show_source(session)
tabs = {}
if learning:
    results.show_verdict(learning)
    tabs["How well it does"] = partial(results.show_check, learning)
    if learning.under_booked:
        tabs["Booked too short"] = partial(results.show_under_booked, learning)
    tabs["Replay past days"] = partial(replay.show, session, learning)
using.show_offers(session, learning)
if session.work.setup.for_list(session.work.listed).learnt:
    tabs["Your list"] = partial(cases.show, session)
if source.has_file(session):
    tabs["How the file was read"] = partial(source.show_reading, session, learning)
if tabs:
    show_tabs("history tab", tabs)
elif not session.work.setup.durations:
    st.markdown(source.EXPLANATION)
