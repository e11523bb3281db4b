"""What the changes that a user makes to one list's set-up teach the presets, for the next list."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from operator import attrgetter
from typing import TypeVar

from orsched.intake.presets import Overrides, Presets
from orsched.model import InputError, Room
from orsched.model.facilities import usual_room
from orsched.model.rooms_and_hours import open_rooms, with_hours
from orsched.model.setup import Setup, StandingNeed

Rule = TypeVar("Rule")


def carried_over(presets: Presets, given: Setup, edited: Setup, sample: bool) -> Presets:
    """With what the user changed in the set-up that a list was `given`. The rest was that list's own.

    Trying things on a sample does not alter a hospital that has its own rooms.
    """
    if edited.plain_units or (sample and presets.rooms):
        return presets
    parts = ("objective", "turnover", "one_room", "recovery_beds", "prices")
    changed = {part: getattr(edited, part) for part in parts if getattr(edited, part) != getattr(given, part)}
    if not (edited.durations and edited.durations.generated):  # the sample history says nothing of her hospital
        learnt_parts = [
            part for part in ("durations", "use_durations") if getattr(edited, part) != getattr(given, part)
        ]
        changed |= {part: getattr(edited, part) for part in learnt_parts}
    needs = _learnt(presets.standing_needs, given.standing_needs, edited.standing_needs, lambda need: need)
    # A standing need means nothing without its resource, even one that the list brought.
    brought = [one for one in given.resources if one not in edited.resources or not _is_needed(one.name, needs)]
    name = attrgetter("name")
    learnt = replace(
        presets,
        surgeons=presets.surgeons if sample else _learnt(presets.surgeons, given.surgeons, edited.surgeons, name),
        resources=_learnt(presets.resources, tuple(brought), edited.resources, name),
        standing_needs=needs,
        **changed,
    )
    if (edited.rooms, edited.closed) == (given.rooms, given.closed):
        return learnt
    return _learning_rooms(learnt, given, edited, sample)


def _is_needed(resource: str, needs: Iterable[StandingNeed]) -> bool:
    return any(need.resource == resource for need in needs)


def _learnt(
    known: tuple[Rule, ...], given: tuple[Rule, ...], edited: tuple[Rule, ...], key: Callable[[Rule], object]
) -> tuple[Rule, ...]:
    """The known rules, without those that the user removed, and with those that she added or changed."""
    dropped = {key(rule) for rule in given if rule not in edited}
    kept = {key(rule): rule for rule in known if key(rule) not in dropped}
    return tuple((kept | {key(rule): rule for rule in edited if rule not in given}).values())


def _learning_rooms(presets: Presets, given: Setup, edited: Setup, sample: bool) -> Presets:
    """New usual hours, or a sample's new number of rooms, apply to any list's rooms. Other edits make rooms."""
    usual = usual_room(open_rooms(edited))
    resized = (len(edited.rooms), edited.closed) != (len(given.rooms), given.closed)
    if not presets.rooms and (sample or not resized) and _only_retimed(given, edited, usual):
        size = len(open_rooms(edited)) if resized else presets.overrides.rooms
        return presets.overriding(opens=usual.open, closes=usual.close, rooms=size)
    if not sample:
        return replace(presets, rooms=edited.rooms, closed=edited.closed, overrides=Overrides())
    before = usual_room(open_rooms(given))
    rooms = [_without_sample(room, old, before, usual) for room, old in zip(edited.rooms, given.rooms, strict=False)]
    rooms += edited.rooms[len(rooms) :]
    own = tuple(room for room in rooms if room.name not in edited.closed)
    return replace(presets, rooms=own, turnover=edited.turnover, overrides=Overrides())


def _only_retimed(given: Setup, edited: Setup, usual: Room) -> bool:
    try:
        return with_hours(given, usual.open, usual.close).rooms == edited.rooms[: len(given.rooms)]
    except InputError:
        return False


def _without_sample(room: Room, sample: Room, usual_before: Room, usual: Room) -> Room:
    """The room without the specialties, blocks and odd hours that it has only because the sample's room had them."""
    inherited = room.close == sample.close != usual_before.close and room.open == usual.open
    return replace(
        room,
        close=usual.close if inherited else room.close,
        specialties=None if room.specialties == sample.specialties else room.specialties,
        blocks=tuple(block for block in room.blocks if block not in sample.blocks),
    )
