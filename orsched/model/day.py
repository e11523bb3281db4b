"""A day to plan: rooms, surgeons, cases and rules. Each class is immutable and checks its own values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orsched.model import records
from orsched.model.case import Case
from orsched.model.constraints import Constraints
from orsched.model.day_data import DayData
from orsched.model.errors import InputError
from orsched.model.facilities import Resource, Room, Surgeon
from orsched.model.fields import as_choice, as_date, as_flag, as_whole, require_unique, settle
from orsched.model.limits import (
    MAX_ALL_PERIODS,
    MAX_CAPACITY,
    MAX_DURATION,
    MAX_RESOURCES,
    MAX_TIME,
    require_at_most,
    require_size,
)
from orsched.model.words import listing

OBJECTIVES = ("weighted", "overtime")


@dataclass(frozen=True)
class Day(DayData):
    """Everything a solver needs. `plain_units` marks the paper's days, whose times are not clock times.

    A day with a `now`, or with a case that has started, is under way: no other case is planned before then.
    """

    def __post_init__(self) -> None:
        for name in ("rooms", "cases", "surgeons", "resources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        require_size(len(self.cases), len(self.rooms))
        settle(self, "objective", as_choice, "The day", OBJECTIVES)
        settle(self, "turnover", as_whole, "The day", 0, MAX_DURATION)
        settle(self, "one_room", as_flag, "The day")
        settle(self, "plain_units", as_flag, "The day")
        settle(self, "date", as_date, "The day")
        require_unique((room.name for room in self.rooms), "room name")
        require_unique((case.id for case in self.cases), "case id")
        require_unique((surgeon.name for surgeon in self.surgeons), "surgeon name")
        require_unique((resource.name for resource in self.resources), "resource name")
        settle(self, "recovery_beds", as_whole, "The day", 0, MAX_CAPACITY)
        require_at_most(len(self.resources), MAX_RESOURCES, "The day", "resources")
        periods = [room.blocks for room in self.rooms], [one.away for one in self.surgeons]
        total = sum(len(own) for kind in (*periods, [one.away for one in self.resources]) for own in kind)
        require_at_most(total, MAX_ALL_PERIODS, "The day", "blocks and absences")
        settle(self, "early_by", as_whole, "The day", 0, MAX_DURATION)
        settle(self, "now", as_whole, "The day", 0, MAX_TIME)
        self._require_known_needs()
        for case in self.cases:
            if case.actual and case.actual.room not in self.room_by_name:
                raise InputError(
                    f"Case {case.id} has started in {case.actual.room}, which is not an open room. "
                    "To stop using a room during the day, keep it open and block it."
                )

    def _require_known_needs(self) -> None:
        known = [resource.name for resource in self.resources]
        for case in self.cases:
            for name in case.needs:
                if name not in known:
                    there = f"Its resources are {listing(known)}" if known else "It has none"
                    raise InputError(f"Case {case.id} needs {name}, which is not a resource of the day. {there}.")

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Day:
        version = records.require_format(data, "The day")
        values, _ = records.split(cls, data, "The day", version)
        rooms, cases = (records.as_list(values[key], f"The day: {key}") for key in ("rooms", "cases"))
        require_size(len(cases), len(rooms))
        values["cases"] = [Case.from_dict(case, f"Case number {at}", version) for at, case in enumerate(cases, 1)]
        return cls(**values | load_facilities(values, version))

    def to_dict(self) -> dict[str, Any]:
        """In the oldest format that holds it."""
        data = {"format": records.format_of(self)} | records.dump(self, always=("objective", "turnover"))
        data["cases"] = [case.to_dict() for case in self.cases]
        if self.surgeons:
            data["surgeons"] = [records.dump(surgeon, always=("rooms_at_once",)) for surgeon in self.surgeons]
        return data

    @property
    def equal_weights(self) -> bool:
        """Whether no case's lateness counts for more than another's, as on a list with no weights."""
        return len({case.weight for case in self.cases}) < 2

    @cached_property
    def constraints(self) -> Constraints:
        """The rules as pools, demands and windows, which is the form that plans are made from."""
        return Constraints(self)


def load_facilities(values: Mapping[str, Any], version: int | None) -> dict[str, Any]:
    """The rooms, surgeons and resources of a day or a set-up, from their JSON form."""
    kinds = {"rooms": Room, "surgeons": Surgeon, "resources": Resource}
    return {key: records.load_all(kind, values.get(key, []), kind.__name__, version) for key, kind in kinds.items()}
