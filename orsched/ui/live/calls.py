"""The calls to make, each to tick off, and those that were made."""

import streamlit as st

from orsched.planning.live.calls import ROLES, Call, calls_due, item_text, person_text, tick_off
from orsched.planning.work import Work
from orsched.ui.actions import apply_edit
from orsched.ui.controls import remembered
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_table

_MOST_SHOWN = 30
_EVERYONE = "everyone"


def show_calls(session: Session) -> None:
    work = session.work
    if due := calls_due(work):
        role = remembered(
            session, st.segmented_control, "Calls to", _EVERYONE, key="calls to", options=[_EVERYONE, *ROLES],
            format_func=lambda role: role.capitalize() + "s" * (role in ROLES), required=True,
            label_visibility="collapsed",
        )  # fmt: skip
        chosen = [call for call in due if role in (_EVERYONE, call.role)]
        with st.container(gap="xsmall", key="calls"):
            for call in chosen[:_MOST_SHOWN]:
                _show_call(session, call)
        if len(chosen) > _MOST_SHOWN:
            st.caption(f"{len(chosen) - _MOST_SHOWN} later calls follow as these are ticked off.")
    else:
        st.markdown("No calls to make: everyone has been told of every change since the plan was first published.")
    if work.facts.told:
        st.markdown("**Calls made**")
        show_table(_made_rows(work), "calls-made", "Download the calls made")


def _show_call(session: Session, call: Call) -> None:
    def tick() -> None:
        apply_edit(session, tick_off, call, session.visitor.actor.name, f"{session.now():%Y-%m-%d %H:%M}")

    work, name = session.work, person_text(session.work, call.role, call.whom)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, border=True):
        key = f"tell {call.role} {call.whom}"
        st.button("Told", key, icon=":material/check:", on_click=tick, disabled=not session.may_change)
        lines = "\n".join(item_text(work.day, item) for item in call.items)
        st.markdown(f"**{plain(name[0].upper() + name[1:])}** :gray-badge[{call.role}]  \n{plain(lines)}")


def _made_rows(work: Work) -> list[dict[str, object]]:
    return [
        {"When": told.at, "Who called": told.by, "Whom": person_text(work, told.role, told.whom), "Case": told.case}
        | {"Told": f"{told.room} at {work.day.time_text(told.start or 0)}" if told.room else "Cancelled"}
        for told in reversed(work.facts.told)
    ]
