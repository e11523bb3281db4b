"""Renaming rooms, without losing anything that refers to them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from orsched.model import Case, Day, Plan, Room
from orsched.planning.work import Work


def rename_rooms(work: Work, names: Mapping[str, str]) -> Work:
    """`names` maps old names to new. Pins, eligibility, the booking and an up-to-date plan all follow."""
    closed = tuple(names.get(name, name) for name in work.setup.closed)
    renamed = replace(
        work,
        setup=replace(work.setup, rooms=_rooms(work.setup.rooms, names), closed=closed),
        cases=_cases(work.cases, names),
        taken_off=_cases(work.taken_off, names),
        live=replace(work.live, published=work.live.published and _plan(work.live.published, names)),
        aside=None,
    )
    if not (work.result and work.plan_fits):
        return renamed
    plan = _plan(work.result.plan, names)
    bound_holds = work.proof and work.known_bound(work.day)
    return replace(
        renamed,
        result=replace(work.result, day=renamed.day, plan=plan),
        proof=replace(work.proof, day=_day(work.proof.day, names)) if work.proof and bound_holds else None,
    )


def _plan(plan: Plan, names: Mapping[str, str]) -> Plan:
    return Plan(tuple(replace(slot, room=names.get(slot.room, slot.room)) for slot in plan.slots))


def _day(day: Day, names: Mapping[str, str]) -> Day:
    return replace(day, rooms=_rooms(day.rooms, names), cases=_cases(day.cases, names))


def _rooms(rooms: Iterable[Room], names: Mapping[str, str]) -> tuple[Room, ...]:
    return tuple(replace(room, name=names.get(room.name, room.name)) for room in rooms)


def _cases(cases: Iterable[Case], names: Mapping[str, str]) -> tuple[Case, ...]:
    def new(name: str | None) -> str | None:
        return name and names.get(name, name)

    return tuple(
        replace(
            case,
            rooms=case.rooms and tuple(names.get(name, name) for name in case.rooms),
            pin=case.pin and replace(case.pin, room=new(case.pin.room)),
            booked_room=new(case.booked_room),
            actual=case.actual and replace(case.actual, room=names.get(case.actual.room, case.actual.room)),
        )
        for case in cases
    )
