"""What if: other rooms and hours, changes to the day, postponements, and a file of many days."""

from orsched.ui.shell import open_page
from orsched.ui.what_if import changes, compare, many_days, postponement, rooms_and_hours
from orsched.ui.widgets import show_tabs

session = open_page()
show_tabs(
    "what-if tab",
    {
        "Rooms and hours": lambda: rooms_and_hours.show(session),
        "Try a change": lambda: changes.show(session),
        "Postpone a case": lambda: postponement.show(session),
        "Compare": lambda: compare.show(session),
        "Many days": lambda: many_days.show(session),
    },
)
