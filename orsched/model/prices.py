"""What a manager minds beside overtime, each as the minutes of overtime that she would accept to avoid it."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

from orsched.model.fields import as_number

MAX_PRICE = 100_000
LONG_CASE = 180  # minutes
FEW_MINUTES = 10  # a smaller shift of a booked start is not worth telling anyone
LEAST_SHARE = 0.1  # of its default that a price falls to, on a day with little to save
_SMALL_STAKE, _FULL_STAKE = 120, 300  # expected minutes that can be saved: the defaults count for least, and in full
_LEAST_MOVE_PRICE = 5
_NEVER_EASED = ("reordered_case", "specialty_change")
USUAL_CV = 0.3  # of the cases that have no coefficient of variation of their own


@dataclass(frozen=True)
class Prices:
    """In minutes of overtime. Where cases have weights, that is the overtime of a light case.

    moved_case: A case that leaves its booked room.
    reordered_case: A case that leaves its place in its booked room's order.
    later_start, earlier_start: Each hour by which a start shifts from the booked one. Any shift also pays for a quarter
        of an hour at `later_start`, since someone must be told.
    further_room: Each room that a surgeon works in beyond `rooms_at_once`.
    surgeon_waiting: Each hour that a surgeon waits between cases, beyond turnover.
    specialty_change: Each change of specialty within a room.
    late_room: A room that ends h hours late pays this h × h times.
    long_case_late: Each hour past the middle of its room's hours at which a case of three hours or more begins.
    urgent_waiting: Each hour that an urgent case waits. That is one with a latest start, or with at least twice the
        median weight.

    Against a booking, the prices that are left at their defaults fall on a day with little to save: see `eased`.
    """

    moved_case: float = 22
    reordered_case: float = 2
    later_start: float = 4
    earlier_start: float = 10
    further_room: float = 10
    surgeon_waiting: float = 3
    specialty_change: float = 10
    late_room: float = 0.5
    long_case_late: float = 3
    urgent_waiting: float = 4

    def __post_init__(self) -> None:
        for price in fields(self):
            object.__setattr__(
                self, price.name, as_number(getattr(self, price.name), f"The price {price.name}", 0, MAX_PRICE)
            )

    def scaled(self, factor: float) -> Prices:
        """At 0 only expected overtime counts. A large factor keeps the booking."""
        return replace(self, **{name: min(factor * price, MAX_PRICE) for name, price in vars(self).items()})

    def eased(self, share: float) -> Prices:
        """With each price that is at its default cut to that share, except those of order and of specialty.

        A move to another room keeps a least price. A price that the user has set counts in full.
        """
        usual = (name for name, price in vars(self).items() if price == getattr(Prices, name))
        eased = {name: share * getattr(self, name) for name in usual if name not in _NEVER_EASED}
        if "moved_case" in eased:
            eased["moved_case"] = max(eased["moved_case"], _LEAST_MOVE_PRICE)
        return replace(self, **eased)


def share_at_stake(minutes: float) -> float:
    """The share of the default prices for a day on which that much can be saved.

    A move that saves a quarter of an hour is not worth a call beside others that save hours, but is if it is the best.
    """
    rise = (minutes - _SMALL_STAKE) / (_FULL_STAKE - _SMALL_STAKE)
    return LEAST_SHARE + (1 - LEAST_SHARE) * min(1, max(0, rise))
