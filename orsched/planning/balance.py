"""The terms on which the practical plan is chosen, and the one control that sets them all."""

from dataclasses import dataclass, field, replace

from orsched.model.fields import as_number
from orsched.model.limits import MAX_CV
from orsched.model.prices import USUAL_CV, Prices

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


@dataclass(frozen=True)
class Terms:
    """`cv` is the coefficient of variation of the cases that have none of their own."""

    prices: Prices = field(default_factory=Prices)
    cv: float = USUAL_CV

    def __post_init__(self) -> None:
        as_number(self.cv, "The coefficient of variation", 0, MAX_CV)


def balanced(prices: Prices, balance: str) -> Prices:
    """Towards the booking only changes get dearer: dearer untidiness would be a reason to change more."""
    factor = BALANCES[balance]
    scaled = prices.scaled(factor)
    return scaled if factor < 1 else replace(prices, **{name: getattr(scaled, name) for name in CHANGE_PRICES})
