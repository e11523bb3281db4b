"""Annealing on the mean cost over common random draws.

Block 0 of the sheet holds the listed durations, which give the plan's own times; the others hold draws. A change is
worked out only for the cases that it touches, and dropped at the first block after which it is clearly too costly.
"""

import math
from typing import NamedTuple

from orsched.kernels.common.jit import Ints, hot, inlined, kernel
from orsched.kernels.common.rng import State, uniform
from orsched.kernels.risk.arrays import COST, END, LANES, Layout, Rules, Sheet, Times
from orsched.kernels.risk.moves import change
from orsched.kernels.risk.timeline import Changes, find_changes, flip, keep, place

_STANDARD_ERRORS = 1.0  # how far above the limit a change must look to be dropped; stratified draws err less than this
_PLACING_EFFORT = 8  # placing a case in one block, against passing over it in the order


class Sample(NamedTuple):
    draws: Times  # [block, case, lane]; block 0 holds the listed durations
    blocks: Ints  # the ones in use, starting with 0
    early_starts: bool
    extra: Times  # [lane] scratch


@kernel
def anneal(
    rules: Rules,
    sample: Sample,
    layout: Layout,
    trial: Layout,
    sheet: Sheet,
    changes: Changes,
    state: State,
    temperature: float,
    effort: int,
) -> float:
    """Change a sound `layout` in place until the effort is spent. Returns its mean cost, kept up move by move."""
    cost, _, _ = _attempt(rules, sample, layout, sheet, changes, math.inf)
    _copy(layout, trial)
    while effort > 0:
        change(rules, trial, state)
        extra, taken, spent = _attempt(rules, sample, trial, sheet, changes, -temperature * math.log(uniform(state)))
        effort -= spent
        if not taken:
            _copy(layout, trial)
            continue
        cost += extra
        if _sort_by_start(rules, trial, sheet):
            extra, _, spent = _attempt(rules, sample, trial, sheet, changes, math.inf)
            cost, effort = cost + extra, effort - spent
        _copy(trial, layout)
    return cost


@hot
def _attempt(
    rules: Rules, sample: Sample, layout: Layout, sheet: Sheet, changes: Changes, limit: float
) -> tuple[float, bool, int]:
    """Bring the sheet in line with the layout, if that is sound and adds less than `limit` to the mean cost.

    Returns what it adds, whether it was taken, and the effort spent.
    """
    found, sound = find_changes(rules, layout, sheet, changes)
    spent = 50 + len(layout.order)
    if not (sound and found):
        return 0.0, False, spent
    flip(sheet, changes, found)
    taken = _planned_times(rules, sample, layout, sheet, changes, found)
    total, squares, mean, block = 0.0, 0.0, 0.0, 1
    while taken and block < len(sample.blocks):
        _drawn_times(rules, sample, layout, sheet, changes, found, block)
        for lane in range(LANES):
            total += sample.extra[lane]
            squares += sample.extra[lane] ** 2
        runs = block * LANES
        block += 1
        mean = total / runs
        error = math.sqrt(max(0.0, squares / runs - mean**2) / runs) if block < len(sample.blocks) else 0.0
        taken = mean - _STANDARD_ERRORS * error < limit
    if taken:
        keep(layout, sheet, changes, found)
    else:
        flip(sheet, changes, found)
    return mean, taken, spent + _PLACING_EFFORT * block * (found + 2)


@inlined
def _planned_times(rules: Rules, sample: Sample, layout: Layout, sheet: Sheet, changes: Changes, found: int) -> bool:
    """Fill in block 0. False if a case misses its pinned start."""
    for at in range(found):
        case = changes.cases[at]
        place(rules, layout, sheet, changes, at, sheet.times[0], sample.draws[0], rules.release[case])
        if rules.pinned[case] and _planned_start(rules, sheet, case) != rules.release[case]:
            return False
    return True


@inlined
def _drawn_times(
    rules: Rules, sample: Sample, layout: Layout, sheet: Sheet, changes: Changes, found: int, number: int
) -> None:
    """Fill in one block of draws, and leave each run's added cost in `sample.extra`."""
    block, drawn, extra = sheet.times[number], sample.draws[sample.blocks[number]], sample.extra
    for lane in range(LANES):
        extra[lane] = 0
    for at in range(found):
        case = changes.cases[at]
        floor = rules.release[case] if sample.early_starts else _planned_start(rules, sheet, case)
        place(rules, layout, sheet, changes, at, block, drawn, floor)
        new, old = block[sheet.row[case] + COST], block[sheet.spare[case] + COST]
        for lane in range(LANES):
            extra[lane] += new[lane] - old[lane]


@inlined
def _planned_start(rules: Rules, sheet: Sheet, case: int) -> float:
    return sheet.times[0, sheet.row[case] + END, 0] - rules.duration[case]


@hot
def _sort_by_start(rules: Rules, layout: Layout, sheet: Sheet) -> bool:
    """Keep the order that the finished plan will have. True if that reorders a team of several rooms."""
    order, reordered = layout.order, False
    for at in range(1, len(order)):
        case = order[at]
        start, to = _planned_start(rules, sheet, case), at
        while to and _planned_start(rules, sheet, order[to - 1]) > start:
            reordered |= rules.surgeon[case] == rules.surgeon[order[to - 1]] >= 0
            order[to] = order[to - 1]
            to -= 1
        order[to] = case
    return reordered


@inlined
def _copy(source: Layout, target: Layout) -> None:
    for at in range(len(source.order)):
        target.order[at] = source.order[at]
    for at in range(len(source.order)):
        target.room[at] = source.room[at]
