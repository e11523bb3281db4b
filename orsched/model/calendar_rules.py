"""Blocks, absences, arrivals, hours and closed rooms that hold on some weekdays or dates, or always."""

import datetime
from dataclasses import dataclass

from orsched.model import records
from orsched.model.errors import InputError
from orsched.model.facilities import Room
from orsched.model.fields import as_choice, as_date, as_name, as_names, as_whole, settle
from orsched.model.limits import MAX_TIME
from orsched.model.periods import Absence, Block, as_periods
from orsched.model.words import WEEKDAYS, clock, listing

HOURS, CLOSED, BLOCK, ARRIVAL, ABSENCE = KINDS = ("hours", "closed", "block", "arrival", "absence")


@dataclass(frozen=True)
class CalendarRule:
    """`name` is a room's, a surgeon's or a resource's. Hours with no name are every room's.

    `on` holds weekdays, such as "Tuesday", and dates. A rule with none always holds.
    """

    kind: str
    name: str | None = None
    start: int | None = records.stored(key="from", default=None)
    end: int | None = records.stored(key="to", default=None)
    kept_for: tuple[str, ...] = records.stored(key="for", default=())
    units: int | None = None
    on: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        as_choice(self.kind, "A calendar rule's kind", KINDS)
        if self.name is None and self.kind != HOURS:
            raise InputError(f"A calendar rule of the kind '{self.kind}' needs a name to say whose it is.")
        settle(self, "name", as_name, "A calendar rule")
        owner = f"The {self.kind} rule of {self.name or 'every room'}"
        for name in ("kept_for", "on"):
            settle(self, name, as_names, owner)
        for name in ("start", "end"):
            settle(self, name, as_whole, owner, 0, MAX_TIME)
        days = (day if day in WEEKDAYS else as_date(day, f"{owner}: a day that is no weekday") for day in self.on)
        object.__setattr__(self, "on", tuple(days))
        if self.kind != CLOSED and (self.start is None or (self.kind == HOURS and self.end is None)):
            raise InputError(
                f"{owner} needs a time from which it holds{', and one until which' * (self.kind == HOURS)}."
            )
        if self.kind == HOURS:
            Room(self.name or "hours", self.start or 0, self.end or 0)
        elif self.kind != CLOSED:
            as_periods([self.absence], owner, Absence)

    @property
    def block(self) -> Block:
        return Block(self.start or 0, self.end, self.kept_for)

    @property
    def absence(self) -> Absence:
        return Absence(self.start or 0, self.end, self.units)

    def precedence(self, date: str | None) -> int:
        """0 if it does not hold on the date. Otherwise 1 if it holds always, 2 by the weekday and 3 by the date."""
        weekday = date and WEEKDAYS[datetime.date.fromisoformat(date).weekday()]
        return 1 if not self.on else 3 if date in self.on else 2 if weekday in self.on else 0

    @property
    def text(self) -> str:
        """'OR 2 is blocked from 12:00 to 13:00'."""
        start = clock(self.start or 0)
        period = f"from {start} " + ("on" if self.end is None else f"to {clock(self.end)}")
        state = {
            HOURS: f"is open {period}",
            CLOSED: "is closed",
            BLOCK: f"is kept for {listing(self.kept_for)} {period}" if self.kept_for else f"is blocked {period}",
            ARRIVAL: f"arrives at {start}",
            ABSENCE: f"is away {period}" + (f" ({self.units})" if self.units else ""),
        }
        return f"{self.name or 'Every room'} {state[self.kind]}"
