"""The one drawing of a plan, as boxes and words, for the board and the printed sheet. `svg` writes it out.

Across, everything is in per cent of the time axis, so that a browser can stretch it. Down, it is in a row's pixels.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from orsched.charts import style
from orsched.charts.colours import Colours
from orsched.charts.hover import case_details
from orsched.charts.labels import fitted, label_span, stretch_label, text_width, timed_label
from orsched.charts.timeline import WAIT, Bar, Row, Stretch, ticks, time_span, usual_closing
from orsched.model import Day, Plan, metrics
from orsched.model.timing import ready_after

_LONGEST_NAME, _TICK_SPACING = 130, 4.5  # in pixels, and in ems


class Scale(NamedTuple):
    """The pixels of the whole width, of a lane and of the font. Words are cut to suit, `narrow` times Arial's width."""

    width: float
    lane: int
    font: int
    narrow: float = 1


_BADGE, _NOW_LABEL = 12, 3.8  # in pixels, and in ems to either side


class Marks(NamedTuple):
    """What is pointed out, by case id. A case that has started or finished cannot be dragged."""

    selected: str | None = None
    changed: Collection[str] = ()
    now: int | None = None
    started: Collection[str] = ()
    finished: Collection[str] = ()


def with_progress(marks: Marks, day: Day) -> Marks:
    if not day.under_way:
        return marks
    finished = {case.id for case in day.cases if case.actual and case.actual.end}
    return marks._replace(now=day.present, started=day.facts.keys(), finished=finished)


class Box(NamedTuple):
    kind: str
    x: float
    y: float
    width: float
    height: float
    tip: str = ""


class Words(NamedTuple):
    kind: str
    x: float
    y: float
    text: str


class Label(NamedTuple):
    """Clipped to its box, so that it cannot spill whatever the font. The first of the `lines` follows the `head`."""

    box: Box
    ink: str
    head: str
    lines: list[str]
    upright: bool = False


class Shape(NamedTuple):
    """A case. `parts` lie over its `box`. `states` are any of pinned, moved, selected, started, finished, urgent."""

    bar: Bar
    box: Box
    fill: str
    parts: list[Box]
    label: Label | None
    states: list[str]
    badges: list[str]  # the states that have room for their sign
    ready: int
    details: list[str]


class Track(NamedTuple):
    """A row: its boxes lie under its cases, and its closing line and words over them."""

    row: Row
    name: str
    height: int
    boxes: list[Box]
    shapes: list[Shape]
    closing: float | None
    words: list[Words]


@dataclass(frozen=True)
class Drawing:
    """`margins` are the pixels before the time axis, for names, and after it, for each row's overtime."""

    span: tuple[int, int]
    font: int
    margins: tuple[int, int]
    ticks: list[Words]
    now: Words | None
    tracks: list[Track]
    colours: Colours
    closing: str


def draw(day: Day, plan: Plan, rows: list[Row], colours: Colours, scale: Scale, marks: Marks | None = None) -> Drawing:
    """`rows` are the plan's, by room or by surgeon."""
    return _Painter(day, plan, rows, colours, scale, marks or Marks()).paint()


class _Painter:
    def __init__(self, day: Day, plan: Plan, rows: list[Row], colours: Colours, scale: Scale, marks: Marks) -> None:
        self._day, self._rows, self._colours, self._scale, self._marks = day, rows, colours, scale, marks
        times = [*time_span([(day, plan)]), *([] if marks.now is None else [marks.now])]
        self._start, self._end = min(times), max(times)
        self._size = scale.font * scale.narrow
        names = [row.name for row in rows] if rows and not rows[0].hours else day.room_by_name
        self._name_width = min(_LONGEST_NAME, max(text_width(name, scale.font + 1) for name in names))
        self._margins = round(self._name_width) + 10, round(text_width("+0 h 00 min", scale.font)) + 6
        self._pixels = max(50, scale.width - sum(self._margins))
        self._thickness = 0.84 if scale.lane >= 20 else 1 - (2 if scale.lane >= 15 else 1) / scale.lane
        self._lines = max(1, min(3, int(self._thickness * scale.lane // (scale.font + 2))))

    def paint(self) -> Drawing:
        day, font, now = self._day, self._scale.font, self._marks.now
        times = ticks(day, self._start, self._end, int(self._pixels / (_TICK_SPACING * font)))
        if now is not None:  # its label takes their place
            times = [time for time in times if abs(self._room(now, time)) > _NOW_LABEL * font]
        return Drawing(
            (self._start, self._end),
            font,
            self._margins,
            [Words("tick", self._x(time), 0, day.time_text(time)) for time in times],
            None if now is None else Words("now", self._x(now), 0, f"Now {day.time_text(now)}"),
            [self._track(row) for row in self._rows],
            self._colours,
            usual_closing(day) or "Closing time",
        )

    def _track(self, row: Row) -> Track:
        """A surgeon's band runs from first start to last end, and has a closing line only if all rooms share it."""
        band = row.hours or (row.bars[0].start, row.finish or 0)
        closings = {row.hours[1]} if row.hours else {room.close for room in self._day.rooms}
        boxes = [self._box("hours", *band, 0, row.lanes - 1 + self._thickness, row.lanes)]
        for one in reversed(row.stretches):
            tall = row.lanes - (1 - self._thickness if one.kind == WAIT else 0.04)
            boxes.append(self._box(one.kind, one.start, one.end, 0, tall, row.lanes)._replace(tip=one.texts[0]))
        boxes += [self._box("turnover", start, end, lane - row.top, 0.25) for start, end, lane in row.turnovers]
        words = [line for one in row.stretches for line in self._reason(one, row)]
        for bar in {bar.lane: bar for bar in row.bars}.values():
            if bar.late:
                late = self._day.span_text(metrics.lateness(self._day, bar.slot))
                words.append(Words("overrun", self._x(bar.end), self._y(bar.lane - row.top + 0.5), f"+{late}"))
        return Track(
            row,
            fitted(row.name, self._name_width + 0.1, self._scale.font + 1),
            row.lanes * self._scale.lane,
            boxes,
            [self._shape(bar, row) for bar in row.bars],
            self._x(min(closings)) if len(closings) == 1 else None,
            words,
        )

    def _reason(self, stretch: Stretch, row: Row) -> Iterator[Words]:
        (start, end), font = stretch.free, self._scale.font
        lines = stretch_label(stretch, self._room(start, end), self._size - 1, self._scale.lane >= 2 * font + 2)
        for at, line in enumerate(lines):
            middle = self._y(row.lanes / 2) + (at - (len(lines) - 1) / 2) * font
            yield Words("reason", self._x((start + end) / 2), middle, line)

    def _shape(self, bar: Bar, row: Row) -> Shape:
        case, marks, lane = bar.case, self._marks, bar.lane - row.top
        parts = [self._box("prep", *part, lane, self._thickness) for part in bar.without_surgeon]
        if bar.late:
            parts.append(self._above_strip(self._box("past", bar.late_from, bar.end, lane, self._thickness)))
        states = {
            "pinned": case.pin,
            "moved": case.id in marks.changed,
            "selected": case.id == marks.selected,
            "started": case.id in marks.started and case.id not in marks.finished,
            "finished": case.id in marks.finished,
            "urgent": marks.now is not None and case.latest is not None and not case.actual,
        }
        progress = [state.capitalize() for state in ("started", "finished") if states[state] and not case.actual]
        own = [state for state, holds in states.items() if holds]
        # These signs stand level with the label. The id comes first, as the bar's look says the same as they do.
        level = [state for state in own if state in ("started", "finished")]
        fits = self._room(bar.start, bar.end) >= text_width(case.id, self._size) + _BADGE + 8
        return Shape(
            bar,
            self._box("fill", bar.start, bar.end, lane, self._thickness),
            self._colours.fill[case.id],
            parts,
            self._label(bar, row, _BADGE if level and fits else 0),
            own,
            [state for state in own if fits or state not in level],
            ready_after(self._day, bar.slot),
            case_details(self._day, bar, case.id in marks.changed) + progress,
        )

    def _label(self, bar: Bar, row: Row, taken: int) -> Label | None:
        name, size, (start, end, late) = bar.case.id, self._size, label_span(bar)
        box, room = self._box("label", start, end, bar.lane - row.top, self._thickness), self._room(start, end)
        box, ink = (self._above_strip(box), style.ON_OVERTIME) if late else (box, style.ON_FILL)
        begins, ends = self._day.time_text(bar.start), self._day.time_text(bar.end)
        if row.hours:
            detail = self._colours.detail(bar.case) or self._day.span_text(bar.case.duration)
        else:
            detail = f"assists, {bar.slot.room}" if bar.assisting else bar.slot.room
        head, lines = timed_label(name, (f"{begins}–{ends}", begins), detail, room - 4 - taken, size, self._lines)
        if head != name and room >= size and text_width(name, size) <= box.height - 2:
            return Label(box, ink, name, [], upright=True)
        return Label(box, ink, head, lines) if head or any(lines) else None

    def _above_strip(self, box: Box) -> Box:
        """A strip of the case's own colour stays in view under the hatching."""
        return box._replace(height=round(box.height - 3, 2)) if self._scale.lane >= 28 and self._colours.by else box

    def _box(self, kind: str, start: int, end: int, lane: int, tall: float, lanes: int = 1) -> Box:
        """`tall` lanes high, in the middle of the `lanes` from `lane` on."""
        width = round(self._x(end) - self._x(start), 3)
        return Box(kind, self._x(start), self._y(lane + (lanes - tall) / 2), width, self._y(tall))

    def _room(self, start: int, end: int) -> float:
        return (end - start) * self._pixels / (self._end - self._start)

    def _x(self, time: float) -> float:
        return round(100 * (time - self._start) / (self._end - self._start), 3)

    def _y(self, lanes: float) -> float:
        return round(lanes * self._scale.lane, 2)
