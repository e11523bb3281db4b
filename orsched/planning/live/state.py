"""What a piece of work knows about the day itself, beside each case's `actual`."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from typing import Any

from orsched.model import InputError, Plan, records
from orsched.model.fields import as_whole, settle
from orsched.model.limits import MAX_DURATION, MAX_TIME

USUAL_NOTICE = 60
_PLACE = "The day under way"


@dataclass(frozen=True)
class Live:
    """`published` is the plan that people were last given, as issue number `revision`.

    No re-plan brings a case forward to less than `notice` minutes from `now`. With a `clock_date`, `now` follows the
    clock, counted from the midnight that began that date.
    """

    now: int | None = None
    clock_date: str | None = None
    notice: int = 0
    published: Plan | None = None
    revision: int = 0

    def __post_init__(self) -> None:
        settle(self, "now", as_whole, _PLACE, 0, MAX_TIME)
        settle(self, "notice", as_whole, _PLACE, 0, MAX_DURATION)
        settle(self, "revision", as_whole, _PLACE, 0, 1_000_000)
        try:
            self.clock(datetime.datetime.min)
        except (TypeError, ValueError):
            raise InputError(f"{_PLACE}: clock_date must be written as 2027-01-12, not {self.clock_date!r}.") from None

    def clock(self, moment: datetime.datetime) -> int | None:
        """What `now` is at that moment, if it follows the clock. The clock is let go after the following day."""
        if self.clock_date is None:
            return None
        days = (moment.date() - datetime.date.fromisoformat(self.clock_date)).days
        return (24 * days + moment.hour) * 60 + moment.minute if 0 <= days < 2 else None

    @classmethod
    def from_dict(cls, data: object) -> Live:
        values, _ = records.split(cls, data, _PLACE)
        if "published" in values:
            values["published"] = Plan.from_dict(values["published"])
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        published = {"published": self.published.to_dict()} if self.published else {}
        return records.dump(replace(self, published=None)) | published
