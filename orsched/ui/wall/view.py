"""What the wall says of one day. It is given only a day whose patient details have been taken out."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from orsched.charts.timeline import ticks, time_span
from orsched.model import Day, Plan, Slot
from orsched.model.booking import booked_plan
from orsched.model.changes import Change
from orsched.model.prices import FEW_MINUTES
from orsched.planning.live.publication import issue_of
from orsched.planning.work import Work

ROOMS_IN_VIEW = 10  # more take turns, since smaller letters could not be read across a room
_MOST_TICKS = 7


class Card(NamedTuple):
    """A room's present or next case. Each of its `flags` is a kind, for its colour, and a text."""

    case: str
    who: str
    time: str
    flags: list[tuple[str, str]]


class Bar(NamedTuple):
    """`left` and `width` are in per cent of the time axis."""

    slot: Slot
    left: float
    width: float
    states: str


class RoomRow(NamedTuple):
    name: str
    present: Card | None
    following: Card | None
    bars: list[Bar]
    closing: float


class Wall(NamedTuple):
    """`pages` of rooms take turns. `now` is the place of the now line, where there is one."""

    state: str
    time: str
    pages: list[list[RoomRow]]
    ticks: list[tuple[float, str]]
    now: float | None
    changes: list[str]


def wall_of(work: Work, now: int | None, rooms: Collection[str] = ()) -> Wall | None:
    """None for a day with neither a plan nor a booking. `now` is the clock's time on a day that is not under way."""
    if work.publishable and work.shown:
        day, plan = work.shown.day, work.shown.plan
    elif work.published:
        return _Painter(work, work.day, _as_published(work, work.published), now).wall(rooms, "Being re-planned")
    elif booking := booked_plan(work.day, work.setup.rooms):
        return _Painter(work, booking.day, booking.plan, now).wall(rooms, "As booked")
    else:
        return None
    return _Painter(work, day, plan, now).wall(rooms, _state(work))


def _as_published(work: Work, plan: Plan) -> Plan:
    day = work.day
    slots = (slot for slot in (plan.slot_by_id | day.facts).values() if slot.id in day.case_by_id)
    return Plan(tuple(slot for slot in slots if slot.room in day.room_by_name))


def _state(work: Work) -> str:
    if work.facts.closed:
        return "Closed"
    if not work.publications:
        return "Under way" if work.day.under_way else "Draft, not published"
    return f"Revision {work.publications[-1].revision}" + ("" if issue_of(work).revision else ", changed since")


class _Painter:
    def __init__(self, work: Work, day: Day, plan: Plan, now: int | None) -> None:
        self._day, self._plan, self._published = day, plan, work.published
        self._changes = {change.case.id: change for change in issue_of(work).changes}
        self._now = day.present if day.under_way else now
        self._start, self._end = time_span([(day, plan)])
        if day.under_way:
            self._start, self._end = min(self._start, day.present), max(self._end, day.present)

    def wall(self, names: Collection[str], state: str) -> Wall:
        day, now = self._day, self._now
        rows = [self._row(name) for name in day.room_by_name if not names or name in names]
        size = -(-len(rows) // max(1, -(-len(rows) // ROOMS_IN_VIEW))) or 1
        shown = {row.name for row in rows}
        changes = (one for one in self._changes.values() if shown & {s.room for s in (one.before, one.after) if s})
        return Wall(
            state,
            "" if now is None else day.time_text(now),
            [rows[at : at + size] for at in range(0, len(rows), size)],
            [(self._x(time), day.time_text(time)) for time in ticks(day, self._start, self._end, _MOST_TICKS)],
            self._x(now) if now is not None and self._start <= now <= self._end else None,
            [self._change_text(change) for change in changes],
        )

    def _row(self, name: str) -> RoomRow:
        slots = self._plan.by_room.get(name, [])
        present, following = (self._first(slots, state) for state in ("started", "waiting"))
        bars = [
            Bar(slot, self._x(slot.start), self._x(slot.end) - self._x(slot.start), self._states(slot))
            for slot in slots
        ]
        return RoomRow(name, present, following, bars, self._x(self._day.room_by_name[name].close))

    def _first(self, slots: Sequence[Slot], state: str) -> Card | None:
        return next((self._card(slot, state) for slot in slots if self._progress(slot) == state), None)

    def _progress(self, slot: Slot) -> str:
        """Where nobody records the day, the clock and the plan say how far it is."""
        if self._day.under_way:
            actual = self._day.case_by_id[slot.id].actual
            return "waiting" if actual is None else "started" if actual.end is None else "finished"
        now = -1 if self._now is None else self._now
        return "waiting" if now < slot.start else "started" if now < slot.end else "finished"

    def _states(self, slot: Slot) -> str:
        urgent = self._day.case_by_id[slot.id].latest is not None
        return " ".join([self._progress(slot), *["changed"] * (slot.id in self._changes), *["urgent"] * urgent])

    def _card(self, slot: Slot, state: str) -> Card:
        day, case, flags = self._day, self._day.case_by_id[slot.id], []
        told, change = self._published and self._published.slot_by_id.get(slot.id), self._changes.get(slot.id)
        if case.latest is not None and state == "waiting":
            flags.append(("urgent", f"Due by {day.time_text(case.latest)}"))
        if told and (late := slot.end - told.end if state == "started" else slot.start - told.start) >= FEW_MINUTES:
            flags.append(("late", f"+{day.span_text(late)}"))
        if change and (change.changes_room or (change.before is None and not flags)):
            flags.append(("changed", f"From {change.before.room}" if change.before else "New"))
        until = "Until" if day.under_way else "Planned until"
        time = f"{until} {day.time_text(slot.end)}" if state == "started" else day.time_text(slot.start)
        return Card(case.id, case.surgeon or case.specialty or "", time, flags)

    def _change_text(self, change: Change) -> str:
        before, after, name = change.before, change.after, change.case.id
        if after is None:
            return f"{name}: cancelled in {before and before.room}"
        was = (
            "new"
            if before is None
            else f"was {before.room if change.changes_room else self._day.time_text(before.start)}"
        )
        return f"{name}: {after.room}, {self._day.time_text(after.start)} ({was})"

    def _x(self, time: int) -> float:
        return round(100 * (time - self._start) / (self._end - self._start), 2)
