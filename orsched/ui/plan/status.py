"""What stands between the figures and the chart: the verdict, and anything that needs the planner's attention."""

import streamlit as st

from orsched.model.words import listing
from orsched.planning.comparison import Comparison
from orsched.planning.paper_model import PAPER_METHODS, PaperPlan
from orsched.planning.sentences import doubts
from orsched.solvers import METHODS, Result, paper
from orsched.ui import solving
from orsched.ui.plan.files import publication_badges
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_lines, show_overloads


def show_verdict(session: Session, result: Result, comparison: Comparison | None) -> None:
    work = session.work
    if solving.running(session):
        st.markdown(":blue-badge[Solving] The previous plan stays until the new one is ready.", width="content")
        return
    if work.out_of_date:
        changed = "The settings or prices" if work.publishable else "The list or the rules"
        st.markdown(f":orange-badge[:material/history: Out of date] {changed} have changed. Solve to update the plan.")
    if isinstance(result, PaperPlan):
        badge = f":{'red' if result.broken else 'orange'}-badge[:material/warning: {plain(result.verdict)}]"
        st.markdown(f"{badge} Re-plan, or the memetic method, keeps every rule.", help=plain(result.explanation))
    if work.out_of_date or isinstance(result, PaperPlan):
        return
    badge = "green-badge[:material/check: " if result.status == "optimal" else "blue-badge["
    verdict = "Practical plan" if result.aim == "practical" and result.status != "optimal" else result.verdict
    adjusted = " :gray-badge[Adjusted]" if work.adjusted else ""
    st.markdown(f":{badge}{plain(verdict)}]{adjusted} {publication_badges(work)}", width="content")
    if comparison:
        st.markdown(plain(comparison.summary), width="content")


def show_warnings(session: Session) -> None:
    work = session.work
    if isinstance(shown := work.shown, PaperPlan):
        if shown.broken:
            with st.expander("The rules that it breaks", icon=":material/warning:"):
                st.caption(plain(shown.explanation))
                show_lines([rule.message for rule in shown.broken])
    elif work.settings.method in PAPER_METHODS and (obstacles := paper.obstacles(work.day)):
        ignores = f"{METHODS[work.settings.method]} ignores {listing(obstacles, 20)}."
        st.warning(plain(f"{ignores} Your rules stay as they are, and those that its plan breaks will be listed."))
    if not solving.running(session):
        solving.show_progress(session)  # the last run's error, if it had one
    for doubt in doubts(work.setup, work.cases):
        st.warning(plain(doubt), icon=":material/warning:")
    if work.result and work.plan_fits and not work.day.under_way:
        show_overloads(work.result.warnings)
