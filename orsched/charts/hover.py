"""What the Gantt chart says about the case under the mouse."""

import textwrap

from orsched.charts.style import escape
from orsched.charts.timeline import Bar
from orsched.model import Day, metrics
from orsched.model.words import number
from orsched.planning.gaps import block_text
from orsched.planning.sentences import booked_text, need_texts, rule_texts


def case_hover(day: Day, bar: Bar, moved: bool) -> str:
    """For Plotly."""
    name, *lines = case_details(day, bar, moved)
    wrapped = [escape(part) for line in lines for part in _wrapped(line)]
    return "<br>".join([f"<b>{escape(name[:85])}</b>", *wrapped])


def case_details(day: Day, bar: Bar, moved: bool) -> list[str]:
    """Lines of plain text, of which the first names the case."""
    case, slot = bar.case, bar.slot
    blocks = [block for block in day.room_by_name[slot.room].blocks if block.overlaps(slot.start, slot.end)]
    lines = [
        f"Case {case.id}",
        case.procedure,
        f"{slot.room}, {day.time_text(slot.start)}–{day.time_text(slot.end)} ({day.span_text(case.duration)})",
        " · ".join(filter(None, [case.surgeon, case.specialty])),
        f"Weight {number(case.weight)}",
        _lateness(day, bar),
        "; ".join(rule_texts(day, case)),
        "; ".join(need_texts(day, case)),
        bar.gap.sentence if bar.gap else "",
        *(f"The room is {block_text(day, block)}" for block in blocks),
        f"Booked: {booked_text(day, case)}" if case.booked_room else "",
        f"Booked for {day.span_text(case.booked_duration)}" if case.booked_duration else "",
        "Moved" if moved else "",
    ]
    return [" ".join(line.split()) for line in lines if line]


def _lateness(day: Day, bar: Bar) -> str:
    if not (late := metrics.lateness(day, bar.slot)):
        return ""
    cost = f", costing {number(late * bar.case.weight)}" if day.objective == "weighted" else ""
    return f"Ends {day.span_text(late)} past closing{cost}"


def _wrapped(line: str) -> list[str]:
    return [line] if len(line) <= 60 else textwrap.wrap(line, 60, max_lines=4, placeholder="…")
