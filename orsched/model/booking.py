"""The booking: where the list says that each case stands today, as a plan to compare ours with."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from orsched.model import metrics
from orsched.model.case import Case, Pin
from orsched.model.changes import Change, changes
from orsched.model.check import violations
from orsched.model.day import Day
from orsched.model.facilities import Room, usual_room
from orsched.model.limits import MAX_ROOMS
from orsched.model.plan import Plan, Slot
from orsched.model.timing import Timetable, ready_after, timed
from orsched.model.words import cases_named, count, listing, loosely, natural_key


@dataclass(frozen=True)
class Booking:
    """`plan` holds every case and may break rules. Draw and measure it with `day`.

    That is the day without its pins and actual times, which come later, and with the `other_rooms` that are booked but
    not open. `unbooked` cases have no booked room, and were given one so that both plans hold the same cases.
    """

    day: Day
    plan: Plan
    unbooked: tuple[str, ...] = ()
    other_rooms: tuple[str, ...] = ()

    @cached_property
    def figures(self) -> metrics.Figures:
        return metrics.figures(self.day, self.plan)

    @cached_property
    def as_booked(self) -> Plan:
        """The cases that do have a booked room, at the times that people were told: what moves are counted from."""
        unbooked, cases = set(self.unbooked), self.day.case_by_id
        booked = ((slot, cases[slot.id].booked_start) for slot in self.plan.slots if slot.id not in unbooked)
        return Plan(tuple(slot if start is None else _at(slot, start) for slot, start in booked))

    @cached_property
    def untimed(self) -> list[str]:
        """The booked cases whose start was worked out, since the list gives none."""
        return [slot.id for slot in self.as_booked.slots if self.day.case_by_id[slot.id].booked_start is None]

    @cached_property
    def broken(self) -> list[str]:
        """A sentence for each rule that the booking breaks."""
        shut = [
            f"{room} is not open, but is booked for {cases_named([slot.id for slot in self.plan.by_room[room]])}."
            for room in self.other_rooms
        ]
        return shut + [violation.message for violation in violations(self.day, self.plan)]

    @cached_property
    def notes(self) -> list[str]:
        """What was assumed, and what else it takes to compare fairly."""
        return list(_notes(self))


def booked_plan(day: Day, known_rooms: Sequence[Room] = ()) -> Booking | None:
    """The list's booking, or None if no case has a booked room. `known_rooms` gives closed rooms their hours."""
    rooms = _booked_rooms(day, known_rooms)
    if not rooms:
        return None
    others = {room.name: room for room in rooms.values() if room.name not in day.room_by_name}
    other_names = tuple(sorted(others, key=natural_key))
    as_listed = tuple(replace(case, pin=None, actual=None) if case.pin or case.actual else case for case in day.cases)
    wide = replace(day, cases=as_listed, now=None, rooms=(*day.rooms, *(others[name] for name in other_names)))
    plan = _timed(wide, {case_id: room.name for case_id, room in rooms.items()}, day.rooms)
    return Booking(wide, plan, tuple(case.id for case in day.cases if case.id not in rooms), other_names)


def changes_to_booking(day: Day, plan: Plan, booking: Booking | None, taken_off: Sequence[Case] = ()) -> list[Change]:
    """How a plan of the day differs from its `booked_plan`. What was not booked cannot differ."""
    before, untimed = (list(booking.as_booked.slots), set(booking.untimed)) if booking else ([], set())
    gone = [case for case in taken_off if case.booked_room and case.id not in day.case_by_id]
    for case in gone:
        before.append(_at(Slot(case.id, case.booked_room or "", 0, case.duration), case.booked_start or 0))
        untimed |= {case.id} if case.booked_start is None else set()
    for case in day.cases:
        if case.booked_start is not None and not case.booked_room:
            before.append(_at(plan.slot_by_id[case.id], case.booked_start))
    found = changes(day, Plan(tuple(before)), plan, gone, untimed)
    # Beside cases that have times, the place of one that has none was only assumed.
    timed_rooms = {slot.room for slot in before if slot.id not in untimed}
    assumed = {slot.id for slot in before if slot.id in untimed and slot.room in timed_rooms}
    return [change for change in found if change.case.id not in assumed or change.changes_room or not change.after]


def _booked_rooms(day: Day, known_rooms: Sequence[Room]) -> dict[str, Room]:
    """Each booked case's room, whatever the case and spacing of its name. An unknown room gets the usual hours."""
    hours = usual_room(day.rooms).hours
    exact = {room.name: room for room in (*known_rooms, *day.rooms)}
    loose = {loosely(name): room for name, room in exact.items()}
    in_use, rooms = set(day.room_by_name), {}
    for case in day.cases:
        if name := case.booked_room:
            room = exact.get(name) or loose.setdefault(loosely(name), Room(name, *hours))
            if room.name in in_use or len(in_use) < MAX_ROOMS:
                in_use.add(room.name)
                rooms[case.id] = room
    return rooms


def _timed(day: Day, rooms: dict[str, str], open_rooms: Sequence[Room]) -> Plan:
    """Booked times stand, even where they clash. Cases with none follow in list order, and unbooked ones after them."""
    fixed = {case.id: case.booked_start for case in day.cases if case.id in rooms and case.booked_start is not None}
    lists: dict[str, list[str]] = {room.name: [] for room in day.rooms}
    for case in sorted(day.cases, key=lambda case: (case.id not in fixed, fixed.get(case.id, case.rank))):
        if case.id in rooms:
            lists[rooms[case.id]].append(case.id)
    held = replace(day, cases=tuple(_held(case, fixed.get(case.id)) for case in day.cases))
    booked = Plan(tuple(_at(slot, fixed.get(slot.id, slot.start)) for slot in timed(held, lists, {}).slots))
    if any(case.as_booked().duration < case.duration for case in day.cases):
        booked = timed(day, lists, booked.starts, booked.starts)  # the booked times left no room for learnt durations
    return Plan((*booked.slots, *_added(day, booked, open_rooms)))


def _held(case: Case, start: int | None) -> Case:
    return case if start is None else replace(case, pin=Pin(start=start))


def _at(slot: Slot, start: int) -> Slot:
    return Slot(slot.id, slot.room, start, start + slot.end - slot.start)


def _added(day: Day, booked: Plan, open_rooms: Sequence[Room]) -> Iterator[Slot]:
    """The unbooked cases, urgent and long ones first, each at the end of the room with the most time left."""
    if not (unbooked := [case for case in day.cases if case.id not in booked.slot_by_id]):
        return
    timetable, ready = Timetable(day, booked.slots), {room.name: room.open for room in open_rooms}
    ready |= {room: max(ready_after(day, slot) for slot in slots) for room, slots in booked.by_room.items()}
    home = {day.case_by_id[slot.id].surgeon: slot.room for slot in booked.slots}
    is_open = {room.name for room in open_rooms}
    for case in sorted(unbooked, key=lambda case: (case.rank, day.constraints.starts[case.id][1], -case.duration)):
        rooms = [room for room in day.constraints.own_rooms(case) if room.name in is_open] or open_rooms
        if case.surgeon and day.keeps_one_room(case.surgeon):
            rooms = [room for room in rooms if room.name == home.get(case.surgeon)] or rooms
        slot = timetable.append(case, name := _roomiest(day, timetable, case, rooms, ready), ready[name])
        ready[name] = ready_after(day, slot)
        home.setdefault(case.surgeon, name)
        yield slot


def _roomiest(day: Day, timetable: Timetable, case: Case, rooms: Sequence[Room], ready: dict[str, int]) -> str:
    """Where the case can start in time, and longest before closing."""
    best = (True, math.inf, rooms[0].name)
    for room in sorted(rooms, key=lambda room: ready[room.name] - room.close):
        if (False, ready[room.name] - room.close) >= best[:2]:
            break
        start = timetable.first_fit(case, room.name, ready[room.name])
        offer = (start > day.constraints.window(case, room).latest, start - room.close, room.name)
        best = min(best, offer, key=lambda entry: entry[:2])
    return best[2]


def _notes(booking: Booking) -> Iterator[str]:
    day, booked, untimed = booking.day, booking.as_booked.slots, booking.untimed
    if len(untimed) == len(booked):
        yield "The booking has no times, so each room runs its cases in list order, as early as the rules allow."
    elif untimed:
        yield f"With no booked time, and so put after the room's other cases: {cases_named(untimed)}."
    if any(case.as_booked().duration < case.duration for case in day.cases):
        yield "The booking is timed with the learnt durations too: a case waits where those before it take longer."
    if booking.unbooked:
        yield f"With no booked room, and so added where most time is left: {cases_named(booking.unbooked)}."
    if booking.other_rooms:
        yield (
            f"The booking uses {count(len(booking.other_rooms), 'room')} that the plan cannot "
            f"({listing(booking.other_rooms)}), so the two are not like for like."
        )
    if booking.broken:
        kept = metrics.overtime(day, timed(day, booking.plan.lists(), booking.plan.starts, booking.plan.starts))
        if kept > booking.figures.overtime:
            yield (
                f"If its cases waited for all that they need, the booking would have {day.span_text(kept)} "
                f"of overtime, not {day.span_text(booking.figures.overtime)}."
            )
