"""What fewer or more rooms, and another closing time, mean for a day whose rooms differ."""

from collections import Counter
from dataclasses import replace
from itertools import count, islice

from orsched.model import Day, Room


def usual_room(day: Day) -> Room:
    """A room with the most common closing time, and among those the most common opening time. Ties go to the later."""
    closes, hours = Counter(room.close for room in day.rooms), Counter((room.open, room.close) for room in day.rooms)
    return max(day.rooms, key=lambda room: (closes[room.close], room.close, hours[room.open, room.close]))


def room_ladder(day: Day, most: int) -> tuple[Room, ...]:
    """At least `most` rooms, such that a scenario with n rooms opens the first n: each holds all smaller ones.

    The day's own rooms come first, the most needed at the front. Extra rooms have the usual hours and take any
    specialty, but no case that is limited to named rooms.
    """
    usual = usual_room(day)
    names = (name for number in count(1) if (name := f"Extra {number}") not in day.room_by_name)
    extra = [Room(name, usual.open, usual.close) for name in islice(names, max(0, most - len(day.rooms)))]
    return (*reversed(_closing_order(day)), *extra)


def with_capacity(day: Day, rooms: tuple[Room, ...], close: int) -> Day:
    """The day in these rooms, every closing time moved by as much as the usual one. Raises if a room has no hours."""
    shift, place = close - usual_room(day).close, {room.name: at for at, room in enumerate(day.rooms)}
    listed = sorted(rooms, key=lambda room: place.get(room.name, len(place)))
    return replace(day, rooms=tuple(replace(room, close=max(0, room.close + shift)) for room in listed))


def _closing_order(day: Day) -> list[Room]:
    """Least needed first, and the last listed among equals. A room that some case cannot do without goes last."""
    demand: Counter[frozenset[str]] = Counter()
    for case_id, rooms in day.constraints.rooms.items():
        case = day.case_by_id[case_id]
        demand[frozenset(room.name for room in rooms)] += case.duration + day.turnover_after(case)
    hours = {room.name: room.close - room.open for room in reversed(day.rooms)}
    order = []
    while hours:
        needs = _needs(demand, hours)
        order.append(day.room_by_name[min(needs, key=needs.__getitem__)])
        del hours[order[-1].name]
    return order


def _needs(demand: Counter[frozenset[str]], hours: dict[str, int]) -> dict[str, tuple[bool, float]]:
    """Whether a case has no other room, and the room's share of the work when cases spread by their rooms' hours."""
    share = dict.fromkeys(hours, 0.0)
    vital: set[str] = set()
    for names, minutes in demand.items():
        left = [name for name in names if name in hours]
        total = sum(hours[name] for name in left)
        vital.update(left if len(left) == 1 else ())
        for name in left:
            share[name] += minutes * hours[name] / total
    return {name: (name in vital, round(share[name], 6)) for name in hours}
