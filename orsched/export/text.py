"""The plan as plain text for a terminal."""

import unicodedata
from collections.abc import Iterator, Sequence

from orsched.export.rows import PROVISIONAL, cell_text, heading, headline, room_line
from orsched.model import Day, Slot, metrics
from orsched.model.words import count
from orsched.planning.comparison import Comparison
from orsched.planning.gaps import Gap, marked_gaps
from orsched.planning.sentences import Expect
from orsched.solvers import Result

_MOST_FAULTS = 5


def plan_text(result: Result, comparison: Comparison | None = None, expect: Expect | None = None) -> str:
    day = result.day
    gaps = marked_gaps(day, result.plan)
    cells = {slot.id: _cells(day, slot, gaps.get(slot.id)) for slot in result.plan.slots}
    widths = [max(map(_width, column)) for column in zip(*cells.values(), strict=True)]
    lines = [
        f"{heading(result)}: {count(len(day.cases), 'case')} in {count(len(day.rooms), 'room')}",
        "  ".join(f"{label}: {cell_text(value)}." for label, value in headline(result, expect).items()),
        f"{result.verdict}.",
        *[PROVISIONAL] * result.provisional,
    ]
    for room in metrics.figures(day, result.plan).rooms:
        lines += ["", f"{room.room.name}: {room_line(day, room)}"]
        lines += [_aligned(cells[slot.id], widths) for slot in result.plan.by_room.get(room.room.name, [])]
    if comparison:
        lines += ["", *_booking_lines(comparison)]
    return "\n".join(map(printable, lines))


def printable(text: str) -> str:
    """Without the control characters by which a list could steer the terminal."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _cells(day: Day, slot: Slot, gap: Gap | None) -> list[str]:
    case, late = day.case_by_id[slot.id], metrics.lateness(day, slot)
    notes = [f"{day.span_text(late)} late" if late else "", "pinned" if case.pin else "", gap.text if gap else ""]
    if case.actual:
        notes[1:] = ["running" if case.actual.end is None else "finished"]
    times = f"{day.time_text(slot.start)}-{day.time_text(slot.end)}"
    return [times, case.id, case.procedure or "", case.surgeon or "", ", ".join(filter(None, notes))]


def _aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = [cell + " " * (min(width, 40) - _width(cell)) for cell, width in zip(cells, widths, strict=True) if width]
    return ("  " + "  ".join(padded)).rstrip()


def _width(text: str) -> int:
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)


def _booking_lines(comparison: Comparison) -> Iterator[str]:
    booking = comparison.booking
    yield comparison.sentence
    yield from (f"  {change.sentence}" for change in comparison.changes)
    yield from booking.notes
    if booking.broken:
        yield "The rules that the booking breaks:"
        yield from (f"  {fault}" for fault in booking.broken[:_MOST_FAULTS])
    if len(booking.broken) > _MOST_FAULTS:
        yield f"  and {len(booking.broken) - _MOST_FAULTS} more."
