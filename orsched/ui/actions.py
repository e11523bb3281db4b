"""Undo, redo and opening a saved file, for the pages that change the work."""

from collections.abc import Callable

import streamlit as st

from orsched.ui.session import Session
from orsched.ui.text import plain


def undo_buttons(session: Session) -> None:
    history = session.history
    for name, label, action in (("Undo", history.undo_label, session.undo), ("Redo", history.redo_label, session.redo)):
        meaning = plain(f"{name}: {label}") if label else f"Nothing to {name.lower()}."
        st.button(name, key=name, icon=f":material/{name.lower()}:", on_click=action, disabled=not label, help=meaning)


def open_file(session: Session, label: str, take: Callable[[bytes], None], panel: str) -> None:
    """An uploader in the popover whose key is `panel`. Both are cleared, so that the same file can be opened again."""
    uses = st.session_state.get("files opened", 0)
    key = f"{label} {uses}"

    def chosen() -> None:
        if file := st.session_state[key]:
            st.session_state.update({"files opened": uses + 1, panel: False})
            with session.attempt():
                take(file.getvalue())

    st.file_uploader(label, type="json", key=key, on_change=chosen)
