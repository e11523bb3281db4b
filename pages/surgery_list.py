"""The surgery list: get one in, see how it was read, and edit its cases."""

import streamlit as st

from orsched.ui.shell import open_page
from orsched.ui.surgery_list.loaded import show_loaded
from orsched.ui.surgery_list.loading import LIST_PAGE
from orsched.ui.surgery_list.merging import show_arrival
from orsched.ui.surgery_list.quick import quick_upload
from orsched.ui.surgery_list.review import show_review
from orsched.ui.surgery_list.sources import show_sources
from orsched.ui.surgery_list.state import lists_of

session = open_page()
with st.sidebar:
    with st.container(gap="xsmall", key="upload"):
        quick_upload(session, LIST_PAGE)
    show_sources(session)

if pending := lists_of(session).pending:
    show_review(session, pending)
elif arrival := lists_of(session).arrival:
    show_arrival(session, arrival)
else:
    show_loaded(session)
