"""A hospital's set-up: what stays the same from one day's list to the next."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from orsched.model import records
from orsched.model.calendar_rules import ABSENCE, ARRIVAL, BLOCK, HOURS, CalendarRule
from orsched.model.case import Case
from orsched.model.day import Day, load_facilities
from orsched.model.day_data import DayData
from orsched.model.durations import Durations
from orsched.model.errors import InputError
from orsched.model.facilities import Room, Surgeon
from orsched.model.fields import as_flag, as_name, as_names, as_number, require_unique, settle
from orsched.model.hl7_mapping import Hl7Mapping, as_hl7_mapping
from orsched.model.limits import MAX_ALL_PERIODS, MAX_WEIGHT, require_at_most, require_size
from orsched.model.prices import Prices
from orsched.model.words import date_text, loosely
from orsched.model.zones import as_zone

KIND = "orsched set-up"
OPENS, CLOSES = 8 * 60, 16 * 60  # of the rooms that a list brings
_ROOMLESS_FORMAT = 3
UNLIMITED_NEEDS = "Other needs"  # the header under which a case carries needs that are no resource


@dataclass(frozen=True)
class StandingNeed:
    """Every case of these procedures or specialties needs the resource; with neither given, every case does."""

    resource: str
    procedures: tuple[str, ...] = ()
    specialties: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        settle(self, "resource", as_name, "A standing need")
        for name in ("procedures", "specialties"):
            settle(self, name, as_names, f"The standing need of {self.resource}")

    def covers(self, case: Case) -> bool:
        pairs = (case.procedure, self.procedures), (case.specialty, self.specialties)
        named = any(own and own.casefold() in map(str.casefold, names) for own, names in pairs)
        return named or not (self.procedures or self.specialties)


@dataclass(frozen=True)
class Setup(DayData):
    """Every field of a day but its cases, date and time, and what else stays the same between days.

    With no `rooms`, each list brings its own. `closed` names rooms that are kept but not used. `columns` maps a field
    to a header or a column number ("0" for none), and holds answers such as `date_order`. `priority_weights` maps a
    priority's text to its weight. `durations` were learnt from a history, and its days have them if `use_durations`.
    The rules of the `calendar` take effect through `on`. With no `time_zone`, the hospital's is this computer's.
    `layouts` has the `columns` of each layout of export that the user has confirmed. `hl7` says how the
    hospital's messages are read, where that is not the usual way.
    """

    rooms: tuple[Room, ...] = ()
    cases: tuple[Case, ...] = field(default=(), init=False, repr=False)
    date: str | None = field(default=None, init=False, repr=False)
    now: int | None = field(default=None, init=False, repr=False)

    closed: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    priority_weights: Mapping[str, float] = field(default_factory=dict)
    standing_needs: tuple[StandingNeed, ...] = records.stored(since=2, default=())
    prices: Prices = records.stored(since=2, default=Prices())  # noqa: RUF009 (frozen)
    durations: Durations | None = records.stored(since=2, default=None)  # noqa: RUF009 (frozen)
    use_durations: bool = records.stored(since=2, default=False)
    calendar: tuple[CalendarRule, ...] = records.stored(since=3, default=())
    time_zone: str | None = records.stored(since=3, default=None)
    layouts: Mapping[str, Mapping[str, str]] = field(default_factory=dict, metadata={"since": 3})
    hl7: Hl7Mapping | None = records.stored(since=3, default=None)  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        settle(self, "time_zone", as_zone, "The set-up")
        settle(self, "hl7", as_hl7_mapping, "The set-up")
        require_unique((room.name for room in self.rooms), "room name")
        require_at_most(len(self.calendar), MAX_ALL_PERIODS, "The set-up", "calendar rules")
        Day(self.open_rooms if self.rooms else alike_rooms(1, OPENS, CLOSES), (), **_shared(self))

    @property
    def open_rooms(self) -> tuple[Room, ...]:
        return tuple(room for room in self.rooms if room.name not in self.closed)

    @property
    def learnt(self) -> Durations | None:
        """The learnt durations, if days are planned with them."""
        return self.durations if self.use_durations and not self.plain_units else None

    def unlimited_needs(self, cases: Iterable[Case]) -> list[str]:
        """The names that these cases need but that have no capacity here, and so bind nothing."""
        known = {resource.name for resource in self.resources}
        return list(dict.fromkeys(name for case in cases for name in case.needs if name not in known))

    def day(
        self, cases: Iterable[Case], date: str | None = None, now: int | None = None, listed: tuple[Case, ...] = ()
    ) -> Day:
        """Its cases have their standing needs too, and carry needs that are no resource along as text.

        Whether they get learnt durations depends on the `listed` cases, or else on themselves.
        """
        cases = tuple(cases)
        equipped = tuple(map(self.for_list(listed or cases).equipped, cases))
        return Day(self.open_rooms, equipped, date=date, now=now, **_shared(self))

    def for_list(self, cases: tuple[Case, ...]) -> Setup:
        """Without its learnt durations, if the list is unlike their history."""
        return replace(self, durations=None) if self.learnt and not self.learnt.suits(cases) else self

    def on(self, date: str | None, list_rooms: tuple[Room, ...] = ()) -> Setup:
        """The set-up of one date, with no calendar. `list_rooms` serve if it has no rooms of its own."""
        rooms, closed = {room.name: room for room in self.rooms or list_rooms}, list(self.closed)
        resources, surgeons = {one.name: one for one in self.resources}, {one.name: one for one in self.surgeons}
        holding = (rule for rule in self.calendar if rule.precedence(date))
        for rule in sorted(holding, key=lambda rule: (rule.precedence(date), rule.name is not None)):
            name = rule.name or ""
            if rule.kind in (ARRIVAL, ABSENCE):
                named: dict[str, Any] = resources if name in resources and rule.kind == ABSENCE else surgeons
                one = named.get(name, Surgeon(name))
                away = tuple(dict.fromkeys([*one.away, rule.absence]))
                named[name] = replace(one, away=away) if rule.kind == ABSENCE else replace(one, arrival=rule.start)
                continue
            for room in [room for room in rooms.values() if loosely(name) in ("", loosely(room.name))]:
                if rule.kind == HOURS:
                    rooms[room.name] = replace(room, open=rule.start or 0, close=rule.end or 0)
                elif rule.kind == BLOCK:
                    rooms[room.name] = replace(room, blocks=tuple(dict.fromkeys([*room.blocks, rule.block])))
                elif room.name not in closed:
                    closed.append(room.name)
        if rooms and rooms.keys() <= set(closed):
            raise InputError(f"The set-up closes every room on {date_text(date)}. Lift one of its calendar rules.")
        return replace(
            self,
            rooms=tuple(rooms.values()),
            closed=tuple(closed),
            surgeons=tuple(surgeons.values()),
            resources=tuple(resources.values()),
            calendar=(),
        )

    def with_calendar(self, rules: Iterable[CalendarRule]) -> Setup:
        """Its surgeons gain those whom the rules name, so that the reader spells their names in the same way."""
        calendar = tuple(dict.fromkeys(rules))
        known = {one.name for kind in (self.surgeons, self.resources) for one in kind}
        named = dict.fromkeys(rule.name for rule in calendar if rule.kind in (ARRIVAL, ABSENCE))
        new = (Surgeon(name) for name in named if name and name not in known)
        return replace(self, calendar=calendar, surgeons=(*self.surgeons, *new))

    def equipped(self, case: Case) -> Case:
        """The case as it is in this set-up's day."""
        if self.durations and not self.plain_units:
            case = self.learnt.learnt(case) if self.learnt else case.as_booked()
        if not (case.needs or self.standing_needs):
            return case
        known = {resource.name for resource in self.resources}
        standing = (need.resource for need in self.standing_needs if need.covers(case))
        needs = tuple(name for name in dict.fromkeys((*case.needs, *standing)) if name in known)
        if unlimited := self.unlimited_needs([case]):
            extra = dict(case.extra) | {UNLIMITED_NEEDS: "; ".join(unlimited)}
            return replace(case, needs=needs, extra=tuple(extra.items()))
        return case if needs == case.needs else replace(case, needs=needs)

    def lasting(self, case: Case, duration: int) -> Case:
        """The list's case with a duration that the user typed. That overrules a learnt one, and mends a booked one."""
        booked = case.as_booked().duration if self.learnt else None if self.durations else case.booked_duration
        return replace(case, duration=duration, booked_duration=booked)

    @classmethod
    def of(cls, day: Day) -> Setup:
        return cls(day.rooms, **_shared(day))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Setup:
        place = "The set-up"
        version = records.require_format(data, place)
        values, _ = records.split(cls, data, place, version)
        if not values.get("rooms") and (version or 0) < _ROOMLESS_FORMAT:
            raise InputError(f"{place} has no 'rooms'.")
        durations = values.get("durations")
        layouts = records.as_mapping(values.get("layouts", {}), f"{place}: layouts")
        weights = records.as_mapping(values.get("priority_weights", {}), f"{place}: priority_weights")
        values |= load_facilities(values, version) | {
            "closed": as_names(values.get("closed", []), f"{place}: closed"),
            "layouts": {key: _answers(own, f"{place}: layout {key}") for key, own in layouts.items()},
            "standing_needs": records.load_all(StandingNeed, values.get("standing_needs", []), "Standing need"),
            "prices": records.load(Prices, values.get("prices", {}), f"{place}: prices", strict=True),
            "durations": durations if isinstance(durations, Durations | None) else Durations.from_dict(durations),
            "use_durations": as_flag(values.get("use_durations", False), f"{place}: use_durations"),
            "columns": _answers(values.get("columns", {}), place),
            "priority_weights": {
                text: as_number(weight, f"{place}: the weight of {text}", 0, MAX_WEIGHT)
                for text, weight in weights.items()
            },
        }
        calendar = records.as_list(values.pop("calendar", []), f"{place}: calendar")
        rules = (records.load(CalendarRule, rule, "A calendar rule", strict=True) for rule in calendar)
        return cls(**values).with_calendar(rules)

    def to_dict(self) -> dict[str, Any]:
        data = records.dump(self, always=("objective", "turnover"))
        learnt = {"durations": self.durations.to_dict()} if self.durations else {}
        return (
            {"kind": KIND, "format": max(records.format_of(self), _ROOMLESS_FORMAT * (not self.rooms))} | data | learnt
        )


def _answers(data: object, place: str) -> dict[str, str]:
    answers = records.as_mapping(data, f"{place}: columns")
    return {name: as_name(header, f"{place}: the {name} column") for name, header in answers.items()}


def _shared(data: DayData) -> dict[str, Any]:
    """The values that a day and its set-up have in common, beside the rooms."""
    own = ("rooms", "cases", "date", "now")
    return {one.name: getattr(data, one.name) for one in fields(DayData) if one.name not in own}


def alike_rooms(names: int | Iterable[str], opens: int, closes: int) -> tuple[Room, ...]:
    """Rooms with the same hours: the named ones, or that many called OR 1, OR 2 and so on."""
    if isinstance(names, int):
        require_size(0, names)
        names = (f"OR {number}" for number in range(1, names + 1))
    return tuple(Room(name, opens, closes) for name in names)
