"""Which days the experiment runs, and with what settings."""

import random
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from orsched.model import Case, Day, Room
from orsched.model.fields import as_whole
from orsched.solvers import Settings

CLASSES = tuple(product((10, 20, 30, 40, 50, 60), (2, 4, 6)))  # cases and rooms
FULL_REPEATS, QUICK_REPEATS, MAX_REPEATS = 20, 2, 1000
PUBLISHED_WINS = 0.925
PROOF_SECONDS = 5  # the most that `memetic` spends on a day's optimum
# The smallest day on which the paper's bounds, as printed, are above the optimum.
MISPRINT_DAY = Day((Room("OR 1", 0, 1),), (Case("1", 1, weight=1), Case("2", 1, weight=10)), plain_units=True)


class Task(NamedTuple):
    """One day, and the settings that `paper` and `ga` share on it. Their seed makes the day too."""

    cases: int
    rooms: int
    settings: Settings


@dataclass(frozen=True)
class Design:
    """`repeats` days of each class. The settings' method and time limit are not used."""

    repeats: int = FULL_REPEATS
    settings: Settings = field(default_factory=lambda: Settings("paper"))

    def __post_init__(self) -> None:
        object.__setattr__(self, "repeats", as_whole(self.repeats, "The number of repeats", 1, MAX_REPEATS))
        object.__setattr__(self, "settings", self._with_seed(self.settings.seed))

    @property
    def days(self) -> int:
        return self.repeats * len(CLASSES)

    def tasks(self) -> list[Task]:
        """Round by round, so that a run that is stopped early still covers every class."""
        return [
            Task(cases, rooms, self._with_seed(_day_seed(self.settings.seed, cases, rooms, repeat)))
            for repeat in range(self.repeats)
            for cases, rooms in CLASSES
        ]

    def _with_seed(self, seed: int) -> Settings:
        given = self.settings
        return Settings("paper", given.population, given.pc, given.pm, given.iterations, None, seed).resolved()


def _day_seed(*parts: int) -> int:
    return random.Random(repr(parts)).getrandbits(32)
