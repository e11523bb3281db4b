"""The people, equipment, beds, blocks and absences of a generated day, fitted so that its booking keeps them all."""

import math
import random
from dataclasses import replace

from orsched.generated.catalogue import EQUIPMENT, SPECIALTIES
from orsched.model import Case, Day, Room, Surgeon
from orsched.model.facilities import Resource
from orsched.model.periods import Absence, Block

_ANAESTHETIST = "Anaesthetist"
_NOON, _HOUR = 12 * 60, 60
_LONGEST_LOCAL = 40  # shorter cases are done under local anaesthetic: no anaesthetist, and no recovery bed
_SHORTEST_ASSISTED = 170
_MINUTES_OF_A_UNIT = 400  # of use in a day, before a second unit is bought


def with_shared_rules(rng: random.Random, day: Day) -> Day:
    """The rules that only make a case wait, so that any booking can be timed to keep them."""
    place = {room.name: at for at, room in enumerate(day.rooms)}
    cases = tuple(_equipped(case, place[str(case.booked_room)]) for case in day.cases)
    rooms = tuple(replace(room, blocks=_blocks(room, place[room.name], day)) for room in day.rooms)
    meeting = Absence(_NOON, _NOON + _HOUR)
    busy = rng.sample(list(day.lists), math.ceil(len(day.lists) / 6))
    return replace(
        day,
        rooms=rooms,
        cases=cases,
        surgeons=_with_absences(day, dict.fromkeys(busy, meeting)),
        resources=(_anaesthetists(len(rooms)), *_equipment(cases)),
        recovery_beds=math.ceil(0.7 * len(rooms)),
    )


def with_deadlines(rng: random.Random, day: Day) -> Day:
    """Urgent cases, and surgeons who leave, each a little after its booked time."""
    ends = {name: max(_start(case) + case.duration for case in cases) for name, cases in day.lists.items()}
    leaving = sorted(ends, key=ends.__getitem__)[: math.ceil(len(ends) / 10)]
    morning = [case for case in day.cases if _start(case) < _NOON] or day.cases
    urgent = {case.id for case in rng.sample(morning, math.ceil(len(morning) / 12))}
    return replace(
        day,
        cases=tuple(
            replace(case, latest=_hour_after(_start(case))) if case.id in urgent else case for case in day.cases
        ),
        surgeons=_with_absences(day, {name: Absence(_hour_after(max(ends[name], _NOON + _HOUR))) for name in leaving}),
    )


def _equipped(case: Case, room: int) -> Case:
    asleep = case.duration > _LONGEST_LOCAL
    team = next(specialty.team for specialty in SPECIALTIES if specialty.name == case.specialty)
    equipment = (item.name for item in EQUIPMENT if case.procedure in item.procedures)
    return replace(
        case,
        needs=(*[_ANAESTHETIST] * asleep, *equipment),
        recovery=min(90, 15 * math.ceil(case.duration / 30)) * asleep,
        prep=min(25, case.duration // 20 * 5),
        wrap_up=min(10, case.duration // 40 * 5),
        assistants=(f"{team} registrar {room // 2 + 1}",) if case.duration >= _SHORTEST_ASSISTED else (),
    )


def _blocks(room: Room, at: int, day: Day) -> tuple[Block, ...]:
    """Of every six rooms, one is kept for a specialty at first, one for a surgeon, and one is cleaned at midday."""
    first = next((case for case in day.cases if case.booked_room == room.name), None)
    if at % 6 == 1:
        return (Block(_NOON + 30, _NOON + 60),)
    if first is None or at % 6 not in (0, 3):
        return ()
    if at % 6 == 0:
        return (Block(room.open, _NOON, (str(first.specialty),)),)
    return (Block(room.open, room.open + 2 * _HOUR, (str(first.surgeon),)),)


def _anaesthetists(rooms: int) -> Resource:
    """Not quite one for each room. One at a time has a break, and half go home at 17:00."""
    capacity = rooms - rooms // 8
    away = (Absence(_NOON, _NOON + _HOUR, 1), Absence(_NOON + 5 * _HOUR, None, capacity // 2)) if capacity > 1 else ()
    return Resource(_ANAESTHETIST, capacity, away=away)


def _equipment(cases: tuple[Case, ...]) -> list[Resource]:
    resources = []
    for item in EQUIPMENT:
        if minutes := sum(case.duration + item.turnover for case in cases if item.name in case.needs):
            resources.append(Resource(item.name, math.ceil(minutes / _MINUTES_OF_A_UNIT), item.turnover))
    return resources


def _with_absences(day: Day, absences: dict[str, Absence]) -> tuple[Surgeon, ...]:
    absent = {name: replace(day.surgeon(name), away=(*day.surgeon(name).away, one)) for name, one in absences.items()}
    return tuple(({surgeon.name: surgeon for surgeon in day.surgeons} | absent).values())


def _start(case: Case) -> int:
    return case.booked_start or 0


def _hour_after(time: int) -> int:
    return (time // _HOUR + 1) * _HOUR
