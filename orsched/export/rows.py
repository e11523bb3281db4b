"""A plan as figures and tables: the one source for the workbook, the CSV, the sheet and the dashboard's tables."""

from collections.abc import Iterable, Mapping

from orsched.intake.writing import PLAN_HEADERS, case_rows, fact_values, headers
from orsched.model import Day, metrics
from orsched.model.changes import Change, calls
from orsched.model.check import Violation
from orsched.model.timing import waits
from orsched.model.words import count, number
from orsched.model.zones import now_in
from orsched.planning.gaps import block_text, marked_gaps
from orsched.planning.live.publication import Issue
from orsched.planning.paper_model import PaperPlan
from orsched.planning.savings import Saving
from orsched.planning.sentences import Expect, doubts
from orsched.planning.work import Work
from orsched.solvers import Result

Row = dict[str, object]
ORDER, LATE, BOOKED_ROOM, BOOKED_START, WAITS_FOR, CAUTION = PLAN_HEADERS
_LEADING = ("id", "procedure", "surgeon", "specialty", "duration", "booked_duration", "weight")
PROVISIONAL = "Provisional: this plan keeps every rule, but was made before the solver was ready."


def headline(result: Result, expect: Expect | None = None) -> Row:
    day, figures = result.day, metrics.figures(result.day, result.plan)
    return {
        "Overtime": day.span_text(figures.overtime),
        **({"Expected overtime": day.span_text(expect(day, result.plan).overtime)} if expect else {}),
        "Weighted cost": figures.weighted_cost,
        "Late rooms": f"{figures.late_rooms} of {len(day.rooms)}",
        "Last finish": "None" if figures.last_finish is None else day.time_text(figures.last_finish),
        "Utilisation": f"{figures.utilisation:.0%}",
    }


def schedule_rows(result: Result) -> list[Row]:
    """A row for each case, room by room, with its rules and the list's other columns.

    It reads back as a booking, and for a day under way with what has happened.
    """
    day, own = result.day, headers(result.day.plain_units)
    listed, remarks = _listed(day), _remarks(result)
    return [
        {own["room"]: room.name, ORDER: order, own["start"]: _time(day, slot.start), own["end"]: _time(day, slot.end)}
        | _first(listed[slot.id], [own[name] for name in _LEADING])
        | {LATE: metrics.lateness(day, slot)}
        | (fact_values(day, day.case_by_id[slot.id]) if day.under_way else {})
        | {header: texts.get(slot.id) for header, texts in remarks.items() if texts}
        | listed[slot.id]
        for room in day.rooms
        for order, slot in enumerate(result.plan.by_room.get(room.name, []), 1)
    ]


def taken_off_rows(work: Work) -> list[Row]:
    day = work.setup.day(work.taken_off, work.date)
    leading = [headers(day.plain_units)[name] for name in _LEADING]
    return [_first(row, leading) | row for row in _listed(day).values()]


def call_rows(day: Day, changes: Iterable[Change], saved: Mapping[str, Saving] | None = None) -> list[Row]:
    """A row for each surgeon and each change that they must be told of, with what a move saves where that is known."""

    def saving(change: Change) -> Row:
        own = (saved or {}).get(change.case.id)
        return {
            f"Overtime saved ({_unit(day)})": own and own.overtime,
            f"Expected overtime saved ({_unit(day)})": own and own.expected,
        }

    return [
        {"Call": surgeon, "About case": change.case.id, "Change": change.sentence} | (saving(change) if saved else {})
        for surgeon, own in calls(changes).items()
        for change in own
    ]


def room_rows(result: Result) -> list[Row]:
    day, unit = result.day, _unit(result.day)
    blocked = any(room.blocks for room in day.rooms)
    return [
        {
            "Room": room.room.name,
            "Opens": _time(day, room.room.open),
            "Closes": _time(day, room.room.close),
            "Cases": room.cases,
            "Start": _time(day, room.start),
            "Finish": _time(day, room.finish),
            f"Overtime ({unit})": room.overtime,
            f"Idle ({unit})": room.idle,
            "Utilisation (%)": round(100 * room.utilisation),
            "With turnover (%)": round(100 * room.utilisation_with_turnover),
        }
        | ({"Blocks": "; ".join(block_text(day, block) for block in room.room.blocks)} if blocked else {})
        for room in metrics.figures(day, result.plan).rooms
    ]


def resource_rows(result: Result) -> list[Row]:
    """A row for each resource, and one for the recovery beds."""
    day = result.day
    if not (pools := metrics.resource_use(day, result.plan)):
        return []
    causes = [wait.cause for wait in waits(day, result.plan).values()]
    return [
        {
            "Resource": pool.name,
            "Capacity": pool.capacity,
            "Cases": len(day.constraints.users[pool]),
            "Peak use": max(len(use.cases) for use in uses),
            f"All in use ({_unit(day)})": sum(use.end - use.start for use in uses if use.cases and use.full),
            "Cases that wait": causes.count(pool),
        }
        for pool, uses in pools.items()
    ]


def room_line(day: Day, room: metrics.RoomFigures) -> str:
    """'open 08:00 to 16:00, 4 cases, ends 16:20, 20 min of overtime'."""
    parts = [
        f"open {day.time_text(room.room.open)} to {day.time_text(room.room.close)}",
        *(block_text(day, block) for block in room.room.blocks),
        count(room.cases, "case") if room.cases else "no cases",
        room.finish and f"ends {day.time_text(room.finish)}",
        room.overtime and f"{day.span_text(room.overtime)} of overtime",
    ]
    return ", ".join(part for part in parts if part)


def heading(result: Result, issue: Issue | None = None) -> str:
    """With the revision of a plan that has been published, and the time of a day under way."""
    day, revision = result.day, f", revision {issue.revision}" if issue and issue.revision else ""
    time = f", as of {day.time_text(day.present)}" if day.under_way else ""
    return "Operating room plan" + (f" for {day.date}" if day.date else "") + revision + time


def issued(work: Work) -> str:
    """Tells two printouts of one day apart."""
    return f"Issued {now_in(work.setup.time_zone):%Y-%m-%d at %H:%M}"


def cautions(work: Work, result: Result, issue: Issue) -> list[str]:
    """Warnings for everyone who works from the plan."""
    stale = [] if work.publishable else ["Out of date: the list or the rules changed after this plan was made."]
    if issue.since and not issue.revision:
        stale.append(f"Not published: this plan has changed since revision {issue.since}.")
    marked = [f"{result.verdict}. {result.explanation}"] if isinstance(result, PaperPlan) else []
    return [*stale, *marked, *[PROVISIONAL] * result.provisional, *(result.warnings if result.day.under_way else ())]


def advice(work: Work, result: Result) -> list[str]:
    """The solver's warnings, which only the planner can act on."""
    return [*(() if result.day.under_way else result.warnings), *doubts(work.setup, work.cases)]


def broken_rules(result: Result) -> list[Violation]:
    return result.broken if isinstance(result, PaperPlan) else []


def cell_text(value: object) -> str:
    return "" if value is None else number(value) if isinstance(value, int | float) else str(value)


def _remarks(result: Result) -> dict[str, dict[str, str]]:
    """The columns that only some plans have, by case id. Each row of a paper plan says so, as rows get copied out."""
    marks = dict.fromkeys(result.plan.starts, "Planned on the paper's model.") if isinstance(result, PaperPlan) else {}
    marks |= dict.fromkeys(result.plan.starts, "Provisional plan.") if result.provisional else {}
    for rule in broken_rules(result):
        marks |= {case_id: f"{marks[case_id]} {rule.message}" for case_id in rule.cases}
    causes = {case_id: gap.cause for case_id, gap in marked_gaps(result.day, result.plan).items()}
    return {CAUTION: marks, WAITS_FOR: causes}


def _listed(day: Day) -> dict[str, Row]:
    """Each case's row as the list has it, where the room and start are those of the booking."""
    own = headers(day.plain_units)
    renamed = {own["room"]: BOOKED_ROOM, own["start"]: BOOKED_START}
    return {
        case.id: {renamed.get(header, header): value for header, value in row.items()}
        for case, row in zip(day.cases, case_rows(day), strict=True)
    }


def _first(row: Row, wanted: list[str]) -> Row:
    return {header: row[header] for header in wanted if header in row}


def _time(day: Day, time: int | None) -> object:
    return time if time is None or day.plain_units else day.time_text(time)


def _unit(day: Day) -> str:
    return "units" if day.plain_units else "min"
