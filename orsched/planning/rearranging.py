"""A plan timed again after a change by hand. Gaps that the change opens are closed, and those that were meant stay."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from orsched.model import Case, Day, Plan, metrics
from orsched.model.check import violations
from orsched.model.timing import Timetable, closed_up, ready_times, timed
from orsched.planning.places import cheapest_places, timings


def held_starts(day: Day, plan: Plan) -> dict[str, int]:
    """The starts that no edit brings forward: of each case that waits though it need not, or for its booked time."""
    if day.under_way:  # people have been told their times
        return dict(plan.starts)
    timetable, held = Timetable(day, plan.slots), {}
    for room, slots in plan.by_room.items():
        for slot, ready in zip(slots, ready_times(day, room, slots), strict=False):
            if slot.start > ready:
                case = day.case_by_id[slot.id]
                with timetable.without([slot]):
                    if slot.start == case.booked_start or timetable.first_fit(case, room, ready) < slot.start:
                        held[slot.id] = slot.start
    return held


def without(plan: Plan, case_id: str) -> Plan:
    return Plan(tuple(slot for slot in plan.slots if slot.id != case_id))


def closed_without(day: Day, plan: Plan, case_id: str) -> Plan:
    return closed_up(day, without(plan, case_id), held_starts(day, plan))


def relocations(
    day: Day, plan: Plan, case: Case, rooms: Collection[str] | None = None, place: int | None = None
) -> list[Plan]:
    """Sound plans with the case in one of the rooms, best first. It need not be in the plan yet.

    Closing its gap first shows what each place really costs, but can give away time that the case needs again.
    """
    chain = day.constraints.chain(case)
    if len(chain) > 1 and all(one.pinned_start is None for one in chain):
        return _chain_relocations(day, plan, chain, case, rooms, place)
    rest, held = without(plan, case.id), held_starts(day, plan)
    held.pop(case.id, None)
    bases = dict.fromkeys([closed_up(day, rest, held), rest])
    places = (one for base in bases for one in cheapest_places(day, base, case, 1, rooms, place))
    return sorted((closed_up(day, one.plan, held) for one in places), key=lambda moved: _costs(day, moved))


def _chain_relocations(
    day: Day, plan: Plan, chain: Sequence[Case], case: Case, rooms: Collection[str] | None, place: int | None
) -> list[Plan]:
    """A patient's cases that are back to back move together. `place` counts all the room's cases but `case`."""
    ids = [one.id for one in chain]
    rest = Plan(tuple(slot for slot in plan.slots if slot.id not in ids))
    held = {case_id: start for case_id, start in held_starts(day, plan).items() if case_id not in ids}
    rest, found = closed_up(day, rest, held), []
    for room in (room.name for room in day.constraints.rooms[case.id] if rooms is None or room.name in rooms):
        own, others = rest.lists().get(room, []), plan.lists(without=case.id).get(room, [])
        for at in range(len(own) + 1) if place is None else [sum(other in own for other in others[:place])]:
            trial = timed(day, rest.lists() | {room: [*own[:at], *ids, *own[at:]]}, rest.starts, rest.starts)
            if not violations(day, trial := closed_up(day, trial, held)):
                found.append(trial)
    return sorted(found, key=lambda moved: _costs(day, moved))


def least_wrong(day: Day, plan: Plan, case: Case, room: str, places: Iterable[int]) -> Plan:
    """Where no place is sound, the plan whose faults best say why."""
    rest = closed_without(day, plan, case.id)
    trials = (trial for place in places for trial in timings(day, rest, case, room, place))
    return min(trials, key=lambda trial: len(violations(day, trial)))


def swapped(day: Day, plan: Plan, one: str, other: str) -> Plan:
    """Each takes the other's place, and its time if that was held. The plan may break rules."""
    partner = {one: other, other: one}
    lists = {room: [partner.get(case_id, case_id) for case_id in ids] for room, ids in plan.lists().items()}
    turns = {partner.get(case_id, case_id): start for case_id, start in plan.starts.items()}
    held = {partner.get(case_id, case_id): start for case_id, start in held_starts(day, plan).items()}
    return _retimed(day, lists, turns, held, partner)


def resized(before: Day, day: Day, plan: Plan, case_id: str) -> Plan:
    """For the `day` in which the case has another duration. The plan may break rules."""
    held = held_starts(before, plan) | {case_id: plan.starts[case_id]}
    return _retimed(day, plan.lists(), plan.starts, held, [case_id])


def _retimed(
    day: Day,
    lists: Mapping[str, Sequence[str]],
    starts: Mapping[str, int],
    held: Mapping[str, int],
    changed: Collection[str],
) -> Plan:
    """The changed cases get their pools in turn; if that breaks a rule, last of all or first of all."""
    floors = {case_id: start for case_id, start in starts.items() if case_id not in changed or case_id in held}
    faulty = []
    for turns in ({}, dict.fromkeys(changed, math.inf), dict.fromkeys(changed, -math.inf)):
        trial = timed(day, lists, {**starts, **turns}, floors)
        if not violations(day, trial := closed_up(day, trial, held)):
            return trial
        faulty.append(trial)
    return min(faulty, key=lambda trial: len(violations(day, trial)))


def _costs(day: Day, plan: Plan) -> tuple[float, int]:
    return metrics.cost(day, plan), metrics.overtime(day, plan)
