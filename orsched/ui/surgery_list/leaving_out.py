"""Rows that the user may not want planned: cancelled cases, rows that the workbook hides, and repeated ones."""

import streamlit as st

from orsched.intake.choices import shorten
from orsched.model.words import count, listing
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.mapping import chooser
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.text import plain

_WHY = {
    "cancelled": "marked as cancelled",
    "hidden": "hidden or filtered out in the sheet",
    "repeated": "the same as an earlier row",
}


def offer_leaving_out(session: Session, upload: Upload) -> None:
    table = upload.source.table
    for topic, rows in upload.unwanted_rows.items():

        def apply(ticked: bool, topic: str = topic) -> None:
            chooser(session, upload, topic)("leave-out" if ticked else "keep")

        names = listing((shorten(table.cell(row, "id"), 20) or f"row {row.number}" for row in rows), 6)
        label = plain(f"Leave out {count(len(rows), 'case')} {_WHY[topic]}: {names}")
        bound(session, st.checkbox, label, upload.source.answer(topic) == "leave-out", apply, key=f"leave out {topic}")
