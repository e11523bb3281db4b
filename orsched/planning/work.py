"""One piece of work: the list, the rules, the settings and the plan."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from orsched.model import Case, Day, Plan
from orsched.model.fields import require_unique
from orsched.model.setup import Setup
from orsched.planning.paper_model import PAPER_METHODS, PaperPlan
from orsched.solvers import Result, Settings, paper


@dataclass(frozen=True)
class Proof:
    """A lower bound, with the day that it was proven for."""

    day: Day = field(repr=False)
    bound: float

    def bound_for(self, day: Day) -> float:
        """The bound if `day` is the proven day with at most more pins, which cannot lower the cost; else 0."""
        proven = self.day
        if replace(day, cases=()) != replace(proven, cases=()) or day.case_by_id.keys() != proven.case_by_id.keys():
            return 0
        return self.bound if all(_as_tight(day.case_by_id[case.id], case) for case in proven.cases) else 0


def _as_tight(case: Case, proven: Case) -> bool:
    pins_kept = proven.pinned_room in (None, case.pinned_room) and proven.pinned_start in (None, case.pinned_start)
    return case == proven or (pins_kept and replace(case, pin=proven.pin) == proven)


@dataclass(frozen=True)
class Work:
    """Change the inputs with `dataclasses.replace`: the plan stays, and is then known to be out of date.

    Pins are part of the cases. `result` is always sound for its own `result.day`; draw and measure `shown`, with its
    day. `solved_with` holds the settings that it came from, and `adjusted` says that it was since changed by hand.
    `list_order` remembers where in the list the cases taken off stood.
    """

    cases: tuple[Case, ...]
    setup: Setup
    date: str | None = None
    title: str = ""
    taken_off: tuple[Case, ...] = ()
    settings: Settings = field(default_factory=Settings)
    result: Result | None = None
    solved_with: Settings | None = None
    proof: Proof | None = None
    adjusted: bool = False
    list_order: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "cases", tuple(self.cases))
        object.__setattr__(self, "taken_off", tuple(self.taken_off))
        require_unique((case.id for case in (*self.day.cases, *self.taken_off)), "case id")

    @classmethod
    def of(cls, day: Day, title: str = "", settings: Settings | None = None) -> Work:
        return cls(day.cases, Setup.of(day), day.date, title, settings=settings or Settings())

    @cached_property
    def day(self) -> Day:
        """The day that the inputs describe now."""
        return self.setup.day(self.cases, self.date)

    @property
    def plan(self) -> Plan | None:
        return self.result.plan if self.result else None

    @cached_property
    def plan_fits(self) -> bool:
        """Whether there is a plan for today's list and rules. Only such a plan can be adjusted."""
        return self.result is not None and self.result.day == self.day

    @cached_property
    def on_papers_model(self) -> bool:
        """Whether the plan is for today's list without the rules that its method cannot honour."""
        if self.result is None or self.plan_fits or self.result.method not in PAPER_METHODS:
            return False
        return self.result.day == paper.stripped(self.day)

    @cached_property
    def shown(self) -> Result | None:
        """The result as pages and files give it. The plan of a list that has since been emptied is none."""
        if self.result and self.on_papers_model:
            return PaperPlan.of(self.result, self.day)
        return self.result if self.cases or self.plan_fits else None

    @property
    def publishable(self) -> bool:
        return self.plan_fits or self.on_papers_model

    @property
    def out_of_date(self) -> bool:
        """Whether the list, the rules or the settings have changed since the plan was made."""
        return self.result is not None and not (self.publishable and self.solved_with == self.settings)

    def with_result(self, result: Result, solved_with: Settings | None = None) -> Work:
        """Take a solver's result. If the inputs changed while it ran, pass the settings that it started with."""
        bound = max(result.lower_bound, self.known_bound(result.day))
        return replace(
            self,
            result=replace(result, lower_bound=bound),
            solved_with=solved_with or self.settings,
            proof=self.proof if bound == self.known_bound(result.day) else Proof(result.day, bound),
            adjusted=False,
        )

    def known_bound(self, day: Day) -> float:
        return self.proof.bound_for(day) if self.proof else 0
