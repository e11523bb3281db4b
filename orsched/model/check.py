"""The rule check that every plan passes before anyone sees it. It shares no code with what makes plans.

On a day under way, what has happened is never at fault. It may put some rules out of the other cases' reach, so those
give way: they are `missed`, and no longer `violations`.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from orsched.model.day import Day
from orsched.model.periods import Absence
from orsched.model.plan import Plan, Slot
from orsched.model.words import cases_named, count, listing

_Held = tuple[int, int, str]  # from, until, and by which case
TIME, PLACE = "time", "place"


@dataclass(frozen=True)
class Violation:
    """`gives_way` marks the rules that facts can put out of reach: a TIME to be done by, or a PLACE beside a fact."""

    cases: tuple[str, ...]
    message: str
    gives_way: str | None = field(default=None, compare=False)


def violations(day: Day, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none for a sound plan."""
    return [fault for fault in _faults(day, plan) if not (fault.gives_way and day.under_way)]


def missed(day: Day, plan: Plan) -> list[Violation]:
    """The rules that give way in this plan of a day under way. Whoever shows the plan must tell of them."""
    return [fault for fault in _faults(day, plan) if fault.gives_way] if day.under_way else []


def newly_late(day: Day, plan: Plan, before: Plan, before_day: Day | None = None) -> list[Violation]:
    """The missed times of cases that missed none `before`, which may lack some cases.

    A case that was past its latest start already counts if it is now later still.
    """
    if not (late := [fault for fault in missed(day, plan) if fault.gives_way == TIME]):
        return []
    earlier = _rule_faults(before_day or day, before)
    excused = {case_id for fault in earlier if fault.gives_way == TIME for case_id in fault.cases}
    urgent = (case for case in day.to_come if case.latest is not None and case.id in excused)
    excused -= {case.id for case in urgent if plan.starts[case.id] > max(before.starts[case.id], case.latest or 0)}
    return [fault for fault in late if not excused.issuperset(fault.cases)]


def _faults(day: Day, plan: Plan) -> list[Violation]:
    return list(coverage(day, plan)) or [*_facts(day, plan), *_rule_faults(day, plan)]


def _rule_faults(day: Day, plan: Plan) -> list[Violation]:
    checks = _placements, _room_orders, _after_facts, _surgeons, _lists, _resources, _beds
    found = (fault for check in (*checks, _patients, _back_to_back) for fault in check(day, plan))
    return [fault for fault in found if not all(day.case_by_id[case_id].actual for case_id in fault.cases)]


def _facts(day: Day, plan: Plan) -> Iterator[Violation]:
    at = day.time_text
    for slot in plan.slots if day.under_way else ():
        actual = day.case_by_id[slot.id].actual
        if actual is None:
            if slot.start < day.present:
                yield Violation((slot.id,), f"Case {slot.id} starts at {at(slot.start)}, but it is {at(day.present)}.")
        elif (slot.room, slot.start) != (actual.room, actual.start):
            yield Violation((slot.id,), f"Case {slot.id} is moved, but started in {actual.room} at {at(actual.start)}.")
        elif actual.end is None and slot.end <= max(day.present, slot.start):
            yield Violation((slot.id,), f"Case {slot.id} ends at {at(slot.end)}, but is still running.")
        elif actual.end is not None and slot.end != actual.end:
            yield Violation((slot.id,), f"Case {slot.id} ends at {at(slot.end)}, but finished at {at(actual.end)}.")


def coverage(day: Day, plan: Plan) -> Iterator[Violation]:
    """A violation for each case that is missing, repeated or unknown, and for each unknown room."""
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
            text, gives_way = (fault, None) if isinstance(fault, str) else fault
            yield Violation((slot.id,), f"Case {slot.id} {text}.", gives_way)


def _placement_faults(day: Day, slot: Slot) -> Iterator[str | tuple[str, str | None]]:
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
        yield f"starts at {at(slot.start)}, after its latest start of {at(case.latest)}", TIME
    for block in room.blocks:
        if block.overlaps(slot.start, slot.end) and not {case.specialty, case.surgeon} & set(block.kept_for):
            kept = f"kept for {listing(block.kept_for)}" if block.kept_for else "blocked"
            runs = f"runs from {at(slot.start)} to {at(slot.end)} in {room.name}"
            yield f"{runs}, which is {kept} {day.period_text(block)}", TIME if block.end is None else None
    if case.rooms is not None and room.name not in case.rooms:
        yield f"is in {room.name}, but can only go in {listing(case.rooms) or 'no room'}"
    if not room.takes(case.specialty):
        yield f"is in {room.name}, which does not take {case.specialty}"
    if case.pinned_room not in (None, room.name):
        yield f"is in {room.name}, but is pinned to {case.pinned_room}"
    if case.pinned_start is not None and case.pinned_start != slot.start:
        late = slot.start > case.pinned_start
        yield f"starts at {at(slot.start)}, but is pinned to {at(case.pinned_start)}", TIME if late else None


def _room_orders(day: Day, plan: Plan) -> Iterator[Violation]:
    for slots in plan.by_room.values():
        for one, two in pairwise(slot for slot in slots if not day.case_by_id[slot.id].actual):
            yield from _too_soon(day, one, two)
            yield from _out_of_order(day, one, two)


def _after_facts(day: Day, plan: Plan) -> Iterator[Violation]:
    """A room's cases to come follow all that have started there."""
    for slots in plan.by_room.values() if day.under_way else ():
        facts = [slot for slot in slots if day.case_by_id[slot.id].actual]
        if facts and (following := next((slot for slot in slots if slot not in facts), None)):
            for fact in facts:
                yield from _too_soon(day, fact, following)
            yield from _out_of_order(day, max(facts, key=lambda slot: day.case_by_id[slot.id].rank), following, PLACE)


def _too_soon(day: Day, one: Slot, two: Slot) -> Iterator[Violation]:
    if two.start < (ready := one.end + day.turnover_after(day.case_by_id[one.id])):
        yield Violation(
            (one.id, two.id),
            f"Case {two.id} starts in {two.room} at {day.time_text(two.start)}, "
            f"but after case {one.id} the room is not ready until {day.time_text(ready)}.",
        )


def _out_of_order(day: Day, one: Slot, two: Slot, gives_way: str | None = None) -> Iterator[Violation]:
    before, after = day.case_by_id[one.id], day.case_by_id[two.id]
    if before.rank > after.rank:
        marked = after if after.position == "first" else before
        yield Violation(
            (one.id, two.id),
            f"Case {one.id} comes before case {two.id} in {two.room}, but case {marked.id} must be {marked.position}.",
            gives_way,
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
                away = f"{name} is away at {day.time_text(moment)}, but has {cases_named(ids)} then."
                yield Violation(ids, away, _stays_on(ids, moment, surgeon.rooms_at_once, surgeon.away))


def _lists(day: Day, plan: Plan) -> Iterator[Violation]:
    for name, cases in day.lists.items():
        planned = (plan.slot_by_id[case.id] for case in cases if case.id in plan.slot_by_id)
        slots = sorted(planned, key=lambda slot: slot.start)
        rooms = list(dict.fromkeys(slot.room for slot in slots))
        if day.keeps_one_room(name) and len(rooms) > 1:
            to_come = {slot.room for slot in slots if not day.case_by_id[slot.id].actual}
            yield Violation(
                tuple(slot.id for slot in slots),
                f"The list of {name} must stay in one room, but is in {listing(rooms)}.",
                PLACE if len(to_come) < 2 else None,
            )


def _patients(day: Day, plan: Plan) -> Iterator[Violation]:
    for cases in day.patients:
        slots = [plan.slot_by_id[case.id] for case in cases if case.id in plan.slot_by_id]
        for at, two in enumerate(slots[1:], 1):
            if two.start < (one := max(slots[:at], key=lambda slot: slot.end)).end:
                yield Violation(
                    (two.id, one.id),
                    f"Case {two.id} starts at {day.time_text(two.start)}, but must wait for case {one.id} "
                    f"of the same patient, which ends at {day.time_text(one.end)}.",
                )


def _back_to_back(day: Day, plan: Plan) -> Iterator[Violation]:
    for follower, leader in day.leaders.items():
        if (one := plan.slot_by_id.get(leader)) and (two := plan.slot_by_id.get(follower)):
            rule = f"Cases {leader} and {follower} are one patient's, booked back to back, and must stay together"
            gives_way = PLACE if day.case_by_id[leader].actual else None
            if one.room != two.room:
                yield Violation((leader, follower), f"{rule}, but are in {one.room} and {two.room}.", gives_way)
            elif between := [slot.id for slot in plan.by_room[one.room] if one.start < slot.start < two.start]:
                parted = f"{rule}, but have {cases_named(between)} between them."
                yield Violation((*between, leader, follower), parted, gives_way)


def _resources(day: Day, plan: Plan) -> Iterator[Violation]:
    for resource in day.resources:
        users = (slot for slot in plan.slots if resource.name in day.case_by_id[slot.id].needs)
        spans = [(slot.start, slot.end + resource.turnover, slot.id) for slot in users]
        turnover = f", counting {day.span_text(resource.turnover)} of its turnover" if resource.turnover else ""
        for moment, ids, there in _shortages(spans, resource.capacity, resource.away):
            needed = f"{resource.name} is needed by {cases_named(ids)} at {day.time_text(moment)}{turnover}"
            gives_way = _stays_on(ids, moment, resource.capacity, resource.away)
            yield Violation(ids, f"{needed}, but {_there_are(there)}.", gives_way)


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
        if len(running) > (there := _units(moment, capacity, away)):
            yield moment, tuple(case_id for *_, case_id in running), there


def _units(moment: int, capacity: int, away: tuple[Absence, ...]) -> int:
    return max(0, capacity - sum(period.units or capacity for period in away if period.start <= moment < period.until))


def _stays_on(ids: tuple[str, ...], moment: int, capacity: int, away: tuple[Absence, ...]) -> str | None:
    """TIME for one case that keeps a surgeon or a resource past the time at which it leaves for good."""
    returns = (period.end for period in away if period.end is not None and period.end > moment)
    gone = not any(_units(time, capacity, away) for time in (moment, *returns))
    return TIME if gone and capacity and len(ids) == 1 else None


def _there_are(units: int) -> str:
    return {0: "there is none then", 1: "there is only 1"}.get(units, f"there are only {units}")
