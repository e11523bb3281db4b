"""The routine rules that can be in an emergency's way, and how each is lifted."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from orsched.model import Block, Case, Pin, Plan
from orsched.model.constraints import barred_blocks
from orsched.planning.gaps import block_text
from orsched.planning.work import Work


class Rule(NamedTuple):
    """A routine rule that the planner may lift for an emergency. `binds` says whether a plan needs it lifted."""

    text: str
    lift: Callable[[Work], Work]
    binds: Callable[[Plan], bool]


def routine_rules(listed: Work, old: Plan, case_id: str) -> Iterator[Rule]:
    """The routine rules that could keep the urgent case waiting. `old` is the present plan, which may lack it."""
    day, urgent = listed.day, listed.day.case_by_id[case_id]

    def changing(case: Case, **values: object) -> Callable[[Work], Work]:
        return lambda work: work.with_case(replace(work.case_by_id[case.id], **values))  # type: ignore[arg-type]

    def rules_of(case: Case) -> Iterator[Rule]:
        def is_behind(plan: Plan) -> bool:
            own, other = plan.slot_by_id[case.id], plan.slot_by_id[case_id]
            return own.room == other.room and own.start > other.start

        if case.pinned_start == old.starts[case.id]:
            text = f"the pin of case {case.id} at {day.time_text(old.starts[case.id])}"
            unpin = changing(case, pin=Pin(case.pinned_room))
            yield Rule(text, unpin, lambda plan: plan.starts[case.id] != case.pinned_start)
        if case.position == "first":
            yield Rule(f"the rule that case {case.id} is first", changing(case, position=None), is_behind)

    for case in day.to_come:
        yield from rules_of(case) if case.latest is None and case.id != case_id else ()
    for room in day.rooms:
        kept_for_others = (block for block in barred_blocks(urgent, room) if block.kept_for)
        yield from (_block_rule(listed, case_id, room.name, block) for block in kept_for_others)
    if urgent.surgeon and day.keeps_one_room(urgent.surgeon):
        yield _one_room_rule(listed, urgent.surgeon)


def lifted(work: Work, rules: Sequence[Rule]) -> Work:
    for rule in rules:
        work = rule.lift(work)
    return work


def _block_rule(listed: Work, case_id: str, room_name: str, block: Block) -> Rule:
    def lift(work: Work) -> Work:
        rooms = (
            replace(room, blocks=tuple(one for one in room.blocks if one != block)) if room.name == room_name else room
            for room in work.setup.rooms
        )
        return work.deciding(setup=replace(work.setup, rooms=tuple(rooms)))

    def binds(plan: Plan) -> bool:
        slot = plan.slot_by_id[case_id]
        return slot.room == room_name and block.overlaps(slot.start, slot.end)

    return Rule(f"the rule that {room_name} is {block_text(listed.day, block)}", lift, binds)


def _one_room_rule(listed: Work, name: str) -> Rule:
    def lift(work: Work) -> Work:
        others = (surgeon for surgeon in work.setup.surgeons if surgeon.name != name)
        surgeons = (*others, replace(work.day.surgeon(name), one_room=False))
        return work.deciding(setup=replace(work.setup, surgeons=surgeons))

    def binds(plan: Plan) -> bool:
        return len({plan.slot_by_id[case.id].room for case in listed.day.lists[name] if not case.actual}) > 1

    return Rule(f"the rule that the list of {name} stays in one room", lift, binds)
