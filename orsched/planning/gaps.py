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

    @property
    def sentence(self) -> str:
        return self.text[0].upper() + self.text[1:]


def gaps(day: Day, plan: Plan) -> dict[str, Gap]:
    """By case id, for each case that a rule holds back, in order of start."""
    held, found = waits(day, plan), {}
    for room, slots in plan.by_room.items():
        for slot, ready in zip(slots, ready_times(day, room, slots), strict=False):
            if slot.id in day.facts:
                continue
            if slot.start > ready and (cause := _cause(day, day.case_by_id[slot.id], slot, held.get(slot.id))):
                text = f"waits for {cause} until {day.time_text(slot.start)}"
                found[slot.id] = Gap(ready, slot.start, cause, text)
    return {slot.id: found[slot.id] for slot in plan.slots if slot.id in found}


def marked_gaps(day: Day, plan: Plan) -> dict[str, Gap]:
    """The waits that charts and files point out, by case id. A day of only rooms and surgeons has none."""
    periods = any(room.blocks for room in day.rooms) or any(surgeon.away for surgeon in day.surgeons)
    shared = day.resources or day.recovery_beds is not None
    teams = any(case.assistants or case.prep or case.wrap_up for case in day.cases)
    return gaps(day, plan) if periods or shared or teams or day.patients else {}


def block_name(block: Block) -> str:
    return f"kept for {listing(block.kept_for)}" if block.kept_for else "blocked"


def block_text(day: Day, block: Block) -> str:
    """'kept for Eyes from 08:00 to 12:30'."""
    return f"{block_name(block)} {day.period_text(block)}"


def _cause(day: Day, case: Case, slot: Slot, wait: Wait | None) -> str | None:
    if wait:
        if isinstance(cause := wait.cause, Block):
            return f"the block for {listing(cause.kept_for)}" if cause.kept_for else "the room's block"
        return cause.label
    arrivals = {day.surgeon(name).arrival: name for name in reversed(case.surgeons)}
    return (arrivals | {case.earliest: "its earliest start", case.pinned_start: "its pinned start"}).get(slot.start)
