"""Days: the calendar of every date's work, a day's log, and how days are kept."""

from orsched.ui.days.calendar import show_calendar
from orsched.ui.days.one_day import show_open_day
from orsched.ui.days.refused import show_refused
from orsched.ui.days.storage import show_storage, show_time_zone
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_tabs

session = open_page()
tabs = {} if session.on_sample else {"The open day": lambda: show_open_day(session)}
if session.may_change:
    tabs |= {"What is kept": lambda: show_storage(session), "Time zone": lambda: show_time_zone(session)}
show_refused(session)
show_calendar(session)
if tabs:
    show_tabs("days tab", tabs)
