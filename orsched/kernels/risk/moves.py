"""Random changes to a layout. They may break a rule; `find_changes` tells."""

from orsched.kernels.common.jit import hot, inlined
from orsched.kernels.common.rng import State, below
from orsched.kernels.risk.arrays import NOBODY, Layout, Rules

_TRIES = 12


@hot
def change(rules: Rules, layout: Layout, state: State) -> None:
    one = below(state, len(layout.order))
    two = _partner(rules, layout, state, one)
    case, other = layout.order[one], layout.order[two]
    here, there = layout.room[case], layout.room[other]
    kind = below(state, 100)
    if kind < 30:
        _swap(rules, layout, one, two)
    elif kind < 45:
        _swap(rules, layout, one, two)
        _settle_by_ratio(rules, layout, case)
        _settle_by_ratio(rules, layout, other)
    elif kind < 57:
        _assign(rules, layout, case, there)
        _shift(layout, one, two)
    elif kind < 63:
        _assign(rules, layout, case, below(state, len(rules.opens)))
    elif kind < 75:
        _shift(layout, one, _neighbour(rules, layout, state, one))
    elif kind < 80:
        _swap(rules, layout, one, _neighbour(rules, layout, state, one))
    elif kind < 88:
        _assign(rules, layout, layout.order[_neighbour(rules, layout, state, one)], there)
        _swap(rules, layout, one, two)
    elif kind < 94:
        _trade_stretches(layout, here, there, min(one, two) if kind < 93 else 0, len(layout.order))
    elif kind < 96:
        _trade_stretches(layout, here, there, min(one, two), max(one, two) + 1)
    else:
        _trade_lists(rules, layout, case, other)


@inlined
def _partner(rules: Rules, layout: Layout, state: State, one: int) -> int:
    """The place of another case that could trade rooms with this one; half the time, one that starts near it."""
    size, case = len(layout.order), layout.order[one]
    reach = len(rules.opens) if below(state, 2) else size
    low = max(0, one - reach)
    two = one
    for _ in range(_TRIES):
        two = low + below(state, min(size, one + reach + 1) - low)
        other = layout.order[two]
        if two != one and rules.usable[case, layout.room[other]] and rules.usable[other, layout.room[case]]:
            break
    return two


@inlined
def _neighbour(rules: Rules, layout: Layout, state: State, one: int) -> int:
    """The place of a case a few steps before or after this one in its room or its surgeon's list."""
    case, found = layout.order[one], one
    direction, steps = 2 * below(state, 2) - 1, 1 + below(state, 1 + below(state, 5))
    at = one + direction
    while steps and 0 <= at < len(layout.order):
        other = layout.order[at]
        if layout.room[other] == layout.room[case] or _same_surgeon(rules, case, other):
            found, steps = at, steps - 1
        at += direction
    return found


@inlined
def _same_surgeon(rules: Rules, case: int, other: int) -> bool:
    return rules.surgeon[case] != NOBODY and rules.surgeon[case] == rules.surgeon[other]


@hot
def _assign(rules: Rules, layout: Layout, case: int, room: int) -> None:
    """Give the case a room, and with it the rest of a list that must stay together."""
    layout.room[case] = room
    if rules.one_room[case]:
        for other in range(len(layout.room)):
            if _same_surgeon(rules, case, other):
                layout.room[other] = room


@hot
def _swap(rules: Rules, layout: Layout, one: int, two: int) -> None:
    case, other = layout.order[one], layout.order[two]
    here, there = layout.room[case], layout.room[other]
    _assign(rules, layout, case, there)
    _assign(rules, layout, other, here)
    layout.order[one], layout.order[two] = other, case


@hot
def _shift(layout: Layout, source: int, target: int) -> None:
    case, step = layout.order[source], 1 if target > source else -1
    for at in range(source, target, step):
        layout.order[at] = layout.order[at + step]
    layout.order[target] = case


@hot
def _settle_by_ratio(rules: Rules, layout: Layout, case: int) -> None:
    """Put the case behind the last in its room that has more weight for each minute: the best order once late."""
    source, target = 0, NOBODY
    for at in range(len(layout.order)):
        other = layout.order[at]
        if other == case:
            source = at
        elif layout.room[other] == layout.room[case] and (
            rules.weight[other] * rules.duration[case] > rules.weight[case] * rules.duration[other]
        ):
            target = at
    _shift(layout, source, target if target > source else target + 1)


@hot
def _trade_stretches(layout: Layout, here: int, there: int, first: int, beyond: int) -> None:
    """Two rooms trade all their cases in one part of the day."""
    for at in range(first, beyond):
        case = layout.order[at]
        if layout.room[case] == here or layout.room[case] == there:
            layout.room[case] = here + there - layout.room[case]


@inlined
def _trade_lists(rules: Rules, layout: Layout, case: int, other: int) -> None:
    """Two surgeons trade the rooms that these cases are in."""
    here, there = layout.room[case], layout.room[other]
    for each in range(len(layout.room)):
        if layout.room[each] == here and (each == case or _same_surgeon(rules, case, each)):
            layout.room[each] = there
        elif layout.room[each] == there and (each == other or _same_surgeon(rules, other, each)):
            layout.room[each] = here
