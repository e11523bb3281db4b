"""What a simulation takes for granted."""

from dataclasses import dataclass

from orsched.model import Case
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CV
from orsched.model.prices import USUAL_CV

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Assumptions:
    """`cv` is the coefficient of variation of the cases that have none of their own.

    With `early_starts` a case starts as soon as all that it needs is free, unless the plan keeps it waiting on
    purpose. Without, it never starts before its planned time.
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

    @property
    def start_rule(self) -> str:
        if self.early_starts:
            return "A case may start before its planned time, unless it waits for a pinned, booked or earliest start."
        return "No case starts before its planned time."
