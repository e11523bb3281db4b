"""The hospital's set-up beside a day's: what was typed for that day alone, keeping it, and passing changes on."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any, NamedTuple

from orsched.application.commands import set_setup
from orsched.application.differences import label, value_text
from orsched.application.three_way import keep_ours, merged
from orsched.model import Room, Surgeon
from orsched.model.calendar_rules import ABSENCE, ARRIVAL, BLOCK, CLOSED, HOURS, CalendarRule
from orsched.model.case import equal_weights
from orsched.model.check import violations
from orsched.model.facilities import usual_room
from orsched.model.setup import CLOSES, OPENS, Setup, alike_rooms
from orsched.model.words import WEEKDAYS, listing
from orsched.planning.adjusting import Edit
from orsched.planning.refitting import refitted
from orsched.planning.work import Work

# These are compared piece by piece, or are kept for later lists as soon as they are set.
_NOT_SINGLE_VALUES = (
    "rooms", "closed", "surgeons", "resources", "standing_needs", "calendar",
    "columns", "priority_weights", "durations", "use_durations", "plain_units", "time_zone", "layouts", "hl7",
)  # fmt: skip


class DayRule(NamedTuple):
    """A way in which a day differs from the hospital's set-up.

    `keep` puts it into that set-up: on the given weekdays, which only a `weekly` rule heeds, or with none always.
    A block, an absence or an arrival is likely to be `of_one_day`, so a study of many days leaves it out.
    """

    text: str
    weekly: bool
    keep: Callable[[Setup, tuple[str, ...]], Setup]
    of_one_day: bool = False


def is_past(work: Work, today: datetime.date) -> bool:
    """Whether a change to the hospital's set-up must leave the day alone."""
    return work.day.under_way or (work.date is not None and work.date < today.isoformat())


def follow_hospital(work: Work, old: Setup, new: Setup) -> Edit:
    """The command that passes a change of the hospital's set-up on to a day. What was typed for that day stays."""
    setup = merged(usual_setup(old, work), work.setup, usual_setup(new, work), keep_ours)
    return _keeping_plan(work, set_setup(work, "Follow the hospital's set-up", setup))


def follow_date(work: Work, undated: Work, hospital: Setup) -> Work:
    """A day that has just been given its date, with that date's rules."""
    setup = merged(usual_setup(hospital, undated), work.setup, usual_setup(hospital, work), keep_ours)
    return _keeping_plan(work, set_setup(work, "", setup)).work


def _keeping_plan(work: Work, edit: Edit) -> Edit:
    """A plan that keeps the new rules as it stands is not out of date. No other is touched."""
    sound = work.plan and work.plan_fits and not violations(edit.work.day, work.plan)
    return replace(edit, work=refitted(edit.work, {})) if sound else edit


def usual_setup(hospital: Setup, work: Work) -> Setup:
    """What the hospital's set-up gives the work's date."""
    return hospital.on(work.date, alike_rooms(work.listing.setup.room_by_name, OPENS, CLOSES))


def with_periods_in_calendar(setup: Setup) -> Setup:
    """The same set-up, with its blocks, absences, arrivals and closed rooms as calendar rules that always hold."""
    always = [rule for rule in _as_rules(setup) if rule.kind != HOURS]
    bare = replace(
        setup,
        rooms=tuple(replace(room, blocks=()) for room in setup.rooms),
        closed=(),
        surgeons=tuple(replace(one, arrival=None, away=()) for one in setup.surgeons),
        resources=tuple(replace(one, away=()) for one in setup.resources),
    )
    return bare.with_calendar([*always, *setup.calendar])


def day_rules(hospital: Setup, work: Work) -> list[DayRule]:
    """All that holds on this day and would not hold on a new day of its date."""
    usual, own = usual_setup(hospital, work), work.setup
    if own.objective == work.listing.setup.objective and equal_weights(work.listing.cases):
        usual = replace(usual, objective=own.objective)  # which came with the list, and would not suit every list
    return [*_single_values(usual, own), *_facilities(usual, own), *_periods(usual, own, bool(hospital.rooms))]


def _setting(**values: Any) -> Callable[[Setup, tuple[str, ...]], Setup]:
    return lambda hospital, _: replace(with_periods_in_calendar(hospital), **values)


def _single_values(usual: Setup, own: Setup) -> Iterator[DayRule]:
    for name in (one.name for one in fields(Setup) if one.name not in _NOT_SINGLE_VALUES):
        if (value := getattr(own, name)) != getattr(usual, name):
            yield DayRule(f"{label(name).capitalize()}: {value_text(name, value)}", False, _setting(**{name: value}))


def _facilities(usual: Setup, own: Setup) -> Iterator[DayRule]:
    """Rooms, resources and surgeons, apart from their hours and periods."""
    bare, bare_usual = with_periods_in_calendar(own), with_periods_in_calendar(usual)
    if {room.name: room.specialties for room in own.rooms} != {room.name: room.specialties for room in usual.rooms}:
        yield DayRule(
            f"The rooms and their specialties: {listing(own.room_by_name)}", False, partial(_keep_rooms, bare)
        )
    if (set(bare.resources), set(own.standing_needs)) != (set(bare_usual.resources), set(usual.standing_needs)):
        keep = _setting(resources=bare.resources, standing_needs=own.standing_needs)
        yield DayRule(f"The resources and who needs them: {value_text('', own.resources)}", False, keep)
    before, after = ({one.name: one for one in side.surgeons} for side in (bare_usual, bare))
    for name in {**before, **after}:
        if (surgeon := after.get(name, Surgeon(name))) != before.get(name, Surgeon(name)):
            one_room = "" if surgeon.one_room is None else f", list in one room: {value_text('', surgeon.one_room)}"
            text = f"{name}: {surgeon.rooms_at_once} at once{one_room}"
            yield DayRule(text, False, partial(_keep_surgeon, surgeon))


def _keep_rooms(own: Setup, hospital: Setup, _: tuple[str, ...]) -> Setup:
    """Hours are rules of their own, so each room keeps those that it had."""
    hospital = with_periods_in_calendar(hospital)
    hours = {room.name: room.hours for room in hospital.rooms}
    usual = usual_room(hospital.rooms).hours if hospital.rooms else (OPENS, CLOSES)
    rooms = (Room(room.name, *hours.get(room.name, usual), room.specialties) for room in own.rooms)
    return replace(hospital, rooms=tuple(rooms))


def _keep_surgeon(surgeon: Surgeon, hospital: Setup, _: tuple[str, ...]) -> Setup:
    hospital = with_periods_in_calendar(hospital)
    return replace(hospital, surgeons=(*(one for one in hospital.surgeons if one.name != surgeon.name), surgeon))


def _periods(usual: Setup, own: Setup, has_rooms: bool) -> Iterator[DayRule]:
    before, after = _as_rules(usual), _as_rules(own)
    hours = defaultdict[tuple[int | None, int | None], list[CalendarRule]](list)
    for rule in (rule for rule in after if rule not in before):
        if rule.kind == HOURS:
            hours[rule.start, rule.end].append(rule)
        else:
            yield DayRule(rule.text, True, partial(_keep_rules, own, [rule]), rule.kind != CLOSED)
    for rules in hours.values():
        if len(rules) == len(own.rooms) and not has_rooms:  # so that rooms which later lists bring have them too
            rules = [replace(rules[0], name=None)]
        names = listing((rule.name or "" for rule in rules), 4)
        text = (
            rules[0].text if len(rules) == 1 else replace(rules[0], name=names).text.replace(" is open ", " are open ")
        )
        yield DayRule(text, True, partial(_keep_rules, own, rules))
    replaced = {(rule.kind, rule.name) for rule in after if rule.kind == ARRIVAL}
    for rule in before:
        if rule not in after and rule.kind != HOURS and (rule.kind, rule.name) not in replaced:
            yield DayRule(f"Lifted: {rule.text}", True, partial(_lift_rule, rule), rule.kind != CLOSED)


def _keep_rules(own: Setup, rules: Sequence[CalendarRule], hospital: Setup, on: tuple[str, ...]) -> Setup:
    """On those days, new hours or a new arrival replace the old."""
    hospital = with_periods_in_calendar(hospital)
    named = {rule.name for rule in rules} - {one.name for one in hospital.resources}
    brought = [one for one in with_periods_in_calendar(own).resources if one.name in named]
    single = {(rule.kind, rule.name) for rule in rules if rule.kind in (HOURS, ARRIVAL)}
    calendar = [
        kept
        for old in hospital.calendar
        for kept in (_not_on(old, on) if {(old.kind, old.name), (old.kind, None)} & single else [old])
    ]
    hospital = replace(hospital, resources=(*hospital.resources, *brought))
    return hospital.with_calendar([*calendar, *(replace(rule, on=on) for rule in rules)])


def _lift_rule(rule: CalendarRule, hospital: Setup, on: tuple[str, ...]) -> Setup:
    calendar = (hospital := with_periods_in_calendar(hospital)).calendar
    return hospital.with_calendar(
        kept for old in calendar for kept in (_not_on(old, on) if replace(old, on=()) == rule else [old])
    )


def _not_on(rule: CalendarRule, weekdays: tuple[str, ...]) -> list[CalendarRule]:
    """What is left of the rule when it no longer holds on those weekdays, or with none on any. Its dates stay."""
    left = tuple(day for day in rule.on or WEEKDAYS if day not in (weekdays or WEEKDAYS))
    return [replace(rule, on=left)] if left else []


def _as_rules(setup: Setup) -> list[CalendarRule]:
    rules = [CalendarRule(HOURS, room.name, *room.hours) for room in setup.rooms]
    rules += [CalendarRule(CLOSED, name) for name in setup.closed]
    rules += [
        CalendarRule(BLOCK, room.name, block.start, block.end, block.kept_for)
        for room in setup.rooms
        for block in room.blocks
    ]
    rules += [CalendarRule(ARRIVAL, one.name, one.arrival) for one in setup.surgeons if one.arrival is not None]
    for one in (*setup.surgeons, *setup.resources):
        rules += [CalendarRule(ABSENCE, one.name, away.start, away.end, units=away.units) for away in one.away]  # type: ignore[attr-defined]
    return rules
