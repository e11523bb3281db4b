"""A month of the workspace's days, each a link to its plan."""

import calendar
import datetime

import streamlit as st

from orsched.model.words import WEEKDAYS, count, span
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.text import plain
from orsched.ui.visitors import NO_DATE_IN_ADDRESS
from orsched.workspace import UNDATED
from orsched.workspace.summary import CLOSED, DONE, DRAFT, PUBLISHED, UNDER_WAY, DaySummary

_COLOURS = {DRAFT: "gray", PUBLISHED: "blue", UNDER_WAY: "orange", DONE: "green", CLOSED: "green"}


def show_calendar(session: Session) -> None:
    days, today = {day.date: day for day in session.visitor.workspace.days()}, session.now().date()
    opened = today if session.on_sample or not session.date else datetime.date.fromisoformat(session.date)
    shown = session.state("month", lambda: [opened.replace(day=1)])
    month = shown[0]

    def turn(to: datetime.date) -> None:
        shown[0] = to.replace(day=1)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader(f"{month:%B %Y}", anchor=False, width=190)
        st.button("Earlier", icon=":material/chevron_left:", on_click=turn, args=(month - datetime.timedelta(1),))
        st.button("Today", on_click=turn, args=(today,))
        st.button("Later", icon=":material/chevron_right:", on_click=turn, args=(month + datetime.timedelta(31),))
        if UNDATED in days:
            label = f"No date yet: {count(days[UNDATED].cases, 'case')}"
            st.page_link(loading.PLAN_PAGE, label=label, query_params={"date": NO_DATE_IN_ADDRESS})
        if (lists := lists_of(session)).latest and lists.untaken:
            label = plain(f"Load the other {count(len(lists.untaken), 'day')} of {lists.latest.title}")
            st.button(label, type="primary", on_click=loading.load_other_dates, args=(session,))
    if not days:
        st.info("No days yet. Each list that you drop on the Plan page becomes a day here. Samples never do.")
        return
    dates = list(calendar.Calendar().itermonthdates(month.year, month.month))
    with st.container(gap="xxsmall", key="calendar"):
        for column, name in zip(st.columns(7, gap="xxsmall"), WEEKDAYS, strict=True):
            column.caption(name)
        for first in range(0, len(dates), 7):
            for column, date in zip(st.columns(7, gap="xxsmall", border=True), dates[first : first + 7], strict=True):
                with column:
                    _show_date(date, days.get(date.isoformat()), date == today)


def _show_date(date: datetime.date, day: DaySummary | None, is_today: bool) -> None:
    name = f"{date.day} {date:%b}" + ", today" * is_today
    if day is None:
        st.caption(name)
        return
    label = f"**{name}** :{_COLOURS[day.state]}-badge[{day.state.capitalize()}]"
    st.page_link(loading.PLAN_PAGE, label=label, query_params={"date": day.date})
    overtime = (
        "no plan yet" if day.overtime is None else f"{span(day.overtime)} overtime" if day.overtime else "no overtime"
    )
    st.markdown(
        f":small[{count(day.cases, 'case')}, {overtime}{' as booked' * (not day.planned and day.overtime is not None)}]"
    )
