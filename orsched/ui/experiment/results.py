"""What the experiment is, and what it found."""

from collections.abc import Sequence

import streamlit as st

from orsched.analysis.experiment import report
from orsched.analysis.experiment.design import MISPRINT_DAY, PUBLISHED_WINS, Design
from orsched.analysis.experiment.tally import by_class, tally
from orsched.analysis.experiment.trial import Trial
from orsched.charts.experiment import scores_chart
from orsched.export.table import csv_bytes
from orsched.solvers import solve
from orsched.solvers.paper.bounds import lb_f, lb_m
from orsched.ui.text import plain
from orsched.ui.widgets import download, show_chart

LARGE_TYPE = """<style>
[data-testid="stMain"] :is([data-testid="stMarkdown"], [data-testid="stTable"]) :is(p, li) { font-size: 1.2rem; }
[data-testid="stMain"] [data-testid="stMetricLabel"] p { font-size: 1.1rem; }
[data-testid="stMain"] [data-testid="stMarkdown"] h3 { font-size: 1.4rem; }
</style>"""
_METHOD = """
- **The days** are the paper's 18 classes: 10 to 60 cases in 2, 4 or 6 rooms, from its own generator.
  A full run has 20 days of each class, as the paper did.
- **Equal CPU time.** The paper's algorithm runs to its own stop. The genetic algorithm, the same loop without COVERT,
  then gets the same CPU time. If its population converges sooner, it starts afresh and keeps its best plan.
- **Equal iterations.** The genetic algorithm gets as many iterations, so COVERT's time is not charged.
- **The optimum** and our bound come from Memetic (tuned), which is also run for the same short time as the others.
"""


def show_scores(design: Design, trials: Sequence[Trial], key: str = "final") -> None:
    """Live and final scores need different keys: a run can end between the drawing of the two."""
    total = tally(trials)
    with st.container(horizontal=True, gap="large"):
        st.metric("The paper reports", f"{PUBLISHED_WINS:.1%}", width="content", delta_description="333 of 360 days")
        for label, score in (("Equal CPU time", total.equal_time), ("Equal iterations", total.equal_iterations)):
            counts = f"{score.wins} won, {score.ties} tied, {score.losses} lost"
            meaning = (
                "The share of days on which the paper's algorithm found a cheaper plan than the genetic algorithm."
            )
            st.metric(label, f"{score.win_share:.1%}", help=meaning, width="content", delta_description=counts)
    classes = by_class(trials)
    by_time = {size: row.equal_time for size, row in classes.items()}
    by_iterations = {size: row.equal_iterations for size, row in classes.items()}
    charts = (("Equal CPU time", by_time), ("Equal iterations", by_iterations))
    for column, (label, scores) in zip(st.columns(2), charts, strict=True):
        with column:
            st.markdown(f"**{label}**")
            show_chart(
                scores_chart(scores, design.repeats), f"{key} {label}", f"Wins, ties and losses in each class: {label}"
            )


def show_results(design: Design, trials: Sequence[Trial]) -> None:
    st.markdown(
        f"### {plain(report.headline(tally(trials)))}",
        help=plain(report.conditions(design, len(trials))),
        anchors=False,
    )
    if len(trials) < design.days:
        st.caption(plain(report.conditions(design, len(trials))))
    findings, classes, method = st.tabs(["Findings", "Each class", "Method and bounds"])
    with findings:
        show_scores(design, trials)
        st.markdown("\n".join(f"- {plain(sentence)}" for sentence in report.findings(trials)))
    with classes:
        rows = report.class_rows(trials)
        st.markdown(report.TABLE_KEY)
        st.table(rows, hide_index=True, border="horizontal")
        with st.container(horizontal=True):
            download("Download CSV", lambda: csv_bytes(rows), "experiment-classes.csv")
            download("Download every day", lambda: csv_bytes(report.day_rows(trials)), "experiment-days.csv")
    with method:
        show_method()


def show_method() -> None:
    method, bounds = st.columns(2, gap="large")
    method.markdown(f"### How it is run\n{_METHOD}", anchors=False)
    with bounds:
        st.markdown(
            "### The paper's bounds are misprinted\n"
            "LB_M and LB_F find the earliest time at which 1, 2, 3… cases can have ended, and charge a weight for "
            "each. As printed, the smallest weight goes with the earliest end, which makes the sum as large as it "
            "can be. Take one room that closes at *d* = 1, and two cases of duration 1 with weights 1 and 10:",
            anchors=False,
        )
        st.table(_misprint_rows(), hide_index=True)
        st.markdown("A lower bound cannot be above the optimum. We pair the largest weight with the earliest end.")


def _misprint_rows() -> list[dict[str, object]]:
    day = MISPRINT_DAY
    optimum = solve(day, "weight-duration", prove=False).cost  # of the two orders, the heavy case first is the cheaper
    return [
        {"Bound": name, "As printed": bound(day, as_printed=True), "Valid form": bound(day), "Optimum": optimum}
        for name, bound in (("LB_M", lb_m), ("LB_F", lb_f))
    ]
