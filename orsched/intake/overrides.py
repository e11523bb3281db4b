"""The rooms that a list gets when it has no set-up, and a set-up with the user's overrides applied."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from orsched.intake.choices import UnsettledError
from orsched.intake.days.cases import Reading
from orsched.intake.presets import Overrides
from orsched.model import Case, Room
from orsched.model.limits import MAX_ROOMS
from orsched.model.rooms_and_hours import with_hours, with_room_count
from orsched.model.setup import Setup, alike_rooms

OPENS, CLOSES = 8 * 60, 16 * 60


def paper_closing_time(cases: Sequence[Case]) -> int:
    """d = mean duration + beta x total duration, rounded down. Beta is 0.25 for up to 25 cases, and 0.05 for more."""
    beta_percent = 25 if len(cases) <= 25 else 5
    return sum(case.duration for case in cases) * (100 + beta_percent * len(cases)) // (100 * len(cases))


def rooms_for(names: list[str], reading: Reading, overrides: Overrides) -> tuple[Room, ...]:
    """The rooms that the list names, with the default hours; `override` then gives them the user's."""
    if not names and overrides.rooms is None:
        raise UnsettledError("The list names no rooms, so the number of rooms is needed.", "rooms")
    if overrides.rooms is not None:
        booked = Counter(case.booked_room for case in reading.cases)
        busiest = set(sorted(names, key=lambda name: -booked[name])[:MAX_ROOMS])
        names = [name for name in names if name in busiest]
    opens, closes = (0, paper_closing_time(reading.cases)) if reading.plain_units else (OPENS, CLOSES)
    return alike_rooms(names or 1, opens, closes)


def override(setup: Setup, overrides: Overrides, cases: Sequence[Case]) -> Setup:
    setup = with_hours(setup, overrides.opens, overrides.closes, overrides.every_room)
    given = {name: getattr(overrides, name) for name in ("turnover", "objective", "one_room")}
    changes = {name: value for name, value in given.items() if value is not None}
    setup = replace(setup, **changes)
    return setup if overrides.rooms is None else with_room_count(setup, cases, overrides.rooms)
