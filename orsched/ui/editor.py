"""A table whose edits are saved as they are made."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from orsched.application.undo import revise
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
    saved: list[Row] | None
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
    **options: Any,
) -> None:
    """A table of the open day. `label` names an edit for undo, and the `options` are those of `edit_rows`."""

    def save(rows: list[Row]) -> None:
        session.do(revise, label, session.work, with_rows(session.work, rows))

    edit_rows(session, name, lambda: rows_of(session.work), save, columns, **options)


def edit_rows(
    session: Session,
    name: str,
    read: Callable[[], list[Row]],
    save: Callable[[list[Row]], None],
    columns: Mapping[str, Any],
    *,
    growing: bool = False,
    typed: bool = False,
    most_height: int = 465,
) -> None:
    """A bad value stays in the table, with its message, until it is mended. What is saved keeps the last good one.

    In a `growing` table, rows can be added and deleted, and `columns` names them all. Its cells are text, unless it is
    `typed`.
    """
    rows, old = read(), session.tab.table_drafts.get(name)
    if (
        old is None
        or old.saved != rows
        or (growing and old.columns != columns)
        or f"{name} {old.number}" not in st.session_state
    ):
        session.tab.table_drafts[name] = _Draft(rows, rows, old.number + 1 if old else 0, deepcopy(columns))
    draft = session.tab.table_drafts[name]
    key = f"{name} {draft.number}"

    def changed() -> None:
        with session.attempt():
            if read() != draft.saved:
                raise InputError(f"Another tab has just changed the {name}. Make your change again.")
            try:
                save(_edited(draft.given, st.session_state[key]))
            except InputError as error:
                draft.error = str(error)
            else:
                draft.saved, draft.error = read(), None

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
