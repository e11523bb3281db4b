"""How a file is read: its sheet, header and columns, a preview, and what was skipped. Each can be changed."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from orsched.intake.choices import DATE_ORDERS, DURATION_UNITS, NO_COLUMN
from orsched.intake.grids.decoding import ENCODINGS
from orsched.intake.tables.sites import site_names
from orsched.intake.text.vocabulary import FIELDS
from orsched.model.words import count
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.surgery_list.upload import Upload

_MAIN_FIELDS = [
    "id", "procedure", "duration", "weight", "priority", "surgeon", "specialty",
    "room", "date", "start", "end", "turnover",
]  # fmt: skip
_RULE_FIELDS = [name for name in FIELDS if name not in _MAIN_FIELDS]
_PREVIEW_ROWS = 8
_AUTOMATIC = "Automatic"


def chooser(session: Session, upload: Upload, name: str) -> Callable[[Any], None]:
    """A callback that makes one choice. The file then awaits review, and the loaded list stays until it is loaded."""

    def choose(value: Any) -> None:
        lists_of(session).pending = upload.choosing(**{name: None if value == _AUTOMATIC else value})

    return choose


def show_mapping(session: Session, upload: Upload) -> None:
    table = upload.source.table
    st.markdown("**Columns**")
    _column_pickers(session, upload, _MAIN_FIELDS)
    _show_preview(upload)
    with st.expander("Columns that hold rules", expanded=any(name in table.columns for name in _RULE_FIELDS)):
        _column_pickers(session, upload, _RULE_FIELDS)
    with st.expander("Header row, units, times and encoding", expanded=upload.source.choices.encoding == "latin-1"):
        _file_options(session, upload)
    if skipped := upload.source.skipped(upload.date) if upload.dates else table.skipped:
        st.markdown(f"**{count(len(skipped), 'row')} skipped**")
        rows = [{"Row": row.number, "Why": row.reason.capitalize(), "What it holds": row.text} for row in skipped]
        st.dataframe(rows, hide_index=True, alt="The rows that were skipped")


def sheet_picker(session: Session, upload: Upload) -> None:
    source = upload.source
    if len(names := [sheet.name for sheet in source.book.sheets]) > 1:
        apply = chooser(session, upload, "sheet")
        bound(session, st.selectbox, "Sheet", source.sheet.name, apply, key="list sheet", options=names)


def site_picker(session: Session, upload: Upload) -> None:
    if len(names := site_names(upload.source.table)) > 1:
        bound(
            session, st.selectbox, "Site", upload.source.choices.site or _AUTOMATIC, chooser(session, upload, "site"),
            key="list site", options=[_AUTOMATIC, *names],
            format_func=lambda name: "All" if name == _AUTOMATIC else name,
            help="With all, each case stays in its own site's rooms.",
        )  # fmt: skip


def _column_pickers(session: Session, upload: Upload, names: list[str]) -> None:
    table = upload.source.table
    first = table.rows[0].cells if table.rows and not table.header_row else []
    shown = {NO_COLUMN: "None"} | {
        str(at + 1): f"{at + 1}: {first[at]}" if first else header for at, header in enumerate(table.headers)
    }

    def picker(name: str) -> None:
        def apply(column: str) -> None:
            chosen = upload.source.choices.columns
            # A column holds one field, so the field that had it gives it up.
            freed = {
                other: NO_COLUMN
                for other, text in chosen.items()
                if text == column and {other, name} != {"date", "start"}
            }
            chooser(session, upload, "columns")({**chosen, **freed, name: column})

        current = str(table.columns[name] + 1) if name in table.columns else NO_COLUMN
        bound(
            session, st.selectbox, FIELDS[name].label if name != "date" else "Date of surgery", current, apply,
            key=f"column {name}", options=list(shown), format_func=lambda column: shown.get(column, ""),
        )  # fmt: skip

    with st.grid(6, min_column_width=140, gap=("xsmall", "xsmall")):
        for name in names:
            picker(name)


def _show_preview(upload: Upload) -> None:
    """The first rows as the file has them, each column headed by what it was taken for."""
    table = upload.source.table
    rows = (upload.source.calendar.days[upload.date] if upload.dates else table.rows)[:_PREVIEW_ROWS]
    taken_for = {at: FIELDS[name].label for name in reversed(table.columns) for at in table.columns_of(name)}
    labels = [
        header if taken_for.get(at, header) == header else f"{header} → {taken_for[at]}"
        for at, header in enumerate(table.headers)
    ]
    st.dataframe(
        [dict(zip(labels, row.cells, strict=True)) for row in rows], hide_index=True, alt="The file's first rows"
    )
    st.caption("The first rows, as the file has them. Other columns are carried along into what you publish.")


def _file_options(session: Session, upload: Upload) -> None:
    source, choices = upload.source, upload.source.choices

    def select(label: str, name: str, options: dict[str, str], meaning: str) -> None:
        value = getattr(choices, name) or _AUTOMATIC
        shown = {_AUTOMATIC: _AUTOMATIC, value: value} | options
        apply = chooser(session, upload, name)
        bound(
            session, st.selectbox, label, value, apply,
            key=f"list {name}", options=list(shown), format_func=lambda key: shown.get(key, ""), help=meaning,
        )  # fmt: skip

    with st.grid(4, min_column_width=160):
        bound(
            session, st.number_input, "Header row", source.table.header_row, chooser(session, upload, "header_row"),
            key="list header row", min_value=0, help="The row that names the columns, or 0 if there is none.",
        )  # fmt: skip
        units = {unit: unit.capitalize() for unit in DURATION_UNITS}
        select("Duration unit", "duration_unit", units, "For durations that are bare numbers.")
        orders = {order: order.replace("-", " ").capitalize() for order in DATE_ORDERS}
        select("Date order", "date_order", orders, "For dates such as 01/02/27.")
        clocks = {"12-hour": "12-hour: 1:15 is 13:15", "24-hour": "24-hour: 1:15 is at night"}
        select("Clock", "clock", clocks, "For times with no AM or PM.")
        if source.table.columns_of("prep", "wrap_up"):
            stages = {"added": "Added to the duration", "included": "Part of the duration"}
            select("Prep and wrap-up", "stages", stages, "Whether the list's duration already holds these minutes.")
        if source.book.is_text:
            encodings = {name: f"{title} ({name})" for name, title in ENCODINGS.items()}
            select("Encoding", "encoding", encodings, "Change this if the letters of names look wrong.")
