"""Each study as rows, for a page, its download and the command line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from orsched.analysis.sweep.design import PARAMETERS
from orsched.analysis.what_if.staffing import Rates, staffing_costs
from orsched.model import Day, InputError, Slot, metrics
from orsched.model.changes import SHIFTED, changes
from orsched.planning.sentences import COST_NAMES, Expect
from orsched.solvers import Result

if TYPE_CHECKING:
    from orsched.analysis.risk.judgement import Judgement
    from orsched.analysis.risk.simulation import Risk
    from orsched.analysis.sweep.running import Sweep
    from orsched.analysis.what_if.bottleneck import Bottlenecks
    from orsched.analysis.what_if.grid import Grid
    from orsched.analysis.what_if.many_days import ManyDays
    from orsched.analysis.what_if.postponement import Postponement

Row = dict[str, object]


def risk_rows(risk: Risk) -> list[Row]:
    day = risk.day
    return [
        {
            "Room": room.name,
            "Closing time": day.time_text(day.room_by_name[room.name].close),
            "Planned finish": _time(day, room.planned_finish),
            "Chance of running late (%)": round(100 * room.overrun_probability, 1),
            _timed(day, "Expected overtime"): round(room.expected_overtime, 1),
            "90% finish time": _time(day, room.finish_90),
        }
        for room in risk.rooms
    ]


def judgement_rows(judgement: Judgement) -> list[Row]:
    rows: list[Row] = []
    for name, risk in (("Ordinary", judgement.ordinary), ("For uncertainty", judgement.robust)):
        day, weighted = risk.day, risk.day.objective == "weighted"
        row: Row = {
            "Plan": name,
            "Expected weighted cost": round(risk.expected_cost, 1) if weighted else None,
            _timed(day, "Expected overtime"): round(risk.expected_overtime, 1),
            "Planned weighted cost": metrics.cost(day, risk.plan) if weighted else None,
            _timed(day, "Planned overtime"): metrics.overtime(day, risk.plan),
        }
        rows.append(row)
    return _filled(rows)


def grid_rows(grid: Grid, rates: Rates) -> list[Row]:
    day, money, least = grid.day, staffing_costs(grid, rates), grid.results("overtime")
    rows: list[Row] = []
    for cell in grid.answered:
        answer = grid.answers[cell, day.objective]
        planned = answer if isinstance(answer, Result) else None
        row = {
            "Rooms": cell.rooms,
            "Closing time": day.time_text(cell.close),
            "Least weighted cost": planned.cost if planned and day.objective == "weighted" else None,
            _timed(day, "Least overtime"): least[cell].cost if cell in least else None,
            _timed(day, "Expected overtime"): round(grid.expectations[cell].overtime) if cell in money else None,
            "Staffing cost": money.get(cell),
            "New rooms": grid.twins_text(cell),
            "Note": _note(answer),
        }
        rows.append(row)
    return _filled(rows)


def bottleneck_rows(found: Bottlenecks) -> list[Row]:
    rows: list[Row] = []
    for addition, after in found.ranking:
        day = addition.setup.day(())
        row = {
            "Addition": addition.title,
            "There are now": addition.now,
            _timed(day, "Overtime saved"): found.saved(after),
            _timed(day, "Expected overtime saved"): found.expected_saved(after),
            _timed(day, "Overtime left"): after.overtime_minutes if isinstance(after, Result) else None,
            "Note": _note(after),
        }
        rows.append(row)
    return _filled(rows)


def postponement_rows(ranking: Sequence[Postponement]) -> list[Row]:
    rows: list[Row] = [
        {
            "Case": one.case.id,
            "Procedure": one.case.procedure,
            "Surgeon": one.case.surgeon,
            _timed(one.result.day, "Duration"): one.case.duration,
            "Weight": one.case.weight,
            "Latest start": _time(one.result.day, one.case.latest),
            "Weighted cost saved": one.cost_saved if one.result.day.objective == "weighted" else None,
            _timed(one.result.day, "Overtime saved"): one.overtime_saved,
            _timed(one.result.day, "Expected overtime saved"): one.expected_saved,
        }
        for one in ranking
    ]
    return _filled(rows)


def comparison_rows(results: Mapping[str, Result], expect: Expect | None = None) -> list[Row]:
    rows: list[Row] = []
    for name, result in results.items():
        day, figures = result.day, metrics.figures(result.day, result.plan)
        row: Row = {
            "Scenario": name,
            "Rooms": len(day.rooms),
            "Cases": len(day.cases),
            "Overtime": day.span_text(figures.overtime),
            **({"Expected overtime": day.span_text(expect(day, result.plan).overtime)} if expect else {}),
            COST_NAMES["weighted"]: figures.weighted_cost,
            "Late rooms": figures.late_rooms,
            "Last finish": _time(day, figures.last_finish),
            "Utilisation (%)": round(100 * figures.utilisation),
        }
        rows.append(row)
    return rows


def difference_rows(before: Result, after: Result) -> list[Row]:
    """The cases that change room or place in their room's order, and those that only one plan has."""

    def place(result: Result, slot: Slot | None) -> str:
        return f"{slot.room} at {result.day.time_text(slot.start)}" if slot else "Not on the day"

    gone = [case for case in before.day.cases if case.id not in after.day.case_by_id]
    rows: list[Row] = [
        {"Case": change.case.id, "Procedure": change.case.procedure}
        | {"From": place(before, change.before), "To": place(after, change.after)}
        for change in changes(after.day, before.plan, after.plan, gone)
        if change.kind != SHIFTED
    ]
    return _filled(rows)


def many_days_rows(many: ManyDays, with_hindsight: bool = True) -> list[Row]:
    """A row for each day that was planned, then the total, whose note is what the plans knew in advance."""
    rows: list[Row] = [
        {
            "Date": day.date or "No date",
            "Cases": day.cases,
            "Booked overtime (min)": day.booked_overtime_minutes,
            "Planned overtime (min)": day.overtime_minutes,
            "Saved (min)": None
            if day.booked_overtime_minutes is None
            else day.booked_overtime_minutes - day.overtime_minutes,
            "Expected overtime (min)": day.expected_overtime_minutes,
            "Expected saved (min)": day.expected_saved,
            "Booked cost": day.booked_cost,
            "Planned cost": day.cost,
            "Note": day.caveat,
        }
        for day in many.days
    ]
    rows = _filled(rows)
    summed = [header for header in (rows[0] if rows else ()) if header not in ("Date", "Note")]
    totals = {header: metrics.tidy(sum(row[header] or 0 for row in rows)) for header in summed}  # type: ignore[misc]
    total: Row = {**totals, "Date": "Total", "Note": many.hindsight if with_hindsight else None}
    return _filled([dict.fromkeys([*rows[0], "Note"]) | row for row in (*rows, total)]) if rows else []


def problem_rows(many: ManyDays) -> list[Row]:
    return [{"Date": date or "No date", "Reason": " ".join(why.split())} for date, why in many.problems.items()]


def sweep_rows(sweep: Sweep) -> list[Row]:
    above = f"Above {sweep.yardstick}" + (" (%)" if sweep.bound else "")
    return [
        {
            **{PARAMETERS[name]: value for name, value in sweep.design.values(tried.settings).items()},
            "Runs": len(tried.runs),
            above: round(sweep.excess(tried.mean), 2),
            "Mean cost": round(tried.mean, 2),
            "Standard deviation": round(tried.deviation, 2),
            "Best": min(tried.costs),
            "Worst": max(tried.costs),
            "Reached at (s)": round(tried.reached_at, 4),
            "Run time (s)": round(tried.seconds, 3),
            "Against the best": sweep.standing(tried),
        }
        for tried in sweep.tried
    ]


def _note(answer: Result | InputError) -> str:
    return " ".join(str(answer).split()) if isinstance(answer, InputError) else answer.verdict


def _timed(day: Day, header: str) -> str:
    return header if day.plain_units else f"{header} (min)"


def _time(day: Day, time: float | None) -> str | None:
    return None if time is None else day.time_text(time)


def _filled(rows: list[Row]) -> list[Row]:
    """Without the columns that are empty throughout."""
    used = {header for row in rows for header, value in row.items() if value is not None}
    return [{header: value for header, value in row.items() if header in used} for row in rows]
