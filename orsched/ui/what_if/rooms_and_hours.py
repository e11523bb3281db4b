"""The tab that plans the day over a range of room counts and closing times."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from orsched.analysis.tables import grid_rows
from orsched.analysis.what_if import staffing
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.grid import Cell, Grid, empty_grid, nearby_closes, nearby_room_counts
from orsched.charts.heat_map import clicked_cell, heat_map
from orsched.model import Day, InputError
from orsched.model.limits import MAX_ROOMS
from orsched.model.rooms_and_hours import own_hours_text
from orsched.model.words import listing, number
from orsched.planning.sentences import COST_NAMES
from orsched.solvers import Result
from orsched.ui import progress
from orsched.ui.controls import bound, remembered
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if import scenarios
from orsched.ui.widgets import page_width, show_chart, show_table

JOB = "Planning scenarios"
_COLUMN_WIDTH, _LABELS_WIDTH, _NARROWEST_GANTT, _HEIGHT = 84, 80, 600, 380
_MEANING = (
    "The least needed rooms close first, closed rooms open before new ones are added, and a new room is a twin of the "
    "one that helps most. A room with a closing time of its own keeps it. Pins and all other rules stay. "
    "Staffing cost counts the overtime to expect when durations vary, as set on the Risk page."
)


@dataclass
class _Choice:
    """`clicks` goes into the heat map's key, so that a second click on a cell is not taken as clearing it."""

    cell: Cell | None = None
    clicks: int = 0


def show(session: Session) -> None:
    rates = _controls(session)
    job = session.jobs.get(JOB)
    progress.show_job(job, live=lambda job: _live(job.partial))
    if job and job.result:
        _results(session, job.inputs, job.result, rates)
    elif not (job and job.running):
        st.info("How many rooms should open, and until when? Choose a range, then plan its scenarios.")
    st.caption(_MEANING)


def _controls(session: Session) -> staffing.Rates:
    day, default = session.work.day, staffing.Rates()
    near, offered = nearby_room_counts(day), nearby_closes(day, 12)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fewest, most = remembered(
            session, st.slider, "Rooms", (near[0], near[-1]), key=f"grid rooms {len(day.rooms)}", width=190,
            min_value=1, max_value=min(MAX_ROOMS, max(2 * len(day.rooms), near[-1] + 3)),
        )  # fmt: skip
        closes = remembered(
            session, st.multiselect, "Closing times", nearby_closes(day), key="grid closes", width=470,
            options=offered, format_func=day.time_text,
        )  # fmt: skip
        room_hour = remembered(
            session, st.number_input, "Cost of a room-hour", int(default.room_hour), key="grid rate", width=160,
            min_value=1, max_value=staffing.MAX_RATE, step=50, help="A staffed room for an hour, in your currency.",
        )  # fmt: skip
        multiple = remembered(
            session, st.number_input, "Overtime multiple", default.overtime_multiple, key="grid multiple", width=150,
            min_value=1.0, max_value=float(staffing.MAX_MULTIPLE), step=0.25,
            help="How many regular hours one hour of overtime costs.",
        )  # fmt: skip
        rates = staffing.Rates(room_hour, multiple)
        st.button(
            "Plan scenarios",
            icon=":material/play_arrow:",
            type="primary",
            on_click=_start,
            args=(session, range(fewest, most + 1), closes, rates),
        )
    return rates


def _start(session: Session, room_counts: range, closes: list[int], rates: staffing.Rates) -> None:
    def task(job: Job, basis: scenarios.Basis) -> Grid:
        def report(so_far: Grid) -> None:
            cells = len(so_far.cells)
            wider = ", in a wider range since the best was at its edge" * (cells > len(grid.cells))
            job.report(so_far.done / cells, f"{so_far.done} of {cells} scenarios planned{wider}", so_far)

        report(grid)
        return staffing.plan_widening(grid, rates, basis.settings, basis.work.plan, stop=job.stop, progress=report)

    with session.attempt():
        grid = empty_grid(session.work.day, room_counts, closes, session.work.setup, session.work.assumptions)
        session.state("grid choice", _Choice).cell = None
        scenarios.start_study(session, JOB, task)


def _live(grid: Grid) -> None:
    with st.container(horizontal=True):
        for objective in ("expected", "overtime"):
            with st.container(width=_map_width(grid), gap=None):
                name = _measure_names(grid.day)[objective]
                st.markdown(f"**{name}**")
                show_chart(heat_map(grid, *_measure(grid, objective), height=_HEIGHT), f"live {name}", f"{name} so far")


def _results(session: Session, basis: scenarios.Basis, grid: Grid, rates: staffing.Rates) -> None:
    scenarios.warn_if_out_of_date(session, basis)
    stopped = "Stopped early, so some scenarios have no plan." if grid.done < len(grid.cells) else None
    advice = plain(staffing.recommendation(grid, rates))
    st.markdown(f"**{advice}** {stopped or staffing.untried(grid, rates) or ''}")
    choice, best = session.state("grid choice", _Choice), staffing.cheapest(grid, rates)
    cell = choice.cell or best or grid.cells[0]
    beside = page_width() - _map_width(grid) >= _NARROWEST_GANTT
    with st.container(horizontal=beside):
        with st.container(width=_map_width(grid) if beside else "stretch"):
            measure = _heat_map(session, grid, rates, choice, cell)
        with st.container():
            width = page_width() - (_map_width(grid) + 16 if beside else 0)
            objective = "expected" if measure == "money" else measure
            _scenario(session, basis, grid, choice, cell, objective, width)
    if rows := grid_rows(grid, rates):
        show_table(rows, "scenarios")


def _heat_map(session: Session, grid: Grid, rates: staffing.Rates, choice: _Choice, cell: Cell) -> str:
    def clicked(points: list[dict[str, Any]]) -> None:
        choice.cell, choice.clicks = clicked_cell(points) or choice.cell, choice.clicks + 1

    names = _measure_names(grid.day)
    measure = remembered(
        session, st.segmented_control, "Show", "money", key="grid measure", required=True,
        options=list(names), format_func=names.get, label_visibility="collapsed",
    )  # fmt: skip
    shown = (staffing.staffing_costs(grid, rates), staffing.money) if measure == "money" else _measure(grid, measure)
    chart = heat_map(grid, *shown, selected=cell, recommended=staffing.cheapest(grid, rates), height=_HEIGHT)
    show_chart(chart, f"heat map {choice.clicks}", f"{names[measure]} by rooms and closing time", clicked)
    return measure


def _scenario(
    session: Session, basis: scenarios.Basis, grid: Grid, choice: _Choice, cell: Cell, objective: str, width: int
) -> None:
    answer, name = grid.answers.get((cell, "overtime" if objective == "expected" else objective)), grid.name(cell)
    if objective == "expected" and cell in grid.expectations:
        answer = grid.expectations[cell].result
    row = st.container(horizontal=True, vertical_alignment="center")
    with row:
        bound(
            session, st.selectbox, "Scenario", cell, lambda picked: setattr(choice, "cell", picked), key="grid cell",
            options=grid.cells, format_func=grid.name, label_visibility="collapsed", width=230,
        )  # fmt: skip
    if answer is None:
        st.info("This scenario was not reached before Stop.")
    elif isinstance(answer, InputError):
        scenarios.show_reason(name, answer)
    else:
        # The result for the day's own objective has the bound that the Plan page will quote.
        own = replace(grid.results(grid.day.objective).get(cell, answer), plan=answer.plan)
        with row:
            scenarios.scenario_buttons(
                session, basis, scenario_work(basis.work, own, grid.setup_for(cell)), name, "grid"
            )
        scenarios.show_plan(answer, "grid", width, _HEIGHT)
        st.caption(plain(" ".join([_aim(grid, cell, objective, answer), *_room_changes(grid, cell, answer.day)])))


def _aim(grid: Grid, cell: Cell, objective: str, result: Result) -> str:
    if objective == "expected" and cell in grid.expectations:
        planned, expected = map(grid.day.span_text, (result.overtime_minutes, round(grid.expectations[cell].overtime)))
        return f"Overtime is {planned} as planned, and {expected} expected."
    return f"Planned for the least {COST_NAMES[result.day.objective].lower()}. {result.verdict}."


def _room_changes(grid: Grid, cell: Cell, scenario: Day) -> Iterator[str]:
    today = grid.day
    for verb, here, there in (("Closed", today, scenario), ("Opened", scenario, today)):
        if names := [name for name in here.room_by_name if name not in there.room_by_name]:
            yield f"{verb}: {listing(names)}."
    if twins := grid.twins_text(cell):
        yield f"{twins}."
    yield from filter(None, [own_hours_text(scenario)])


def _measure_names(day: Day) -> dict[str, str]:
    weighted = {"weighted": "Weighted cost"} if day.objective == "weighted" else {}
    return {"money": "Staffing cost", "expected": "Expected overtime", "overtime": "Overtime", **weighted}


def _measure(grid: Grid, objective: str) -> tuple[dict[Cell, float], Any]:
    if objective == "expected":
        return {cell: round(one.overtime) for cell, one in grid.expectations.items()}, grid.day.span_text
    costs = {cell: result.cost for cell, result in grid.results(objective).items()}
    return costs, grid.day.span_text if objective == "overtime" else number


def _map_width(grid: Grid) -> int:
    return _LABELS_WIDTH + _COLUMN_WIDTH * max(5, len(grid.closes))
