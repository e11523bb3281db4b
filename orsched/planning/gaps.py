"""Why a room stands empty before a case."""

from typing import NamedTuple

from orsched.model import Block, Case, Day, Plan, Slot
from orsched.model.timing import Wait, ready_times, waits
from orsched.model.words import listing


class Gap(NamedTuple):
    """From when the room is ready until the case starts. `cause` completes 'waits for': 'the C-arm'."""

    start: int
    end: int
    cause: str
    text: str
    in_block: bool = False


def gaps(day: Day, plan: Plan) -> dict[str, Gap]:
    """By case id, for each case that a rule holds back, in order of start."""
    held, found = waits(day, plan), {}
    for room, slots in plan.by_room.items():
        for slot, ready in zip(slots, ready_times(day, room, slots), strict=False):
            wait = held.get(slot.id)
            if slot.start > ready and (cause := _cause(day, day.case_by_id[slot.id], slot, wait)):
                text = f"waits for {cause} until {day.time_text(slot.start)}"
                found[slot.id] = Gap(ready, slot.start, cause, text, bool(wait and isinstance(wait.cause, Block)))
    return {slot.id: found[slot.id] for slot in plan.slots if slot.id in found}


def marked_gaps(day: Day, plan: Plan) -> dict[str, Gap]:
    """Those that charts and files point out unasked: none on a day of rooms and surgeons alone, which stays plain."""
    periods = any(room.blocks for room in day.rooms) or any(surgeon.away for surgeon in day.surgeons)
    shared = day.resources or day.recovery_beds is not None
    teams = any(case.assistants or case.prep or case.wrap_up for case in day.cases)
    return gaps(day, plan) if periods or shared or teams else {}


def block_text(block: Block) -> str:
    return f"kept for {listing(block.kept_for)}" if block.kept_for else "blocked"


def _cause(day: Day, case: Case, slot: Slot, wait: Wait | None) -> str | None:
    if wait and isinstance(wait.cause, Block):
        return f"the block for {listing(wait.cause.kept_for)}" if wait.cause.kept_for else "the room's block"
    if wait and not isinstance(wait.cause, Block):
        return wait.cause.label
    arrivals = {day.surgeon(name).arrival: name for name in reversed(case.surgeons)}
    return (arrivals | {case.earliest: "its earliest start", case.pinned_start: "its pinned start"}).get(slot.start)
