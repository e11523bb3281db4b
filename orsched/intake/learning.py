"""What the changes that a user makes to one list's set-up teach the presets, for the next list."""

from dataclasses import replace

from orsched.intake.presets import Overrides, Presets
from orsched.model import Room
from orsched.model.setup import Setup, usual_hours


def learning(presets: Presets, given: Setup, edited: Setup, sample: bool) -> Presets:
    """With what the user changed in the set-up that a list was `given`. The rest was that list's own.

    Trying things on a sample does not alter a hospital that has its own rooms.
    """
    if edited.plain_units or (sample and presets.rooms):
        return presets
    parts = ("objective", "turnover", "one_room")
    changed = {part: getattr(edited, part) for part in parts if getattr(edited, part) != getattr(given, part)}
    dropped = {surgeon.name for surgeon in given.surgeons if surgeon not in edited.surgeons}
    surgeons = {surgeon.name: surgeon for surgeon in presets.surgeons if surgeon.name not in dropped}
    surgeons |= {surgeon.name: surgeon for surgeon in edited.surgeons if surgeon not in given.surgeons and not sample}
    learnt = replace(presets, surgeons=tuple(surgeons.values()), **changed)
    if (edited.rooms, edited.closed) == (given.rooms, given.closed):
        return learnt
    return _learning_rooms(learnt, given, edited, sample)


def _learning_rooms(presets: Presets, given: Setup, edited: Setup, sample: bool) -> Presets:
    """New usual hours, or a sample's new number of rooms, apply to any list's rooms. Other edits make rooms."""
    (opened, closed), (opens, closes) = usual_hours(given.rooms), usual_hours(edited.rooms)
    retimed = [
        (
            room.name,
            opens if room.open == opened else room.open,
            closes if room.close == closed else room.close,
            room.specialties,
        )
        for room in given.rooms
    ]
    kept = [(room.name, room.open, room.close, room.specialties) for room in edited.rooms[: len(retimed)]]
    size, resized = (
        len(edited.day(()).rooms),
        (len(edited.rooms), edited.closed) != (len(given.rooms), given.closed),
    )
    if kept == retimed and not presets.rooms and (sample or not resized):
        return presets.overriding(opens=opens, closes=closes, rooms=size if resized else presets.overrides.rooms)
    if not sample:
        return replace(presets, rooms=edited.rooms, closed=edited.closed, overrides=Overrides())
    rooms = [_without_sample(room, old, given, edited) for room, old in zip(edited.rooms, given.rooms, strict=False)]
    rooms += edited.rooms[len(rooms) :]
    own = tuple(room for room in rooms if room.name not in edited.closed)
    return replace(presets, rooms=own, turnover=edited.turnover, overrides=Overrides())


def _without_sample(room: Room, sample: Room, given: Setup, edited: Setup) -> Room:
    """The room without the specialties and odd hours that it has only because the sample's room had them."""
    if room.specialties == sample.specialties:
        room = replace(room, specialties=None)
    opens, closes = usual_hours(edited.rooms)
    inherited = room.close == sample.close != usual_hours(given.rooms)[1] and room.open == opens
    return replace(room, close=closes) if inherited else room
