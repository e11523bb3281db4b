"""What stands between the figures and the chart: the verdict, and anything that needs the planner's attention."""

from dataclasses import replace

import streamlit as st

from orsched.model.setup import Setup
from orsched.model.words import listing, number
from orsched.planning.comparison import Comparison
from orsched.solvers import METHODS, Result, paper
from orsched.ui import solving
from orsched.ui.risk import search
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_overloads


def show_verdict(session: Session, result: Result, comparison: Comparison | None) -> None:
    work = session.work
    if solving.running(session):
        st.markdown(":blue-badge[Solving] The previous plan stays until the new one is ready.")
        return
    if work.out_of_date:
        changed = "The solver's settings" if work.plan_fits else "The list or the rules"
        st.markdown(f":orange-badge[:material/history: Out of date] {changed} have changed. Solve to update the plan.")
        return
    badge = "green-badge[:material/check: " if result.status == "optimal" else "blue-badge["
    origin = "Planned for uncertainty" if search.is_adopted(session) else "Adjusted"
    adjusted = f" :gray-badge[{origin}]" if work.adjusted else ""
    against = plain(comparison.sentence) if comparison else plain(f"The lower bound is {number(result.lower_bound)}.")
    st.markdown(f":{badge}{plain(result.verdict)}]{adjusted} {against}", help=_bound_text(result))


def show_warnings(session: Session) -> None:
    work = session.work
    if work.settings.method in ("paper", "ga") and (obstacles := paper.obstacles(work.day)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            method = METHODS[work.settings.method]
            st.warning(plain(f"{method} cannot honour {listing(obstacles)}. The memetic method can."))
            st.button("Remove these rules", on_click=_remove_rules, args=(session,), help="Undo brings them back.")
    elif not solving.running(session):
        solving.show_progress(session)  # the last run's error, if it had one
    if work.result and work.plan_fits:
        show_overloads(work.result.warnings)


def _bound_text(result: Result) -> str:
    if not result.lower_bound and result.cost:
        return "No lower bound is known for this list and these rules. Solving with the memetic method finds one."
    return f"No plan that keeps the rules and pins can cost less than the lower bound, {number(result.lower_bound)}."


def _remove_rules(session: Session) -> None:
    day = paper.stripped(session.work.day)
    own = session.work.setup
    setup = replace(Setup.of(day), columns=own.columns, priority_weights=own.priority_weights)
    session.commit(replace(session.work, cases=day.cases, setup=setup), "Remove the rules")
