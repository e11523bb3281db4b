"""Changes to try on a day: shorter turnover, longer cases, a closed room."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

from orsched.analysis.what_if.trial import Answer, Trial, plan_trial, with_time_for
from orsched.model import Case, Day, InputError, Plan
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_DURATION
from orsched.model.words import listing, number
from orsched.solvers import Settings

MAX_PERCENT = 200


@dataclass(frozen=True)
class Variation:
    """`shorter_turnover` comes off the day's turnover and each case's own, down to none.

    `longer_percent` lengthens prep and wrap-up with the rest of a case. Recovery and resources' turnover stay.
    """

    shorter_turnover: int = 0
    longer_percent: float = 0
    closed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        as_whole(self.shorter_turnover, "The cut in turnover", 0, MAX_DURATION)
        as_number(self.longer_percent, "The percentage by which cases take longer", 0, MAX_PERCENT)

    def name(self, day: Day) -> str:
        parts = [
            self.shorter_turnover and f"turnover {day.span_text(self.shorter_turnover)} shorter",
            self.longer_percent and f"cases {number(self.longer_percent)}% longer",
            self.closed and f"{listing(self.closed)} closed",
        ]
        name = ", ".join(part for part in parts if part) or "no change"
        return name if name.startswith(self.closed) else name[0].upper() + name[1:]

    def applied_to(self, day: Day) -> Day:
        return replace(
            day,
            rooms=tuple(room for room in day.rooms if room.name not in self.closed),
            cases=tuple(self._changed(case) for case in day.cases),
            turnover=self._shortened(day.turnover),
        )

    def _changed(self, case: Case) -> Case:
        scale = 1 + self.longer_percent / 100
        duration = round(case.duration * scale)
        turnover = None if case.turnover is None else self._shortened(case.turnover)
        same = (duration, turnover) == (case.duration, case.turnover)
        if same:
            return case
        # Rounded down, so that they always leave time to operate.
        prep, wrap_up = int(case.prep * scale), int(case.wrap_up * scale)
        return replace(case, duration=duration, turnover=turnover, prep=prep, wrap_up=wrap_up)

    def _shortened(self, turnover: int) -> int:
        return max(0, turnover - self.shorter_turnover)


def plan_change(
    day: Day,
    change: Variation,
    settings: Settings,
    current: Plan,
    stop: threading.Event | None = None,
    progress: Callable[[float], None] | None = None,
) -> Answer:
    """The changed day's plan, moving as few cases of the current plan as its cost allows."""
    try:
        changed = change.applied_to(day)
    except InputError as reason:
        return reason
    settings = with_time_for(1, settings)
    trial = Trial(None, changed, settings, (current,), near=current)
    report = (lambda step: progress(step.seconds / (settings.time_limit or math.inf))) if progress else None
    return plan_trial(trial, stop, threads=None, progress=report)[1]
