"""The parts of a day's work, which live for different lengths of time.

The listing is replaced by each later export. Decisions last until they are undone. Facts are only added to and
corrected. Publications never change.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orsched.model import Actual, Case, Day, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.fields import as_date, as_flag, as_name, as_number, as_whole, settle
from orsched.model.limits import MAX_CV, MAX_DURATION, MAX_TIME
from orsched.model.prices import USUAL_CV, Prices
from orsched.model.setup import Setup
from orsched.solvers import Result, Settings

MAX_REVISION = 1_000_000
USUAL_NOTICE = 60


@dataclass(frozen=True)
class Listing:
    """The cases as the hospital's system gave them, and the set-up that they were loaded with.

    `gone` has the ids of those that its latest export lacked. Without `has_ids`, the reader numbered the cases.
    `private_ids` are the patients' record numbers or names.
    """

    cases: tuple[Case, ...]
    setup: Setup
    title: str = ""
    gone: frozenset[str] = frozenset()
    has_ids: bool = True
    private_ids: bool = False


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
        if (day.leaders, _turns(day)) != (proven.leaders, _turns(proven)):  # which depend on the list's order
            return 0
        return self.bound if all(_as_tight(day.case_by_id[case.id], case) for case in proven.cases) else 0


def _turns(day: Day) -> dict[str, str]:
    return {case_id: previous.id for case_id, previous in day.constraints.previous.items()}


def _as_tight(case: Case, proven: Case) -> bool:
    pins_kept = proven.pinned_room in (None, case.pinned_room) and proven.pinned_start in (None, case.pinned_start)
    return case == proven or (pins_kept and replace(case, pin=proven.pin) == proven)


class Pricing(NamedTuple):
    """What a practical plan is chosen by: the prices, and the assumptions under which its cost is expected."""

    prices: Prices
    assumptions: Assumptions


@dataclass(frozen=True)
class Solved:
    """A result that is sound for its own `result.day`, and what it was made with. A practical one has `pricing`.

    `by_hand` has the ids of the cases that the planner put where they are, which solving leaves there.
    """

    result: Result
    settings: Settings
    pricing: Pricing | None = None
    adjusted: bool = False
    by_hand: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Decisions:
    """What the planner has chosen.

    `edits` holds her values for listed cases, by id and field; a pin is one. `put_back` has the ids of cases that stay
    on the day though the export lacks them. `deleted` has the `row_key` of each row that she deleted. No re-plan
    brings a case forward to less than `notice` minutes from now. The plan for the other aim waits `aside`.
    """

    setup: Setup
    edits: Mapping[tuple[str, str], Any] = field(default_factory=dict)
    added: tuple[Case, ...] = ()
    taken_off: frozenset[str] = frozenset()
    put_back: frozenset[str] = frozenset()
    deleted: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)
    cv: float = USUAL_CV
    early_starts: bool = True
    notice: int = 0
    solved: Solved | None = field(default=None, repr=False)
    aside: Solved | None = field(default=None, repr=False)
    proof: Proof | None = None

    def __post_init__(self) -> None:
        as_number(self.cv, "The coefficient of variation", 0, MAX_CV)
        as_flag(self.early_starts, "Early starts")
        settle(self, "notice", as_whole, "The day under way", 0, MAX_DURATION)


@dataclass(frozen=True)
class Told:
    """A call that was made: `by` told `whom` of the `case` at the time `at`, when `revision` was the latest published.

    They were told that it is in the `room` at `start`, or with neither that it is off the day.
    """

    case: str
    role: str
    whom: str
    by: str
    at: str
    revision: int
    room: str | None = None
    start: int | None = None

    def __post_init__(self) -> None:
        for name in ("case", "role", "by", "at", "room", *["whom"] * (self.whom != "")):
            settle(self, name, as_name, "A call")
        settle(self, "revision", as_whole, "A call", 0, MAX_REVISION)
        settle(self, "start", as_whole, "A call", 0, MAX_TIME)


@dataclass(frozen=True)
class Facts:
    """What has happened, by case id. With a `clock_date`, the time is the clock's, counted from that date's midnight.

    `now` is then only the time of the latest change. A `closed` day takes no change until it is reopened.
    """

    actuals: Mapping[str, Actual] = field(default_factory=dict)
    cancelled: frozenset[str] = frozenset()
    now: int | None = None
    clock_date: str | None = None
    told: tuple[Told, ...] = ()
    closed: bool = False

    def __post_init__(self) -> None:
        settle(self, "now", as_whole, "The day under way", 0, MAX_TIME)
        settle(self, "clock_date", as_date, "The day under way")
        settle(self, "closed", as_flag, "The day under way")


class Publication(NamedTuple):
    """A plan that people were given, and the number that it was issued under."""

    plan: Plan
    revision: int
