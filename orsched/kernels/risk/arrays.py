"""A day and a plan as the arrays that the risk kernels read.

With n cases, index n stands for "no case": it ends at time 0 and needs no turnover.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Flags, Ints
from orsched.model import Day, Plan
from orsched.model.timing import earliest_plan

Times = NDArray[np.float32]

LANES = 64  # runs are simulated in blocks of this many, side by side in vector registers
END, COST, TEAM = 0, 1, 2  # a case's rows in a block; a team of several rooms has a row for each from TEAM on
NOBODY = -1


class Rules(NamedTuple):
    """By case, unless noted. `places` is how many rooms the case's team can run: 0 where it never has to wait."""

    duration: Times
    weight: Times
    turnover: Times  # [n + 1]
    release: Times
    pinned: Flags  # the case must be planned to start at its release
    rank: Ints  # [n + 1]
    surgeon: Ints
    places: Ints
    one_room: Flags
    usable: Flags  # [case, room]
    opens: Times  # [room]
    closes: Times  # [room]
    per_room: bool  # the objective counts a late minute once for each room


class Layout(NamedTuple):
    """A plan without its times: every room and surgeon takes its cases as they come in `order`."""

    order: Ints
    room: Ints  # by case


class Sheet(NamedTuple):
    """The times of one layout in every run. Each case has a spare set of rows, in which a change is tried out."""

    times: Times  # [block, row, lane]
    row: Ints  # [n + 1] the case's first row
    spare: Ints
    room: Ints  # the room, and the previous case of the room and of the surgeon, that the rows were worked out for
    after_room: Ints
    after_surgeon: Ints


def rules_of(day: Day) -> Rules:
    usable = {case_id: {room.name for room in rooms} for case_id, rooms in day.constraints.rooms.items()}
    number = {name: at for at, name in enumerate(day.lists)}
    per_room, cases = day.objective == "overtime", day.cases
    return Rules(
        duration=_times([case.duration for case in cases]),
        weight=_times([1 if per_room else case.weight for case in cases]),
        turnover=_times([*map(day.turnover_after, cases), 0]),
        release=_times([max(day.release(case), case.pinned_start or 0) for case in cases]),
        pinned=np.array([case.pinned_start is not None for case in cases], np.bool_),
        rank=_ints([*(case.rank for case in cases), 0]),
        surgeon=_ints([number[case.surgeon] if case.surgeon else NOBODY for case in cases]),
        places=_ints([_places(day, case.surgeon) for case in cases]),
        one_room=np.array([bool(case.surgeon and day.keeps_one_room(case.surgeon)) for case in cases], np.bool_),
        usable=np.array([room.name in usable[case.id] for case in cases for room in day.rooms], np.bool_).reshape(
            len(cases), len(day.rooms)
        ),
        opens=_times([room.open for room in day.rooms]),
        closes=_times([room.close for room in day.rooms]),
        per_room=per_room,
    )


def layout_of(day: Day, plan: Plan) -> Layout:
    case_number = {case.id: at for at, case in enumerate(day.cases)}
    room_number = {room.name: at for at, room in enumerate(day.rooms)}
    rooms = [room_number[plan.slot_by_id[case.id].room] for case in day.cases]
    return Layout(_ints([case_number[slot.id] for slot in plan.slots]), _ints(rooms))


def plan_of(day: Day, layout: Layout) -> Plan:
    return earliest_plan(day, ((day.cases[case].id, day.rooms[layout.room[case]].name) for case in layout.order))


def blank_sheet(rules: Rules, blocks: int) -> Sheet:
    heights = TEAM + np.where(rules.places > 1, rules.places, 0)
    heights = np.append(heights, heights.max(initial=TEAM))
    row = 2 * (np.cumsum(heights) - heights)
    room, after_room, after_surgeon = np.full((3, len(rules.duration)), NOBODY, np.int64)
    times = np.zeros((blocks, 2 * heights.sum(), LANES), np.float32)
    return Sheet(times, row, row + heights, room, after_room, after_surgeon)


def _places(day: Day, surgeon: str | None) -> int:
    if surgeon is None:
        return 0
    at_once = day.surgeon(surgeon).rooms_at_once
    return at_once if at_once < min(len(day.lists[surgeon]), len(day.rooms)) else 0


def _times(values: list[float]) -> Times:
    return np.array(values, np.float32)


def _ints(values: list[int]) -> Ints:
    return np.array(values, np.int64)
