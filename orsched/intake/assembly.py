"""A list's cases and the set-up, put together as a day."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from orsched.intake.choices import Note, UnsettledError
from orsched.intake.days.cases import Reading
from orsched.intake.overrides import Overrides, booked_opening
from orsched.model import Case, Day, Room, Surgeon
from orsched.model.limits import MAX_ROOMS
from orsched.model.setup import CLOSES, OPENS, Setup, alike_rooms
from orsched.model.words import clock, listing, natural_key


def assemble(reading: Reading, setup: Setup, overrides: Overrides | None = None) -> Setup:
    """The set-up for the reading's date. One with no rooms gets those that the list names."""
    reading.require_sound()
    overrides = overrides or Overrides()
    if setup.rooms:
        setup = setup.on(reading.date)
    else:
        setup = replace(setup, plain_units=reading.plain_units).on(reading.date, _list_rooms(reading, overrides))
    surgeons = {surgeon.name: surgeon for surgeon in setup.surgeons}
    for name, rules in reading.surgeons.items():
        known = surgeons.get(name, Surgeon(name))
        surgeons[name] = replace(
            known, **{**rules, "away": tuple(dict.fromkeys((*known.away, *rules.get("away", ()))))}
        )
    return overrides.applied(replace(setup, surgeons=tuple(surgeons.values())), reading.cases)


def _list_rooms(reading: Reading, overrides: Overrides) -> tuple[Room, ...]:
    """With the default hours. `overrides` then gives them the user's hours and number."""
    names = named_rooms(reading.cases)
    if not names and overrides.rooms is None and overrides.rooms_if_none is None:
        raise UnsettledError("The list names no rooms, so the number of rooms is needed.", "rooms")
    if overrides.rooms is not None:
        booked = Counter(case.booked_room for case in reading.cases)
        busiest = set(sorted(names, key=lambda name: -booked[name])[:MAX_ROOMS])
        names = [name for name in names if name in busiest]
    opens, closes = (0, paper_closing_time(reading.cases)) if reading.plain_units else (OPENS, CLOSES)
    return alike_rooms(names or max(1, overrides.rooms or overrides.rooms_if_none or 1), opens, closes)


def paper_closing_time(cases: Sequence[Case]) -> int:
    """d = mean duration + beta x total duration, rounded down. Beta is 0.25 for up to 25 cases, and 0.05 for more."""
    beta_percent = 25 if len(cases) <= 25 else 5
    return sum(case.duration for case in cases) * (100 + beta_percent * len(cases)) // (100 * len(cases))


def named_rooms(cases: Sequence[Case]) -> list[str]:
    names = {name for case in cases for name in (case.booked_room, case.pinned_room, *(case.rooms or ())) if name}
    return sorted(names, key=lambda name: (natural_key(name), name))


def rooms_to_fit(cases: Sequence[Case], turnover: int = 0) -> int:
    """How many rooms the cases about fill in a usual day."""
    minutes = sum(case.duration + (turnover if case.turnover is None else case.turnover) for case in cases)
    return min(MAX_ROOMS, max(1, round(minutes / (CLOSES - OPENS))))


def room_notes(day: Day) -> Iterator[Note]:
    if shut := [name for name in named_rooms(day.cases) if name not in day.room_by_name]:
        yield Note(f"The list names rooms that are not open: {listing(shut)}. Open are {listing(day.room_by_name)}.")


def other_opening(day: Day) -> int | None:
    """The booking's own opening time, where the rooms open later than that, or well before several rooms start."""
    booked, opens = booked_opening(day.cases), min(room.open for room in day.rooms)
    if booked is None or booked == opens or day.plain_units or booked >= min(room.close for room in day.rooms):
        return None
    together = len({case.booked_room for case in day.cases if case.booked_start == booked})
    return booked if booked < opens or together > 1 else None


def opening_notes(day: Day) -> Iterator[Note]:
    if booked := other_opening(day):
        opens = min(room.open for room in day.rooms)
        yield Note(f"The list is booked from {clock(booked)}, but the rooms open at {clock(opens)}.", "opening")
