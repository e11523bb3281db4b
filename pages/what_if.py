"""What if: other rooms and hours, the bottleneck, changes to the day, postponements, and a file of many days."""

import streamlit as st

from orsched.ui.shell import open_page
from orsched.ui.what_if import bottleneck, changes, compare, many_days, postponement, rooms_and_hours
from orsched.ui.widgets import show_heading, show_tabs

session = open_page()
show_heading(session.work)
if session.work.day.under_way:
    st.info(
        "What if is for a day that has not begun. On the Plan page, Re-plan repairs this one, "
        "and The day > Back to planning returns to before it."
    )
    st.stop()
show_tabs(
    "what-if tab",
    {
        "Rooms and hours": lambda: rooms_and_hours.show(session),
        "What is the bottleneck?": lambda: bottleneck.show(session),
        "Try a change": lambda: changes.show(session),
        "Postpone a case": lambda: postponement.show(session),
        "Compare": lambda: compare.show(session),
        "Many days": lambda: many_days.show(session),
    },
)
