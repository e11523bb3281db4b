"""The tab that ranks the cases by what postponing each would save."""

import streamlit as st

from orsched.analysis.tables import postponement_rows
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.postponement import Postponement, rank_postponements
from orsched.model.changes import case_text
from orsched.model.words import count
from orsched.planning.sentences import difference_text
from orsched.solvers import Result
from orsched.ui import progress, solving
from orsched.ui.controls import remembered
from orsched.ui.expectation import page_expectation
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if import scenarios
from orsched.ui.widgets import page_width, show_table

JOB = "Ranking the cases"
_TABLE_HEIGHT = 318


def show(session: Session) -> None:
    if (current := solving.current_result(session)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Rank the cases",
            icon=":material/play_arrow:",
            type="primary",
            on_click=_start,
            args=(session, current),
            disabled=not current.cost,
        )
        st.caption(
            "Each case in turn is left out and the rest of the day is planned again. Whether a case can wait is a "
            "clinical decision."
            if current.cost
            else "The current plan costs nothing, so no postponement can save anything."
        )
    job = session.jobs.get(JOB)
    progress.show_job(job, live=lambda job: _table(job.partial, "postponements-so-far"))
    if job and job.result:
        _ranking(session, job.inputs, *job.result)


def _start(session: Session, current: Result) -> None:
    def task(job: Job, basis: scenarios.Basis) -> tuple[Result, list[Postponement]]:
        def report(found: list[Postponement]) -> None:
            cases = len(current.day.cases)
            job.report(len(found) / cases, f"{len(found)} of {cases} cases tried", found)

        before = basis.unchanged(current, job.stop)
        return before, rank_postponements(
            before, basis.settings, assumptions=basis.work.assumptions, stop=job.stop, progress=report
        )

    scenarios.start_study(session, JOB, task)


def _ranking(session: Session, basis: scenarios.Basis, before: Result, ranking: list[Postponement]) -> None:
    scenarios.warn_if_out_of_date(session, basis)
    scenarios.explain_baseline(session, basis, before)
    if not ranking:
        st.info("Stopped before any case was tried." if before.cost else "Solve again: no case need be postponed.")
        return
    top = ranking[0]
    effect = difference_text(before.day, before.plan, top.result.day, top.result.plan, page_expectation(session))
    advice = f"Postponing {case_text(top.case)} would save most: {effect}."
    if equals := sum(one.cost_saved == top.cost_saved for one in ranking[1:]):
        advice += f" {count(equals, 'other case')} would cut the cost as much, and none is less urgent."
    tried = f"Stopped after {len(ranking)} of {len(before.day.cases)} cases." * (len(ranking) < len(before.day.cases))
    st.markdown(
        f"**{plain(advice) if top.cost_saved else 'No single postponement was found to save anything.'}** {tried}"
    )
    _table(ranking, "postponements")
    by_id = {one.case.id: one for one in ranking}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        case_id = remembered(
            session, st.selectbox, "The day without", top.case.id, key="postponed case", width=380,
            options=list(by_id), format_func=lambda case_id: case_text(by_id[case_id].case),
        )  # fmt: skip
        result = by_id[case_id].result
        scenario = scenario_work(basis.work, result)
        scenarios.scenario_buttons(session, basis, scenario, f"Without case {case_id}", "postponed")
    scenarios.show_plan(result, "postponed", page_width(), 430, before)


def _table(ranking: list[Postponement], name: str) -> None:
    show_table(postponement_rows(ranking), name, height=_TABLE_HEIGHT if len(ranking) > 8 else "auto")
