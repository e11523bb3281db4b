"""The assumptions under which a plan is run with uncertain durations, in the search and on every page."""

import math
from dataclasses import dataclass

from orsched.model.case import Case
from orsched.model.day import Day
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CV
from orsched.model.prices import USUAL_CV

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Assumptions:
    """`cv` is the coefficient of variation of the cases that have none of their own.

    With `early_starts` a case starts as soon as all that it needs is free, within the limit that `early_by` gives.
    Without, it never starts before its planned time.
    """

    cv: float = USUAL_CV
    early_starts: bool = True
    runs: int = 10_000
    seed: int = 0

    def __post_init__(self) -> None:
        as_number(self.cv, "The coefficient of variation", 0, MAX_CV)
        as_whole(self.runs, "The number of runs", 100, MAX_RUNS)
        as_whole(self.seed, "The seed", 0, 2**64)

    def cv_of(self, case: Case) -> float:
        return self.cv if case.cv is None else case.cv

    def early_by(self, day: Day) -> float:
        """The most minutes by which a case starts before its planned time. Only booked times set a limit."""
        if not self.early_starts:
            return 0
        return day.early_by if any(case.booked_start is not None for case in day.cases) else math.inf

    def start_rule(self, day: Day) -> str:
        if not (limit := self.early_by(day)):
            return "No case starts before its planned time."
        when = "even" if limit == math.inf else f"but at most {day.span_text(limit)}"
        return f"A case starts as soon as all that it needs is free, {when} before its planned time."
