"""The sidebar: which weeks, how full, the days that each class may wait, and the wards' beds."""

import datetime
from collections.abc import Mapping
from functools import partial

import streamlit as st

from orsched.model.limits import MAX_CAPACITY, MAX_HORIZON_DAYS, MAX_ROOMS
from orsched.model.words import WEEKDAYS, count, date_text, natural_key
from orsched.planning.weeks.outlook import Outlook
from orsched.planning.weeks.state import LEAST_FILL, MOST_DAYS_ALLOWED, MOST_FILL, WaitingList
from orsched.planning.weeks.urgency import SCHEMES, days_by_scheme
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.weeks.desk import desk_of, set_terms, store_of
from orsched.ui.widgets import DATE_BOX

_MOST_NAMES = 30


def show_terms(session: Session, outlook: Outlook) -> None:
    terms, first = outlook.terms, datetime.date.fromisoformat(outlook.calendar[0])
    with st.grid(2, min_column_width=90, gap=("xsmall", "xsmall")):
        bound(
            session, st.date_input, "From", first, lambda date: set_terms(session, first=date and date.isoformat()),
            key="weeks from", **DATE_BOX | {"min_value": session.now().date()},
        )  # fmt: skip
        bound(
            session, st.number_input, "Weeks", terms.weeks, lambda weeks: set_terms(session, weeks=weeks),
            key="weeks", min_value=1, max_value=MAX_HORIZON_DAYS // 7,
        )  # fmt: skip
    bound(
        session, st.slider, "How full to pack", terms.fill, lambda fill: set_terms(session, fill=fill), key="fill",
        min_value=LEAST_FILL, max_value=MOST_FILL, step=5, format="%d%%",
    )  # fmt: skip
    cases = [entry.case for entry in outlook.entries.values()]
    with st.expander("Open days", key="open days", on_change="rerun") as box:
        if box.open:
            _show_days(session, outlook)
    if classes := sorted({case.priority for case in cases if case.priority}, key=natural_key):
        with st.expander("Due dates", key="due dates", on_change="rerun") as box:
            if box.open:
                _show_scheme(session, classes, terms.days_allowed)
    if wards := sorted({case.ward for case in cases if case.ward and case.nights}, key=natural_key):
        with st.expander("Beds", key="beds", on_change="rerun") as box:
            if box.open:
                st.caption("Each ward's beds for these patients, each night.")
                _number_boxes(session, "beds", wards, terms.beds, MAX_CAPACITY, "No limit")
    if outlook.waiting.cases and not desk_of(session).sample:
        _delete_button(session, len(outlook.waiting.cases))


def _show_days(session: Session, outlook: Outlook) -> None:
    terms = outlook.terms
    bound(
        session, st.pills, "Weekdays", list(terms.weekdays), lambda days: set_terms(session, weekdays=tuple(days)),
        key="weekdays", options=WEEKDAYS, selection_mode="multi", format_func=lambda day: day[:3],
    )  # fmt: skip
    dates = sorted({*outlook.calendar, *terms.holidays})
    bound(
        session, st.multiselect, "Holidays", list(terms.holidays), lambda own: set_terms(session, holidays=tuple(own)),
        key="holidays", options=dates, format_func=date_text, placeholder="None",
    )  # fmt: skip
    if outlook.counts_rooms:
        bound(
            session, st.number_input, "Rooms", terms.rooms, lambda rooms: set_terms(session, rooms=rooms),
            key="weeks rooms", min_value=1, max_value=MAX_ROOMS,
        )  # fmt: skip
    st.page_link("pages/rules.py", label="Hours, blocks and leave", icon=":material/event:")


def _show_scheme(session: Session, classes: list[str], allowed: Mapping[str, int]) -> None:
    def choose(scheme: str | None) -> None:
        if scheme:
            set_terms(session, days_allowed=days_by_scheme(classes, scheme))

    own = {name: allowed[name] for name in classes if name in allowed}
    present = next((scheme for scheme in SCHEMES if own and days_by_scheme(classes, scheme) == own), None)
    bound(
        session, st.selectbox, "Scheme", present, choose, key="scheme", options=list(SCHEMES), index=None,
        placeholder="Your own", format_func=lambda name: f"{name}: {', '.join(list(SCHEMES[name])[:4])}",
    )  # fmt: skip
    st.caption("Days from listing until a case is due. A due date in the list stands.")
    _number_boxes(session, "days_allowed", classes, allowed, MOST_DAYS_ALLOWED, "No due date")


def _number_boxes(
    session: Session, term: str, names: list[str], given: Mapping[str, int], most: int, empty: str
) -> None:
    def set_one(name: str, value: int | None) -> None:
        others = {other: amount for other, amount in given.items() if other != name}
        set_terms(session, **{term: others | ({} if value is None else {name: value})})

    for name in names[:_MOST_NAMES]:
        bound(
            session, st.number_input, plain(name), given.get(name), partial(set_one, name), key=f"{term} {name}",
            value=None, min_value=0, max_value=most, placeholder=empty,
        )  # fmt: skip


def _delete_button(session: Session, cases: int) -> None:
    def delete() -> None:
        st.session_state["delete waiting list"] = False
        with session.attempt():
            store_of(session).load(session.visitor.actor, WaitingList())
            desk_of(session).undo.clear()

    with st.popover("Delete the waiting list", type="tertiary", key="delete waiting list", on_change="rerun"):
        st.markdown(f"Its {count(cases, 'case')} go for good. Those that are on a day stay there.", width=260)
        st.button("Delete for good", type="primary", on_click=delete)
