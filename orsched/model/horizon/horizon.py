"""A horizon: the sessions of some days or weeks, and the cases that wait for them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

from orsched.model import limits, records
from orsched.model.errors import InputError, shown
from orsched.model.facilities import Resource
from orsched.model.fields import as_number, as_whole, require_unique, settle
from orsched.model.horizon.capacity import Session, SurgeonDays, Ward
from orsched.model.horizon.dates import day_number
from orsched.model.horizon.waiting_case import WaitingCase

KIND = "orsched horizon"
FORMAT = 1
_OWNER = "The horizon"
_PARTS = {"sessions": Session, "cases": WaitingCase, "surgeons": SurgeonDays, "wards": Ward, "resources": Resource}


@dataclass(frozen=True)
class HorizonPrices:
    """For each minute of load past a session's length, each room that a surgeon has on a date beyond `rooms_at_once`,
    and each case that is placed off its booked date.
    """

    overtime: float = 1
    further_room: float = 0
    moved_day: float = 0

    def __post_init__(self) -> None:
        for name in ("overtime", "further_room", "moved_day"):
            settle(self, name, as_number, "The prices", 0, limits.MAX_COST)


@dataclass(frozen=True)
class Horizon:
    """Everything that `allocate` needs. `resources` and `recovery_beds` are every date's, and bind when it is timed."""

    sessions: tuple[Session, ...]
    cases: tuple[WaitingCase, ...]
    surgeons: tuple[SurgeonDays, ...] = ()
    wards: tuple[Ward, ...] = ()
    turnover: int = 0
    prices: HorizonPrices = field(default=HorizonPrices())
    resources: tuple[Resource, ...] = ()
    recovery_beds: int | None = None

    def __post_init__(self) -> None:
        for name, kind in _PARTS.items():
            object.__setattr__(self, name, parts := tuple(getattr(self, name)))
            if wrong := [part for part in parts if not isinstance(part, kind)]:
                raise InputError(f"{_OWNER}: each of its {name} must be a `{kind.__name__}`, not {shown(wrong[0])}.")
        if not isinstance(self.prices, HorizonPrices):
            raise InputError(f"{_OWNER}: its prices must be `HorizonPrices`, not {shown(self.prices)}.")
        settle(self, "turnover", as_whole, _OWNER, 0, limits.MAX_DURATION)
        settle(self, "recovery_beds", as_whole, _OWNER, 0, limits.MAX_CAPACITY)
        require_unique((case.id for case in self.cases), "case id")
        for name in ("surgeons", "wards", "resources"):
            require_unique((part.name for part in getattr(self, name)), f"{name[:-1]} name")
        self._require_size()
        for date, places in self.sessions_on.items():
            for one, two in pairwise(sorted((self.sessions[at] for at in places), key=lambda s: (s.room, s.open))):
                if one.room == two.room and two.open < one.close:
                    raise InputError(f"Two sessions of {one.room} overlap on {date}. Shorten one, or leave it out.")

    def _require_size(self) -> None:
        _require_counts(len(self.cases), len(self.sessions))
        for amount, limit, things in (
            (day_number(self.dates[-1]) - day_number(self.dates[0]) + 1, limits.MAX_HORIZON_DAYS, "days"),
            (len({session.room for session in self.sessions}), limits.MAX_ROOMS, "rooms"),
            (len(self._surgeon_by_name), limits.MAX_SURGEONS, "surgeons"),
            (len(self.wards), limits.MAX_WARDS, "wards"),
            (len(self.resources), limits.MAX_RESOURCES, "resources"),
        ):
            limits.require_at_most(amount, limit, _OWNER, things)

    @cached_property
    def sessions_on(self) -> dict[str, list[int]]:
        """The places in `sessions` of each date's sessions, in order of date."""
        found: dict[str, list[int]] = {}
        for at, session in enumerate(self.sessions):
            found.setdefault(session.date, []).append(at)
        return dict(sorted(found.items()))

    @cached_property
    def dates(self) -> tuple[str, ...]:
        """The dates that have a session, in order."""
        return tuple(self.sessions_on)

    @cached_property
    def case_by_id(self) -> dict[str, WaitingCase]:
        return {case.id: case for case in self.cases}

    @cached_property
    def free_beds(self) -> dict[tuple[str, str], int]:
        """By ward and night, wherever there is a limit."""
        return {(ward.name, night): beds for ward in self.wards for night, beds in dict(ward.beds).items()}

    @cached_property
    def _surgeon_by_name(self) -> dict[str, SurgeonDays]:
        named = dict.fromkeys(case.surgeon for case in self.cases)
        return {name: SurgeonDays(name) for name in named if name} | {one.name: one for one in self.surgeons}

    def surgeon(self, name: str) -> SurgeonDays:
        """The surgeon's rules, which are the defaults where the horizon states none."""
        return self._surgeon_by_name[name]

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Horizon:
        kind = records.as_mapping(data, _OWNER).get("kind", KIND)
        if kind != KIND:
            raise InputError(f"This is not a horizon: its kind is {shown(kind)}, and not '{KIND}'.")
        records.require_format(data, _OWNER, FORMAT)
        values, _ = records.split(cls, data, _OWNER)
        sessions, cases = (records.as_list(values[key], f"{_OWNER}: {key}") for key in ("sessions", "cases"))
        _require_counts(len(cases), len(sessions))
        values["sessions"] = [Session.from_dict(one, f"Session number {at}") for at, one in enumerate(sessions, 1)]
        values["cases"] = [WaitingCase.from_dict(one, f"Case number {at}") for at, one in enumerate(cases, 1)]
        for key in ("surgeons", "wards", "resources"):
            values[key] = records.load_all(_PARTS[key], values.get(key, []), key[:-1].capitalize())
        values["prices"] = records.load(HorizonPrices, values.get("prices", {}), "The prices", strict=True)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"kind": KIND, "format": FORMAT} | records.dump(self, always=("turnover",))
        data["cases"] = [case.to_dict() for case in self.cases]
        for key, by_date in (("surgeons", "minutes"), ("wards", "beds")):
            for part in data.get(key, ()):
                if by_date in part:
                    part[by_date] = dict(part[by_date])
        return data


def _require_counts(cases: int, sessions: int) -> None:
    limits.require_at_most(cases, limits.MAX_WAITING, _OWNER, "cases")
    limits.require_at_most(sessions, limits.MAX_SESSIONS, _OWNER, "sessions")
    if not sessions:
        raise InputError(f"{_OWNER} has no session.")
