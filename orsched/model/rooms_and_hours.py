"""What fewer rooms, more rooms, and another opening or closing time mean, on every page and on the command line."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, islice

from orsched.model.case import Case
from orsched.model.day import Day
from orsched.model.errors import InputError
from orsched.model.facilities import Room, usual_room
from orsched.model.limits import MAX_ROOMS, require_size
from orsched.model.setup import Setup
from orsched.model.words import listing


def with_hours(setup: Setup, opens: int | None = None, closes: int | None = None, every_room: bool = False) -> Setup:
    """Change the usual opening or closing time. A room with a time of its own keeps it, unless `every_room`."""
    usual = usual_room(setup.open_rooms)
    rooms = (
        replace(
            room,
            open=opens if opens is not None and (every_room or room.open == usual.open) else room.open,
            close=closes if closes is not None and (every_room or room.close == usual.close) else room.close,
        )
        for room in setup.rooms
    )
    return replace(setup, rooms=tuple(rooms))


def own_hours_text(day: Day) -> str | None:
    """Names the rooms that a change of the usual hours may leave as they are."""
    usual = usual_room(day.rooms)
    own = [room.name for room in day.rooms if room.hours != usual.hours]
    return f"Other hours apply in {listing(own, 4)}." if own else None


def with_room_count(setup: Setup, cases: Sequence[Case], wanted: int) -> Setup:
    if wanted < 1:
        raise InputError(f"The number of rooms must be at least 1, not {wanted}.")
    require_size(0, wanted)
    return with_open(setup, room_ladder(setup, cases, wanted)[:wanted])


def with_open(setup: Setup, names: Sequence[str]) -> Setup:
    """With just these rooms open. The others keep their rules, and a new name is a room with the usual hours."""
    usual, known = usual_room(setup.open_rooms), {room.name for room in setup.rooms}
    added = (Room(name, usual.open, usual.close) for name in names if name not in known)
    closed = tuple(room.name for room in setup.rooms if room.name not in names)
    return replace(setup, rooms=(*setup.rooms, *added), closed=closed)


def room_ladder(setup: Setup, cases: Sequence[Case], most: int) -> list[str]:
    """At least `most` names, such that n rooms are the first n: the open rooms, then the closed, then new ones.

    Within each kind the most needed come first, so rooms open again in the reverse of the order that they closed in.
    """
    ladder = _by_need(setup.day(cases))
    if most > len(ladder) and setup.closed:
        rooms = sorted(setup.rooms, key=lambda room: room.name in setup.closed)[:MAX_ROOMS]
        whole = replace(setup, rooms=tuple(room for room in setup.rooms if room in rooms), closed=())
        ladder += [name for name in _by_need(whole.day(cases)) if name in setup.closed]
    return [*ladder, *islice(_new_names(setup.rooms), max(0, most - len(ladder)))]


def _new_names(rooms: Sequence[Room]) -> Iterator[str]:
    def letters(name: str) -> str:
        return re.sub(r"[\W_]", "", name.casefold())

    taken = {letters(room.name) for room in rooms}
    return (name for number in count(len(rooms) + 1) if letters(name := f"OR {number}") not in taken)


def _by_need(day: Day) -> list[str]:
    """Close the least needed room again and again. Among equals that is the least booked, the shortest, the last."""
    demand: Counter[frozenset[str]] = Counter()
    booked: Counter[str | None] = Counter()
    for case in day.cases:
        demand[frozenset(room.name for room in day.constraints.rooms[case.id])] += case.duration
        booked[case.booked_room] += case.duration
    left, order = {room.name: room for room in reversed(day.rooms)}, []
    while left:
        needs = _needs(demand, set(left))
        order.append(min(left, key=lambda name: (needs[name], booked[name], left[name].close - left[name].open)))
        del left[order[-1]]
    return order[::-1]


def _needs(demand: Counter[frozenset[str]], rooms: set[str]) -> dict[str, tuple[bool, float]]:
    """Whether a case has no other room, and the room's share of the work when each case spreads over its rooms."""
    share = dict.fromkeys(rooms, 0.0)
    vital: set[str] = set()
    for names, minutes in demand.items():
        usable = names & rooms
        vital.update(usable if len(usable) == 1 else ())
        for name in usable:
            share[name] += minutes / len(usable)
    return {name: (name in vital, round(share[name], 6)) for name in rooms}
