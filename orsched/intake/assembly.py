"""A list's cases, a set-up and the user's options, put together as a day."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count as count_from

from orsched.intake.cases import Reading
from orsched.intake.choices import Note, UnsettledError
from orsched.intake.generate import CLOSES, OPENS, paper_closing_time
from orsched.intake.names import name_key
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Case, Day, InputError, Room, Surgeon
from orsched.model.day import MAX_ROOMS, require_size
from orsched.model.setup import Setup, alike_rooms
from orsched.model.words import listing, natural_key


@dataclass(frozen=True)
class Overrides:
    """None leaves what the list, the set-up or the day says."""

    rooms: int | None = None
    opens: int | None = None
    closes: int | None = None
    turnover: int | None = None
    objective: str | None = None
    one_room: bool | None = None


def assemble(reading: Reading, setup: Setup | None, overrides: Overrides) -> Setup:
    """The set-up for this day. With none to start from, it has the rooms that the list names."""
    reading.require_sound()
    if setup is None:
        names = named_rooms(reading.cases)
        if not names and overrides.rooms is None:
            raise UnsettledError("The list names no rooms, so the number of rooms is needed.", "rooms")
        if overrides.rooms is not None:
            names = _resized(names, overrides.rooms, reading.cases)
        usual = (0, paper_closing_time(reading.cases)) if reading.plain_units else (OPENS, CLOSES)
        opens, closes = (
            usual[at] if time is None else time for at, time in enumerate((overrides.opens, overrides.closes))
        )
        setup = Setup(alike_rooms(names, opens, closes), plain_units=reading.plain_units)
    surgeons = {surgeon.name: surgeon for surgeon in setup.surgeons}
    surgeons |= {name: replace(surgeons.get(name, Surgeon(name)), **rules) for name, rules in reading.surgeons.items()}
    return override(replace(setup, surgeons=tuple(surgeons.values())), overrides, reading.cases)


def override(setup: Setup, overrides: Overrides, cases: Sequence[Case]) -> Setup:
    hours = {name: time for name, time in (("open", overrides.opens), ("close", overrides.closes)) if time is not None}
    rooms = tuple(replace(room, **hours) for room in setup.rooms)  # type: ignore[arg-type]
    if overrides.rooms is not None:
        open_rooms = {room.name: room for room in rooms if room.name not in setup.closed}
        usual = Counter((room.open, room.close) for room in open_rooms.values()).most_common(1)[0][0]
        names = _resized(list(open_rooms), overrides.rooms, cases)
        rooms = tuple(open_rooms.get(name) or Room(name, *usual) for name in names)
        setup = replace(setup, closed=())
    given = {name: getattr(overrides, name) for name in ("turnover", "objective", "one_room")}
    return replace(setup, rooms=rooms, **{name: value for name, value in given.items() if value is not None})


def named_rooms(cases: Sequence[Case]) -> list[str]:
    names = {name for case in cases for name in (case.booked_room, case.pinned_room, *(case.rooms or ())) if name}
    return sorted(names, key=lambda name: (natural_key(name), name))


def rooms_to_fit(cases: Sequence[Case], turnover: int = 0) -> int:
    """How many rooms the cases about fill in a usual day."""
    minutes = sum(case.duration + (turnover if case.turnover is None else case.turnover) for case in cases)
    return min(MAX_ROOMS, max(1, round(minutes / (CLOSES - OPENS))))


def _resized(names: list[str], size: int, cases: Sequence[Case]) -> list[str]:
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
    taken = set(map(name_key, names))
    fresh = (name for number in count_from(len(names) + 1) if name_key(name := f"OR {number}") not in taken)
    return [name for name in names if name in kept] + [next(fresh) for _ in range(size - len(kept))]


def room_notes(day: Day) -> Iterator[Note]:
    if shut := [name for name in named_rooms(day.cases) if name not in day.room_by_name]:
        yield Note(f"The list names rooms that are not open: {listing(shut)}. Open are {listing(day.room_by_name)}.")


def every_day(source: SurgeryList, setup: Setup | None, overrides: Overrides) -> dict[str, Day | InputError]:
    """Each date in order, with its day or the reason that it has none."""
    days: dict[str, Day | InputError] = {}
    for date in source.calendar.days:
        try:
            reading = source.read(date)
            days[date] = assemble(reading, setup, overrides).day(reading.cases, reading.date)
        except InputError as error:
            days[date] = error
    return days
