"""The dialog that adds a case, showing where it would cost least. On a day under way, that is an emergency."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from orsched.intake.details import Details, as_columns, details_of
from orsched.intake.text.values import typed_time
from orsched.model import Case, InputError
from orsched.model.limits import MAX_DURATION, MAX_WEIGHT
from orsched.model.words import listing, natural_key
from orsched.planning import edits
from orsched.planning.live.emergency import Offer, offers, place_emergency
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session
from orsched.ui.text import plain

_DIALOG = "add a case"
_USUAL_WAIT = 60


def add_on_button(session: Session) -> None:
    title = "Add an emergency" if session.work.day.under_way else "Add a case"
    if st.button(title, icon=":material/add:"):
        day = session.work.day
        session.tab.dialog, session.tab.emergency_by = _DIALOG, day.time_text(day.present + _USUAL_WAIT)
    if session.tab.dialog == _DIALOG:
        st.dialog(title, width=680, on_dismiss=lambda: _close(session))(_dialog)(session)


def _close(session: Session) -> None:
    session.tab.dialog = None


def _dialog(session: Session) -> None:
    if session.tab.dialog != _DIALOG:
        st.rerun()
    work, expect = session.work, page_expectation(session)
    try:
        case = _ask_case(work, session.tab.emergency_by)
        urgent = work.day.under_way and work.plan_fits and case.latest is not None
        offer = _ask_urgent_place(work, case, expect) if urgent else None
        room = None if offer else _ask_place(work, case, expect)
    except InputError as error:
        st.error(plain(error))
        return

    def add() -> None:
        """As a callback, it takes what was on the screen. If that is refused, the dialog stays as it was typed."""
        try:
            edit = session.do(place_emergency, offer) if offer else session.do(edits.add_case, case, room)
        except InputError as error:
            session.tab.dialog_error = str(error)
            return
        session.news.append(edit.report(expect))
        session.select(case.id)
        _close(session)

    if refusal := session.tab.dialog_error:
        st.error(plain(refusal))
        session.tab.dialog_error = ""
    st.button("Lift the rule and add" if offer and offer.lifts else "Add", key="add", type="primary", on_click=add)


def _ask_case(work: Work, emergency_by: str) -> Case:
    """It asks only for what this list and these rules make use of."""
    day = work.day

    def known(label: str, names: Iterable[str | None]) -> str | None:
        options = sorted(set(filter(None, names)), key=natural_key)
        return st.selectbox(label, options, None, placeholder="None", accept_new_options=True) if options else None

    def minutes(label: str, used: bool, meaning: str) -> int:
        return st.number_input(label, 0, MAX_DURATION, 0, 5, help=meaning) if used else 0

    def several(label: str, options: list[str], meaning: str) -> tuple[str, ...]:
        return tuple(st.multiselect(label, options, placeholder="None", help=meaning)) if options else ()

    surgeons = sorted({name for case in day.cases for name in case.surgeons}, key=natural_key)
    assisted = any(case.assistants for case in day.cases)
    staged = any(case.prep or case.wrap_up for case in day.cases)
    listed = [details_of(case) for case in day.cases]
    with st.grid(3, min_column_width=150):
        named = day.under_way or any(map(any, listed))
        patient, record = (st.text_input(label).strip() if named else "" for label in ("Patient", "Record number"))
        ward = known("Ward", (one.ward for one in listed))
        case_id = st.text_input("Case id", edits.new_case_id(work), key="new case id")
        procedure = st.text_input("Procedure")
        duration = st.number_input("Duration", 1, MAX_DURATION, 60, 5, help="In minutes.")
        surgeon, specialty = known("Surgeon", surgeons), known("Specialty", (case.specialty for case in day.cases))
        weight = st.number_input("Weight", 0.0, float(MAX_WEIGHT), 1.0, 1.0, "%g", help="The cost of one minute late.")
        earliest = st.text_input("Not before", placeholder="Any time", help="The earliest start.")
        soon = emergency_by if day.under_way else ""
        latest = st.text_input("Start by", soon, placeholder="Any time", help="The latest start, for an urgent case.")
        needs = several("Needs", [one.name for one in day.resources], "Besides what the rules give every such case.")
        recovery = minutes("Recovery", day.recovery_beds is not None, "Minutes in a recovery bed.")
        assistants = several("Assistants", surgeons if assisted else [], "Further surgeons.")
        prep = minutes("Prep", staged, "The first minutes of the duration, which need no surgeon.")
        wrap_up = minutes("Wrap-up", staged, "The last minutes of the duration, which need no surgeon.")
    case = Case(
        case_id.strip(),
        duration,
        weight,
        surgeon,
        earliest=typed_time(earliest, day.plain_units) if earliest.strip() else None,
        procedure=procedure.strip(),
        specialty=specialty,
        needs=needs,
        recovery=recovery,
        prep=prep,
        wrap_up=wrap_up,
        assistants=assistants,
        latest=typed_time(latest, day.plain_units) if latest.strip() else None,
    )
    return replace(case, extra=as_columns(Details(patient, record, ward or ""), day.cases))


def _ask_urgent_place(work: Work, case: Case, expect: Expect | None) -> Offer | None:
    if not (found := offers(work, case, expect)):
        return None
    if not found[0].in_time:
        by, soonest = (work.day.time_text(time or 0) for time in (case.latest, min(one.start for one in found)))
        unless = f" unless you lift {listing(timely[0].lifts)}" if (timely := [o for o in found if o.in_time]) else ""
        text = f"It cannot start by {by}{unless}. The earliest possible start is {soonest}."
        st.warning(plain(text), icon=":material/warning:")
    # By room, so that her choice stays as the clock changes the times.
    choices = {(offer.room, bool(offer.lifts)): offer for offer in found}
    label = "Where it starts in time" if found[0].in_time else "Where it starts soonest"
    chosen = st.radio(
        label, list(choices), format_func=lambda key: plain(choices[key].sentence), key="urgent place",
        captions=[plain(offer.detail) for offer in choices.values()],
    )  # fmt: skip
    return choices[chosen]


def _ask_place(work: Work, case: Case, expect: Expect | None) -> str | None:
    places = edits.places_for(work, case, expect=expect) if work.plan_fits else {}
    if not places:
        st.info("The present plan has no place for it. Add it to the list, then re-plan.")
        return None
    rooms = {plain(sentence): room for room, sentence in places.items()}
    return rooms[st.radio("Where it costs least", list(rooms))]
