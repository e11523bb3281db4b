"""The tab that sets any two kept scenarios side by side."""

import streamlit as st

from orsched.analysis.tables import comparison_rows, difference_rows
from orsched.planning.sentences import difference_text
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.ui.controls import remembered
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if import scenarios
from orsched.ui.widgets import halves, show_table


def show(session: Session) -> None:
    kept = scenarios.kept(session)
    works = ({scenarios.CURRENT: session.work} if session.work.plan_fits else {}) | kept
    results = {name: work.result for name, work in works.items() if work.result}
    names = list(results)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(names) > 1:
            first = remembered(session, st.selectbox, "Compare", names[0], key="compare one", options=names, width=260)
            others = [name for name in names if name != first]
            second = remembered(session, st.selectbox, "With", others[-1], key="compare two", options=others, width=260)
        if session.work.plan_fits:
            scenarios.keep_button(session, session.work, f"Plan {len(kept) + 1}", "current", "Keep the current plan")
    if len(names) < 2:
        st.info("To compare two scenarios, keep one first: the current plan, or any from the other tabs.")
        return
    one, two = results[first], results[second]
    expect = page_expectation(session)
    effect = difference_text(one.day, one.plan, two.day, two.plan, expect)
    st.markdown(f"**{plain(f'{second}, against {first}: {effect}.')}**")
    show_table(comparison_rows({first: one, second: two}, expect), "comparison")
    beside, width = halves()
    with st.container(horizontal=beside):
        _side(session, first, works[first], one, two, width)
        _side(session, second, works[second], two, one, width)
    st.markdown("**What moved**")
    if rows := difference_rows(one, two):
        show_table(rows, "what-moved", "Download the moves")
    else:
        st.write("Nothing: every case has the same room and the same place in its order.")


def _side(session: Session, name: str, work: Work, result: Result, other: Result, width: int) -> None:
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", height=44, border=False):
            st.markdown(f"**{plain(name)}**", width="stretch")
            if name != scenarios.CURRENT:
                st.button(
                    "Adopt", key=f"adopt kept {name}", icon=":material/check:", on_click=scenarios.adopt,
                    args=(session, work, name),
                    help="Replace the current list, rules and plan. Undo, on the Plan page, takes it back.",
                )  # fmt: skip
                if st.button("Remove", key=f"remove {name}", icon=":material/delete:"):
                    del scenarios.kept(session)[name]
                    st.rerun()
        scenarios.show_plan(result, f"compare {name}", width, 340, other)
