"""The day planned over a range of room counts and closing times."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from typing import Any, NamedTuple

from orsched.analysis.batch import run_batch
from orsched.analysis.what_if.expectation import Expectation, least_expected, plan_expectation
from orsched.analysis.what_if.trial import Answer, Trial, at_least, plan_trial, with_time_for
from orsched.analysis.what_if.twins import Twin, best_twins
from orsched.model import Day, InputError, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.facilities import usual_room
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_ROOMS, MAX_TIME
from orsched.model.rooms_and_hours import room_ladder, with_hours, with_open
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.solvers import Result, Settings

MAX_CELLS = 400


class Cell(NamedTuple):
    rooms: int
    close: int


@dataclass(frozen=True)
class Grid:
    """The cells that are done, each with its best plan for each objective and for expected overtime.

    The plan with the least weighted cost need not have the least overtime. So a weighted day is planned for both,
    and no figure can rise with more rooms or later closing. `setup` has the day's closed rooms too.
    Rooms beyond those are the `twins`, which `plan_grid` chooses.
    """

    day: Day
    setup: Setup
    room_counts: tuple[int, ...]
    closes: tuple[int, ...]
    assumptions: Assumptions
    answers: dict[tuple[Cell, str], Answer] = field(default_factory=dict)
    expectations: dict[Cell, Expectation] = field(default_factory=dict)
    twins: tuple[Twin, ...] = ()

    @property
    def cells(self) -> list[Cell]:
        return [Cell(*pair) for pair in product(self.room_counts, self.closes)]

    @property
    def answered(self) -> list[Cell]:
        return [cell for cell in self.cells if (cell, self.day.objective) in self.answers]

    @property
    def done(self) -> int:
        """How many cells have all their figures, or no plan."""
        return len(self.expectations) + sum(
            isinstance(self.answers.get((cell, "overtime")), InputError) for cell in self.cells
        )

    @property
    def objectives(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.day.objective, "overtime"]))

    @property
    def solves(self) -> int:
        return len(self.cells) * (len(self.objectives) + 1)

    @property
    def today(self) -> Cell:
        return Cell(len(self.day.rooms), usual_room(self.day.rooms).close)

    @cached_property
    def _ladder(self) -> list[str]:
        return room_ladder(self.setup, self.day.cases, max(self.room_counts))

    @property
    def new_rooms(self) -> list[str]:
        return self._ladder[len(self.setup.rooms) : max(self.room_counts)]

    def twins_in(self, cell: Cell) -> tuple[Twin, ...]:
        return self.twins[: max(0, cell.rooms - len(self.setup.rooms))]

    def twins_text(self, cell: Cell) -> str | None:
        names: dict[str, list[str]] = {}
        for twin in self.twins_in(cell):
            names.setdefault(twin.of, []).append(twin.name)
        parts = (f"{listing(new)} {'are twins' if new[1:] else 'is a twin'} of {of}" for of, new in names.items())
        return "; ".join(parts) or None

    def setup_for(self, cell: Cell) -> Setup:
        """Raises if a room would close before it opens."""
        setup = with_hours(self.setup, closes=cell.close)
        twins = (twin.room(setup.rooms) for twin in self.twins_in(cell))
        return with_open(replace(setup, rooms=(*setup.rooms, *twins)), self._ladder[: cell.rooms])

    def day_for(self, cell: Cell) -> Day:
        cases = self.day.cases
        for twin in self.twins_in(cell):
            cases = twin.admitting(cases)
        return replace(self.day, rooms=self.setup_for(cell).open_rooms, cases=cases)

    def results(self, objective: str) -> dict[Cell, Result]:
        answers = ((cell, self.answers.get((cell, objective))) for cell in self.cells)
        return {cell: answer for cell, answer in answers if isinstance(answer, Result)}

    def name(self, cell: Cell) -> str:
        return f"{count(cell.rooms, 'room')} until {self.day.time_text(cell.close)}"

    def figures(self, cell: Cell) -> dict[str, Any]:
        answer, least = self.answers[cell, self.day.objective], self.answers.get((cell, "overtime"))
        if isinstance(answer, InputError):
            return cell._asdict() | {"cost": None, "overtime_minutes": None, "problem": str(answer)}
        return cell._asdict() | {
            "cost": answer.cost,
            "overtime_minutes": answer.overtime_minutes,
            "least_overtime_minutes": least.cost if isinstance(least, Result) else None,
            "expected_overtime_minutes": self.expectations[cell].overtime if cell in self.expectations else None,
            "lower_bound": answer.lower_bound,
            "status": answer.status,
            "twins": dict(self.twins_in(cell)),
        }


def empty_grid(
    day: Day,
    room_counts: Iterable[int],
    closes: Iterable[int],
    setup: Setup | None = None,
    assumptions: Assumptions | None = None,
) -> Grid:
    grid = Grid(
        day,
        setup or Setup.of(day),
        tuple(sorted({as_whole(rooms, "A room count", 1, MAX_ROOMS) for rooms in room_counts})),
        tuple(sorted({as_whole(close, "A closing time", 1, MAX_TIME) for close in closes})),
        assumptions or Assumptions(),
    )
    if not 0 < (cells := len(grid.room_counts) * len(grid.closes)) <= MAX_CELLS:
        raise InputError(f"A grid must have from 1 to {MAX_CELLS} scenarios; this one has {cells:,}.")
    return grid


def nearby_room_counts(day: Day) -> range:
    """Five counts around today's."""
    fewest = max(1, min(len(day.rooms) - 2, MAX_ROOMS - 4))
    return range(fewest, fewest + 5)


def nearby_closes(day: Day, steps: int = 2) -> list[int]:
    """The usual closing time, and half-hours either side; in plain units, sixteenths of the day."""
    usual = usual_room(day.rooms)
    step = max(1, (usual.close - usual.open) // 16) if day.plain_units else 30
    closes = (usual.close + step * at for at in range(-steps, steps + 1))
    return [close for close in closes if usual.open < close <= MAX_TIME]


def plan_grid(
    grid: Grid,
    settings: Settings,
    current: Plan | None = None,
    *,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Grid], None] | None = None,
) -> Grid:
    """Fill the grid a diagonal at a time, each cell from its neighbours with fewer rooms and earlier closing.

    A neighbour's plan is sound for the cell too and costs no more there, so no cell is worse than its neighbours.
    A cell that is already done is not planned again, but does take a better plan from a new neighbour.
    """
    settings = with_time_for(grid.solves, settings)
    if len(grid.new_rooms) > len(grid.twins):
        day = _before_twins(grid)
        twins = best_twins(day, grid.new_rooms, settings, made=grid.twins, executor=executor, stop=stop)
        grid = replace(grid, twins=twins)

    def extended(task: Callable[..., Any], trials: list[Trial], add: Callable[[Grid, Any], Grid]) -> Grid:
        report = (lambda found: progress(add(grid, found))) if progress else None
        return add(grid, run_batch(task, trials, executor=executor, stop=stop, progress=report))

    for diagonal in _diagonals(grid):
        trials = []
        for cell, neighbours in diagonal:
            known = (*_plans(grid, neighbours), *([current] if current else []))
            if cell in grid.expectations:
                grid = _improved(grid, cell, known)
                continue
            try:
                day = grid.day_for(cell)
            except InputError as reason:
                grid = _with_answers(grid, [((cell, aim), reason) for aim in grid.objectives])
                continue
            aims = (aim for aim in grid.objectives if (cell, aim) not in grid.answers)
            trials += [Trial((cell, aim), replace(day, objective=aim), settings, known) for aim in aims]
        grid = extended(plan_trial, trials, _with_answers)
        least = grid.results("overtime")
        trials = [
            Trial(cell, least[cell].day, settings, (least[cell].plan, *_plans(grid, [cell, *neighbours])))
            for cell, neighbours in diagonal
            if cell in least and cell not in grid.expectations
        ]
        grid = extended(partial(plan_expectation, grid.assumptions), trials, _with_expectations)
        if stop and stop.is_set():
            break
    return grid


def _before_twins(grid: Grid) -> Day:
    """With every room open, until the earliest closing time that they allow: there a twin has most to save."""
    for close in grid.closes:
        with suppress(InputError):
            return grid.day_for(Cell(len(grid.setup.rooms), close))
    return grid.day


def _diagonals(grid: Grid) -> Iterator[list[tuple[Cell, list[Cell]]]]:
    """Cells that can be planned at the same time, each with its neighbours on the diagonal before."""
    at = {(x, y): Cell(rooms, close) for x, rooms in enumerate(grid.room_counts) for y, close in enumerate(grid.closes)}
    for total in range(len(grid.room_counts) + len(grid.closes) - 1):
        yield [
            (cell, [at[before] for before in ((x - 1, y), (x, y - 1)) if before in at])
            for (x, y), cell in at.items()
            if x + y == total
        ]


def _plans(grid: Grid, cells: list[Cell]) -> list[Plan]:
    answers = [grid.answers.get(key) for key in product(cells, grid.objectives)]
    answers += [grid.expectations[cell].result for cell in cells if cell in grid.expectations]
    return [answer.plan for answer in answers if isinstance(answer, Result)]


def _with_answers(grid: Grid, answers: Iterable[tuple[tuple[Cell, str], Answer]]) -> Grid:
    """The grid with these answers too. A plan found for one objective may turn out the best for the other."""
    added = dict(answers)
    grid = replace(grid, answers=grid.answers | added)
    shared = {key: at_least(one, _plans(grid, [key[0]])) for key, one in added.items() if isinstance(one, Result)}
    return replace(grid, answers=grid.answers | shared)


def _with_expectations(grid: Grid, expectations: Iterable[tuple[Cell, Expectation]]) -> Grid:
    added = dict(expectations)
    grid = replace(grid, expectations=grid.expectations | added)
    return _with_answers(grid, [(key, grid.answers[key]) for key in product(added, grid.objectives)])


def _improved(grid: Grid, cell: Cell, plans: tuple[Plan, ...]) -> Grid:
    own = {key: grid.answers[key] for key in product([cell], grid.objectives)}
    grid = _with_answers(grid, [(key, at_least(one, plans)) for key, one in own.items() if isinstance(one, Result)])
    result = grid.expectations[cell].result
    return _with_expectations(grid, [(cell, least_expected(result.day, [result.plan, *plans], grid.assumptions))])
