"""A few cases as they were read, beside their rows in the file, for a layout that has not been seen before."""

import streamlit as st

from orsched.intake.choices import shorten
from orsched.intake.layouts import FieldRead, examples
from orsched.model.words import listing
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.text import plain


def show_examples(upload: Upload) -> None:
    cases, unused = examples(upload.source, upload.date)
    if not cases:
        return
    st.markdown(
        "**This layout is new. Are these cases read correctly?** If so, load them. If not, change the columns below."
    )
    rows = [
        {"Read as": f"**{fields[0].label}**", "From the column": plain(shorten(fields[0].header))}
        | {f"Row {case.row}": _beside(field) for case, field in zip(cases, fields, strict=True)}
        for fields in zip(*(case.fields for case in cases), strict=True)
    ]
    with st.container(key="examples"):
        st.table(rows, border="horizontal", hide_index=True)
    carried = f"Only carried along: {listing(map(shorten, unused), 12)}. " if unused else ""
    st.caption(plain(f"{carried}You are asked again only when the headers change."))


def _beside(field: FieldRead) -> str:
    cell, value = (plain(shorten(text, 45)) for text in (field.cell, field.value))
    return value if cell == value else f":gray[{cell or 'empty'}] → {value}"
