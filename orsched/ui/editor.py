"""A table whose edits go straight into the work."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from orsched.model import InputError
from orsched.planning.work import Work
from orsched.ui.session import Session
from orsched.ui.text import plain

Row = dict[str, Any]
_ROW_HEIGHT = 33


@dataclass
class _Draft:
    """The editor loses edits if its input changes, so `given` stays as it was while `saved` follows the work.

    A growing one loses them if its `columns` change too, and then starts again from what is saved.
    """

    given: list[Row]
    saved: list[Row]
    number: int
    columns: Mapping[str, Any]
    error: str | None = None


def edit_table(
    session: Session,
    name: str,
    rows_of: Callable[[Work], list[Row]],
    with_rows: Callable[[Work, list[Row]], Work],
    columns: Mapping[str, Any],
    *,
    label: str,
    growing: bool = False,
    typed: bool = False,
    most_height: int = 465,
) -> None:
    """A bad value stays in the table, with its message, until it is mended. The work keeps the last good one.

    `label` names an edit for undo. In a `growing` table, rows can be added and deleted, and `columns` names them all.
    Its cells are text, unless it is `typed`.
    """
    rows, draft = rows_of(session.work), st.session_state.get(f"{name} draft")
    if (
        draft is None
        or draft.saved != rows
        or (growing and draft.columns != columns)
        or f"{name} {draft.number}" not in st.session_state
    ):
        draft = st.session_state[f"{name} draft"] = _Draft(
            rows, rows, draft.number + 1 if draft else 0, deepcopy(columns)
        )
    key = f"{name} {draft.number}"

    def changed() -> None:
        with session.attempt():
            if rows_of(session.work) != draft.saved:
                raise InputError(f"Another tab has just changed the {name}. Make your change again.")
            try:
                work = with_rows(session.work, _edited(draft.given, st.session_state[key]))
            except InputError as error:
                draft.error = str(error)
            else:
                session.commit(work, label)
                draft.saved, draft.error = rows_of(work), None

    message = st.container()
    if draft.error:
        message.error(plain(f"{draft.error} Until that is mended, edits in this table are not saved."))
    kind = object if typed else str
    st.data_editor(
        pd.DataFrame(draft.given, columns=list(columns), dtype=kind) if growing else pd.DataFrame(draft.given),
        num_rows="dynamic" if growing else "fixed",
        key=key,
        on_change=changed,
        column_config=columns,
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height=min(_ROW_HEIGHT * (len(draft.given) + 1 + 4 * growing) + 3, max(most_height, 200)),
        placeholder="",
        alt=f"The table of {name}",
    )


def _edited(given: list[Row], edits: Mapping[str, Any]) -> list[Row]:
    changed = {int(at): cells for at, cells in edits["edited_rows"].items()}
    kept = [row | changed.get(at, {}) for at, row in enumerate(given) if at not in edits["deleted_rows"]]
    return kept + edits["added_rows"]
