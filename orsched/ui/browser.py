"""What the server knows about the browser: whose it is and how large its window is; and printing from it."""

import re
import secrets
from pathlib import Path

import streamlit as st

_COOKIE = "orsched"
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_USUAL_WINDOW = (1366, 768)
_NARROW = 1100


def token() -> str:
    """The browser's random cookie, or a new one that `connect` will set."""
    if "token" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE))
        st.session_state.token = sent if re.fullmatch(r"[0-9a-f]{64}", sent) else secrets.token_hex(32)
    return st.session_state.token


def window() -> tuple[int, int]:
    """Width and height in pixels."""
    return st.session_state.get("window", _USUAL_WINDOW)


def is_narrow() -> bool:
    """A projector or a tablet, or less."""
    return window()[0] < _NARROW


def print_page(html: str) -> None:
    """From a callback: have the browser offer to print a whole page of HTML."""
    st.session_state["to print"] = {"id": f"printout-{secrets.token_hex(8)}", "html": html}


def connect(revision: int) -> None:
    """Set the cookie, and have the page run again when the window is resized or another tab changes the work."""
    mount = st.components.v2.component("orsched_browser", js=_SCRIPT)
    data: dict[str, object] = {"cookie": f"{_COOKIE}={token()}", "window": window(), "revision": revision}
    data["printout"] = st.session_state.get("to print")
    mount(key="browser", data=data, on_outdated_change=_note_window)


def _note_window() -> None:
    if size := st.session_state.browser.get("outdated"):
        st.session_state.window = tuple(size)
