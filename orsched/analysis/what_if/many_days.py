"""Every day of a file, planned and set against its booking."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from orsched.analysis.batch import run_batch
from orsched.analysis.risk.expectation import expecting
from orsched.analysis.what_if.trial import Trial, plan_trial, with_time_for
from orsched.intake.text.add_ons import marks_add_on
from orsched.model import Day, InputError
from orsched.model.assumptions import Assumptions
from orsched.model.booking import Booking, booked_plan
from orsched.model.words import count, span
from orsched.planning.sentences import change_text
from orsched.solvers import Settings


@dataclass(frozen=True)
class DayFigures:
    """A day with no booking has no booked figures. `caveat` says why a booking is not like for like.

    `add_ons` counts the cases that are marked as add-ons or emergencies.
    """

    date: str
    cases: int
    cost: float
    overtime_minutes: int
    status: str
    booked_cost: float | None
    booked_overtime_minutes: int | None
    caveat: str | None
    expected_overtime_minutes: float | None = None
    booked_expected_overtime_minutes: float | None = None
    add_ons: int = 0

    @property
    def expected_saved(self) -> float | None:
        booked, planned = self.booked_expected_overtime_minutes, self.expected_overtime_minutes
        return None if booked is None or planned is None else round(booked - planned, 1)


@dataclass(frozen=True)
class ManyDays:
    """`problems` gives the reason for each date that cannot be read or planned."""

    days: tuple[DayFigures, ...]
    problems: dict[str, str]

    @property
    def done(self) -> int:
        return len(self.days) + len(self.problems)

    @property
    def overtime(self) -> int:
        return sum(day.overtime_minutes for day in self.days)

    @property
    def add_ons(self) -> int:
        return sum(day.add_ons for day in self.booked_days)

    @property
    def booked_days(self) -> list[DayFigures]:
        return [day for day in self.days if day.booked_overtime_minutes is not None]

    @property
    def booked_overtime(self) -> int:
        return sum(day.booked_overtime_minutes or 0 for day in self.days)

    @property
    def saved(self) -> int:
        """Over the days that have a booking."""
        return self.booked_overtime - sum(day.overtime_minutes for day in self.booked_days)

    @property
    def expected(self) -> float | None:
        """None for days whose durations are known."""
        known = [day.expected_overtime_minutes for day in self.days if day.expected_overtime_minutes is not None]
        return round(sum(known)) if known else None

    @property
    def expected_saved(self) -> float | None:
        known = [day.expected_saved for day in self.days if day.expected_saved is not None]
        return round(sum(known)) if known else None

    @property
    def summary(self) -> str:
        if not self.booked_days:
            expected = "" if self.expected is None else f" ({span(self.expected)} expected)"
            return f"Over {count(len(self.days), 'day')} the plans have {span(self.overtime)} of overtime{expected}."
        expected = "" if self.expected_saved is None else f" ({change_text(-self.expected_saved)} expected)"
        return (
            f"Over {count(len(self.booked_days), 'booked day')} the booking has {span(self.booked_overtime)} of "
            f"overtime and the plans {span(self.booked_overtime - self.saved)}: "
            f"{change_text(-self.saved)}{expected}."
        )

    @property
    def caveat(self) -> str | None:
        unlike = sum(day.caveat is not None for day in self.days)
        return f"On {count(unlike, 'day')} the booking is not like for like; the table says why." if unlike else None

    @property
    def hindsight(self) -> str | None:
        """The warning that these plans knew every case in advance, to show beside their saving."""
        if not self.booked_days:
            return None
        if not self.add_ons:
            return (
                "No case is marked as an add-on or emergency, and the plans know every case in advance. If these are "
                "past days on which some came later, the saving is overstated."
            )
        return (
            f"The plans know every case in advance, even the {count(self.add_ons, 'case')} marked as add-on or "
            "emergency. For past days that overstates the saving: a replay of the history plans without them."
        )

    def to_dict(self) -> dict[str, Any]:
        booked = {"booked_overtime_minutes": self.booked_overtime, "saved_minutes": self.saved}
        expected = {"expected_overtime_minutes": self.expected, "expected_saved_minutes": self.expected_saved}
        return {
            "days": [dict(vars(day)) for day in self.days],
            "problems": [{"date": date, "problem": problem} for date, problem in self.problems.items()],
            "total": {"overtime_minutes": self.overtime}
            | (booked if self.booked_days else dict.fromkeys(booked))
            | expected,
            "hindsight": self.hindsight,
        }


def plan_days(
    days: Mapping[str, Day | InputError],
    settings: Settings,
    *,
    assumptions: Assumptions | None = None,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[ManyDays], None] | None = None,
    planner: Callable[..., tuple[str, DayFigures | InputError]] | None = None,
) -> ManyDays:
    """`planner` plans and measures one day in another way, from the settings, the dated day and `stop`."""
    readable = [(date, day) for date, day in days.items() if isinstance(day, Day)]
    unread = {date: day for date, day in days.items() if isinstance(day, InputError)}

    def gathered(answers: list[tuple[str, DayFigures | InputError]]) -> ManyDays:
        found = sorted({**unread, **dict(answers)}.items())
        planned = tuple(answer for _, answer in found if isinstance(answer, DayFigures))
        return ManyDays(planned, {date: str(answer) for date, answer in found if isinstance(answer, InputError)})

    task = partial(
        planner or partial(_planned, assumptions or Assumptions(seed=settings.seed)),
        with_time_for(len(readable), settings),
    )
    report = (lambda answers: progress(gathered(answers))) if progress else None
    return gathered(run_batch(task, readable, executor=executor, stop=stop, progress=report))


def _planned(
    assumptions: Assumptions, settings: Settings, dated: tuple[str, Day], stop: threading.Event | None
) -> tuple[str, DayFigures | InputError]:
    date, day = dated
    booking = booked_plan(day)
    _, result = plan_trial(Trial(None, day, settings, (booking.plan,) if booking else ()), stop)
    if isinstance(result, InputError):
        return date, result
    expect = expecting(assumptions)
    return date, DayFigures(
        date, len(day.cases), result.cost, result.overtime_minutes, result.status,
        booked_cost=booking.figures.cost if booking else None,
        booked_overtime_minutes=booking.figures.overtime if booking else None,
        caveat=_caveat(booking) if booking else None,
        expected_overtime_minutes=expect(day, result.plan).overtime,
        booked_expected_overtime_minutes=expect(booking.day, booking.plan).overtime if booking else None,
        add_ons=sum(any(marks_add_on(*cell) for cell in case.extra) for case in day.cases),
    )  # fmt: skip


def _caveat(booking: Booking) -> str | None:
    if booking.other_rooms:
        return f"The booking uses {count(len(booking.other_rooms), 'room')} that the plan cannot."
    if booking.broken:
        return f"The booking breaks the rules in {count(len(booking.broken), 'place')}."
    return f"The booking leaves out {count(len(booking.unbooked), 'case')}." if booking.unbooked else None
