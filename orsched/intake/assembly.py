"""A list's cases and the presets, put together as a day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from orsched.intake.cases import Reading
from orsched.intake.choices import Note
from orsched.intake.overrides import CLOSES, OPENS, override, rooms_for
from orsched.intake.presets import Presets
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Case, Day, InputError, Surgeon
from orsched.model.limits import MAX_ROOMS
from orsched.model.setup import Setup
from orsched.model.words import listing, natural_key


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
