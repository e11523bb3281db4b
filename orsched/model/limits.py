"""How large a day, a horizon and each of their values may be."""

from orsched.model.errors import InputError
from orsched.model.words import MINUTES_PER_DAY

MAX_CASES = 2000
MAX_ROOMS = 200
MAX_RESOURCES = 200
MAX_CAPACITY = 1000  # of one resource, and of the recovery beds
MAX_NEEDS = 20  # resources of one case; as many assistants
MAX_PERIODS = 50  # blocks of one room; absences of one surgeon or resource
MAX_ALL_PERIODS = 2000
MAX_DURATION = MINUTES_PER_DAY
MAX_TIME = 30 * MINUTES_PER_DAY
MAX_WEIGHT = 1_000_000
MAX_CV = 3

MAX_WAITING = 10_000  # cases of a horizon
MAX_SESSIONS = 6000
MAX_HORIZON_DAYS = 26 * 7  # from the first session's date to the last's
MAX_SURGEONS = 2000
MAX_WARDS = 200
MAX_NIGHTS = 365
MAX_AMOUNT = 1_000_000  # a surgeon's minutes, or a ward's beds, on one date
MAX_COST = 1_000_000_000


def require_size(cases: int, rooms: int) -> None:
    require_at_most(cases, MAX_CASES, "The day", "cases")
    require_at_most(rooms, MAX_ROOMS, "The day", "rooms")
    if rooms < 1:
        raise InputError("The day has no open room.")


def require_at_most(amount: int, limit: int, owner: str, things: str) -> None:
    if amount > limit:
        raise InputError(f"{owner} has {amount:,} {things}; the limit is {limit:,}.")
