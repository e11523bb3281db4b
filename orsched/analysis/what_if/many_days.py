"""Every day of a file, planned and set against its booking."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from orsched.analysis.batch import run_batch
from orsched.analysis.what_if.trial import Trial, plan_trial, with_time_for
from orsched.model import Day, InputError
from orsched.model.words import count, span
from orsched.planning.booking import Booking, booked_plan
from orsched.solvers import Settings


@dataclass(frozen=True)
class DayFigures:
    """A day with no booking has no booked figures. `caveat` says why a booking is not like for like."""

    date: str
    cases: int
    cost: float
    overtime_minutes: int
    status: str
    booked_cost: float | None
    booked_overtime_minutes: int | None
    caveat: str | None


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
    def summary(self) -> str:
        if not self.booked_days:
            return f"Over {count(len(self.days), 'day')} the plans have {span(self.overtime)} of overtime."
        return (
            f"Over {count(len(self.booked_days), 'booked day')} the booking has {span(self.booked_overtime)} of "
            f"overtime and the plans {span(self.booked_overtime - self.saved)}: "
            f"{span(abs(self.saved))} {'less' if self.saved >= 0 else 'more'}."
        )

    @property
    def caveat(self) -> str | None:
        unlike = sum(day.caveat is not None for day in self.days)
        return f"On {count(unlike, 'day')} the booking is not like for like; the table says why." if unlike else None

    def to_dict(self) -> dict[str, Any]:
        booked = {"booked_overtime_minutes": self.booked_overtime, "saved_minutes": self.saved}
        return {
            "days": [dict(vars(day)) for day in self.days],
            "problems": [{"date": date, "problem": problem} for date, problem in self.problems.items()],
            "total": {"overtime_minutes": self.overtime} | (booked if self.booked_days else dict.fromkeys(booked)),
        }


def plan_days(
    days: Mapping[str, Day | InputError],
    settings: Settings,
    *,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[ManyDays], None] | None = None,
    planner: Callable[..., tuple[str, DayFigures | InputError]] | None = None,
) -> ManyDays:
    """`planner` plans and measures one day in another way than `_planned`, with the same arguments."""
    readable = [(date, day) for date, day in days.items() if isinstance(day, Day)]
    unread = {date: day for date, day in days.items() if isinstance(day, InputError)}

    def gathered(answers: list[tuple[str, DayFigures | InputError]]) -> ManyDays:
        found = sorted({**unread, **dict(answers)}.items())
        planned = tuple(answer for _, answer in found if isinstance(answer, DayFigures))
        return ManyDays(planned, {date: str(answer) for date, answer in found if isinstance(answer, InputError)})

    task = partial(planner or _planned, with_time_for(len(readable), settings))
    report = (lambda answers: progress(gathered(answers))) if progress else None
    return gathered(run_batch(task, readable, executor=executor, stop=stop, progress=report))


def _planned(
    settings: Settings, dated: tuple[str, Day], stop: threading.Event | None
) -> tuple[str, DayFigures | InputError]:
    date, day = dated
    booking = booked_plan(day)
    _, result = plan_trial(Trial(None, day, settings, (booking.plan,) if booking else ()), stop)
    if isinstance(result, InputError):
        return date, result
    booked = (booking.figures.cost, booking.figures.overtime, _caveat(booking)) if booking else (None, None, None)
    return date, DayFigures(date, len(day.cases), result.cost, result.overtime_minutes, result.status, *booked)


def _caveat(booking: Booking) -> str | None:
    if booking.other_rooms:
        return f"The booking uses {count(len(booking.other_rooms), 'room')} that the plan cannot."
    if booking.broken:
        return f"The booking breaks the rules in {count(len(booking.broken), 'place')}."
    return f"The booking leaves out {count(len(booking.unbooked), 'case')}." if booking.unbooked else None
