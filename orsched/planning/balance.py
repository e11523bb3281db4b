"""The control between few changes and little overtime, which scales the prices of the practical plan."""

from dataclasses import replace
from typing import NamedTuple

from orsched.model.assumptions import Assumptions
from orsched.model.prices import Prices

# Each step's factor on the prices. The last is not 0, or any number of cases would move to save a minute.
BALANCES = {
    "Keep the booking": 1000,
    "Fewest changes": 4,
    "Fewer changes": 2,
    "Balanced": 1,
    "Less overtime": 0.5,
    "Much less overtime": 0.2,
    "Least overtime": 0.03,
}
USUAL_BALANCE = "Balanced"
CHANGE_PRICES = ("moved_case", "reordered_case", "later_start", "earlier_start")


class Pricing(NamedTuple):
    """What a practical plan is chosen by: the prices, and the assumptions under which its cost is expected."""

    prices: Prices
    assumptions: Assumptions


def balanced(prices: Prices, balance: str) -> Prices:
    """Towards the booking only changes get dearer: dearer untidiness would be a reason to change more."""
    factor = BALANCES[balance]
    scaled = prices.scaled(factor)
    return scaled if factor < 1 else replace(prices, **{name: getattr(scaled, name) for name in CHANGE_PRICES})
