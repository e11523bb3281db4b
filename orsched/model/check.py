"""The rule check that every plan passes before anyone sees it. It shares no code with what makes plans."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from orsched.model.day import Day
from orsched.model.periods import Absence
from orsched.model.plan import Plan, Slot
from orsched.model.words import cases_named, count, listing

_Held = tuple[int, int, str]  # from, until, and by which case


@dataclass(frozen=True)
class Violation:
    cases: tuple[str, ...]
    message: str


def violations(day: Day, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none for a sound plan."""
    checks = _placements, _room_orders, _surgeons, _lists, _resources, _beds
    return list(_coverage(day, plan)) or [violation for check in checks for violation in check(day, plan)]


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
        last = max(case.surgeons, key=lambda name: day.surgeon(name).arrival or 0)
        yield f"starts at {at(slot.start)}, before {last} arrives at {at(day.release(case))}"
    if case.latest is not None and slot.start > case.latest:
        yield f"starts at {at(slot.start)}, after its latest start of {at(case.latest)}"
    for block in room.blocks:
        if block.overlaps(slot.start, slot.end) and not {case.specialty, case.surgeon} & set(block.kept_for):
            kept = f"kept for {listing(block.kept_for)}" if block.kept_for else "blocked"
            runs = f"runs from {at(slot.start)} to {at(slot.end)} in {room.name}"
            yield f"{runs}, which is {kept} {day.period_text(block)}"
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
    held: dict[str, list[_Held]] = {}
    for slot in plan.slots:
        case = day.case_by_id[slot.id]
        for name in case.surgeons:
            held.setdefault(name, []).append((slot.start + case.prep, slot.end - case.wrap_up, slot.id))
    for name, spans in held.items():
        surgeon = day.surgeon(name)
        for moment, ids, there in _shortages(spans, surgeon.rooms_at_once, surgeon.away):
            if there:
                yield Violation(ids, f"{name} has {len(ids)} cases at once at {day.time_text(moment)}: {listing(ids)}.")
            else:
                yield Violation(ids, f"{name} is away at {day.time_text(moment)}, but has {cases_named(ids)} then.")


def _lists(day: Day, plan: Plan) -> Iterator[Violation]:
    for name, cases in day.lists.items():
        slots = sorted((plan.slot_by_id[case.id] for case in cases), key=lambda slot: slot.start)
        rooms = list(dict.fromkeys(slot.room for slot in slots))
        if day.keeps_one_room(name) and len(rooms) > 1:
            yield Violation(
                tuple(slot.id for slot in slots),
                f"The list of {name} must stay in one room, but is in {listing(rooms)}.",
            )


def _resources(day: Day, plan: Plan) -> Iterator[Violation]:
    for resource in day.resources:
        users = (slot for slot in plan.slots if resource.name in day.case_by_id[slot.id].needs)
        spans = [(slot.start, slot.end + resource.turnover, slot.id) for slot in users]
        turnover = f", counting {day.span_text(resource.turnover)} of its turnover" if resource.turnover else ""
        for moment, ids, there in _shortages(spans, resource.capacity, resource.away):
            needed = f"{resource.name} is needed by {cases_named(ids)} at {day.time_text(moment)}{turnover}"
            yield Violation(ids, f"{needed}, but {_there_are(there)}.")


def _beds(day: Day, plan: Plan) -> Iterator[Violation]:
    if day.recovery_beds is not None:
        stays = ((slot, day.case_by_id[slot.id].recovery) for slot in plan.slots)
        spans = [(slot.end, slot.end + minutes, slot.id) for slot, minutes in stays if minutes]
        for moment, ids, there in _shortages(spans, day.recovery_beds, ()):
            needed = f"Recovery beds are needed by {cases_named(ids)} at {day.time_text(moment)}"
            yield Violation(ids, f"{needed}, but {_there_are(there)}.")


def _shortages(
    spans: list[_Held], capacity: int, away: tuple[Absence, ...]
) -> Iterator[tuple[int, tuple[str, ...], int]]:
    """Each moment at which a new shortage begins, with the cases that are holding on and the units that are there."""
    running: list[_Held] = []
    absences = [(period.start, period.start, "") for period in away]
    for begun in sorted(spans + absences):
        moment = begun[0]
        running = [span for span in (*running, begun) if span[1] > moment]
        gone = sum(period.units or capacity for period in away if period.start <= moment < period.until)
        if len(running) > (there := max(0, capacity - gone)):
            yield moment, tuple(case_id for *_, case_id in running), there


def _there_are(units: int) -> str:
    return {0: "there is none then", 1: "there is only 1"}.get(units, f"there are only {units}")
