"""Pieces that several pages show: a plan's figures, a chart, a table that can be downloaded."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.export.table import csv_bytes
from orsched.model import Day, Plan, metrics
from orsched.model.words import number
from orsched.ui import browser

_MARGINS = 50


def page_width() -> int:
    """About how many pixels wide a page with no sidebar is, for a chart that fits its labels to its width."""
    return browser.window()[0] - _MARGINS


def show_figures(day: Day, plan: Plan) -> None:
    figures = metrics.figures(day, plan)
    finish = "None" if figures.last_finish is None else day.time_text(figures.last_finish)
    shown = (
        ("Overtime", day.span_text(figures.overtime), "Time past closing, counted once for each room."),
        ("Weighted cost", number(figures.weighted_cost), "For each late case, its weight times its minutes late."),
        ("Late rooms", f"{figures.late_rooms} of {len(day.rooms)}", "Rooms whose last case ends after closing time."),
        ("Last finish", finish, "When the last case of the day ends."),
        ("Utilisation", f"{figures.utilisation:.0%}", "The share of regular hours spent operating, without turnover."),
    )
    with st.container(horizontal=True, gap="medium", width="content"):
        for label, value, meaning in shown:
            st.metric(label, value, help=meaning, width="content")


def show_chart(
    figure: Figure, key: str, alt: str, on_click: Callable[[list[dict[str, Any]]], None] | None = None
) -> None:
    """`alt` describes the chart to a screen reader. `on_click` gets the clicked points, before the page runs."""
    if on_click is None:
        st.plotly_chart(figure, key=key, alt=alt, config=style.CONFIG)
        return

    def clicked() -> None:
        on_click(st.session_state[key]["selection"]["points"])

    st.plotly_chart(figure, key=key, alt=alt, config=style.CONFIG, on_select=clicked, selection_mode="points")


def show_table(rows: Sequence[Mapping[str, object]], name: str, label: str = "Download CSV", **options: Any) -> None:
    """A table and its download, as `name`.csv. Cells are never Markdown. Options go to `st.dataframe`."""
    st.dataframe(list(rows), hide_index=True, placeholder="", key=f"table {name}", **options)
    download(label, lambda: csv_bytes(rows), f"{name}.csv")


def download(label: str, content: Callable[[], bytes | str], file_name: str, **options: Any) -> None:
    """The file is made only when it is asked for, on another thread: `content` must not call Streamlit."""
    options = {"icon": ":material/download:", "key": f"download {label} {file_name}"} | options
    st.download_button(label, content, file_name, on_click="ignore", **options)
