"""Rules beyond the open day: keeping what was typed on it, and the table of the hospital's calendar."""

import datetime
import re
from dataclasses import replace

import streamlit as st
from streamlit import column_config as column

from orsched.application.differences import differences
from orsched.application.hospital import DayRule, day_rules, with_periods_in_calendar
from orsched.model import Day, InputError
from orsched.model.calendar_rules import ABSENCE, ARRIVAL, BLOCK, CLOSED, HOURS, CalendarRule
from orsched.model.setup import Setup
from orsched.model.words import WEEKDAYS, count, listing
from orsched.ui.editor import Row, edit_rows
from orsched.ui.rules.cells import read_time, sorted_names, time_text
from orsched.ui.session import Session
from orsched.ui.text import plain

_KINDS = {"Room's hours": HOURS, "Room closed": CLOSED, "Block": BLOCK, "Arrival": ARRIVAL, "Absence": ABSENCE}
_ALWAYS, _EVERY_ROOM = "Always", "Every room"


def offer_keeping(session: Session) -> None:
    """Beside the day's rules, once she has typed one."""
    if session.work.setup != session.work.listing.setup and (rules := _day_rules(session)):
        label = f"{count(len(rules), 'rule')} for this day only"
        with st.popover(label, icon=":material/event:", type="tertiary", key="day rules"), st.container(width=520):
            _show_day_rules(session, rules, "popover")


def show_other_days(session: Session) -> None:
    hospital = session.visitor.workspace.hospital()
    if rules := _day_rules(session):
        st.markdown("**For this day only**")
        with st.container(width=720):
            _show_day_rules(session, rules, "tab")
    st.markdown("**For every week**")
    st.caption(
        "These hold for each day to come, and never change a day that is past or under way. "
        "Under Days write Always, weekdays such as Mon, Thu, or dates such as 2027-02-16."
    )
    _edit_calendar(session, hospital)
    rest = replace(with_periods_in_calendar(hospital), calendar=(), rooms=())
    rooms = f"the rooms {listing(hospital.room_by_name)}" if hospital.rooms else "the rooms that its list names"
    values = [text for text in differences(Setup(), rest) if not text.endswith(" added")]
    st.caption(plain(f"A new day starts with {'; '.join([rooms, *values])}."))


def calendar_rows(day: Day, hospital: Setup) -> list[Row]:
    return [
        {
            "Days": ", ".join(one[:3] if one in WEEKDAYS else one for one in rule.on) or _ALWAYS,
            "Rule": next(label for label, kind in _KINDS.items() if kind == rule.kind),
            "Of": rule.name or _EVERY_ROOM,
            "From": time_text(day, rule.start),
            "Until": time_text(day, rule.end),
            "Kept for": list(rule.kept_for),
            "How many": rule.units,
        }
        for rule in with_periods_in_calendar(hospital).calendar
    ]


def with_calendar_rows(day: Day, hospital: Setup, rows: list[Row]) -> Setup:
    return with_periods_in_calendar(hospital).with_calendar(_rule(day, hospital, row) for row in rows)


def _day_rules(session: Session) -> list[DayRule]:
    """Nothing of a sample is ever kept."""
    try:
        return [] if session.on_sample else day_rules(session.visitor.workspace.hospital(), session.work)
    except InputError:  # the hospital's set-up has no day like this one, as when it closes every room
        return []


def _show_day_rules(session: Session, rules: list[DayRule], place: str) -> None:
    def keep(rule: DayRule, on: tuple[str, ...], when: str) -> None:
        with session.attempt():
            session.change_hospital(f"{rule.text}, {when}", lambda setup: rule.keep(setup, on), but_this_day=True)
            session.news.append(f"{rule.text}, {when}.")

    date = session.work.date
    weekday = date and WEEKDAYS[datetime.date.fromisoformat(date).weekday()]
    for rule in rules:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.markdown(plain(rule.text), width="stretch")
            if rule.weekly and weekday:
                arguments = (rule, (weekday,), f"every {weekday}")
                st.button(f"Every {weekday}", key=f"{place} weekly {rule.text}", on_click=keep, args=arguments)
            st.button(_ALWAYS, key=f"{place} always {rule.text}", on_click=keep, args=(rule, (), "always"))


def _edit_calendar(session: Session, hospital: Setup) -> None:
    """The names of a sample are not offered."""

    def read() -> list[Row]:
        return calendar_rows(day, session.visitor.workspace.hospital())

    def save(rows: list[Row]) -> None:
        session.change_hospital("Change the weekly rules", lambda setup: with_calendar_rows(day, setup, rows))

    day = replace(session.work.day, plain_units=False)
    own = () if session.on_sample else (*day.rooms, *day.resources, *map(day.surgeon, day.lists))
    named = (one.name for one in (*own, *hospital.rooms, *hospital.surgeons, *hospital.resources, *hospital.calendar))  # type: ignore[attr-defined]
    cases = () if session.on_sample else day.cases
    teams = [name for case in cases for name in (case.specialty, case.surgeon)]
    teams += [name for rule in with_periods_in_calendar(hospital).calendar for name in rule.kept_for]
    columns = {
        "Days": column.TextColumn(default=_ALWAYS, width=170),
        "Rule": column.SelectboxColumn(options=list(_KINDS), required=True),
        "Of": column.SelectboxColumn(
            options=[_EVERY_ROOM, *sorted_names(named)], required=True, help="A room, a surgeon or a resource."
        ),
        "From": column.TextColumn(),
        "Until": column.TextColumn(help="For a block or an absence, empty means for the rest of the day."),
        "Kept for": column.MultiselectColumn(
            options=sorted_names(teams), accept_new_options=True, help="For a block. Empty means nobody."
        ),
        "How many": column.NumberColumn(min_value=1, step=1, help="Of a resource that are away. Empty means all."),
    }
    edit_rows(session, "weekly rules", read, save, columns, growing=True, typed=True, most_height=330)


def _rule(day: Day, hospital: Setup, row: Row) -> CalendarRule:
    kind, name = _KINDS.get(row.get("Rule") or ""), row.get("Of")
    if kind is None or name is None:
        raise InputError("A weekly rule needs its kind, and the room, surgeon or resource that it is of.")
    is_room = name in (_EVERY_ROOM, *day.room_by_name, *hospital.room_by_name)
    is_other = name in (*day.lists, *(one.name for one in (*hospital.surgeons, *hospital.resources, *day.resources)))  # type: ignore[attr-defined]
    if is_room != is_other and is_room != (kind in (HOURS, CLOSED, BLOCK)):
        raise InputError(f"{row['Rule']} is no rule for {name}.")
    start, end = (read_time(day, row, header, name) for header in ("From", "Until"))
    kept_for, units = tuple(row.get("Kept for") or ()), row.get("How many")
    return CalendarRule(kind, None if name == _EVERY_ROOM else name, start, end, kept_for, units, _days(row))


def _days(row: Row) -> tuple[str, ...]:
    """Weekdays may be cut short, or given as a range such as Mon-Fri."""

    def weekday(text: str) -> int | None:
        return next((at for at, name in enumerate(WEEKDAYS) if len(text) > 1 and name.lower().startswith(text)), None)

    days: list[str] = []
    for text in filter(None, re.split(r"[\s,;]+", (row.get("Days") or "").lower())):
        first, last = weekday(text.partition("-")[0]), weekday(text.rpartition("-")[2])
        if first is not None and last is not None and first <= last:
            days += WEEKDAYS[first : last + 1]
        elif text != _ALWAYS.lower():
            days.append(text)
    return tuple(dict.fromkeys(days))
