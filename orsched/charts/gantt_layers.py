"""The traces of the Gantt chart, from back to front. Each layer is one trace, however many cases there are."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from statistics import mode
from typing import Any

from orsched.charts import style
from orsched.charts.colours import Colours
from orsched.charts.hover import case_hover
from orsched.charts.labels import bar_label, fitted, label_span, stretch_label
from orsched.charts.timeline import BLOCKED, KEPT, STRETCH_NAMES, WAIT, Bar, Row, usual_closing
from orsched.model import Day

Trace = dict[str, Any]
NOTE_SIZE = 12
LONGEST_LEGEND_ENTRY = 170
_ROOMY_LANE = 15
_STRETCH_SIZE = 11
_STRETCH_LOOKS: dict[str, Trace] = {
    KEPT: {"color": style.KEPT, "line": {"color": style.KEPT_EDGE, "width": 1}},
    WAIT: {"color": style.WAIT_BAND},
    BLOCKED: {"color": style.BLOCKED},
}


@dataclass(frozen=True)
class Whisker:
    """A line from a room's planned finish to `end`, with a dot at `middle` and `label` after it."""

    end: float
    middle: float | None = None
    label: str = ""
    hover: str = ""
    name: str = "90% finish time"


@dataclass(frozen=True)
class Canvas:
    """What is drawn, and at what scale: pixels for a lane, and for a minute."""

    day: Day
    rows: list[Row]
    colours: Colours
    lane_pixels: int
    minute_pixels: float

    @property
    def bars(self) -> list[Bar]:
        return [bar for row in self.rows for bar in row.bars]

    @property
    def thickness(self) -> float:
        """Of a bar, in lanes."""
        gap = 2 if self.lane_pixels >= _ROOMY_LANE else 1
        return 0.8 if self.lane_pixels >= 24 else 1 - gap / self.lane_pixels

    @property
    def label_size(self) -> int:
        return 12 if self.lane_pixels >= 28 else 11 if self.lane_pixels >= _ROOMY_LANE else 10

    @property
    def note_size(self) -> int:
        """Of the text before and after a row."""
        return NOTE_SIZE if self.lane_pixels >= _ROOMY_LANE else NOTE_SIZE - 1


def backdrop(canvas: Canvas) -> Iterator[Trace]:
    """Each room's regular hours, and the turnovers."""
    rows = [row for row in canvas.rows if row.hours]
    spans = [(*row.hours, row.middle) for row in rows if row.hours]
    yield _bars("Hours", spans, [row.lanes - 1 + canvas.thickness for row in rows], {"color": style.BAND})
    if turnovers := [(start, end, lane + 0.5) for row in canvas.rows for start, end, lane in row.turnovers]:
        look = {"color": style.TURNOVER, "cornerradius": 0}
        yield _bars("Turnover", turnovers, canvas.thickness * 0.3, look, showlegend=True, legendrank=1002)


def stretches(canvas: Canvas) -> Iterator[Trace]:
    """Blocks and waits, and their words. A block is as tall as its row, so that it shows round its cases."""
    found = [(row, one) for row in canvas.rows for one in row.stretches]
    for kind, name in STRETCH_NAMES.items():
        if own := [(row, one) for row, one in found if one.kind == kind]:
            spans = [(one.start, one.end, row.middle) for row, one in own]
            tall = [row.lanes - (1 - canvas.thickness if kind == WAIT else 0.04) for row, _ in own]
            yield _bars(name, spans, tall, _STRETCH_LOOKS[kind] | {"cornerradius": 0}, showlegend=True, legendrank=1006)
    if found := [(row, one) for row, one in found if one.free[1] > one.free[0]]:
        size, two_lines = min(_STRETCH_SIZE, canvas.label_size), canvas.lane_pixels >= 30
        rooms = [(one.free[1] - one.free[0]) * canvas.minute_pixels for _, one in found]
        lines = [stretch_label(one, room, size - 1, two_lines) for (_, one), room in zip(found, rooms, strict=True)]
        yield _points(
            "Reasons", [(sum(one.free) / 2, row.middle) for row, one in found], mode="text", textfont={"size": size},
            text=["<br>".join(map(style.escape, label)) for label in lines],
            hovertext=[style.escape(one.texts[0]) for _, one in found], hoverinfo="text",
        )  # fmt: skip


def cases(canvas: Canvas, changed: Collection[str]) -> Iterator[Trace]:
    """The only bars that answer the mouse are the whole cases; the overtime is laid over them."""
    bars = canvas.bars
    yield _bars(
        "Cases",
        [(bar.start, bar.end, bar.lane + 0.5) for bar in bars],
        canvas.thickness,
        {"color": [canvas.colours.fill[bar.case.id] for bar in bars], "line": {"color": style.EDGE, "width": 0.75}},
        customdata=[bar.case.id for bar in bars],
        hovertext=[case_hover(canvas.day, bar, bar.case.id in changed) for bar in bars],
        hoverinfo="text",
    )
    if ends := [(*part, bar.lane + 0.5) for bar in bars for part in bar.without_surgeon]:
        yield _bars("Prep and wrap-up", ends, canvas.thickness, {"color": style.PREP, "cornerradius": 0})
    for name, colour in canvas.colours.legend.items():
        shown = style.escape(fitted(name, LONGEST_LEGEND_ENTRY, 12))
        yield {"type": "bar", "name": shown, "x": [None], "y": [None], "orientation": "h", "marker": {"color": colour}}
    # A strip of the case's own colour stays in view under the hatching.
    strip = canvas.thickness * 0.16 if canvas.lane_pixels >= 28 and canvas.colours.by else 0
    if late := [(bar.late_from, bar.end, bar.lane + 0.5 - strip / 2) for bar in bars if bar.late]:
        hatch = {"shape": "/", "bgcolor": style.OVERTIME, "fgcolor": style.OVERTIME_STRIPE, "size": 7, "solidity": 0.3}
        look = {"color": style.OVERTIME, "pattern": hatch, "line": {"color": style.OVERTIME_EDGE, "width": 0.75}}
        yield _bars("Overtime", late, canvas.thickness - strip, look, showlegend=True, legendrank=1001)


def closing_lines(canvas: Canvas) -> Iterator[Trace]:
    """One line through all rooms that close together."""
    runs: list[list[float]] = []
    for row in canvas.rows:
        closing = row.hours[1] if row.hours else None
        if runs and runs[-1][0] == closing and runs[-1][2] == row.top:
            runs[-1][2] += row.lanes
        elif closing is not None:
            runs.append([closing, row.top, row.top + row.lanes])
    if runs:
        strokes = [((time, top), (time, bottom)) for time, top, bottom in runs]
        yield _lines("Closing time", strokes, style.OVERTIME_TEXT, 2) | {"legendrank": 1003}


def closing_caption(canvas: Canvas) -> list[dict[str, Any]]:
    """The closing time of most rooms in figures, under its line."""
    if not (text := usual_closing(canvas.day)):
        return []
    closing = mode(room.close for room in canvas.day.rooms)
    place = {"x": closing, "y": 0, "yref": "paper", "yanchor": "top", "showarrow": False}
    return [place | {"text": text, "font": {"color": style.OVERTIME_TEXT, "size": NOTE_SIZE}}]


def labels(canvas: Canvas) -> Iterator[Trace]:
    """Text in clear bars, which Plotly hides if it would spill.

    Ids and details are separate layers, so that on a narrow screen the detail hides and the id stays.
    """
    two_lines, size = canvas.lane_pixels >= 38, canvas.label_size
    layers: dict[tuple[str, str], dict[tuple[float, ...], str]] = {}
    for bar in canvas.bars:
        start, end, late = label_span(bar)
        room = (end - start) * canvas.minute_pixels - 4
        detail = canvas.colours.detail(bar.case) or canvas.day.span_text(bar.case.duration)
        head, detail = bar_label(bar.case.id, detail, room, size, two_lines)
        head, detail = f"<b>{style.escape(head or bar.case.id)}</b>", style.escape(detail)
        # Plotly pads the text by 3 pixels at each end. Giving back 2 lets a short bar keep its id.
        span = (start, end + 2 / canvas.minute_pixels, bar.lane + 0.5)
        ink = style.ON_OVERTIME if late else style.ON_FILL
        layers.setdefault(("Ids", ink), {})[span] = head + ("<br>&nbsp;" if two_lines and detail else "")
        if detail:
            lead = "&nbsp;<br>" if two_lines else f'<span style="fill-opacity:0">{head}</span>&nbsp;&nbsp;'
            layers.setdefault(("Details", ink), {})[span] = lead + detail
    look = {"textposition": "inside", "insidetextanchor": "start", "textangle": 0, "constraintext": "both"}
    for (name, ink), texts in layers.items():
        fonts = {"insidetextfont": {"color": ink, "size": size}, "unselected": {"textfont": {"color": ink}}}
        # Taller than the text needs, since a legend that wraps leaves lanes thinner than was planned.
        tall = max(1, (50 if two_lines else 30) / canvas.lane_pixels)
        yield _bars(name, texts, tall, {"color": style.CLEAR}, text=list(texts.values()), **look, **fonts)


def marks(canvas: Canvas, changed: Collection[str], selected: str | None) -> Iterator[Trace]:
    """Badges on the top corners of pinned and moved cases, and a ring round the selected one."""
    bars, half = canvas.bars, canvas.thickness / 2
    for bar in bars:
        if bar.case.id == selected:
            spread = 2 / canvas.minute_pixels
            ring = {"color": style.CLEAR, "line": {"color": style.SELECTED, "width": 3}}
            span = (bar.start - spread, bar.end + spread, bar.lane + 0.5)
            yield _bars("Selected", [span], canvas.thickness + 4 / canvas.lane_pixels, ring)
    size = 10 if canvas.lane_pixels >= 30 else 7
    inset = (size / 2 + 1) / canvas.minute_pixels
    for name, symbol, marked, height in (
        ("Pinned", "triangle-down", [bar for bar in bars if bar.case.pin], 0.5 - half + 2 / canvas.lane_pixels),
        ("Moved", "circle", [bar for bar in bars if bar.case.id in changed], 0.5 + half - 1.5 / canvas.lane_pixels),
    ):
        if marked:
            look = {"symbol": symbol, "size": size, "color": style.ON_FILL, "line": {"color": "#FFFFFF", "width": 1}}
            points = [(bar.end - inset, bar.lane + height) for bar in marked]
            yield _points(name, points, mode="markers", marker=look, showlegend=True, legendrank=1004)


def row_ends(canvas: Canvas, whiskers: Mapping[str, Whisker]) -> Iterator[Trace]:
    """After each row's last case: its overtime, or its whisker."""
    used = [(row, row.finish) for row in canvas.rows if row.finish is not None]
    if drawn := [(row, finish, whiskers[row.name]) for row, finish in used if row.name in whiskers]:
        yield from _whiskers(canvas, drawn)
    if late := [(row, finish) for row, finish in used if row.overtime and row.name not in whiskers]:
        texts = [f"<b>+{canvas.day.span_text(row.overtime)}</b>" for row, _ in late]
        ends = [(finish, row.middle) for row, finish in late]
        yield _notes("Overtime of each row", ends, texts, style.OVERTIME_TEXT, canvas.note_size)


def _whiskers(canvas: Canvas, drawn: list[tuple[Row, int, Whisker]]) -> Iterator[Trace]:
    cap = canvas.thickness * 0.3
    strokes: list[tuple[tuple[float, float], tuple[float, float]]] = []
    for row, finish, whisker in drawn:
        strokes.append(((finish, row.middle), (whisker.end, row.middle)))
        strokes.append(((whisker.end, row.middle - cap), (whisker.end, row.middle + cap)))
    yield _lines(style.escape(drawn[0][2].name), strokes, style.ACCENT, 2) | {"legendrank": 1005}
    if dots := [(whisker.middle, row.middle) for row, _, whisker in drawn if whisker.middle is not None]:
        yield _points("Expected finish", dots, mode="markers", marker={"color": style.ACCENT, "size": 7})
    # A label starts past closing time, whose line would otherwise strike it through.
    ends = [(max(finish, whisker.end, *(row.hours or ())), row.middle) for row, finish, whisker in drawn]
    hovers = ["<br>".join(map(style.escape, whisker.hover.splitlines())) for _, _, whisker in drawn]
    texts = [style.escape(whisker.label) for _, _, whisker in drawn]
    yield _notes("Risk", ends, texts, None, canvas.note_size) | {"hovertext": hovers, "hoverinfo": "text"}


def _bars(name: str, spans: Iterable[tuple[float, ...]], width: object, marker: Trace, **more: Any) -> Trace:
    """Horizontal bars from (start, end, middle). They keep their look when Plotly selects another."""
    spans = list(spans)
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "base": [span[0] for span in spans],
        "x": [span[1] - span[0] for span in spans],
        "y": [span[2] for span in spans],
        "width": width,
        "marker": marker,
        "unselected": {"marker": {"opacity": 1}},
        "hoverinfo": "skip",
        "showlegend": False,
    } | more


def _points(name: str, points: Iterable[tuple[float | None, float | None]], **more: Any) -> Trace:
    across, down = zip(*points, strict=True)
    quiet = {"hoverinfo": "skip", "showlegend": False, "cliponaxis": False, "unselected": {"marker": {"opacity": 1}}}
    return {"type": "scatter", "name": name, "x": list(across), "y": list(down)} | quiet | more


def _lines(name: str, strokes: Iterable[tuple[tuple[float, float], ...]], colour: str, width: float) -> Trace:
    points = [point for stroke in strokes for point in (*stroke, (None, None))]
    return _points(name, points, mode="lines", line={"color": colour, "width": width}, showlegend=True)


def _notes(name: str, points: Iterable[tuple[float, float]], texts: list[str], colour: str | None, size: int) -> Trace:
    """With no colour of its own, text takes the theme's."""
    ink = {"color": colour} if colour else {}
    look = {"textposition": "middle right", "textfont": {**ink, "size": size}}
    trace = _points(name, points, mode="text", text=[f"&nbsp;&nbsp;{text}" for text in texts], **look)
    return trace | {"unselected": {"textfont": ink}}
