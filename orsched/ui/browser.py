"""What the server knows about the browser: whose it is and how large its window is; and printing from it."""

import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import streamlit as st
from starlette.requests import cookie_parser

from orsched.model import InputError
from orsched.model.zones import as_zone
from orsched.ui import watching
from orsched.ui.session import Session
from orsched.ui.tab import Tab
from orsched.ui.team.config import User, current_team
from orsched.ui.team.identity import served, user_of
from orsched.ui.visitors import NO_DATE_IN_ADDRESS

_COOKIE = "orsched"
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_NARROW = 1100


def token() -> str:
    """The browser's random cookie, or a new one that `connect` will set."""
    if "token" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE))
        st.session_state.token = sent if re.fullmatch(r"[0-9a-f]{64}", sent) else secrets.token_hex(32)
    return st.session_state.token


def user() -> User | None:
    """Who has logged in, where there is a log-in."""
    return user_of(team, st.context.headers) if (team := current_team()) else None


def visitor_key(headers: Mapping[str, str], cookie: str | None = None) -> str:
    """With the user in it, so that whoever logs in next on a browser inherits nothing."""
    who = user_of(team, headers) if (team := current_team()) else None
    return f"{cookie or cookie_parser(headers.get('Cookie', '')).get(_COOKIE)} {who}"


def time_zone() -> str | None:
    with suppress(InputError):
        return as_zone(st.context.timezone, "The browser's")
    return None


def window() -> tuple[int, int]:
    """Width and height in pixels."""
    return (st.session_state.session.tab if "session" in st.session_state else Tab).window


def is_narrow() -> bool:
    """A projector or a tablet, or less."""
    return window()[0] < _NARROW


def wall_address(session: Session) -> str:
    return f"{served('/wall')}?date={session.date or NO_DATE_IN_ADDRESS}"


def print_page(session: Session, html: str) -> None:
    """From a callback: have the browser offer to print a whole page of HTML."""
    session.tab.printout = {"id": f"printout-{secrets.token_hex(8)}", "html": html}


def connect(session: Session, every_day: bool = False) -> None:
    """Set the cookie, and have the page run again when the window is resized or anyone changes the open day.

    A page that shows `every_day` runs again for a change to any.
    """

    def note_state() -> None:
        if state := st.session_state.browser.get("outdated"):
            session.tab.window, session.tab.typing = (state["window"][0], state["window"][1]), bool(state["typing"])

    mount = st.components.v2.component("orsched_browser", js=_SCRIPT)
    data: dict[str, object] = {"cookie": f"{_COOKIE}={token()}", "window": window(), "printout": session.tab.printout}
    data |= {"revision": session.visitor.changes, **watching.watched(session, every_day)}
    mount(key="browser", data=data, on_outdated_change=note_state)
