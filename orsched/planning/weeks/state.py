"""What is kept of the weeks ahead: the waiting list, and the planner's choices and draft."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from orsched.model import records
from orsched.model.fields import as_choice, as_date, as_name, as_names, as_whole, settle
from orsched.model.horizon import WaitingCase
from orsched.model.horizon.dates import days_after
from orsched.model.limits import MAX_CAPACITY, MAX_HORIZON_DAYS, MAX_ROOMS, MAX_TIME
from orsched.model.words import WEEKDAYS

FORMAT = 1
LEAST_FILL, MOST_FILL = 60, 120
MOST_DAYS_ALLOWED = 3650
_OWNER = "The weeks ahead"


class DatedPlace(NamedTuple):
    date: str
    room: str
    start: int


@dataclass(frozen=True)
class WaitingList:
    """Its cases as the file gave them. A `booked_date` is one that the patient has been told."""

    cases: tuple[WaitingCase, ...] = ()
    title: str = ""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> WaitingList:
        records.require_format(data, "The waiting list", FORMAT)
        cases = records.as_list(data.get("cases"), "The waiting list")
        return cls(tuple(cast(WaitingCase, WaitingCase.from_dict(case)) for case in cases), str(data.get("title", "")))

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "title": self.title, "cases": [case.to_dict() for case in self.cases]}


@dataclass(frozen=True)
class WeeksSettings:
    """The planner's settings for the weeks ahead. With no `first` date they begin next Monday.

    `fill` is the per cent of a session that may be filled. `rooms` counts them where the set-up has none.
    `days_allowed` is by priority class, and `beds` by ward. The `freed` cases may leave the dates that they were told,
    and the `removed` ones are off the list.
    """

    first: str | None = None
    weeks: int = 4
    weekdays: tuple[str, ...] = WEEKDAYS[:5]
    holidays: tuple[str, ...] = ()
    rooms: int = 4
    fill: int = 90
    days_allowed: Mapping[str, int] = field(default_factory=dict)
    beds: Mapping[str, int] = field(default_factory=dict)
    freed: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        settle(self, "first", as_date, _OWNER)
        settle(self, "weeks", as_whole, _OWNER, 1, MAX_HORIZON_DAYS // 7)
        settle(self, "rooms", as_whole, _OWNER, 1, MAX_ROOMS)
        settle(self, "fill", as_whole, _OWNER, LEAST_FILL, MOST_FILL)
        for name in ("weekdays", "holidays", "freed", "removed"):
            settle(self, name, as_names, _OWNER)
        for weekday in self.weekdays:
            as_choice(weekday, f"{_OWNER}: a weekday", WEEKDAYS)
        for date in self.holidays:
            as_date(date, f"{_OWNER}: a holiday")
        for name, days in self.days_allowed.items():
            as_whole(days, f"The days allowed for {name}", 0, MOST_DAYS_ALLOWED)
        for name, beds in self.beds.items():
            as_whole(beds, f"The beds of {name}", 0, MAX_CAPACITY)

    def dates(self, today: datetime.date) -> list[str]:
        """Every date of the weeks, open or not. Today and the past are never planned here."""
        monday, tomorrow = ((today + datetime.timedelta(days)).isoformat() for days in (7 - today.weekday(), 1))
        first = self.first if self.first and days_after(self.first, 7 * self.weeks) > tomorrow else monday
        return [date for day in range(7 * self.weeks) if (date := days_after(first, day)) >= tomorrow]


@dataclass(frozen=True)
class Weeks:
    """`placed` is the draft: each case's place where that differs from the workspace's days, or None for waiting.

    A new allocation leaves the cases that were placed `by_hand`. `accepted` has the date that each case was last given
    here. `offers` has the cases of the last draft to be accepted, each with the date that it had before, if any.
    """

    terms: WeeksSettings = field(default_factory=WeeksSettings)
    placed: Mapping[str, DatedPlace | None] = field(default_factory=dict)
    by_hand: frozenset[str] = frozenset()
    accepted: Mapping[str, str] = field(default_factory=dict)
    offers: Mapping[str, str | None] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Weeks:
        records.require_format(data, _OWNER, FORMAT)
        placed, accepted, offers = (
            records.as_mapping(data.get(key, {}), f"{_OWNER}: {key}") for key in ("placed", "accepted", "offers")
        )
        return cls(
            records.load(WeeksSettings, data.get("terms", {}), _OWNER),
            {key: place and _place(*place) for key, place in placed.items()},
            frozenset(as_names(data.get("by_hand", []), f"{_OWNER}: by_hand")),
            accepted,
            offers,
        )

    def to_dict(self) -> dict[str, Any]:
        own = {"terms": records.dump(self.terms), "by_hand": sorted(self.by_hand)}
        return {"format": FORMAT} | vars(self) | own


def _place(date: object, room: object, start: object) -> DatedPlace:
    owner = f"{_OWNER}: a place"
    return DatedPlace(as_date(date, owner), as_name(room, owner), as_whole(start, owner, 0, MAX_TIME))
