"""What a planner is told while she holds a case: where it cannot go, where it goes best, and what a drop would do."""

from typing import NamedTuple

from orsched.model import Slot, metrics
from orsched.model.words import count
from orsched.planning.adjusting import plan_to_adjust
from orsched.planning.moves import picked_up
from orsched.planning.places import Place, cheapest_places, closed_rooms
from orsched.planning.rearranging import closed_without
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work

_MOST_PLACES = 3


class Prospects(NamedTuple):
    """`closed` has the reason for each room that cannot take the case. `best` leaves out the place that it has."""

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
    places = cheapest_places(day, closed_without(day, plan, case_id), case, _MOST_PLACES + 1)
    best = [place for place in places if (place.room, place.place) != present]
    return Prospects(closed_rooms(day, plan, case), best[:_MOST_PLACES])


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
