"""The plan as one HTML page to print, with no script and nothing to fetch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from orsched.analysis.risk.expectation import expectation_for
from orsched.charts import style
from orsched.charts.colours import colours_for
from orsched.charts.timeline import rows_by_room
from orsched.export import svg
from orsched.export.drawing import Drawing, Marks, Scale, draw, with_progress
from orsched.export.rows import broken_rules, cautions, cell_text, heading, headline, issued, room_line
from orsched.model import Case, Day, Plan, Slot, metrics
from orsched.model.changes import Change, calls
from orsched.model.words import listing
from orsched.planning.comparison import against_booking
from orsched.planning.gaps import Gap, marked_gaps
from orsched.planning.live.publication import issue_of
from orsched.planning.sentences import need_texts, rule_texts
from orsched.planning.work import Work
from orsched.solvers import Result

# What fits within the margins of both A4 and Letter, under the heading.
_WIDTH, _TALLEST, _ROOMS_PER_PAGE = 700, 720, 48
Part = TypeVar("Part")


class _Shared(NamedTuple):
    """What every case has, and the sheet therefore says once."""

    needs: list[str]
    texts: list[str]
    extra: list[tuple[str, str]]


def sheet(work: Work, result: Result) -> str:
    day, plan = result.day, result.plan
    gaps, broken = marked_gaps(day, plan), broken_rules(result)
    at_fault = {case_id for rule in broken for case_id in rule.cases}
    taken_off = list(map(work.setup.for_list(work.listed).equipped, work.taken_off))
    issue, expect = issue_of(work), expectation_for(work)
    changed = {change.case.id: {"changed": _change_text(day, change)} for change in issue.changes}
    drawings, shared = _drawings(day, plan, Marks(changed=changed)), _shared(day, [*day.cases, *taken_off])
    comparison = None if issue.since else against_booking(work)
    rooms = [
        {
            "name": room.room.name,
            "line": room_line(day, room),
            "entries": [
                _entry(day, shared, day.case_by_id[slot.id], slot, gaps.get(slot.id), slot.id in at_fault)
                | changed.get(slot.id, {})
                for slot in plan.by_room.get(room.room.name, [])
            ],
        }
        for room in metrics.figures(day, plan).rooms
    ]
    return svg.TEMPLATES.get_template("sheet.html").render(
        heading=heading(result, issue),
        title=work.title,
        issued=issued(work),
        issue=issue,
        calls=calls(comparison.changes) if comparison else {},
        shared=[
            *([f"Needs {listing(shared.needs)}"] if shared.needs else []),
            *shared.texts,
            *(f"{header}: {text}" for header, text in shared.extra if text.strip()),
        ],
        cautions=cautions(work, result, issue),
        figures={label: cell_text(value) for label, value in headline(result, expect).items()},
        broken=[rule.message for rule in broken],
        charts=[svg.chart(page) for page in drawings],
        legend=svg.legend(drawings),
        chart_css=svg.css(),
        style=style,
        rooms=rooms,
        taken_off=[_entry(day, shared, case) | changed.get(case.id, {}) for case in taken_off],
        has_procedures=any(case.procedure or case.specialty for case in (*day.cases, *work.taken_off)),
        has_surgeons=any(case.surgeon for case in (*day.cases, *work.taken_off)),
    )


def _change_text(day: Day, change: Change) -> str:
    if change.before is None:
        return "New"
    return (
        f"{'Changed' if change.after else 'Taken off'}: was {change.before.room}, {day.time_text(change.before.start)}"
    )


def _drawings(day: Day, plan: Plan, marks: Marks) -> list[Drawing]:
    """One for each page's worth of rooms, all on the same time axis."""
    names, colours = list(day.room_by_name), colours_for(day.cases)
    pages = [names[at : at + _ROOMS_PER_PAGE] for at in range(0, len(names), _ROOMS_PER_PAGE)]
    lane = min(34, max(min(24, _TALLEST // len(pages[0])), 400 // len(pages[0])))
    scale = Scale(_WIDTH, lane, font=9 if lane >= 20 else 8)
    return [draw(day, plan, rows_by_room(day, plan, page), colours, scale, with_progress(marks, day)) for page in pages]


def _shared(day: Day, cases: Sequence[Case]) -> _Shared:
    needs = _in_all([case.needs for case in cases])
    texts = _in_all([rule_texts(day, case) + need_texts(day, replace(case, needs=())) for case in cases])
    return _Shared(needs, texts, _in_all([case.extra for case in cases]))


def _in_all(lists: Sequence[Sequence[Part]]) -> list[Part]:
    return [part for part in lists[0] if all(part in own for own in lists)] if len(lists) > 1 else []


def _entry(
    day: Day, shared: _Shared, case: Case, slot: Slot | None = None, gap: Gap | None = None, breaks: bool = False
) -> dict[str, Any]:
    late = metrics.lateness(day, slot) if slot else 0
    own_needs = need_texts(day, replace(case, needs=tuple(name for name in case.needs if name not in shared.needs)))
    return {
        "case": case,
        "times": f"{day.time_text(slot.start)}–{day.time_text(slot.end)}" if slot else "",
        "duration": day.span_text(case.duration),
        "booked": case.booked_duration and day.span_text(case.booked_duration),
        "late": day.span_text(late) if late else "",
        "rules": [text for text in rule_texts(day, case) if text not in shared.texts] + ([gap.sentence] if gap else []),
        "needs": [text for text in own_needs if text not in shared.texts],
        "breaks": breaks,
        "changed": "",
        "extra": [(header, text) for header, text in case.extra if text.strip() and (header, text) not in shared.extra],
    }
