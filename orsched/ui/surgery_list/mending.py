"""All of a day's bad cells in one table, where each can be mended or its case left out."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from orsched.intake.days.cases import Reading
from orsched.model.words import count
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.surgery_list.upload import Upload


def show_bad_rows(session: Session, upload: Upload, reading: Reading) -> None:
    choices, problems = upload.source.choices, reading.problems
    if choices.mends or choices.left_out:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"{count(len(choices.mends), 'cell')} mended, {count(len(choices.left_out), 'row')} left out.",
                width="content",
            )
            untouched: dict[str, object] = {"mends": {}, "left_out": frozenset()}
            st.button(
                "Take these back",
                type="tertiary",
                on_click=lambda: setattr(lists_of(session), "pending", upload.choosing(**untouched)),
            )
    if not problems:
        return
    key = f"bad rows {hash((problems, tuple(choices.mends.items()), choices.left_out))}"

    def changed() -> None:
        mends, left_out = dict(choices.mends), set(choices.left_out)
        for at, edit in st.session_state[key]["edited_rows"].items():
            problem = problems[int(at)]
            if "Value" in edit:
                mends[problem.row, problem.column] = edit["Value"] or ""
            if edit.get("Leave out"):
                left_out.add(problem.row)
        with session.attempt():
            lists_of(session).pending = replace(upload, wanted_date=upload.date).choosing(
                mends=mends, left_out=frozenset(left_out)
            )

    cells = {row.number: row.cells for row in upload.source.calendar.days[upload.date]}
    bad_rows = count(len({problem.row for problem in problems}), "row")
    st.error(f"{bad_rows} cannot be used. Type a new value, or tick Leave out.")
    rows = [
        {
            "Row": problem.row,
            "Case": problem.case,
            "Column": problem.header,
            "Value": problem.value,
            "Leave out": False,
            "What is wrong": f"It {problem.reason}",
            "Whole row": " | ".join(filter(None, cells[problem.row])),
        }
        for problem in problems
    ]
    locked = [name for name in rows[0] if name not in ("Value", "Leave out")]
    st.data_editor(pd.DataFrame(rows), key=key, on_change=changed, disabled=locked, hide_index=True, alt="Bad rows")
