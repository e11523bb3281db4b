"""The rules for the whole day, what is wrong with the rules, and the set-up file."""

from functools import partial
from typing import Any

import streamlit as st

from orsched.application.commands import set_rules
from orsched.intake.documents import open_setup, save_setup
from orsched.model import InputError
from orsched.model.conflicts import overloads, require_consistent
from orsched.model.limits import MAX_DURATION
from orsched.model.setup import Setup
from orsched.planning.sentences import COST_NAMES
from orsched.ui import solving
from orsched.ui.actions import file_box
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.text import plain
from orsched.ui.widgets import download, show_overloads

_OBJECTIVES = {
    "weighted": "Each late case costs its weight times its minutes past closing, so heavier cases finish on time.",
    "overtime": "Each room costs the minutes that it runs past closing, whichever cases are late.",
}


def show_day_rules(session: Session) -> None:
    def change(field: str, label: str, value: Any) -> None:
        session.do(set_rules, label, **{field: value})

    day = session.work.day
    bound(
        session, st.radio, "Objective", day.objective, partial(change, "objective", "Change the objective"),
        key="objective", options=list(_OBJECTIVES), format_func=COST_NAMES.get, captions=list(_OBJECTIVES.values()),
    )  # fmt: skip
    bound(
        session, st.toggle, "Keep each list in one room", day.one_room, partial(change, "one_room", "Change the lists"),
        key="one room", help="All of a surgeon's cases share one room. The Surgeons tab can make exceptions.",
    )  # fmt: skip
    if any(case.booked_start is not None for case in day.cases):
        bound(
            session, st.number_input, "Early starts, at most (min)", day.early_by,
            partial(change, "early_by", "Change the limit on early starts"), key="early by", min_value=0,
            max_value=MAX_DURATION, step=15,
            help="How long before its planned time a case can start, if all that it needs is free. Expected overtime "
            "assumes this of the booking and of every plan.",
        )  # fmt: skip


def show_faults(session: Session) -> None:
    """Said at once, rather than when the planner next solves."""
    try:
        require_consistent(session.work.day)
    except InputError as error:
        st.error(plain(error))
        return
    show_overloads(overloads(session.work.day))


def solve_and_show_button(session: Session) -> None:
    if st.button("Solve", type="primary", icon=":material/play_arrow:", disabled=not session.work.cases):
        solving.start(session)
        st.switch_page("pages/plan.py")


def setup_menu(session: Session) -> None:
    with st.popover("Save or open the set-up", key="set-up menu", on_change="rerun"), st.container(width=320):
        st.caption(
            "A set-up holds the rooms, hours, blocks, surgeons' rules, resources, beds, turnover, objective, prices "
            "and column choices, but no case. One that you open holds for this day and the days to come."
        )
        download("Save the set-up", partial(save_setup, session.work.setup), "set-up.json", mime="application/json")
        if (hospital := session.visitor.workspace.hospital()) not in (Setup(), session.work.setup):
            meaning = "What new days start from, with the weekly rules and without what is for this day only."
            download("Save the hospital's set-up", partial(save_setup, hospital), "hospital.json", help=meaning)
        file_box(
            session, "Open a set-up", lambda _, content: loading.take_setup(session, open_setup(content)),
            "set-up menu", type="json",
        )  # fmt: skip
