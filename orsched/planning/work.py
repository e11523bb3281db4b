"""One day's work: its listing, the planner's decisions, the facts and the publications."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from orsched.model import Case, Day, InputError, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.fields import require_unique
from orsched.model.remaining_day import paid
from orsched.model.setup import Setup
from orsched.planning.paper_model import PAPER_METHODS, PaperPlan
from orsched.planning.parts import USUAL_NOTICE, Decisions, Facts, Listing, Pricing, Proof, Publication, Solved
from orsched.solvers import Result, Settings, paper

LIST_FIELDS = tuple(one.name for one in fields(Case) if one.name not in ("id", "actual"))


@dataclass(frozen=True)
class Work:
    """When its cases or rules change the plan stays, and is then known to be out of date.

    `result` is always sound for its own `result.day`. Draw and measure `shown`, with its day.
    """

    date: str | None
    listing: Listing
    decisions: Decisions
    facts: Facts = field(default_factory=Facts)
    publications: tuple[Publication, ...] = ()

    def __post_init__(self) -> None:
        require_unique((case.id for case in (*self.listing.cases, *self.decisions.added)), "case id")
        for case_id in self.facts.actuals.keys() - self.case_by_id.keys():
            raise InputError(f"Case {case_id} has started, so it must stay on the list.")
        self.day  # noqa: B018 (which checks the cases against the set-up)

    @classmethod
    def new(
        cls, cases: Iterable[Case], setup: Setup, date: str | None = None, title: str = "", has_ids: bool = True
    ) -> Work:
        """A list on which nothing has been decided yet. The actual times that its cases bring become facts."""
        cases = tuple(cases)
        listed = tuple(replace(case, actual=None) if case.actual else case for case in cases)
        facts = Facts({case.id: case.actual for case in cases if case.actual})
        return cls(date, Listing(listed, setup, title, has_ids=has_ids), Decisions(setup), facts)

    @classmethod
    def of(cls, day: Day, title: str = "", settings: Settings | None = None) -> Work:
        work = cls.new(day.cases, Setup.of(day), day.date, title)
        return work.knowing(now=day.now).deciding(settings=settings or Settings())

    def deciding(self, **changes: Any) -> Work:
        """With other values for fields of its `Decisions`."""
        return replace(self, decisions=replace(self.decisions, **changes))

    def knowing(self, **changes: Any) -> Work:
        """With other values for fields of its `Facts`."""
        return replace(self, facts=replace(self.facts, **changes))

    @property
    def title(self) -> str:
        return self.listing.title

    @property
    def setup(self) -> Setup:
        return self.decisions.setup

    @property
    def settings(self) -> Settings:
        return self.decisions.settings

    @cached_property
    def case_by_id(self) -> dict[str, Case]:
        """Every case with the planner's edits and its actual times, on the day or not: the listed, then the added."""
        changes: dict[str, dict[str, Any]] = {key: {"actual": actual} for key, actual in self.facts.actuals.items()}
        for (case_id, name), value in self.decisions.edits.items():
            changes.setdefault(case_id, {})[name] = value
        cases = (*self.listing.cases, *self.decisions.added)
        return {case.id: replace(case, **changes[case.id]) if case.id in changes else case for case in cases}

    @cached_property
    def taken_off(self) -> tuple[Case, ...]:
        """The cases that she took off, that were cancelled or that the export lacks, unless they have started."""
        off = self.decisions.taken_off | self.facts.cancelled | (self.listing.gone - self.decisions.put_back)
        return tuple(case for case in self.case_by_id.values() if case.id in off and not case.actual)

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """The cases on the day, without the standing needs and learnt durations that `day` adds."""
        off = {case.id for case in self.taken_off}
        return tuple(case for case in self.case_by_id.values() if case.id not in off)

    @cached_property
    def listed(self) -> tuple[Case, ...]:
        """The cases by which learnt durations are judged to suit the day. Adding or taking off a case leaves them."""
        return tuple(self.case_by_id[case.id] for case in self.listing.cases) or self.cases

    @cached_property
    def day(self) -> Day:
        return self.setup.day(self.cases, self.date, self.facts.now, self.listed)

    def with_cases(self, cases: Iterable[Case]) -> Work:
        """With these as the day's cases. Those that differ are her edits, new ids are added, and the rest deleted."""
        cases, own = (*cases, *self.taken_off), self.decisions
        require_unique((case.id for case in cases), "case id")
        wanted, listed = {case.id: case for case in cases}, {case.id: case for case in self.listing.cases}
        rows = (case for case in (*self.listing.cases, *own.added) if case.id not in wanted)
        deleted = (*own.deleted, *(row_key(case, self.listing.has_ids) for case in rows))
        decisions = replace(
            own,
            edits=edits_to(listed.values(), cases),
            added=tuple(replace(case, actual=None) for case in cases if case.id not in listed),
            deleted=tuple(key for key in deleted if key not in wanted),
            put_back=own.put_back.intersection(wanted),
        )
        kept = tuple(case for case in self.listing.cases if case.id in wanted)
        listing = replace(self.listing, cases=kept, gone=self.listing.gone.intersection(wanted))
        return replace(self, listing=listing, decisions=decisions)

    def with_case(self, case: Case) -> Work:
        """With this case on the day: instead of the one that has its id, back from those taken off, or added."""
        work, own, ids = self, self.decisions, {case.id}
        if any(other.id == case.id for other in self.taken_off):
            work = self.deciding(taken_off=own.taken_off - ids, put_back=own.put_back | (ids & self.listing.gone))
            work = work.knowing(cancelled=self.facts.cancelled - ids)
        cases = {other.id: other for other in work.cases}
        return work if cases.get(case.id) == case else work.with_cases((cases | {case.id: case}).values())

    @property
    def assumptions(self) -> Assumptions:
        """What every simulation of this day takes for granted, in the search, on the pages and in files."""
        return Assumptions(self.decisions.cv, self.decisions.early_starts, seed=self.settings.seed)

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self.setup.prices, self.assumptions)

    @property
    def result(self) -> Result | None:
        return self.decisions.solved.result if self.decisions.solved else None

    @property
    def plan(self) -> Plan | None:
        return self.result.plan if self.result else None

    @property
    def adjusted(self) -> bool:
        """Whether the plan has changed since the solver made it."""
        return bool(self.decisions.solved and self.decisions.solved.adjusted)

    @property
    def by_hand(self) -> frozenset[str]:
        """The ids of the plan's cases that the planner put where they are."""
        solved = self.decisions.solved
        return solved.by_hand.intersection(solved.result.plan.slot_by_id) if solved else frozenset()

    def holding(self, by_hand: Iterable[str]) -> Work:
        """With these as its `by_hand`."""
        solved = self.decisions.solved
        return self.deciding(solved=replace(solved, by_hand=frozenset(by_hand))) if solved else self

    @property
    def published(self) -> Plan | None:
        """The plan that people were last given."""
        return self.publications[-1].plan if self.publications else None

    @cached_property
    def plan_fits(self) -> bool:
        """Whether there is a plan for the present cases and rules. Only such a plan can be adjusted."""
        return self.result is not None and self.result.day == self.day

    @cached_property
    def on_papers_model(self) -> bool:
        """Whether the plan is for the present cases without the rules that its method cannot honour."""
        if self.result is None or self.plan_fits or self.result.method not in PAPER_METHODS:
            return False
        return self.result.day == paper.stripped(self.day)

    @property
    def publishable(self) -> bool:
        return self.plan_fits or self.on_papers_model

    @property
    def out_of_date(self) -> bool:
        """Whether the cases, the rules or the settings have changed since the plan was made."""
        if (solved := self.decisions.solved) is None:
            return False
        return not (self.publishable and solved.settings == self.settings and solved.pricing in (None, self.pricing))

    @cached_property
    def shown(self) -> Result | None:
        """The result as pages and files give it. The plan of a list that has since been emptied is none."""
        if self.result and self.on_papers_model:
            return PaperPlan.of(self.result, self.day)
        if self.result and self.result.aim == "practical" and self.cases:
            return replace(self.result, least_cost=self.result_for("least-cost"))
        return self.result if self.cases or self.plan_fits else None

    def result_for(self, aim: str) -> Result | None:
        """The plan with this aim for the present cases and rules, whether it is shown or aside."""
        held = (one.result for one in (self.decisions.solved, self.decisions.aside) if one)
        return next((result for result in held if result.aim == aim and result.day == self.day), None)

    def aiming_at(self, aim: str) -> Work:
        """With that aim's plan shown, and the present one put aside. If it has none, the work is out of date."""
        work, aside = self.deciding(settings=replace(self.settings, aim=aim)), self.decisions.aside
        if aside and self.result_for(aim) is aside.result:
            bound = max(aside.result.lower_bound, self.known_bound(self.day))
            shown = replace(aside, result=replace(aside.result, lower_bound=bound))
            return work.deciding(solved=shown, aside=self.decisions.solved)
        return work

    def with_result(self, result: Result, settings: Settings | None = None, pricing: Pricing | None = None) -> Work:
        """Take a solver's result, and its aim. If the inputs changed while it ran, pass those that it started with."""
        bound = max(result.lower_bound, known := self.known_bound(result.day))
        aim = self.settings.aim if result.provisional else result.aim
        settings = replace(settings or self.settings, aim=aim)
        pricing = (pricing or self.pricing) if result.aim == "practical" else None
        old, new = self.plan.slot_by_id if self.plan else {}, result.plan.slot_by_id
        by_hand = frozenset(key for key in self.by_hand if key in new and new[key].room == old[key].room)
        return self.deciding(
            settings=replace(self.settings, aim=aim),
            solved=Solved(replace(result, lower_bound=bound, least_cost=None), settings, pricing, by_hand=by_hand),
            aside=self._beside(result, settings),
            proof=self.decisions.proof if bound == known else Proof(result.day, bound),
        )

    def _beside(self, result: Result, settings: Settings) -> Solved | None:
        """The other aim's plan for the result's day: the one that came with it, unless one was adjusted by hand."""
        least = result.least_cost and Solved(result.least_cost, replace(settings, aim="least-cost"))
        held = (one for one in (least, self.decisions.solved, self.decisions.aside) if one)
        others = (one for one in held if one.result.aim != result.aim and one.result.day == result.day)
        return max((one for one in others if not one.result.provisional), key=lambda one: one.adjusted, default=None)

    def with_plan(self, plan: Plan) -> Work:
        """With its plan changed to this one, which must be sound for the present day."""
        solved, day = self.decisions.solved, self.day
        assert solved is not None
        bound = max(self.known_bound(day), paid(day))
        # The other rungs lack a change by hand, so taking one would lose it.
        ladder = solved.result.ladder if plan == self.plan else ()
        ladder = tuple(rung for rung in ladder if not violations(day, rung.plan))
        warnings = plan_warnings(day, plan)
        result = replace(solved.result, day=day, plan=plan, lower_bound=bound, warnings=warnings, ladder=ladder)
        return self.deciding(solved=replace(solved, result=result, adjusted=solved.adjusted or plan != self.plan))

    def following(self, earlier: Decisions) -> Work:
        """A new list with the settings that were chosen for another. One with a booking opens on the practical plan."""
        booked = earlier.settings.method == "memetic" and any(case.booked_room for case in self.cases)
        settings = replace(earlier.settings, aim="practical" if booked else "least-cost")
        notice = self.decisions.notice or USUAL_NOTICE
        return self.deciding(settings=settings, cv=earlier.cv, early_starts=earlier.early_starts, notice=notice)

    def known_bound(self, day: Day) -> float:
        return self.decisions.proof.bound_for(day) if self.decisions.proof else 0


def edits_to(listed: Iterable[Case], cases: Iterable[Case]) -> dict[tuple[str, str], Any]:
    """By id and field, each value of the `cases` that differs from the `listed` case with that id."""
    wanted = {case.id: case for case in cases}
    pairs = ((old, new) for old in listed if (new := wanted.get(old.id, old)) is not old)
    return {
        (old.id, name): getattr(new, name)
        for old, new in pairs
        for name in LIST_FIELDS
        if getattr(new, name) != getattr(old, name)
    }


def row_key(case: Case, has_ids: bool) -> str:
    """The key by which a row is recognised in a later export: its id, or else a digest of its values."""
    if has_ids:
        return case.id
    return hashlib.sha256(repr(sorted((case.to_dict() | {"id": ""}).items())).encode(errors="replace")).hexdigest()[:16]
