"""The tabs below the chart."""

import streamlit as st

from orsched.charts.convergence import convergence
from orsched.export.rows import headline, resource_rows, room_rows, schedule_rows
from orsched.model.words import count, number
from orsched.planning.comparison import Comparison
from orsched.planning.sentences import COST_NAMES, Expect, minimised
from orsched.planning.work import Work
from orsched.solvers import METHODS, Result
from orsched.solvers.result import STOP_REASONS
from orsched.ui.live.calls import show_calls
from orsched.ui.plan.changes_tab import show_changes
from orsched.ui.plan.runs import show_runs
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart, show_table, show_tabs


def show_details(session: Session, result: Result, comparison: Comparison | None, expect: Expect | None) -> None:
    work = session.work
    contents = {"Schedule": lambda: _show_schedule(result)}
    if comparison:
        contents["Changes"] = lambda: show_changes(session, comparison, expect)
    contents["Rooms"] = lambda: _show_rooms(result)
    if result.day.resources or result.day.recovery_beds is not None:
        contents["Resources"] = lambda: show_table(resource_rows(result), "resources", height="content")
    if session.may_change and not work.day.under_way:
        contents["Runs"] = lambda: show_runs(session)
        contents["Convergence"] = lambda: _show_convergence(work, result)
    calls = {"Calls": lambda: show_calls(session)} if work.publications else {}
    contents = calls | contents if work.day.under_way else contents | calls
    # Under one key, the browser could keep the old first tab open while the page fills the new one.
    show_tabs("details under way" if work.day.under_way else "details", contents)


def _show_schedule(result: Result) -> None:
    show_table(schedule_rows(result), "schedule", "Download the schedule")


def _show_rooms(result: Result) -> None:
    show_table(room_rows(result), "rooms", height="content")
    st.caption(
        f"The day's utilisation is {headline(result)['Utilisation']}. That is the share of regular hours spent "
        "operating; the table also has it with turnover. Idle time is regular hours with neither."
    )


def _show_convergence(work: Work, result: Result) -> None:
    ran = f"{count(result.history[-1].iteration, 'iteration')} and " if result.history else ""
    since = " The plan was then adjusted." if work.adjusted else ""
    reason = STOP_REASONS[result.stop_reason]
    st.markdown(plain(f"{METHODS[result.method]} ended after {ran}{result.seconds:.2f} s, as {reason}.{since}"))
    st.caption(_bound_text(result))
    if result.history:
        bound = 0 if work.adjusted or result.aim == "practical" else result.lower_bound
        curve = convergence(result.history, lower_bound=bound, cost_name=minimised(result.day, result.aim), share=True)
        show_chart(curve, "convergence", "The best and the mean cost at each iteration")
        if result.aim == "practical":
            cost = f"{COST_NAMES[result.day.objective].lower()}, {number(result.cost)}"
            st.caption(f"The curve is not the plan's {cost}. It adds what varying durations and each change will cost.")


def _bound_text(result: Result) -> str:
    if not result.lower_bound and result.cost:
        return "No lower bound is known for this list and these rules. Solving with the memetic method finds one."
    return f"No plan that keeps the rules and pins can cost less than the lower bound, {number(result.lower_bound)}."
