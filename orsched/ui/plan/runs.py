"""The Runs tab: every run on this day, their curves, and the way back to any of them."""

from collections.abc import Callable, Sequence

import streamlit as st

from orsched.analysis.runs import Run, RunLog, bound_for, ranked, run_rows
from orsched.application.commands import decide
from orsched.charts.convergence import cost_against_time
from orsched.model.words import count
from orsched.planning.sentences import COST_NAMES
from orsched.planning.work import Work
from orsched.solvers import METHODS, Result
from orsched.ui.actions import apply_edit
from orsched.ui.session import Session
from orsched.ui.widgets import show_chart, show_table

_MOST_CURVES = 12


def record_run(session: Session, asked: Work, result: Result, note: str = "") -> None:
    """Before the result replaces the present plan."""
    log = session.state("runs", RunLog)
    log.add_present(session.work)
    log.add(asked, result, note)


def show_runs(session: Session) -> None:
    log = session.state("runs", RunLog)
    with session.lock:
        log.add_present(session.work)
        runs = log.on(session.work.day)
    if len(runs) < 2:
        st.markdown("Change the method or a setting at the left and press **Solve**: each run is kept here to compare.")
    if runs:
        show_table(run_rows(runs), "runs", "Download the runs", height="content")
        with st.container(gap="xsmall"):
            _show_buttons(session, runs, "Bring back the plan of", "plan", _bring_back_plan)
            _show_buttons(session, runs, "Use the settings of", "settings", _use_settings)
        _show_curves(runs[-_MOST_CURVES:], runs)
    st.caption(" ".join(_explanations(runs, len(log) - len(runs))))


def _show_buttons(
    session: Session, runs: Sequence[Run], label: str, key: str, action: Callable[[Session, Run], None]
) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"run-{key}"):
        st.markdown(label, width=170)
        for run in runs:
            st.button(run.name, key=f"{key} of run {run.number}", on_click=action, args=(session, run))


def _show_curves(shown: Sequence[Run], runs: Sequence[Run]) -> None:
    def model(run: Run) -> str:
        return "" if run.keeps_the_rules else ", paper's model"

    curves = {f"{run.name}: {METHODS[run.result.method]}{model(run)}": run.curve for run in shown}
    bounds = {f"Lower bound{model(run)}": bound_for(run, runs) for run in shown}
    # Random first plans cost so much that they would flatten everything after them.
    ceiling = max(3 * max(run.least.cost for run in shown), min(run.curve[0][1] for run in shown))
    figure = cost_against_time(curves, bounds, COST_NAMES[shown[0].day.objective], ceiling, height=300)
    show_chart(figure, "run-curves", "The best cost of each run against time")


def _explanations(runs: Sequence[Run], elsewhere: int) -> list[str]:
    sentences = (
        len(runs) > 1
        and f"Best first: by the least cost found, then by the time to reach it. {ranked(runs)[0].name} leads.",
        any(run.result.least_cost for run in runs)
        and "A practical plan gives up some cost to make fewer changes. Its curve is that of the least cost found.",
        not all(run.keeps_the_rules for run in runs)
        and "Runs on the paper's model ignore some of your rules, so they have a bound of their own and come last.",
        len(runs) > _MOST_CURVES and f"The chart has the latest {_MOST_CURVES}.",
        elsewhere and f"Not shown: {count(elsewhere, 'run')} with another list, other rules or other pins.",
    )
    return [sentence for sentence in sentences if sentence]


def _bring_back_plan(session: Session, run: Run) -> None:
    apply_edit(session, run.bring_back)


def _use_settings(session: Session, run: Run) -> None:
    with session.attempt():
        session.do(decide, f"Use the settings of run {run.number}", settings=run.settings)
        session.news.append(f"The settings are those of run {run.number}. Solve to use them.")
