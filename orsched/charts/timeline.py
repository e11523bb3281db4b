"""The geometry of a Gantt chart, in minutes across and lanes down. The SVG drawing and Plotly both use it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from orsched.model import Case, Day, Plan, Slot, metrics
from orsched.model.constraints import barred_blocks
from orsched.model.periods import Period
from orsched.model.words import natural_key
from orsched.planning.gaps import Gap, block_name, marked_gaps

NO_SURGEON = "No surgeon"
KEPT, BLOCKED, WAIT = "kept", "blocked", "wait"
STRETCH_NAMES = {KEPT: "Block", WAIT: "Waiting", BLOCKED: "Unavailable"}  # from back to front
_CLOCK_STEPS = (15, 30, 60, 120, 180, 240, 360, 720, 1440)
_THINNEST_LANE, _SCROLLED_LANE, _THICKEST_LANE = 10, 17, 64
_MOST_LANES_IN_VIEW = 40  # more than this need scrolling on a laptop however thin they are


@dataclass(frozen=True)
class Bar:
    """A case, drawn from `start` to `end`: in a surgeon's row, only while the surgeon is needed.

    It is past closing from `late_from`, which is its end if it is on time. `gap` is what it waited for.
    """

    case: Case
    slot: Slot
    lane: int
    start: int
    end: int
    late_from: int
    assisting: bool = False
    gap: Gap | None = None

    @property
    def late(self) -> int:
        return self.end - self.late_from

    @property
    def without_surgeon(self) -> list[tuple[int, int]]:
        """The prep and the wrap-up, where they are drawn."""
        parts = (self.start, self.slot.start + self.case.prep), (self.slot.end - self.case.wrap_up, self.end)
        return [(start, end) for start, end in parts if end > start]


@dataclass(frozen=True)
class Stretch:
    """Time in a row that is KEPT for some cases, BLOCKED for all, or spent in a WAIT.

    `texts` say so, longest first. They can go in `free`, the longest part that nothing else covers.
    """

    kind: str
    start: int
    end: int
    texts: tuple[str, ...]
    free: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class Row:
    """A room or a surgeon, on the lanes from `top`. Only a room that is open has `hours`."""

    name: str
    top: int
    lanes: int
    bars: tuple[Bar, ...]
    hours: tuple[int, int] | None
    turnovers: tuple[tuple[int, int, int], ...]  # start, end and lane
    overtime: int
    stretches: tuple[Stretch, ...] = ()

    @property
    def middle(self) -> float:
        return self.top + self.lanes / 2

    @property
    def finish(self) -> int | None:
        return max((bar.end for bar in self.bars), default=None)


def rows_by_room(day: Day, plan: Plan, names: Iterable[str] | None = None) -> list[Row]:
    """A row for each of `names`, by default the day's rooms. Only a faulty booking needs a second lane."""
    rows: list[Row] = []
    gaps, span = marked_gaps(day, plan), time_span([(day, plan)])
    for name in day.room_by_name if names is None else names:
        room, slots = day.room_by_name.get(name), plan.by_room.get(name, [])
        bars = [_bar(day, slot, slot.start, slot.end, gaps) for slot in slots]
        blocks = [
            _stretch(day, KEPT if block.kept_for else BLOCKED, block, span, block_name(block), *block.kept_for[:1])
            for block in (room.blocks if room else ())
        ]
        waits = [wait for bar in bars for wait in _waits(day, bar)]
        row = _row(day, name, bars, lane_count(rows), (room.open, room.close) if room else None)
        rows.append(_with_stretches(row, blocks, waits))
    return rows


def rows_by_surgeon(day: Day, plan: Plan) -> list[Row]:
    """A row for each surgeon and assistant, with a lane for each room that the team runs at once."""
    lists: dict[str | None, list[Bar]] = {}
    gaps, span = marked_gaps(day, plan), time_span([(day, plan)])
    for slot in plan.slots:
        case = day.case_by_id[slot.id]
        operating = _bar(day, slot, slot.start + case.prep, slot.end - case.wrap_up, gaps)
        lists.setdefault(case.surgeon, []).append(operating)
        for name in case.assistants:
            lists.setdefault(name, []).append(replace(operating, assisting=True))
    rows: list[Row] = []
    for who in sorted(lists, key=lambda name: (name is None, natural_key(name or ""))):
        row = _row(day, who or NO_SURGEON, sorted(lists[who], key=lambda bar: bar.start), lane_count(rows), None)
        away = day.surgeon(who).away if who else ()
        absences = [_stretch(day, BLOCKED, one, span, "partly away" if one.units else "away") for one in away]
        rows.append(_with_stretches(row, absences, []))
    return rows


def lane_count(rows: Sequence[Row]) -> int:
    return rows[-1].top + rows[-1].lanes if rows else 0


def _bar(day: Day, slot: Slot, start: int, end: int, gaps: Mapping[str, Gap]) -> Bar:
    late_from = min(end, max(start, day.room_by_name[slot.room].close))
    return Bar(day.case_by_id[slot.id], slot, 0, start, end, late_from, gap=gaps.get(slot.id))


def _row(day: Day, name: str, bars: list[Bar], top: int, hours: tuple[int, int] | None) -> Row:
    latest: dict[int, Bar] = {}
    laid, slots = [], [bar.slot for bar in bars]
    for bar in bars:
        free = [lane for lane, last in latest.items() if last.end <= bar.start]
        lane = min(free, key=lambda lane: latest[lane].slot.room != bar.slot.room, default=len(latest))
        latest[lane] = bar
        laid.append(replace(bar, lane=top + lane))
    lane_ending_at = {bar.end: bar.lane for bar in laid}
    turnovers = [(start, end, lane_ending_at[start]) for start, end in metrics.turnovers(day, slots)] if hours else []
    overtime = max((metrics.lateness(day, slot) for slot in slots), default=0)
    return Row(name, top, max(1, len(latest)), tuple(laid), hours, tuple(turnovers), overtime)


def _stretch(day: Day, kind: str, period: Period, span: tuple[int, int], name: str, *shorter: str) -> Stretch:
    texts = f"{name} {day.period_text(period)}", name, *shorter
    return Stretch(kind, max(period.start, span[0]), int(min(period.until, span[1])), texts)


def _waits(day: Day, bar: Bar) -> list[Stretch]:
    """The gap before a case, but for blocks that keep the case out, which speak for themselves."""
    if (gap := bar.gap) is None:
        return []
    barred = barred_blocks(bar.case, day.room_by_name[bar.slot.room])
    parts = _uncovered(gap.start, gap.end, [(block.start, int(min(block.until, gap.end))) for block in barred])
    texts = gap.text, f"waits for {gap.cause}", re.sub("^(the|a) ", "", gap.cause)
    return [Stretch(WAIT, start, end, texts) for start, end in parts]


def _with_stretches(row: Row, periods: list[Stretch], waits: list[Stretch]) -> Row:
    """Words go where no case is. Where stretches overlap, those of kept time give way."""
    taken = [(bar.start, bar.end) for bar in row.bars] + [(start, end) for start, end, _ in row.turnovers]
    placed = []
    for one in sorted(periods + waits, key=lambda one: (BLOCKED, WAIT, KEPT).index(one.kind)):
        if one.end > one.start:
            free = max(_uncovered(one.start, one.end, taken), key=lambda part: part[1] - part[0], default=(0, 0))
            placed.append(replace(one, free=free))
            taken.append(free)
    return replace(row, stretches=tuple(placed))


def _uncovered(start: int, end: int, taken: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for begins, ends in [*sorted(taken), (end, end)]:
        if start < min(begins, end):
            yield start, min(begins, end)
        start = max(start, ends)


def time_span(plans: Iterable[tuple[Day, Plan]]) -> tuple[int, int]:
    """From the first opening or start to the last closing or end."""
    times = []
    for day, plan in plans:
        times += [time for room in day.rooms for time in (room.open, room.close)]
        times += [time for slot in plan.slots for time in (slot.start, slot.end)]
    return min(times), max(times)


def usual_closing(day: Day) -> str | None:
    """The closing time in words, if most rooms share one."""
    closing, rooms = Counter(room.close for room in day.rooms).most_common(1)[0]
    if 2 * rooms <= len(day.rooms):
        return None
    text = f"d = {day.time_text(closing)}" if day.plain_units else f"Closing {day.time_text(closing)}"
    return text if rooms == len(day.rooms) else f"{text} in most rooms"


def lane_height(lanes: int, pixels: int) -> int:
    """On a screen, to fill the pixels. Few lanes take less, and many take more rather than become unreadable."""
    thinnest = _THINNEST_LANE if lanes <= _MOST_LANES_IN_VIEW else _SCROLLED_LANE
    return min(_THICKEST_LANE, max(thinnest, pixels // max(1, lanes)))


def ticks(day: Day, start: float, end: float, most: int) -> list[int]:
    """Round times between `start` and `end`: no more than about `most`."""
    tens = (digit * 10**power for power in count() for digit in (1, 2, 5))
    least = (end - start) / max(most, 1)
    if day.plain_units:
        step = next(step for step in tens if step >= least)
    else:
        step = next((step for step in _CLOCK_STEPS if step >= least), 1440 * math.ceil(least / 1440))
    unit = step if day.plain_units else min(step, 60)
    return list(range(math.ceil(start / unit) * unit, math.floor(end) + 1, step))
