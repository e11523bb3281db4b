"""A plan that `paper` or `ga` made on the paper's model of a day, held against the day's own rules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orsched.model import Day
from orsched.model.check import Violation, violations
from orsched.model.words import count, listing
from orsched.solvers import METHODS, Result, paper

PAPER_METHODS = ("paper", "ga")


@dataclass(frozen=True)
class PaperPlan(Result):
    """Measured on the real day, whose rules it may break. It is only shown and published, never built on."""

    @classmethod
    def of(cls, result: Result, day: Day) -> "PaperPlan":
        return cls(day, result.plan, 0, result.method, result.seconds, result.stop_reason, result.history)

    @cached_property
    def broken(self) -> list[Violation]:
        return violations(self.day, self.plan)

    @property
    def status(self) -> str:
        return "breaks rules" if self.broken else "feasible"

    @property
    def verdict(self) -> str:
        outcome = f"breaks your rules in {count(len(self.broken), 'place')}" if self.broken else "breaks no rule"
        return f"Planned on the paper's model, and {outcome}"

    @property
    def explanation(self) -> str:
        return f"{METHODS[self.method]} ignores {listing(paper.obstacles(self.day), 20)}."

    def to_dict(self) -> dict[str, Any]:
        broken = [{"cases": list(rule.cases), "message": rule.message} for rule in self.broken]
        return super().to_dict() | {"warnings": [f"{self.verdict}.", self.explanation], "broken_rules": broken}
