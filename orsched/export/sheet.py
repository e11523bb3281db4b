"""The plan as one HTML page to print, with no script and nothing to fetch."""

from typing import Any

import jinja2

from orsched.charts import style
from orsched.charts.colours import colours_for
from orsched.charts.timeline import STRETCH_NAMES
from orsched.export import drawing
from orsched.export.rows import broken_rules, cautions, cell_text, heading, headline, room_line
from orsched.model import Case, Day, Slot, metrics
from orsched.planning.gaps import Gap, marked_gaps
from orsched.planning.sentences import need_texts, rule_texts
from orsched.planning.work import Work
from orsched.solvers import Result

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("orsched.export"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def sheet(work: Work, result: Result) -> str:
    day, plan = result.day, result.plan
    colours, gaps, broken = colours_for(day.cases), marked_gaps(day, plan), broken_rules(result)
    at_fault = {case_id for rule in broken for case_id in rule.cases}
    drawings = drawing.drawings(day, plan, colours)
    drawn = {box.kind for page in drawings for box in page.boxes}
    rooms = [
        {
            "name": room.room.name,
            "line": room_line(day, room),
            "entries": [
                _entry(day, day.case_by_id[slot.id], slot, gaps.get(slot.id), slot.id in at_fault)
                for slot in plan.by_room.get(room.room.name, [])
            ],
        }
        for room in metrics.figures(day, plan).rooms
    ]
    return _TEMPLATES.get_template("sheet.html").render(
        heading=heading(result),
        title=work.title,
        cautions=cautions(work, result),
        figures={label: cell_text(value) for label, value in headline(result).items()},
        verdict=result.verdict,
        broken=[rule.message for rule in broken],
        drawings=drawings,
        stretches={kind: name for kind, name in STRETCH_NAMES.items() if kind in drawn},
        colours=colours,
        style=style,
        rooms=rooms,
        taken_off=[_entry(day, work.setup.equipped(case)) for case in work.taken_off],
        has_turnover=any(metrics.turnovers(day, slots) for slots in plan.by_room.values()),
        has_procedures=any(case.procedure or case.specialty for case in (*day.cases, *work.taken_off)),
        has_surgeons=any(case.surgeon for case in (*day.cases, *work.taken_off)),
    )


def _entry(
    day: Day, case: Case, slot: Slot | None = None, gap: Gap | None = None, breaks: bool = False
) -> dict[str, Any]:
    late = metrics.lateness(day, slot) if slot else 0
    return {
        "case": case,
        "times": f"{day.time_text(slot.start)}–{day.time_text(slot.end)}" if slot else "",
        "duration": day.span_text(case.duration),
        "late": day.span_text(late) if late else "",
        "rules": rule_texts(day, case) + ([gap.sentence] if gap else []),
        "needs": need_texts(day, case),
        "breaks": breaks,
        "extra": [(header, text) for header, text in case.extra if text.strip()],
    }
