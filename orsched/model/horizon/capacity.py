"""What a horizon has to give: sessions, surgeons' minutes and ward beds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from orsched.model import records
from orsched.model.case import Case
from orsched.model.errors import InputError
from orsched.model.facilities import Surgeon
from orsched.model.fields import as_date, as_name, as_names, as_number, as_whole, require_unique, settle
from orsched.model.limits import MAX_AMOUNT, MAX_COST, MAX_DURATION, MAX_TIME
from orsched.model.words import clock

ByDate = tuple[tuple[str, int], ...]


def _by_date(values: object, place: str) -> ByDate:
    """Checked (date, amount) pairs in order of date, from a mapping or from such pairs."""
    if isinstance(values, tuple) and all(isinstance(pair, tuple) and len(pair) == 2 for pair in values):
        values = dict(values)
    pairs = sorted(
        (as_date(date, f"{place}: a date"), as_whole(amount, f"{place} on {date}", 0, MAX_AMOUNT))
        for date, amount in records.as_mapping(values, place).items()
    )
    require_unique((date for date, _ in pairs), f"date of {place}")
    return tuple(pairs)


@dataclass(frozen=True)
class Session:
    """A room's hours on one date. Its load, which is its cases and the turnovers between them, may pass its length by
    `max_overtime`, or by any amount if that is None. `cost` is paid if it holds any case.
    """

    room: str
    date: str
    open: int
    close: int
    kept_for: tuple[str, ...] = records.stored(key="for", default=())
    max_overtime: int | None = 0
    cost: float = 0

    def __post_init__(self) -> None:
        settle(self, "room", as_name, "A session")
        settle(self, "date", as_date, f"A session of {self.room}")
        owner = f"The session of {self.room} on {self.date}"
        settle(self, "open", as_whole, owner, 0, MAX_TIME)
        settle(self, "close", as_whole, owner, 0, MAX_TIME)
        object.__setattr__(self, "kept_for", as_names(self.kept_for, f"{owner}: for"))
        settle(self, "cost", as_number, owner, 0, MAX_COST)
        if self.max_overtime is not None:
            settle(self, "max_overtime", as_whole, owner, 0, MAX_DURATION)
        if not 0 < self.length <= MAX_DURATION:
            raise InputError(
                f"{owner} must close after it opens, and within 24 hours, "
                f"but is from {clock(self.open)} to {clock(self.close)}."
            )

    @property
    def length(self) -> int:
        return self.close - self.open

    @property
    def most_load(self) -> int | None:
        return None if self.max_overtime is None else self.length + self.max_overtime

    @property
    def label(self) -> str:
        """'OR 1 on 2027-01-11 at 08:00'."""
        return f"{self.room} on {self.date} at {clock(self.open)}"

    def is_for(self, case: Case) -> bool:
        return not self.kept_for or case.specialty in self.kept_for or case.surgeon in self.kept_for

    @classmethod
    def from_dict(cls, data: object, place: str = "A session") -> Session:
        values, _ = records.split(cls, data, place)
        # Everywhere else, a null stands for the default.
        return cls(**values | {"max_overtime": records.as_mapping(data, place).get("max_overtime", 0)})


@dataclass(frozen=True)
class SurgeonDays(Surgeon):
    """A surgeon, with the most operating `minutes` by date. A date that is not named has none; None sets no limit."""

    minutes: Mapping[str, int] | ByDate | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, "minutes", _by_date, f"Surgeon {self.name}")

    @cached_property
    def _minutes(self) -> dict[str, int]:
        return dict(self.minutes or ())

    def minutes_on(self, date: str) -> int | None:
        return None if self.minutes is None else self._minutes.get(date, 0)


@dataclass(frozen=True)
class Ward:
    """Free `beds` by night. A night that is not named has no limit."""

    name: str
    beds: Mapping[str, int] | ByDate

    def __post_init__(self) -> None:
        settle(self, "name", as_name, "A ward")
        settle(self, "beds", _by_date, f"Ward {self.name}")
