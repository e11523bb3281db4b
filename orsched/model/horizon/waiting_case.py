"""A case on the waiting list."""

from dataclasses import dataclass

from orsched.model import records
from orsched.model.case import Case
from orsched.model.fields import as_date, as_flag, as_name, as_number, as_whole, settle
from orsched.model.horizon.dates import date_of, day_number
from orsched.model.limits import MAX_COST, MAX_NIGHTS


@dataclass(frozen=True)
class WaitingCase(Case):
    """A day's case, with the dates that it may have and what waiting costs.

    It pays `wait_cost` for each day from `ready`, `late_cost` for each day past `due`, and `left_cost` if it gets no
    session. A `required` case must be placed, and by `due`. One with a `pinned_date` must be placed on that date.
    `listed` and `priority` are only carried along.
    """

    ready: str | None = None
    due: str | None = None
    required: bool = False
    wait_cost: float = 0
    late_cost: float = 0
    left_cost: float = 0
    ward: str | None = None
    nights: int = 0
    booked_date: str | None = None
    pinned_date: str | None = None
    listed: str | None = None
    priority: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        owner = f"Case {self.id}"
        for name in ("ready", "due", "booked_date", "pinned_date", "listed"):
            settle(self, name, as_date, owner)
        for name in ("wait_cost", "late_cost", "left_cost"):
            settle(self, name, as_number, owner, 0, MAX_COST)
        for name in ("ward", "priority"):
            if getattr(self, name) == "":
                object.__setattr__(self, name, None)
            settle(self, name, as_name, owner)
        settle(self, "required", as_flag, owner)
        settle(self, "nights", as_whole, owner, 0, MAX_NIGHTS)

    @property
    def must_be_placed(self) -> bool:
        return self.required or self.pinned_date is not None

    def nights_from(self, date: str) -> list[str]:
        """The nights for which it holds a bed of its ward, if it is done on `date`."""
        first = day_number(date)
        return [date_of(first + night) for night in range(self.nights)] if self.ward else []

    def on(self, date: str) -> Case:
        """The case as a day holds it. A room and a start that were booked for another date are left out."""
        stale = {} if self.booked_date in (None, date) else {"booked_room": None, "booked_start": None}
        return records.narrowed(self, Case, **stale)
