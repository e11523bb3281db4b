"""What the server knows about the browser: whose it is and how large its window is; and printing from it."""

import re
import secrets
from pathlib import Path

import streamlit as st

from orsched.ui.session import Session, Tab

_COOKIE = "orsched"
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_NARROW = 1100


def token() -> str:
    """The browser's random cookie, or a new one that `connect` will set."""
    if "token" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE))
        st.session_state.token = sent if re.fullmatch(r"[0-9a-f]{64}", sent) else secrets.token_hex(32)
    return st.session_state.token


def window() -> tuple[int, int]:
    """Width and height in pixels."""
    return (st.session_state.session.tab if "session" in st.session_state else Tab).window


def is_narrow() -> bool:
    """A projector or a tablet, or less."""
    return window()[0] < _NARROW


def print_page(session: Session, html: str) -> None:
    """From a callback: have the browser offer to print a whole page of HTML."""
    session.tab.printout = {"id": f"printout-{secrets.token_hex(8)}", "html": html}


def connect(session: Session) -> None:
    """Set the cookie, and have the page run again when the window is resized or another tab changes something."""

    def note_window() -> None:
        if size := st.session_state.browser.get("outdated"):
            session.tab.window = size[0], size[1]

    mount = st.components.v2.component("orsched_browser", js=_SCRIPT)
    data: dict[str, object] = {"cookie": f"{_COOKIE}={token()}", "window": window(), "printout": session.tab.printout}
    mount(key="browser", data=data | {"revision": session.visitor.changes}, on_outdated_change=note_window)
