"""The weeks ahead: filling sessions from the waiting list, and evening out the booked days."""

import streamlit as st

from orsched.model.words import count
from orsched.ui import browser
from orsched.ui.expectation import await_simulation
from orsched.ui.plan.sidebar import main_width
from orsched.ui.shell import open_page
from orsched.ui.text import plain
from orsched.ui.weeks import actions, panel, results, source
from orsched.ui.weeks.desk import desk_of, store_of
from orsched.ui.weeks.picture import show_picture
from orsched.ui.weeks.terms import show_terms

session = open_page()
actions.collect(session)
with session.lock:
    desk, draft = desk_of(session), store_of(session).draft()
outlook = draft.outlook

with st.sidebar:
    if outlook.waiting.cases:
        kept = "Sample, not kept · " * bool(desk.sample)
        st.markdown(f"**{plain(outlook.waiting.title)}**  \n{kept}{count(len(outlook.waiting.cases), 'case')}")
    source.show_uploader(session)
    with st.container(gap="xsmall"):
        show_terms(session, outlook)

if desk.pending:
    source.show_review(session, desk.pending)
elif not outlook.entries:
    source.show_start(session)
else:
    with st.container(gap="xsmall"):
        results.show_figures(draft)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            panel.show_finder(session, draft)
            actions.show_buttons(session, draft)
        actions.show_progress(session)
        results.show_warnings(session, draft)
        panel.show_gaps(session, draft)
    with st.container(horizontal=True):
        has_panel = panel.has_panel(session, draft)
        show_picture(session, draft, main_width() - panel.WIDTH * (has_panel and not browser.is_narrow()))
        if has_panel:
            with st.container(border=True, width=panel.WIDTH, gap="xsmall", key="panel"):
                panel.show_panel(session, draft)
    results.show_details(session, draft)
    await_simulation()
