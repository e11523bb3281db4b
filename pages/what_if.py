"""What if: other rooms and hours, the bottleneck, changes to the day, postponements, and a file of many days."""

from orsched.ui.shell import open_page
from orsched.ui.what_if import bottleneck, changes, compare, many_days, postponement, rooms_and_hours
from orsched.ui.widgets import show_heading, show_tabs

session = open_page()
show_heading(session.work)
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
