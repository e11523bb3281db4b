"""What the pages that change a day share: giving a command, undo and redo, and taking a file."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from orsched.application.commands import Command, Values
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session
from orsched.ui.text import plain


def apply_edit(session: Session, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> None:
    """For a widget's callback: give the command, and say what it did or why it was refused."""
    with session.attempt():
        session.news.append(session.do(command, *values, **named).report(page_expectation(session)))


def undo_buttons(session: Session) -> None:
    for name, steps, action in (("Undo", session.day.undo, session.undo), ("Redo", session.day.redo, session.redo)):
        meaning = plain(f"{name}: {steps[-1].label}") if steps else f"Nothing to {name.lower()}."
        st.button(name, key=name, icon=f":material/{name.lower()}:", on_click=action, disabled=not steps, help=meaning)


def file_box(
    session: Session, label: str, take: Callable[[str, bytes], None], popover: str | None = None, **options: Any
) -> None:
    """An uploader that passes each file's name and content to `take`, and closes the `popover` of that key.

    A new key after each file empties it, so that a mended file of the same name can be dropped again.
    """
    key = f"{label} {session.tab.files_taken}"

    def dropped() -> None:
        if file := st.session_state[key]:
            session.tab.files_taken += 1
            if popover:
                st.session_state[popover] = False
            with session.attempt():
                take(file.name, file.getvalue())

    st.file_uploader(label, key=key, on_change=dropped, **options)
