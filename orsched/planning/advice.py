"""What a planner is told while she holds a case: where it cannot go, where it goes best, and what a drop would do."""

from typing import NamedTuple

from orsched.model import Case, Day, Plan, Slot, metrics
from orsched.model.words import count
from orsched.planning.adjusting import plan_to_adjust
from orsched.planning.moves import picked_up
from orsched.planning.places import Place, cheapest_places, closed_rooms, open_places
from orsched.planning.rearranging import closed_without, relocations, without
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work

_MOST_PLACES = 3
# Each drop times the whole day. Past this many places times cases, only the case's own room and the hopeful are tried.
_MOST_TIMED = 4000


class Prospects(NamedTuple):
    """`closed` has the reason for each room that cannot take the case. `best` has a new place in each best room."""

    closed: dict[str, str]
    best: list[Place]


class Preview(NamedTuple):
    """Where the cases in hand would land, the words for it, and the change in the day's cost."""

    slots: list[Slot]
    lines: list[str]
    added_cost: float


def prospects(work: Work, case_id: str) -> Prospects:
    plan, day = plan_to_adjust(work), picked_up(work, case_id).day
    case, slot = day.case_by_id[case_id], plan.slot_by_id.get(case_id)
    present = slot and (slot.room, plan.by_room[slot.room].index(slot))
    spots = [(room, at) for room, ats in open_places(day, without(plan, case_id), case).items() for at in ats]
    if len(spots) * len(day.cases) > _MOST_TIMED:
        hopeful = cheapest_places(day, closed_without(day, plan, case_id), case, 2 * _MOST_PLACES)
        own = [spot for spot in spots if slot and spot[0] == slot.room][: _MOST_TIMED // len(day.cases)]
        spots = list(dict.fromkeys([*((place.room, place.place) for place in hopeful), *own]))
    cost = metrics.cost(day, plan)
    drops = [_drop(day, plan, cost, case, *spot) for spot in spots if spot != present]
    best: dict[str, Place] = {}
    for place in sorted(filter(None, drops), key=lambda place: _rank(day, place)):
        best.setdefault(place.room, place)
    return Prospects(closed_rooms(day, plan, case), list(best.values())[:_MOST_PLACES])


def _drop(day: Day, plan: Plan, cost: float, case: Case, room: str, at: int) -> Place | None:
    """What dropping the case there does to a plan of that `cost`. None if it breaks a rule."""
    if not (plans := relocations(day, plan, case, [room], at)):
        return None
    moved = plans[0]
    delayed = sum(moved.starts[slot.id] > slot.start for slot in plan.slots if slot.id != case.id)
    return Place(room, at, moved.starts[case.id], metrics.cost(day, moved) - cost, delayed, moved)


def _rank(day: Day, place: Place) -> tuple[float, int, int, int]:
    finish = place.plan.by_room[place.room][-1].end - day.room_by_name[place.room].close
    return place.added_cost, metrics.overtime(day, place.plan), place.delayed, finish


def preview(work: Work, after: Work, case_ids: list[str], expect: Expect | None = None) -> Preview:
    """`after` is what the edit itself gave, so the preview cannot differ from the drop."""
    day, old, new = after.day, plan_to_adjust(work), plan_to_adjust(after)
    others = (slot for slot in old.slots if slot.id not in case_ids)
    shifts = [new.starts[slot.id] - slot.start for slot in others]
    shifted = {"later": sum(shift > 0 for shift in shifts), "earlier": sum(shift < 0 for shift in shifts)}
    effect = difference_text(work.day, old, day, new, expect)
    lines = [
        effect[0].upper() + effect[1:],
        *(_landing_text(work, after, new.slot_by_id.get(case_id), case_id) for case_id in case_ids),
        ", ".join(f"{count(cases, 'case')} {way}" for way, cases in shifted.items() if cases),
    ]
    slots = [new.slot_by_id[case_id] for case_id in case_ids if case_id in new.slot_by_id]
    return Preview(slots, [line for line in lines if line], metrics.cost(day, new) - metrics.cost(work.day, old))


def _landing_text(work: Work, after: Work, slot: Slot | None, case_id: str) -> str:
    if slot is None:
        return f"Case {case_id} is taken off the day"
    day, was = after.day, work.day.case_by_id.get(case_id)
    case = day.case_by_id[case_id]
    parts = [
        f"Case {case_id}: {slot.room}",
        f"{day.time_text(slot.start)}–{day.time_text(slot.end)}",
        was and was.duration != case.duration and day.span_text(case.duration),
        "start pinned" if case.pinned_start is not None else was and was.pinned_start is not None and "pin lifted",
    ]
    return ", ".join(part for part in parts if part)
