"""What a simulation takes for granted."""

from dataclasses import dataclass

from orsched.model import Case
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CV

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Assumptions:
    """`cv` is the coefficient of variation of the cases that have none of their own.

    With `early_starts` a case starts as soon as its room and surgeon are free; without, never before its planned time.
    """

    cv: float = 0.3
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
            return "A case may start before its planned time, but not before its earliest or pinned start."
        return "No case starts before its planned time."
