"""The sample days in sample_data/, all of them generated."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from orsched.intake.generate import hospital_day, paper_day
from orsched.model import Day


@dataclass(frozen=True)
class Sample:
    title: str
    description: str
    make: Callable[[], Day]


OPENING_SAMPLE = "general_hospital"
SAMPLES = {
    "general_hospital": Sample(
        "General hospital",
        "12 rooms, with a booking that can be improved.",
        lambda: hospital_day(12, seed=1, load=1.04),
    ),
    "day_surgery": Sample(
        "Day-surgery unit",
        "4 rooms of short cases.",
        lambda: hospital_day(4, seed=1, load=1.03, turnover=15, rules=False, day_surgery=True),
    ),
    "large_centre": Sample(
        "Large centre",
        "24 rooms, where surgeons lead teams in several rooms.",
        lambda: hospital_day(24, seed=1, load=1.04, tight_surgeons=True),
    ),
    "one_week": Sample("One week", "Five days of 6 rooms in one file.", lambda: hospital_day(6, seed=1)),
    "paper_day": Sample(
        "A day from the paper",
        "30 cases and 4 rooms from the paper's generator, in plain units.",
        lambda: paper_day(30, 4, 1),
    ),
}


def load_sample(name: str = OPENING_SAMPLE) -> Day:
    """The sample's day; the first, where it has several."""
    day = SAMPLES[name].make()
    return day if day.plain_units else replace(day, date="2027-01-12")
