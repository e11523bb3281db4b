"""What was learnt, and how it did on cases that it had not seen."""

import streamlit as st

from orsched.charts.history import forecasts_against_actual
from orsched.durations.study import Learning
from orsched.model.prices import USUAL_CV
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart, show_table

_MEANINGS = {
    "Mean absolute error": "How far a case's duration was from what it took, on average.",
    "Total against actual": "Below zero, the durations add up to less than the cases took, and days run late.",
    "Within the 90% time": "The share of cases that ended within the time that nine in ten should. For booked "
    f"durations that time comes from the Risk page's usual variation, {USUAL_CV:g}.",
}


def show_verdict(learning: Learning) -> None:
    sample = (
        " The sample is generated, so its figures say nothing about a real hospital." * learning.durations.generated
    )
    show = st.success if learning.check.better else st.warning
    show(f"**{plain(learning.check.verdict)}**  \n{plain(learning.account + sample)}")
    for doubt in (note for note in learning.notes if note.topic == "actual"):
        st.caption(plain(doubt.text))


def show_check(learning: Learning) -> None:
    check = learning.check
    figures, chart = st.columns([2, 3], gap="medium")
    with figures, st.container(gap="xsmall"):
        rows = check.rows()
        for label, meaning in _MEANINGS.items():
            for column, row in zip(st.columns(2), rows, strict=False):
                column.metric(f"{label}: {str(row['Durations']).lower()}", str(row[label]), help=meaning)
        st.caption(plain(check.method))
    with chart:
        show_chart(forecasts_against_actual(check), "check", "Booked and learnt durations against actual ones")


def show_under_booked(learning: Learning) -> None:
    st.caption("The procedures that most often outlast their booking, with their mean minutes.")
    show_table(learning.under_booked_rows(), "booked-too-short", width="content")
