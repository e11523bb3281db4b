"""The panel for one case or one room's day, and the offers to fill what a cancelled case has left."""

import streamlit as st

from orsched.application.commands import replace_work
from orsched.intake.details import details_of
from orsched.model import InputError
from orsched.model.horizon import WaitingCase
from orsched.model.words import clock, count, date_text, listing, span
from orsched.planning.weeks import commands
from orsched.planning.weeks.draft import Draft
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.loading import PLAN_PAGE
from orsched.ui.text import plain
from orsched.ui.visitors import SAMPLE
from orsched.ui.weeks.desk import advice_on, desk_of, do
from orsched.ui.weeks.picture import late_chances

WIDTH = 290
_MOST_GAPS = 3


def show_finder(session: Session, draft: Draft) -> None:
    desk = desk_of(session)
    names = {key: _name(entry.case) for key, entry in draft.outlook.entries.items()}
    bound(
        session, st.selectbox, "Find a case", desk.selected if desk.selected in names else None,
        lambda key: setattr(desk, "selected", key), key="weeks case", options=list(names), index=None,
        format_func=lambda key: names.get(key, key), label_visibility="collapsed", filter_mode="contains",
        placeholder="Find a case or patient",
    )  # fmt: skip


def has_panel(session: Session, draft: Draft) -> bool:
    selected = desk_of(session).selected
    return selected in draft.outlook.entries or selected in draft.outlook.sessions_in


def show_panel(session: Session, draft: Draft) -> None:
    desk = desk_of(session)
    selected = desk.selected or ""
    title = f"Case {selected}" if isinstance(selected, str) else f"{selected[1]}, {date_text(selected[0])}"
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(title)}**")
        st.button("Close", type="tertiary", icon=":material/close:", on_click=setattr, args=(desk, "selected", None))
    if isinstance(selected, str):
        _show_case(session, draft, selected)
    else:
        _show_room(session, draft, *selected)


def show_gaps(session: Session, draft: Draft) -> None:
    """For cases that were taken off a day of these weeks, while someone else could have their time."""
    entries, shown = draft.outlook.entries, set[tuple[str, str]]()
    for case in draft.waiting:
        date, room = entries[case.id].left or ("", "")
        if len(shown) == _MOST_GAPS or not room or (date, room) in shown:
            continue
        if fillers := _fillers(session, draft, date, room, but=case.id):
            shown.add((date, room))
            text = f"Case {case.id} was taken off {room} on {date_text(date)}. Its place could go to:"
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(plain(text), width="content")
                _filler_buttons(session, draft, fillers, date, room, "gap")


def _show_case(session: Session, draft: Draft, key: str) -> None:
    outlook, place = draft.outlook, draft.places[key]
    entry, advice, late = outlook.entries[key], advice_on(session, draft), draft.days_overdue(key)
    case = entry.case
    lines = [
        details_of(case)[:2],
        [case.procedure, case.surgeon, span(draft.duration(key))],
        [case.priority, case.listed and f"Listed {case.listed}"],
        [case.due and f"Due {case.due}", f"{count(late, 'day')} past it" * bool(late)],
        [case.ready and f"Not before {case.ready}", case.ward, count(case.nights, "night") * bool(case.nights)],
        [place and f"{place.room}, {date_text(place.date)}, {clock(place.start)}"],
        [entry.left and not place and f"Taken off {date_text(entry.left[0])}"],
        [not place and not isinstance(advice, InputError) and advice.why_waiting(key)],
    ]
    st.text("\n".join(" · ".join(map(str, filter(None, line))) for line in lines if any(line)))
    if entry.told in outlook.calendar:
        bound(
            session, st.checkbox, f"Hold {date_text(entry.told)}, as told", key not in outlook.terms.freed,
            lambda held: do(session, "freed or held a date", lambda _, weeks: commands.set_freed(weeks, key, not held)),
            key="weeks hold",
        )  # fmt: skip
    places = {f"{date} {room}": (date, room) for date, room in outlook.sessions_in}
    bound(
        session, st.selectbox, "Move to", None, lambda name: _move(session, key, *places[name]),
        key="weeks move", options=list(places), index=None, placeholder="A date and room", filter_mode="contains",
        format_func=lambda name: f"{date_text(places[name][0])}, {places[name][1]}" if name in places else "",
    )  # fmt: skip
    if place:
        st.button("Back to the waiting list", on_click=_move, args=(session, key, None, ""), width="stretch")
    if not entry.home:
        st.button("Cancel it for good", on_click=_remove, args=(session, key, place and place[:2]), width="stretch")


def _show_room(session: Session, draft: Draft, date: str, room: str) -> None:
    outlook, chances = draft.outlook, late_chances(session, draft)
    for at in outlook.sessions_in[date, room]:
        one, chance = outlook.sessions[at], f", {chances[at]:.0%} chance of running late" if chances.get(at) else ""
        kept = f", for {listing(one.kept_for, 3)}" if one.kept_for else ""
        st.markdown(
            plain(f"{clock(one.open)}–{clock(one.close)}{kept}: {draft.load(at) / one.length:.0%} full{chance}")
        )
        cases = ((draft.places[key], outlook.entries[key].case) for key in draft.lists[at])
        st.text("\n".join(f"{clock(place.start)} {case.id} {case.procedure or ''}" for place, case in cases if place))
    if fillers := _fillers(session, draft, date, room):
        st.markdown("**Best to fill it**")
        _filler_buttons(session, draft, fillers, date, room, "panel")
    if date in draft.changed_dates and not desk_of(session).sample:
        st.caption("Accept the draft to open this day on the Plan page.")
    elif draft.days[date].cases:
        st.button("Open the day", on_click=_open_day, args=(session, draft, date), width="stretch")


def _fillers(session: Session, draft: Draft, date: str, room: str, but: str = "") -> list[WaitingCase]:
    if isinstance(advice := advice_on(session, draft), InputError):
        return []
    found = (case for at in draft.outlook.sessions_in.get((date, room), ()) for case in advice.fillers(at))
    return [case for key, case in {case.id: case for case in found}.items() if key != but][:3]


def _filler_buttons(session: Session, draft: Draft, cases: list[WaitingCase], date: str, room: str, key: str) -> None:
    for case in cases:
        label = plain(", ".join(filter(None, [case.id, span(case.duration), case.due and f"due {case.due}"])))
        arguments = session, case.id, date, room
        st.button(label, f"{key} {date} {room} {case.id}", icon=":material/add:", on_click=_move, args=arguments)


def _move(session: Session, key: str, date: str | None, room: str) -> None:
    do(session, "moved a case", lambda draft, weeks: commands.move(draft, weeks, key, date, room))


def _remove(session: Session, key: str, place: tuple[str, str] | None) -> None:
    """The panel then shows the session that it leaves, with those who could fill it."""
    do(session, "cancelled a case", lambda _, weeks: commands.remove(weeks, key))
    desk_of(session).selected = place


def _open_day(session: Session, draft: Draft, date: str) -> None:
    with session.attempt():
        session.open(SAMPLE if desk_of(session).sample else date)
        if session.on_sample:
            session.do(replace_work, draft.days[date])
        session.tab.next_page = PLAN_PAGE


def _name(case: WaitingCase) -> str:
    details = details_of(case)
    return " · ".join(filter(None, [f"Case {case.id}", details.patient, details.record, case.procedure, case.surgeon]))
