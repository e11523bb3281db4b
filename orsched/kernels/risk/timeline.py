"""From a layout and drawn durations to each case's end and cost, a block of runs at a time."""

from typing import Any, NamedTuple

import numpy as np

from orsched.kernels.common.jit import Flags, Ints, inlined, kernel
from orsched.kernels.risk.arrays import COST, END, LANES, NOBODY, TEAM, Layout, Rules, Sheet, Times, blank_sheet

_ZERO: Any = np.float32(0)  # a plain 0 would widen every lane to 64 bits


class Changes(NamedTuple):
    """The cases whose times differ between a layout and a sheet, in order, each with the cases that it now follows."""

    cases: Ints
    after_room: Ints
    after_surgeon: Ints
    touched: Flags  # [n + 1] by case
    last_in_room: Ints
    last_of_surgeon: Ints


def no_changes(rules: Rules) -> Changes:
    size = len(rules.duration)
    cases, after_room, after_surgeon, last_of_surgeon = np.zeros((4, size), np.int64)
    last_in_room = np.zeros(len(rules.opens), np.int64)
    return Changes(cases, after_room, after_surgeon, np.zeros(size + 1, np.bool_), last_in_room, last_of_surgeon)


@inlined
def find_changes(rules: Rules, layout: Layout, sheet: Sheet, changes: Changes) -> tuple[int, bool]:
    """How many cases change, and whether they all keep the rules on rooms, positions and one-room lists."""
    size = len(layout.order)
    for room in range(len(changes.last_in_room)):
        changes.last_in_room[room] = size
    for surgeon in range(size):
        changes.last_of_surgeon[surgeon] = size
    found, sound = 0, True
    for at in range(size):
        case = np.uint64(layout.order[at])  # unsigned, which spares every look-up the test for a negative index
        room, surgeon = layout.room[case], rules.surgeon[case]
        before, colleague = changes.last_in_room[np.uint64(room)], size
        changes.last_in_room[np.uint64(room)] = case
        if surgeon != NOBODY:
            colleague = changes.last_of_surgeon[np.uint64(surgeon)]
            changes.last_of_surgeon[np.uint64(surgeon)] = case
        moved = (room != sheet.room[case]) | (before != sheet.after_room[case])
        moved |= colleague != sheet.after_surgeon[case]
        changes.touched[case] = moved | changes.touched[np.uint64(before)] | changes.touched[np.uint64(colleague)]
        if changes.touched[case]:
            changes.cases[found], changes.after_room[found], changes.after_surgeon[found] = case, before, colleague
            found += 1
            sound &= rules.usable[case, room] & (rules.rank[before] <= rules.rank[case])
            sound &= not (rules.one_room[case] and colleague != size and layout.room[colleague] != room)
    return found, sound


@inlined
def flip(sheet: Sheet, changes: Changes, found: int) -> None:
    """Turn the changed cases to their spare rows; a second call turns them back."""
    for at in range(found):
        case = changes.cases[at]
        sheet.row[case], sheet.spare[case] = sheet.spare[case], sheet.row[case]


@inlined
def keep(layout: Layout, sheet: Sheet, changes: Changes, found: int) -> None:
    for at in range(found):
        case = changes.cases[at]
        sheet.room[case] = layout.room[case]
        sheet.after_room[case], sheet.after_surgeon[case] = changes.after_room[at], changes.after_surgeon[at]


@inlined
def place(
    rules: Rules, layout: Layout, sheet: Sheet, changes: Changes, at: int, block: Times, drawn: Times, floor: float
) -> None:
    """Fill in the rows of change number `at` in one block. `drawn` is [case, lane]; no run starts before `floor`."""
    case, before = changes.cases[at], changes.after_room[at]
    room, places, row = layout.room[case], rules.places[case], sheet.row[case]
    team = sheet.row[changes.after_surgeon[at] if places else len(layout.order)] + (TEAM if places > 1 else END)
    end, cost, duration = block[row + END], block[row + COST], drawn[case]
    room_free, team_free = block[sheet.row[before] + END], block[team]
    floor, turnover = max(floor, rules.opens[room]), rules.turnover[before]
    close, weight = rules.closes[room], rules.weight[case]
    # A room's overtime is the sum of what each case adds to the lateness of the one before it.
    counted = np.float32(rules.per_room)
    for lane in range(LANES):
        finish = _later(_later(room_free[lane] + turnover, team_free[lane]), floor) + duration[lane]
        cost[lane] = weight * _later(finish - close, _ZERO) - counted * _later(room_free[lane] - close, _ZERO)
        end[lane] = finish
    if places > 1:
        _book_team(block, team, row + TEAM, places, end, room_free, turnover, floor)


@inlined
def _book_team(
    block: Times, old: int, new: int, places: int, end: Times, room_free: Times, turnover: float, floor: float
) -> None:
    """A team's rows say when each of its places is free, earliest first. A case takes the one freed last."""
    first = block[old]
    for at in range(places - 1):
        own, following, result = block[old + at], block[old + at + 1], block[new + at]
        for lane in range(LANES):
            start = _later(_later(room_free[lane] + turnover, first[lane]), floor)
            free, next_free = own[lane], following[lane]
            booked = _later(free, end[lane])
            result[lane] = free if next_free <= start else next_free if next_free < booked else booked
    own, result = block[old + places - 1], block[new + places - 1]
    for lane in range(LANES):
        result[lane] = _later(own[lane], end[lane])


@inlined
def _later(one: float, two: float) -> float:
    return one if one > two else two


def run(rules: Rules, layout: Layout, draws: Times) -> tuple[Times, Times]:
    """Each case's end [block, case, lane], and each run's cost [block, lane]."""
    ends, costs = np.empty_like(draws), np.zeros((len(draws), LANES), np.float32)
    _run_all(rules, layout, blank_sheet(rules, 1), no_changes(rules), draws, ends, costs)
    return ends, costs


@kernel
def _run_all(
    rules: Rules, layout: Layout, sheet: Sheet, changes: Changes, draws: Times, ends: Times, costs: Times
) -> None:
    """Simulate `draws` [block, case, lane] on a blank sheet of one block, into `ends` and `costs` [block, lane]."""
    found, _ = find_changes(rules, layout, sheet, changes)
    block = sheet.times[0]
    for number in range(len(draws)):
        for at in range(found):
            case = changes.cases[at]
            place(rules, layout, sheet, changes, at, block, draws[number], rules.release[case])
            for lane in range(LANES):
                ends[number, case, lane] = block[sheet.row[case] + END, lane]
            for lane in range(LANES):
                costs[number, lane] += block[sheet.row[case] + COST, lane]
