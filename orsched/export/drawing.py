"""The Gantt chart as boxes and words in pixels, for the sheet's template to write out as SVG."""

from dataclasses import dataclass, field
from typing import NamedTuple

from orsched.charts import style
from orsched.charts.colours import Colours
from orsched.charts.labels import bar_label, fitted, label_span, stretch_label, text_width
from orsched.charts.timeline import WAIT, Bar, Row, Stretch, lane_count, rows_by_room, ticks, time_span
from orsched.model import Day, Plan

# What fits within the margins of both A4 and Letter, under the heading.
WIDTH = 700
_TALLEST, _ROOMS_PER_PAGE = 720, 48
_TOP, _REASON_SIZE = 16, 7
_HATCH = "url(#overtime)"


class Box(NamedTuple):
    kind: str
    x: float
    y: float
    width: float
    height: float
    fill: str = ""


class Words(NamedTuple):
    kind: str
    x: float
    y: float
    text: str


class Label(NamedTuple):
    """Text that is clipped to its box, so that it cannot spill whatever the font."""

    box: Box
    head: str
    detail: str
    upright: bool = False


@dataclass
class Drawing:
    height: float
    two_lines: bool
    size: int
    width: int = WIDTH
    boxes: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


def drawings(day: Day, plan: Plan, colours: Colours) -> list[Drawing]:
    """One for each page's worth of rooms, all on the same time axis."""
    names = list(day.room_by_name)
    pages = [names[at : at + _ROOMS_PER_PAGE] for at in range(0, len(names), _ROOMS_PER_PAGE)]
    lane = min(34, max(min(24, _TALLEST // len(pages[0])), 400 // len(pages[0])))
    return [_Painter(day, plan, colours, lane).paint(rows_by_room(day, plan, page)) for page in pages]


class _Painter:
    def __init__(self, day: Day, plan: Plan, colours: Colours, lane: int) -> None:
        self._day, self._colours, self._lane = day, colours, lane
        self._start, self._end = time_span([(day, plan)])
        self._left = min(110, max(text_width(room.name, 10) for room in day.rooms)) + 8
        self._scale = (WIDTH - self._left - 62) / (self._end - self._start)
        self._drawing = Drawing(0, two_lines=lane >= 28, size=9 if lane >= 20 else 8)

    def paint(self, rows: list[Row]) -> Drawing:
        drawing, depth = self._drawing, lane_count(rows) * self._lane
        drawing.height = _TOP + depth + 2
        for time in ticks(self._day, self._start, self._end, 13):
            drawing.boxes.append(Box("grid", self._x(time), _TOP - 3, 0.5, depth + 3))
            drawing.words.append(Words("tick", self._x(time), _TOP - 8, self._day.time_text(time)))
        for row in rows:
            self._row(row)
        return drawing

    def _row(self, row: Row) -> None:
        assert row.hours is not None
        boxes, words = self._drawing.boxes, self._drawing.words
        middle = _TOP + row.middle * self._lane
        boxes.append(self._box("hours", *row.hours, row.top))
        for stretch in reversed(row.stretches):
            self._stretch(stretch, row.top)
        boxes += [self._box("turnover", start, end, lane, thickness=0.25) for start, end, lane in row.turnovers]
        for bar in row.bars:
            self._bar(bar)
        boxes.append(Box("closing", self._x(row.hours[1]) - 0.75, _TOP + row.top * self._lane, 1.5, self._lane))
        words.append(Words("room", self._left - 5, middle, fitted(row.name, self._left - 7.9, 10)))
        if row.overtime and row.finish:
            words.append(Words("over", self._x(row.finish) + 4, middle, f"+{self._day.span_text(row.overtime)}"))

    def _stretch(self, stretch: Stretch, lane: int) -> None:
        drawing, (start, end) = self._drawing, stretch.free
        thickness = 0.84 if stretch.kind == WAIT else 0.98
        drawing.boxes.append(self._box(stretch.kind, stretch.start, stretch.end, lane, thickness=thickness))
        lines = stretch_label(stretch, (end - start) * self._scale, _REASON_SIZE, self._lane >= 20)
        for at, line in enumerate(lines):
            middle = _TOP + (lane + 0.5) * self._lane + (at - (len(lines) - 1) / 2) * (_REASON_SIZE + 1)
            drawing.words.append(Words("reason", self._x((start + end) / 2), middle, line))

    def _bar(self, bar: Bar) -> None:
        drawing, slot = self._drawing, bar.slot
        drawing.boxes.append(self._box("case", slot.start, slot.end, bar.lane, self._colours.fill[slot.id]))
        drawing.boxes += [self._box("prep", *part, bar.lane) for part in bar.without_surgeon]
        if bar.late:
            drawing.boxes.append(self._box("past", bar.late_from, slot.end, bar.lane, _HATCH))
        start, end, late = label_span(bar)
        box = self._box("label", start, end, bar.lane, style.ON_OVERTIME if late else style.ON_FILL)
        head, detail = bar_label(
            slot.id, self._colours.detail(bar.case), box.width - 3, drawing.size, drawing.two_lines
        )
        if head != slot.id and box.width >= drawing.size and text_width(slot.id, drawing.size) <= box.height - 2:
            drawing.labels.append(Label(box, slot.id, "", upright=True))
        elif head or detail:
            drawing.labels.append(Label(box, head, detail))

    def _box(self, kind: str, start: int, end: int, lane: int, fill: str = "", thickness: float = 0.84) -> Box:
        top = _TOP + (lane + (1 - thickness) / 2) * self._lane
        sizes = (self._x(start), top, (end - start) * self._scale, thickness * self._lane)
        x, y, width, height = (round(size, 2) for size in sizes)
        return Box(kind, x, y, width, height, fill)

    def _x(self, time: float) -> float:
        return round(self._left + (time - self._start) * self._scale, 2)
