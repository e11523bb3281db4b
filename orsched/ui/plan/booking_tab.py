"""The plan against the booking: side by side, the moves, and what the first few of them save."""

import streamlit as st

from orsched.charts.gantt import gantt
from orsched.charts.moves import savings_chart
from orsched.model import Day, Plan, metrics
from orsched.model.words import count, number
from orsched.planning.comparison import Comparison, Step, first_moves
from orsched.ui import solving
from orsched.ui.browser import is_narrow
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.plan.sidebar import main_width
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart, show_lines, show_table

JOB = "first moves"
_MOST_MOVES = 8


def show_booking(session: Session, comparison: Comparison) -> None:
    booking, result = comparison.booking, comparison.result
    st.markdown(f"**{plain(comparison.sentence)}**")
    if booking.broken:
        with st.expander(f"The booking itself breaks {count(len(booking.broken), 'rule')}", icon=":material/warning:"):
            show_lines(booking.broken)
    for note in booking.notes:
        st.caption(plain(note))
    booked, planned = (booking.day, booking.plan), (result.day, result.plan)
    moved = {move.case_id for move in comparison.moves}
    left, right = (st.container(), st.container()) if is_narrow() else st.columns(2)
    with left:
        _show_side("Booking", booked, planned, moved)
    with right:
        _show_side("Plan", planned, booked, moved)
    if moved:
        st.caption("A dot marks each case that the plan moves.")
    _show_fewer_moves(session, comparison)
    if comparison.moves:
        st.subheader("The moves", anchor=False)
        show_lines([move.sentence for move in comparison.moves])


def _show_side(name: str, shown: tuple[Day, Plan], other: tuple[Day, Plan], moved: set[str]) -> None:
    overtime, cost = shown[0].span_text(metrics.overtime(*shown)), number(metrics.weighted_cost(*shown))
    st.markdown(f"**{name}:** {overtime} of overtime, weighted cost {cost}")
    width = main_width() // (1 if is_narrow() else 2)
    figure = gantt(*shown, beside=other, changed=moved, width=width, height=360, legend=False)
    show_chart(figure, f"side {name}", f"Gantt chart of the {name.lower()}")


def _show_fewer_moves(session: Session, comparison: Comparison) -> None:
    st.subheader("Change fewer cases", anchor=False)
    job = session.jobs.get(JOB)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limit = remembered(
            session, st.number_input, "Change at most", 3, key="most changes", min_value=0, width=150,
            help="How many booked cases may go to another room or another place in the order.",
        )  # fmt: skip
        st.button(
            f"Solve with at most {count(limit, 'change')}",
            key="solve within",
            on_click=solving.start,
            args=(session, solving.SOLVE, limit),
            disabled=solving.running(session),
        )
        st.button(
            "Show what the first moves save",
            on_click=_start_first_moves,
            args=(session,),
            disabled=comparison.cost_saved <= 0,
            help=None if comparison.cost_saved > 0 else "This plan saves nothing against the booking.",
        )
    if solving.running(session):
        st.caption("Solving. The progress and the Stop button are beside the main chart.")
    if job and job.inputs == comparison.result.day:
        show_job(job, lambda job: _show_savings(job.partial, "savings so far"))
        if job.result:
            _show_savings(job.result, "savings")
            _show_steps(session, job.result)


def _start_first_moves(session: Session) -> None:
    work = session.work

    def task(job: Job) -> list[Step]:
        def report(steps: list[Step]) -> None:
            job.report(len(steps) / (_MOST_MOVES + 1), f"Trying {count(steps[-1].limit + 1, 'move')}", steps)

        return first_moves(work, _MOST_MOVES, report, job.stop)

    session.start(JOB, Job("Trying the first moves", task, work.result and work.result.day))


def _show_savings(steps: list[Step], key: str) -> None:
    show_chart(savings_chart(steps), key, "The share of the whole saving that each number of moves brings")


def _show_steps(session: Session, steps: list[Step]) -> None:
    def adopt(step: Step) -> None:
        session.commit(session.work.with_result(step.comparison.result), f"Use {count(step.limit, 'move')}")
        session.news.append(step.comparison.sentence)

    rows = [
        {
            "Most moves": step.limit,
            "Overtime saved": step.comparison.overtime_saved,
            "Cost saved": step.comparison.cost_saved,
            "Share of the saving (%)": round(100 * step.share),
            "Moves": " ".join(move.sentence for move in step.comparison.moves),
        }
        for step in steps
    ]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Adopt the plan with", width="content")
        for step in steps:
            st.button(count(step.limit, "move"), on_click=adopt, args=(step,))
    show_table(rows, "first-moves")
