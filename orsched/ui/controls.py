"""Widgets whose value lives in the session, so that undo, a refresh and a second tab all show the truth."""

from collections.abc import Callable
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from orsched.ui.session import Session

Widget = Callable[..., Any]


def bound(
    session: Session,
    widget: Widget,
    label: str,
    shown: Any,
    apply: Callable[[Any], object],
    *,
    key: str,
    **options: Any,
) -> None:
    """Show a value, and pass the user's change to `apply`. If that raises `InputError`, the old value comes back.

    While a timer changes the value, show a disabled widget instead: a slow browser's echo would pass for a change.
    """
    # The browser misses a value that is sent while it is still loading the widget, and would later send back the
    # widget's default as if the user had chosen it. So a value is sent on every run until the user changes something.
    unconfirmed, date = session.tab.unconfirmed_widgets, session.date

    def changed() -> None:
        if session.date != date:
            return  # an upload in the same request has opened another day, which this value was not meant for
        if key in unconfirmed:
            st.session_state[key] = st.session_state[key]  # an earlier run may still be sending the old value
        unconfirmed.clear()
        with session.attempt():
            apply(st.session_state[key])

    if key not in st.session_state or st.session_state[key] != shown:
        unconfirmed.add(key)
    if key in unconfirmed:
        st.session_state[key] = shown
    widget(label, key=key, on_change=changed, **options)


def remembered(session: Session, widget: Widget, label: str, default: Any, *, key: str, **options: Any) -> Any:
    """A page's own choice, kept over page switches and a refresh. One that is no longer offered gives the default."""
    choices = session.visitor.state("choices", dict[str, Any])
    value = choices.get(key, default)
    if "options" in options:
        picked = value if isinstance(default, list | tuple) else [value]
        value = value if all(choice in options["options"] for choice in picked) else default
    bound(session, widget, label, value, lambda new: choices.update({key: new}), key=key, **options)
    return value


def time_zone_box(session: Session, zone: str | None, apply: Callable[[Any], object], without: str) -> None:
    """`without` says what holds while none is chosen."""
    bound(
        session, st.selectbox, "The hospital's time zone", zone, apply, key="time zone", index=None, width=320,
        options=sorted(_zones() | set(filter(None, [zone]))), placeholder=without,
    )  # fmt: skip


@cache
def _zones() -> frozenset[str]:
    return frozenset(available_timezones())
