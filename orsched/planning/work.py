"""One piece of work: the list, the rules, the settings and the plan."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from orsched.model import Case, Day, Plan
from orsched.model.fields import as_choice, require_unique
from orsched.model.prices import USUAL_CV
from orsched.model.setup import Setup
from orsched.planning.balance import BALANCES, USUAL_BALANCE, Terms, balanced
from orsched.planning.live.state import Live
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


class Solved(NamedTuple):
    """A plan with its origin, as the fields of `Work` that have these names."""

    result: Result
    solved_with: Settings | None
    solved_on: Terms | None
    adjusted: bool


@dataclass(frozen=True)
class Work:
    """Change the inputs with `dataclasses.replace`: the plan stays, and is then known to be out of date.

    Pins are part of the cases. `result` is always sound for its own `result.day`; draw and measure `shown`, with its
    day. `solved_with` holds the settings that it came from, and `adjusted` says that it was since changed by hand.
    `list_order` remembers where in the list the cases taken off stood.

    `balance`, the set-up's prices and `cv` make the `terms`; a practical plan keeps those that it was `solved_on`. The
    plan for the other aim waits `aside`.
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

    balance: str = USUAL_BALANCE
    cv: float = USUAL_CV
    solved_on: Terms | None = None
    aside: Solved | None = field(default=None, repr=False)
    live: Live = field(default_factory=Live)

    def __post_init__(self) -> None:
        as_choice(self.balance, "The balance", BALANCES)
        object.__setattr__(self, "cases", tuple(self.cases))
        object.__setattr__(self, "taken_off", tuple(self.taken_off))
        require_unique((case.id for case in (*self.day.cases, *self.taken_off)), "case id")

    @classmethod
    def of(cls, day: Day, title: str = "", settings: Settings | None = None) -> Work:
        return cls(day.cases, Setup.of(day), day.date, title, settings=settings or Settings(), live=Live(day.now))

    @cached_property
    def day(self) -> Day:
        """The day that the inputs describe now."""
        return self.setup.day(self.cases, self.date, self.live.now)

    @cached_property
    def terms(self) -> Terms:
        return Terms(balanced(self.setup.prices, self.balance), self.cv)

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
        if self.result and self.result.aim == "practical" and self.cases:
            return replace(self.result, least_cost=self.result_for("least-cost"))
        return self.result if self.cases or self.plan_fits else None

    def result_for(self, aim: str) -> Result | None:
        """The plan with this aim for today's list and rules, whether it is shown or aside."""
        held = (self.result, self.aside.result if self.aside else None)
        return next((result for result in held if result and result.aim == aim and result.day == self.day), None)

    def aiming_at(self, aim: str) -> Work:
        """With that aim's plan shown, and the present one put aside. If it has none, the work is out of date."""
        work = replace(self, settings=replace(self.settings, aim=aim))
        if self.aside and self.result_for(aim) is self.aside.result:
            bound = max(self.aside.result.lower_bound, self.known_bound(self.day))
            shown = self.aside._replace(result=replace(self.aside.result, lower_bound=bound))
            return replace(work, **shown._asdict(), aside=self.solved)
        return work

    @property
    def solved(self) -> Solved | None:
        return Solved(self.result, self.solved_with, self.solved_on, self.adjusted) if self.result else None

    @property
    def publishable(self) -> bool:
        return self.plan_fits or self.on_papers_model

    @property
    def out_of_date(self) -> bool:
        """Whether the list, the rules or the settings have changed since the plan was made."""
        as_asked = self.solved_with == self.settings and self.solved_on in (None, self.terms)
        return self.result is not None and not (self.publishable and as_asked)

    def with_result(self, result: Result, solved_with: Settings | None = None, solved_on: Terms | None = None) -> Work:
        """Take a solver's result, and its aim. If the inputs changed while it ran, pass those that it started with."""
        bound = max(result.lower_bound, self.known_bound(result.day))
        aim = self.settings.aim if result.provisional else result.aim
        settings = replace(solved_with or self.settings, aim=aim)
        return replace(
            self,
            result=replace(result, lower_bound=bound, least_cost=None),
            settings=replace(self.settings, aim=aim),
            solved_with=settings,
            solved_on=(solved_on or self.terms) if result.aim == "practical" else None,
            proof=self.proof if bound == self.known_bound(result.day) else Proof(result.day, bound),
            adjusted=False,
            aside=self._beside(result, settings),
        )

    def _beside(self, result: Result, settings: Settings) -> Solved | None:
        """The other aim's plan for the result's day: the one that came with it, unless one was adjusted by hand."""
        least = result.least_cost and Solved(result.least_cost, replace(settings, aim="least-cost"), None, False)
        held = (one for one in (least, self.solved, self.aside) if one and not one.result.provisional)
        others = (one for one in held if one.result.aim != result.aim and one.result.day == result.day)
        return max(others, key=lambda one: one.adjusted, default=None)

    def following(self, earlier: Work) -> Work:
        """A new list with the choices made for the last. One with a booking opens on the practical plan."""
        booked = earlier.settings.method == "memetic" and any(case.booked_room for case in self.cases)
        settings = replace(earlier.settings, aim="practical" if booked else "least-cost")
        return replace(self, settings=settings, balance=earlier.balance, cv=earlier.cv)

    def known_bound(self, day: Day) -> float:
        return self.proof.bound_for(day) if self.proof else 0
