"""COVERT ("cost over time"), the local improvement that reorders the cases within each room."""

from orsched.kernels.common.jit import inlined, kernel
from orsched.kernels.paper.chromosome import Genes, PaperDay, room_end

LOOK_AHEAD = 2  # the paper's k


@inlined
def covert_index(day: PaperDay, case: int, time: int) -> float:
    """(w / p) * max(0, 1 - slack / (k * p)), with a single division so that equal indexes are exactly equal."""
    length = day.length[case]
    reach = LOOK_AHEAD * length
    slack = day.due[case] - time - length
    if slack <= 0:
        return day.ratio[case]
    if slack >= reach:
        return 0.0
    return day.weight[case] * (reach - slack) / (reach * length)


@kernel
def covert(day: PaperDay, genes: Genes) -> None:
    """Reorder each room's cases in `genes`. No case changes room."""
    start = 0
    for room in range(day.rooms):
        end = room_end(day, genes, room)
        _reorder_room(day, genes, start, end)
        start = end


@inlined
def _reorder_room(day: PaperDay, genes: Genes, start: int, end: int) -> None:
    """Take the case with the largest index next. Ties keep the chromosome's order.

    Indexes need working out only near closing time: before, all are 0, and after, each is the case's ratio.
    """
    all_zero_until, all_late_from = 1 << 60, 0
    for at in range(start, end):
        case = genes[at]
        latest_start = day.due[case] - day.length[case]
        all_zero_until = min(all_zero_until, latest_start - LOOK_AHEAD * day.length[case])
        all_late_from = max(all_late_from, latest_start)
    time, place = 0, start
    while place < end and time < all_late_from:
        if time > all_zero_until:
            _bring_largest_forward(day, genes, place, end, time)
        time += day.length[genes[place]]
        place += 1
    _sort_by_ratio(day, genes, place, end)


@inlined
def _bring_largest_forward(day: PaperDay, genes: Genes, start: int, end: int, time: int) -> None:
    chosen, largest = start, -1.0
    for at in range(start, end):
        index = covert_index(day, genes[at], time)
        if index > largest:
            chosen, largest = at, index
    case = genes[chosen]
    for at in range(chosen, start, -1):
        genes[at] = genes[at - 1]
    genes[start] = case


@inlined
def _sort_by_ratio(day: PaperDay, genes: Genes, start: int, end: int) -> None:
    """An insertion sort: it keeps ties in order, and children arrive nearly sorted."""
    for place in range(start + 1, end):
        case, at = genes[place], place
        while at > start and day.ratio[genes[at - 1]] < day.ratio[case]:
            genes[at] = genes[at - 1]
            at -= 1
        genes[at] = case
