"""A list's cases and the presets, put together as a day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from orsched.intake.choices import Note
from orsched.intake.days.cases import Reading
from orsched.intake.overrides import CLOSES, OPENS, override, rooms_for
from orsched.intake.presets import Presets
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Case, Day, InputError, Surgeon
from orsched.model.limits import MAX_ROOMS
from orsched.model.setup import Setup
from orsched.model.words import clock, listing, natural_key

_MORNING = range(5 * 60, 11 * 60)


def assemble(reading: Reading, presets: Presets) -> Setup:
    """The set-up for this day. If the presets have no rooms, it has those that the list names."""
    reading.require_sound()
    if not presets.rooms:
        rooms = rooms_for(named_rooms(reading.cases), reading, presets.overrides)
        presets = replace(presets, rooms=rooms, plain_units=reading.plain_units)
    surgeons = {surgeon.name: surgeon for surgeon in presets.surgeons}
    surgeons |= {name: replace(surgeons.get(name, Surgeon(name)), **rules) for name, rules in reading.surgeons.items()}
    return override(replace(presets, surgeons=tuple(surgeons.values())).setup(), presets.overrides, reading.cases)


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


def booked_opening(cases: Sequence[Case]) -> int | None:
    """When the booking's first case of the morning starts. An emergency in the night opens no room."""
    return min((start for case in cases if (start := case.booked_start) and start in _MORNING), default=None)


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


def opening_as_booked(presets: Presets, cases: Sequence[Case]) -> Presets:
    return presets.overriding(opens=booked_opening(cases))


def every_day(source: SurgeryList, presets: Presets, opens_as_booked: bool = False) -> dict[str, Day | InputError]:
    """Each date in order, with its day or the reason that it has none."""
    days: dict[str, Day | InputError] = {}
    for date in source.calendar.days:
        try:
            reading = source.read(date)
            own = opening_as_booked(presets, reading.cases) if opens_as_booked else presets
            days[date] = assemble(reading, own).day(reading.cases, reading.date)
        except InputError as error:
            days[date] = error
    return days
