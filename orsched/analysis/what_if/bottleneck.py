"""What is the bottleneck? The overtime that one more of each resource, recovery bed, surgeon or room would save."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.analysis.batch import run_batch
from orsched.analysis.risk.expectation import expected_saving, expecting
from orsched.analysis.what_if.overbooking import overbooked_surgeons
from orsched.analysis.what_if.trial import Answer, Trial, at_least, plan_trial, with_time_for
from orsched.analysis.what_if.twins import Twin, rooms_to_twin
from orsched.model import Case, Day, InputError, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.conflicts import more_of
from orsched.model.constraints import BEDS, RESOURCE, SURGEON
from orsched.model.limits import MAX_CAPACITY, MAX_ROOMS
from orsched.model.rooms_and_hours import room_ladder, with_open
from orsched.model.setup import Setup
from orsched.model.words import listing
from orsched.planning.sentences import Expect, change_text
from orsched.solvers import Result, Settings

ROOM = "room"


@dataclass(frozen=True)
class Addition:
    """One more RESOURCE, BEDS, SURGEON or ROOM. `now` is how many there are, and `setup` has the new one."""

    kind: str
    name: str
    label: str
    now: int
    setup: Setup
    twin: Twin | None = None

    def day(self, cases: Sequence[Case]) -> Day:
        return self.setup.day(self.twin.admitting(cases) if self.twin else cases)

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]


@dataclass(frozen=True)
class Bottlenecks:
    """The day as it is, and with each addition that has been tried, all planned for the least overtime."""

    before: Answer
    tried: tuple[tuple[Addition, Answer], ...]
    size: int
    expect: Expect = field(repr=False, compare=False)
    day: Day = field(repr=False)

    @property
    def ranking(self) -> list[tuple[Addition, Answer]]:
        """Least overtime first. A room, which costs most to add, comes last among equals; only the best is given."""
        ranked = sorted(self.tried, key=lambda pair: (0, pair[1].cost) if isinstance(pair[1], Result) else (1, 0))
        best_room = next((one for one, _ in ranked if one.kind == ROOM), None)
        return [(one, after) for one, after in ranked if one.kind != ROOM or one is best_room]

    def saved(self, after: Answer) -> int | None:
        if isinstance(self.before, Result) and isinstance(after, Result):
            return self.before.overtime_minutes - after.overtime_minutes
        return None

    def expected_saved(self, after: Answer) -> float | None:
        if isinstance(self.before, Result) and isinstance(after, Result):
            return expected_saving(self.expect, self.before, after)
        return None

    @property
    def summary(self) -> str:
        return " ".join([*(one.text(self.day) for one in overbooked_surgeons(self.day)), self._remedy])

    @property
    def _remedy(self) -> str:
        planned = [(addition, after) for addition, after in self.ranking if isinstance(after, Result)]
        if isinstance(self.before, InputError):
            remedies = " or with ".join(addition.label for addition, _ in planned)
            return f"The day has no plan, but has one with {remedies}." if planned else "No one addition gives a plan."
        if not self.before.overtime_minutes:
            return "The day can be planned with no overtime, so nothing holds it back."
        overtime = self.before.day.span_text(self.before.overtime_minutes)
        if not planned or not (saved := self.saved(planned[0][1])):
            return f"No one addition was found to save any of the {overtime} of overtime."
        best, *equals = (addition for addition, after in planned if self.saved(after) == saved)
        part = "all" if saved == self.before.overtime_minutes else f"{self.before.day.span_text(saved)} of the"
        expected = change_text(-(self.expected_saved(planned[0][1]) or 0), self.before.day.span_text)
        sentence = f"{best.title} would save most: {part} {overtime} of overtime ({expected} expected)."
        return sentence + (f" So would {listing(one.label for one in equals)}." if equals else "")

    @property
    def caveat(self) -> str | None:
        if len(self.tried) < self.size:
            return f"Stopped after {len(self.tried)} of {self.size} additions."
        if isinstance(self.before, Result) and self.before.status != "optimal":
            return "The day's least overtime is not proven, so a small saving may be only the search's luck."
        return None

    def to_dict(self) -> dict[str, Any]:
        additions = [
            {"kind": one.kind, "name": one.name, "now": one.now, "saved_minutes": self.saved(after)}
            | {"expected_saved_minutes": self.expected_saved(after)}
            | ({"twin_of": one.twin.of} if one.twin else {})
            | _figures(after)
            for one, after in self.ranking
        ]
        overbooked = [
            {"name": one.surgeon, "needed_minutes": one.needed, "available_minutes": one.available}
            for one in overbooked_surgeons(self.day)
        ]
        return _figures(self.before) | {
            "additions": additions,
            "overbooked_surgeons": overbooked,
            "summary": self.summary,
        }


def find_bottlenecks(
    setup: Setup,
    cases: Sequence[Case],
    settings: Settings,
    current: Plan | None = None,
    *,
    assumptions: Assumptions | None = None,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Bottlenecks], None] | None = None,
) -> Bottlenecks:
    """Each addition starts from the day's own plan, which is sound for it too, so that none can look harmful."""
    expect = expecting(assumptions or Assumptions(seed=settings.seed))
    day = setup.day(cases)
    additions = [*_of_pools(setup, day), *_of_surgeons(setup, day)]
    settings = with_time_for(len(additions) + len(rooms_to_twin(day)) + 2, settings)

    def trial(key: int | None, of: Day, known: Plan | None) -> Trial:
        return Trial(key, replace(of, objective="overtime"), settings, (known,) if known else ())

    _, first = plan_trial(trial(None, day, current), stop, threads=None)
    if isinstance(first, Result) and not first.cost:
        return Bottlenecks(first, (), 0, expect, day)
    known = first.plan if isinstance(first, Result) else None
    additions += _of_rooms(setup, cases, known)
    # The unchanged day gets the same second search, lest an addition be credited with what searching longer saves.
    again = [trial(None, day, known)] if isinstance(first, Result) and first.status != "optimal" else []

    def gathered(answers: list[tuple[int | None, Answer]]) -> Bottlenecks:
        before = first
        if isinstance(first, Result):
            before = at_least(first, [answer.plan for _, answer in answers if isinstance(answer, Result)])
        floor = [before.plan] if isinstance(before, Result) else []
        tried = (
            (additions[at], at_least(answer, floor) if isinstance(answer, Result) else answer)
            for at, answer in answers
            if at is not None
        )
        return Bottlenecks(before, tuple(tried), len(additions), expect, day)

    trials = [*again, *(trial(at, addition.day(cases), known) for at, addition in enumerate(additions))]
    report = (lambda answers: progress(gathered(answers))) if progress else None
    return gathered(run_batch(plan_trial, trials, executor=executor, stop=stop, progress=report))


def _of_pools(setup: Setup, day: Day) -> Iterator[Addition]:
    """A further unit of a resource is away only when all are."""
    for pool, users in day.constraints.users.items():
        if not users or pool.capacity >= MAX_CAPACITY:
            continue
        if pool.kind == RESOURCE:
            more = (replace(one, capacity=one.capacity + (one.name == pool.name)) for one in setup.resources)
            yield Addition(RESOURCE, pool.name, more_of(pool), pool.capacity, replace(setup, resources=tuple(more)))
        elif pool.kind == BEDS:
            yield Addition(
                BEDS, pool.name, more_of(pool), pool.capacity, replace(setup, recovery_beds=pool.capacity + 1)
            )


def _of_surgeons(setup: Setup, day: Day) -> Iterator[Addition]:
    """With a colleague, an overbooked surgeon's list runs in one more room at once."""
    for name, *_ in overbooked_surgeons(day):
        if (now := day.surgeon(name).rooms_at_once) < MAX_ROOMS:
            helped = replace(day.surgeon(name), rooms_at_once=now + 1, one_room=False)
            surgeons = tuple(({one.name: one for one in setup.surgeons} | {name: helped}).values())
            label = f"one more surgeon for the list of {name}"
            yield Addition(SURGEON, name, label, now, replace(setup, surgeons=surgeons))


def _of_rooms(setup: Setup, cases: Sequence[Case], plan: Plan | None) -> Iterator[Addition]:
    """The most needed closed room, which is there already and so wins a tie, and a twin of each kind of open one."""
    if (now := len(setup.open_rooms)) >= MAX_ROOMS:
        return
    ladder = room_ladder(setup, cases, len(setup.rooms) + 1)
    if now < len(setup.rooms):
        yield Addition(ROOM, ladder[now], f"one more room ({ladder[now]})", now, with_open(setup, ladder[: now + 1]))
    day, name = setup.day(cases), ladder[-1]
    kinds = rooms_to_twin(day, plan)
    all_alike = len(kinds) == 1 and not any(case.rooms for case in cases)
    for twin in (Twin(name, room) for room in kinds):
        label = f"one more room ({name})" if all_alike else f"one more room ({name}, a twin of {twin.of})"
        yield Addition(ROOM, name, label, now, replace(setup, rooms=(*setup.rooms, twin.room(setup.rooms))), twin)


def _figures(answer: Answer) -> dict[str, Any]:
    if isinstance(answer, InputError):
        return {"overtime_minutes": None, "problem": str(answer)}
    return {"overtime_minutes": answer.overtime_minutes, "lower_bound": answer.lower_bound, "status": answer.status}
