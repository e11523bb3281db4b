"""The rooms that a list gets when it has no set-up, and a set-up with the user's overrides applied."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count as count_from

from orsched.intake.cases import Reading
from orsched.intake.choices import UnsettledError
from orsched.intake.names import name_key
from orsched.intake.presets import Overrides
from orsched.model import Case, InputError, Room
from orsched.model.limits import require_size
from orsched.model.setup import Setup, alike_rooms, usual_hours

OPENS, CLOSES = 8 * 60, 16 * 60


def paper_closing_time(cases: Sequence[Case]) -> int:
    """d = mean duration + beta x total duration, rounded down. Beta is 0.25 for up to 25 cases, and 0.05 for more."""
    beta_percent = 25 if len(cases) <= 25 else 5
    return sum(case.duration for case in cases) * (100 + beta_percent * len(cases)) // (100 * len(cases))


def rooms_for(names: list[str], reading: Reading, overrides: Overrides) -> tuple[Room, ...]:
    if overrides.rooms is not None:
        names = _resized(names, overrides.rooms, reading.cases)
    if not names:
        raise UnsettledError("The list names no rooms, so the number of rooms is needed.", "rooms")
    opens, closes = (0, paper_closing_time(reading.cases)) if reading.plain_units else (OPENS, CLOSES)
    return alike_rooms(names, *_hours(opens, closes, overrides))


def _hours(opens: int, closes: int, overrides: Overrides) -> tuple[int, int]:
    return (
        opens if overrides.opens is None else overrides.opens,
        closes if overrides.closes is None else overrides.closes,
    )


def override(setup: Setup, overrides: Overrides, cases: Sequence[Case]) -> Setup:
    hours = ((room, _hours(room.open, room.close, overrides)) for room in setup.rooms)
    rooms = tuple(replace(room, open=opens, close=closes) for room, (opens, closes) in hours)
    closed = setup.closed
    if overrides.rooms is not None:
        in_use = {room.name: room for room in rooms if room.name not in closed}
        usual, closed = usual_hours(list(in_use.values())), ()
        names = _resized(list(in_use), overrides.rooms, cases, avoided=setup.closed)
        rooms = tuple(in_use.get(name) or Room(name, *usual) for name in names)
    given = {name: getattr(overrides, name) for name in ("turnover", "objective", "one_room")}
    changes = {name: value for name, value in given.items() if value is not None}
    return replace(setup, rooms=rooms, closed=closed, **changes)


def _resized(names: list[str], size: int, cases: Sequence[Case], avoided: Sequence[str] = ()) -> list[str]:
    """Keep the rooms that rules need and then the busiest, or add new ones."""
    if size < 1:
        raise InputError(f"The number of rooms must be at least 1, not {size}.")
    require_size(0, size)
    needed = {case.pinned_room for case in cases} | {
        case.rooms[0] for case in cases if case.rooms and len(case.rooms) == 1
    }
    allowed = Counter(name for case in cases for name in case.rooms or ())
    booked: Counter[str | None] = Counter()
    for case in cases:
        booked[case.booked_room] += case.duration
    kept = set(sorted(names, key=lambda name: (name not in needed, -allowed[name], -booked[name]))[:size])
    taken = set(map(name_key, (*names, *avoided)))
    fresh = (name for number in count_from(len(names) + 1) if name_key(name := f"OR {number}") not in taken)
    return [name for name in names if name in kept] + [next(fresh) for _ in range(size - len(kept))]
