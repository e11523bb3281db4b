"""The rule check that every plan passes before anyone sees it. It shares no code with the solvers' kernels."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from orsched.model.day import Day
from orsched.model.plan import Plan, Slot
from orsched.model.words import count, listing


@dataclass(frozen=True)
class Violation:
    cases: tuple[str, ...]
    message: str


def violations(day: Day, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none for a sound plan."""
    return list(_coverage(day, plan)) or [*_placements(day, plan), *_room_orders(day, plan), *_surgeons(day, plan)]


def _coverage(day: Day, plan: Plan) -> Iterator[Violation]:
    times = Counter(slot.id for slot in plan.slots)
    for case in day.cases:
        if times[case.id] != 1:
            yield Violation((case.id,), f"Case {case.id} is in the plan {count(times[case.id], 'time')}.")
    for slot in plan.slots:
        if slot.id not in day.case_by_id:
            yield Violation((slot.id,), f"Case {slot.id} is in the plan but not on the list.")
        if slot.room not in day.room_by_name:
            yield Violation((slot.id,), f"Case {slot.id} is in {slot.room}, which is not open.")


def _placements(day: Day, plan: Plan) -> Iterator[Violation]:
    for slot in plan.slots:
        for fault in _placement_faults(day, slot):
            yield Violation((slot.id,), f"Case {slot.id} {fault}.")


def _placement_faults(day: Day, slot: Slot) -> Iterator[str]:
    case, room, at = day.case_by_id[slot.id], day.room_by_name[slot.room], day.time_text
    if slot.end - slot.start != case.duration:
        yield f"is given {day.span_text(slot.end - slot.start)} but takes {day.span_text(case.duration)}"
    if slot.start < room.open:
        yield f"starts at {at(slot.start)}, before {room.name} opens at {at(room.open)}"
    if slot.start < (case.earliest or 0):
        yield f"starts at {at(slot.start)}, before its earliest start of {at(case.earliest or 0)}"
    elif slot.start < day.release(case):
        yield f"starts at {at(slot.start)}, before {case.surgeon} arrives at {at(day.release(case))}"
    if case.rooms is not None and room.name not in case.rooms:
        yield f"is in {room.name}, but can only go in {listing(case.rooms) or 'no room'}"
    if not room.takes(case.specialty):
        yield f"is in {room.name}, which does not take {case.specialty}"
    if case.pinned_room not in (None, room.name):
        yield f"is in {room.name}, but is pinned to {case.pinned_room}"
    if case.pinned_start is not None and case.pinned_start != slot.start:
        yield f"starts at {at(slot.start)}, but is pinned to {at(case.pinned_start)}"


def _room_orders(day: Day, plan: Plan) -> Iterator[Violation]:
    for room, slots in plan.by_room.items():
        for one, two in pairwise(slots):
            before, after = day.case_by_id[one.id], day.case_by_id[two.id]
            ready = one.end + day.turnover_after(before)
            if two.start < ready:
                yield Violation(
                    (one.id, two.id),
                    f"Case {two.id} starts in {room} at {day.time_text(two.start)}, "
                    f"but after case {one.id} the room is not ready until {day.time_text(ready)}.",
                )
            if before.rank > after.rank:
                marked = after if after.position == "first" else before
                yield Violation(
                    (one.id, two.id),
                    f"Case {one.id} comes before case {two.id} in {room}, "
                    f"but case {marked.id} must be {marked.position}.",
                )


def _surgeons(day: Day, plan: Plan) -> Iterator[Violation]:
    for name, cases in day.lists.items():
        slots = sorted((plan.slot_by_id[case.id] for case in cases), key=lambda slot: slot.start)
        running: list[Slot] = []
        for slot in slots:
            running = [other for other in running if other.end > slot.start] + [slot]
            if len(running) > day.surgeon(name).rooms_at_once:
                ids = tuple(other.id for other in running)
                yield Violation(
                    ids, f"{name} has {len(ids)} cases at once at {day.time_text(slot.start)}: {listing(ids)}."
                )
        rooms = list(dict.fromkeys(slot.room for slot in slots))
        if day.keeps_one_room(name) and len(rooms) > 1:
            yield Violation(
                tuple(slot.id for slot in slots),
                f"The list of {name} must stay in one room, but is in {listing(rooms)}.",
            )
