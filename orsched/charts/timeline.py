"""The geometry of a Gantt chart, in minutes across and lanes down. The screen and the printed sheet both draw it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from orsched.model import Case, Day, Plan, Slot, metrics
from orsched.model.words import natural_key

NO_SURGEON = "No surgeon"
_CLOCK_STEPS = (15, 30, 60, 120, 180, 240, 360, 720, 1440)


@dataclass(frozen=True)
class Bar:
    """A case. It is past closing from `late_from`, which is its end if it is on time."""

    case: Case
    slot: Slot
    lane: int
    late_from: int

    @property
    def late(self) -> int:
        return self.slot.end - self.late_from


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

    @property
    def middle(self) -> float:
        return self.top + self.lanes / 2

    @property
    def finish(self) -> int | None:
        return max((bar.slot.end for bar in self.bars), default=None)


def rows_by_room(day: Day, plan: Plan, names: Iterable[str] | None = None) -> list[Row]:
    """A row for each of `names`, by default the day's rooms. Only a faulty booking needs a second lane."""
    rows: list[Row] = []
    for name in day.room_by_name if names is None else names:
        room, slots = day.room_by_name.get(name), plan.by_room.get(name, [])
        rows.append(_row(day, name, slots, lane_count(rows), (room.open, room.close) if room else None))
    return rows


def rows_by_surgeon(day: Day, plan: Plan) -> list[Row]:
    """A row for each surgeon, with a lane for each room that the team runs at once."""
    lists: dict[str | None, list[Slot]] = {}
    for slot in plan.slots:
        lists.setdefault(day.case_by_id[slot.id].surgeon, []).append(slot)
    rows: list[Row] = []
    for name in sorted(lists, key=lambda name: (name is None, natural_key(name or ""))):
        rows.append(_row(day, name or NO_SURGEON, lists[name], lane_count(rows), None))
    return rows


def lane_count(rows: Sequence[Row]) -> int:
    return rows[-1].top + rows[-1].lanes if rows else 0


def _row(day: Day, name: str, slots: list[Slot], top: int, hours: tuple[int, int] | None) -> Row:
    latest: dict[int, Slot] = {}
    bars = []
    for slot in slots:
        free = [lane for lane, last in latest.items() if last.end <= slot.start]
        lane = min(free, key=lambda lane: latest[lane].room != slot.room, default=len(latest))
        latest[lane] = slot
        late_from = max(slot.start, slot.end - metrics.lateness(day, slot))
        bars.append(Bar(day.case_by_id[slot.id], slot, top + lane, late_from))
    lane_ending_at = {bar.slot.end: bar.lane for bar in bars}
    turnovers = [(start, end, lane_ending_at[start]) for start, end in metrics.turnovers(day, slots)] if hours else []
    overtime = max((metrics.lateness(day, slot) for slot in slots), default=0)
    return Row(name, top, max(1, len(latest)), tuple(bars), hours, tuple(turnovers), overtime)


def time_span(plans: Iterable[tuple[Day, Plan]]) -> tuple[int, int]:
    """From the first opening or start to the last closing or end."""
    times = []
    for day, plan in plans:
        times += [time for room in day.rooms for time in (room.open, room.close)]
        times += [time for slot in plan.slots for time in (slot.start, slot.end)]
    return min(times), max(times)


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
