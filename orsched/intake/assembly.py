"""A list's cases and the presets, put together as a day."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count as count_from

from orsched.intake.cases import Reading
from orsched.intake.choices import Note, UnsettledError
from orsched.intake.generate import CLOSES, OPENS, paper_closing_time
from orsched.intake.names import name_key
from orsched.intake.presets import Overrides, Presets
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Case, Day, InputError, Room, Surgeon
from orsched.model.limits import MAX_ROOMS, require_size
from orsched.model.setup import Setup, alike_rooms, usual_hours
from orsched.model.words import listing, natural_key


def assemble(reading: Reading, presets: Presets) -> Setup:
    """The set-up for this day. If the presets have no rooms, it has those that the list names."""
    reading.require_sound()
    if not presets.rooms:
        presets = replace(presets, rooms=_rooms_of(reading, presets.overrides), plain_units=reading.plain_units)
    surgeons = {surgeon.name: surgeon for surgeon in presets.surgeons}
    surgeons |= {name: replace(surgeons.get(name, Surgeon(name)), **rules) for name, rules in reading.surgeons.items()}
    return override(replace(presets, surgeons=tuple(surgeons.values())).setup(), presets.overrides, reading.cases)


def _rooms_of(reading: Reading, overrides: Overrides) -> tuple[Room, ...]:
    names = named_rooms(reading.cases)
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


def named_rooms(cases: Sequence[Case]) -> list[str]:
    names = {name for case in cases for name in (case.booked_room, case.pinned_room, *(case.rooms or ())) if name}
    return sorted(names, key=lambda name: (natural_key(name), name))


def rooms_to_fit(cases: Sequence[Case], turnover: int = 0) -> int:
    """How many rooms the cases about fill in a usual day."""
    minutes = sum(case.duration + (turnover if case.turnover is None else case.turnover) for case in cases)
    return min(MAX_ROOMS, max(1, round(minutes / (CLOSES - OPENS))))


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


def room_notes(day: Day) -> Iterator[Note]:
    if shut := [name for name in named_rooms(day.cases) if name not in day.room_by_name]:
        yield Note(f"The list names rooms that are not open: {listing(shut)}. Open are {listing(day.room_by_name)}.")


def every_day(source: SurgeryList, presets: Presets) -> dict[str, Day | InputError]:
    """Each date in order, with its day or the reason that it has none."""
    days: dict[str, Day | InputError] = {}
    for date in source.calendar.days:
        try:
            reading = source.read(date)
            days[date] = assemble(reading, presets).day(reading.cases, reading.date)
        except InputError as error:
            days[date] = error
    return days
