"""Giving rooms, or the day, another name without losing anything that refers to them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from orsched.model import Case, Day, Plan
from orsched.model.setup import Setup
from orsched.planning.parts import Solved
from orsched.planning.work import Work, edits_to


def rename_rooms(work: Work, names: Mapping[str, str]) -> Work:
    """`names` maps old names to new. Pins, eligibility, the booking, the facts and the plans all follow."""

    def new(name: str) -> str:
        return names.get(name, name)

    def case(old: Case) -> Case:
        return replace(
            old,
            rooms=old.rooms and tuple(map(new, old.rooms)),
            pin=old.pin and replace(old.pin, room=old.pin.room and new(old.pin.room)),
            booked_room=old.booked_room and new(old.booked_room),
            actual=old.actual and replace(old.actual, room=new(old.actual.room)),
        )

    def setup(old: Setup) -> Setup:
        rooms = tuple(replace(room, name=new(room.name)) for room in old.rooms)
        return replace(old, rooms=rooms, closed=tuple(map(new, old.closed)))

    def day(old: Day) -> Day:
        return replace(old, rooms=setup(Setup.of(old)).rooms, cases=tuple(map(case, old.cases)))

    def plan(old: Plan) -> Plan:
        return Plan(tuple(replace(slot, room=new(slot.room)) for slot in old.slots))

    listed, cases = tuple(map(case, work.listing.cases)), [case(one) for one in work.case_by_id.values()]
    added = tuple(map(case, work.decisions.added))
    decisions = replace(work.decisions, setup=setup(work.setup), edits=edits_to(listed, cases), added=added)
    told = tuple(replace(call, room=call.room and new(call.room)) for call in work.facts.told)
    renamed = Work(
        work.date,
        replace(work.listing, cases=listed),
        decisions,
        replace(work.facts, actuals={one.id: one.actual for one in cases if one.actual}, told=told),
        tuple(issue._replace(plan=plan(issue.plan)) for issue in work.publications),
    )
    return _with_plans(work, renamed, day, plan)


def with_date(work: Work, date: str) -> Work:
    return _with_plans(work, replace(work, date=date), lambda day: replace(day, date=date), lambda plan: plan)


def _with_plans(old: Work, new: Work, day: Callable[[Day], Day], plan: Callable[[Plan], Plan]) -> Work:
    """The new work with those of the old one's plans and proof that were up to date."""

    def carried(solved: Solved | None) -> Solved | None:
        if solved is None or solved.result.day != old.day:
            return solved
        ladder = tuple(rung._replace(plan=plan(rung.plan)) for rung in solved.result.ladder)
        return replace(solved, result=replace(solved.result, day=new.day, plan=plan(solved.result.plan), ladder=ladder))

    own = old.decisions
    proof = replace(own.proof, day=day(own.proof.day)) if own.proof and old.known_bound(old.day) else None
    return new.deciding(solved=carried(own.solved), aside=carried(own.aside), proof=proof)
