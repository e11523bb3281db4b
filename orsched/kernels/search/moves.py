"""The moves of the search by rooms. Each writes the rooms that it changes into the two draft rows."""

from orsched.kernels.common.instance import NEVER, NONE, Instance
from orsched.kernels.common.jit import Table, inlined
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.penalties import Penalties
from orsched.kernels.search.state import CASE_MASK, HOLD_SHIFT, Lists, append, case_at, copy_row, extend, shift

_LONGEST_STRETCH = 3
_NEARBY = 4
# Where each kind of move ends, out of 100: reorder one room; swap two rooms' tails, or the whole rooms; exchange a
# stretch of cases for the other room's best match in length, for one anywhere, or else for one at the same time.
_REORDER, _SWAP_TAILS, _MATCH, _ANYWHERE = 25, 30, 78, 89


@inlined
def choose_room(instance: Instance, penalties: Penalties, placed: Table, case: int, rng: State) -> int:
    """A room that takes the case; where penalties count, often its home or one that its surgeon uses."""
    if penalties.of_order or len(penalties.surgeons):
        kind, own, preference = below(rng, 4), penalties.cases[case], NONE
        if kind == 0:
            preference = own.home
        elif kind == 1 and own.surgeon != NONE:
            surgeon = penalties.surgeons[own.surgeon]
            preference = placed[penalties.members[surgeon.first + below(rng, surgeon.end - surgeon.first)]].room
        if preference != NONE and preference != placed[case].room and instance.allowed[case, preference]:
            return preference
    return instance.choices[case, below(rng, instance.cases[case].choice_count)]


@inlined
def propose(instance: Instance, lists: Lists, placed: Table, case: int, other: int, rng: State) -> int:
    """Draft a move of `case` to the other room, or within its own. Returns that room, or NONE if there is no move."""
    room, place = placed[case].room, 0
    while case_at(lists, room, place) != case:
        place += 1
    kind = below(rng, 100)
    if other == room or kind < _REORDER:
        _reorder(lists, room, place, rng)
        return room

    size, other_size = lists.rows[room].count, lists.rows[other].count
    beside = _place_at(lists, placed, other, placed[case].start)
    if kind < _SWAP_TAILS:
        own, theirs = (place * (kind > _REORDER), size), (beside * (kind > _REORDER), other_size)
    else:
        count = min(1 + below(rng, 5) // 2 * below(rng, 2), size)
        first = min(max(0, place - below(rng, count)), size - count)
        own = (first, first + count)
        if kind < _MATCH:
            theirs = _matching_stretch(instance, lists, room, own, other, beside, rng)
        else:
            first = below(rng, other_size + 1) if kind < _ANYWHERE else beside
            theirs = (first, min(other_size, first + (below(rng, 4) + 1) // 2))

    draft = len(instance.rooms)
    for side in range(2):
        for at in range(own[0], own[1]):
            if not instance.allowed[case_at(lists, room, at), other]:
                return NONE
        _splice(lists, draft + side, room, own, other, theirs)
        room, other, own, theirs = other, room, theirs, own
    if instance.bundled:
        for side in range(2):
            _reunite(instance.cases, lists, placed, draft + side, draft + 1 - side, room if side else other)
    entered = lists.rows[draft + 1].count
    if kind >= _SWAP_TAILS and below(rng, 4) == 0 and entered > 1:
        shift(lists.entries[draft + 1], min(theirs[0], entered - 1), below(rng, entered))
    return other


@inlined
def _reorder(lists: Lists, room: int, place: int, rng: State) -> None:
    """Move a case to another place in its room, or swap it with the case there."""
    draft, size = len(lists.rows) - 2, lists.rows[room].count
    copy_row(lists, draft, room)
    target = below(rng, size)
    if size > 2 * _NEARBY and below(rng, 2):
        target = min(max(0, place + below(rng, 2 * _NEARBY + 1) - _NEARBY), size - 1)
    lists.entries[draft, place] &= CASE_MASK
    if below(rng, 2):
        shift(lists.entries[draft], place, target)
    else:
        lists.entries[draft, place] = case_at(lists, room, target)
        lists.entries[draft, target] = case_at(lists, room, place)


@inlined
def hold_until_told(penalties: Penalties, lists: Lists, row: int, rng: State) -> None:
    """Let a draft's cases wait for the starts that they were told, up to some place in it."""
    waiting = below(rng, 2 * lists.rows[row].count + 1)
    for place in range(lists.rows[row].count):
        case = case_at(lists, row, place)
        if penalties.cases[case].told != NONE:
            lists.entries[row, place] = case | (penalties.cases[case].told << HOLD_SHIFT if place < waiting else 0)


@inlined
def _place_at(lists: Lists, placed: Table, room: int, time: int) -> int:
    """The place in a room of the case that starts nearest to a time."""
    place, size = 0, lists.rows[room].count
    while place < size and placed[case_at(lists, room, place)].start < time:
        place += 1
    if 0 < place < size:
        before, after = placed[case_at(lists, room, place - 1)].start, placed[case_at(lists, room, place)].start
        return place - (time - before < after - time)
    return place


@inlined
def _matching_stretch(
    instance: Instance, lists: Lists, room: int, own: tuple[int, int], other: int, beside: int, rng: State
) -> tuple[int, int]:
    """The stretch of the other room whose length is nearest this one's. In full rooms no other exchange pays."""
    wanted = 0
    for place in range(own[0], own[1]):
        wanted += instance.cases[case_at(lists, room, place)].length
    size, best, best_first, best_beyond = lists.rows[other].count, NEVER, 0, 0
    low, high = 0, size
    if size > 3 * _NEARBY:
        low, high = max(0, beside - _NEARBY), min(size, beside + _NEARBY)
    noise = below(rng, 1 << 30)
    for first in range(low, high):
        length = 0
        for place in range(first, min(size, first + _LONGEST_STRETCH)):
            case = case_at(lists, other, place)
            if not instance.allowed[case, room]:
                break
            length += instance.cases[case].length
            misfit = 4 * abs(length - wanted) + (noise >> ((3 * first + place) & 15) & 7)
            if misfit < best:
                best, best_first, best_beyond = misfit, first, place + 1
    return best_first, best_beyond


@inlined
def _splice(lists: Lists, draft: int, room: int, own: tuple[int, int], other: int, theirs: tuple[int, int]) -> None:
    """Draft a room with one stretch replaced by a stretch of the other room."""
    lists.rows[draft].count = 0
    extend(lists, draft, room, 0, own[0], -1)
    extend(lists, draft, other, theirs[0], theirs[1], CASE_MASK)
    extend(lists, draft, room, own[1], lists.rows[room].count, -1)


@inlined
def _reunite(cases: Table, lists: Lists, placed: Table, source: int, target: int, target_room: int) -> None:
    """Send the rest of a bundle after the part of it that a move took to the target room."""
    kept = 0
    for place in range(lists.rows[source].count):
        case, beside = case_at(lists, source, place), NONE
        if cases[case].bundle != NONE and placed[case].room != target_room:
            for other_place in range(lists.rows[target].count):
                if cases[case_at(lists, target, other_place)].bundle == cases[case].bundle:
                    beside = other_place + 1
        if beside == NONE:
            lists.entries[source, kept] = lists.entries[source, place]
            kept += 1
        else:
            append(lists, target, case)
            shift(lists.entries[target], lists.rows[target].count - 1, beside)
    lists.rows[source].count = kept
