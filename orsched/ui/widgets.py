"""Pieces that several pages show: a plan's figures, a chart, a table that can be downloaded."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.export.rows import cell_text, headline
from orsched.export.table import csv_bytes
from orsched.generated.samples import SAMPLES
from orsched.model import Day, Plan
from orsched.model.words import count, date_text
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.ui import browser
from orsched.ui.text import plain

DATE_BOX: dict[str, Any] = {"format": "YYYY-MM-DD", "min_value": "1990-01-01", "max_value": "2199-12-31"}
_MARGINS, _SIDE_BY_SIDE = 50, 1100
_MOST_LINES, _BOX_HEIGHT = 10, 240
_PAGES_WITH_NO_CASES = ("history", "how_it_works", "experiment")
_MEANINGS = {
    "Expected overtime": "The mean overtime when durations vary. The Risk page has the assumptions.",
    "Weighted cost": "The sum over late cases of weight times minutes past closing.",
}


def page_width() -> int:
    """About how many pixels wide a page with no sidebar is, for a chart that fits its labels to its width."""
    return browser.window()[0] - _MARGINS


def halves() -> tuple[bool, int]:
    """Whether two plans fit side by side, and how wide each then is."""
    beside = page_width() >= _SIDE_BY_SIDE
    return beside, page_width() // 2 - 8 if beside else page_width()


def show_heading(work: Work, *more: str) -> None:
    """The list's name, date and size, and any more facts."""
    sample = "Generated sample, not kept" if any(work.title == sample.title for sample in SAMPLES.values()) else None
    taken_off = f"{len(work.taken_off)} taken off" if work.taken_off else None
    facts = " · ".join(
        filter(None, [sample or (work.date and date_text(work.date)), count(len(work.cases), "case"), *more, taken_off])
    )
    st.markdown(f"**{plain(work.title.strip() or 'Surgery list')}**  \n{plain(facts)}", width="content")


def figure_texts(day: Day, plan: Plan, expect: Expect | None) -> dict[str, str]:
    """The figures that a decision needs. The Rooms tab has the rest."""
    spare = ("Utilisation", *["Weighted cost"] * (day.objective == "overtime"))
    figures = headline(Result(day, plan), expect)
    return {label: cell_text(value) for label, value in figures.items() if label not in spare}


def show_figures(day: Day, plan: Plan, expect: Expect | None = None, key: str | None = None) -> None:
    with st.container(horizontal=True, gap="medium", width="content", key=key):
        for label, text in figure_texts(day, plan, expect).items():
            st.metric(label, text, help=_MEANINGS.get(label), width="content")


def show_overloads(warnings: Sequence[str]) -> None:
    if warnings:
        label = f"{count(len(warnings), 'surgeon')} cannot finish by closing time"
        st.expander(label, icon=":material/warning:").text("\n".join(warnings))


def show_lines(lines: Sequence[str]) -> None:
    """Plain sentences, in a box that scrolls if they are many."""
    st.container(height=_BOX_HEIGHT if len(lines) > _MOST_LINES else "content").text("\n".join(lines))


def show_tabs(key: str, contents: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab is worked out, which keeps a click quick."""
    for tab, show in zip(st.tabs(list(contents), key=key, on_change="rerun"), contents.values(), strict=True):
        if tab.open:
            with tab:
                show()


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
    """The file is made only when it is asked for, on another thread: `content` must not call Streamlit.

    On the pages that show cases, that goes into the log.
    """
    page, session = st.session_state.navigated, st.session_state.session
    note = page not in _PAGES_WITH_NO_CASES and session.note_download(f"Downloaded {file_name}.", page != "weeks")

    def noted() -> bytes | str:
        made = content()
        if note:
            note()
        return made

    options = {"icon": ":material/download:", "key": f"download {label} {file_name}"} | options
    st.download_button(label, noted, file_name, on_click="ignore", **options)
