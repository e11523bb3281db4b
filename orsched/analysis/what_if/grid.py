"""The day planned over a range of room counts and closing times."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

from orsched.analysis.batch import run_batch
from orsched.analysis.what_if.capacity import room_ladder, usual_room, with_capacity
from orsched.analysis.what_if.trial import Answer, Trial, at_least, plan_trial, with_time_for
from orsched.model import Day, InputError, Plan
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_ROOMS, MAX_TIME
from orsched.model.words import count
from orsched.solvers import Result, Settings

MAX_CELLS = 400


class Cell(NamedTuple):
    rooms: int
    close: int


@dataclass(frozen=True)
class Grid:
    """The cells that are done, each with its best plan for each objective.

    The plan with the least weighted cost need not have the least overtime. So a weighted day is planned for both,
    and neither figure can rise with more rooms or later closing.
    """

    day: Day
    room_counts: tuple[int, ...]
    closes: tuple[int, ...]
    answers: dict[tuple[Cell, str], Answer] = field(default_factory=dict)

    @property
    def cells(self) -> list[Cell]:
        return [Cell(*pair) for pair in product(self.room_counts, self.closes)]

    @property
    def answered(self) -> list[Cell]:
        return [cell for cell in self.cells if (cell, self.day.objective) in self.answers]

    @property
    def objectives(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.day.objective, "overtime"]))

    @property
    def size(self) -> int:
        return len(self.cells) * len(self.objectives)

    @property
    def today(self) -> Cell:
        return Cell(len(self.day.rooms), usual_room(self.day).close)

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
            "lower_bound": answer.lower_bound,
            "status": answer.status,
        }


def empty_grid(day: Day, room_counts: Iterable[int], closes: Iterable[int]) -> Grid:
    grid = Grid(
        day,
        tuple(sorted({as_whole(rooms, "A room count", 1, MAX_ROOMS) for rooms in room_counts})),
        tuple(sorted({as_whole(close, "A closing time", 1, MAX_TIME) for close in closes})),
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
    usual = usual_room(day)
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
    """
    settings, ladder = with_time_for(grid.size, settings), room_ladder(grid.day, max(grid.room_counts))
    for diagonal in _diagonals(grid):
        trials = []
        for cell, neighbours in diagonal:
            try:
                day = with_capacity(grid.day, ladder[: cell.rooms], cell.close)
            except InputError as reason:
                grid = _with(grid, [((cell, aim), reason) for aim in grid.objectives])
                continue
            known = (*_plans(grid, neighbours), *([current] if current else []))
            trials += [Trial((cell, aim), replace(day, objective=aim), settings, known) for aim in grid.objectives]

        def report(answers: list[tuple[Any, Answer]], grid: Grid = grid) -> None:
            if progress:
                progress(_with(grid, answers))

        grid = _with(grid, run_batch(plan_trial, trials, executor=executor, stop=stop, progress=report))
        if stop and stop.is_set():
            break
    return grid


def _diagonals(grid: Grid) -> Iterator[list[tuple[Cell, list[Cell]]]]:
    """Cells that can be planned at the same time, each with its neighbours on the diagonal before."""
    at = {(x, y): Cell(rooms, close) for x, rooms in enumerate(grid.room_counts) for y, close in enumerate(grid.closes)}
    for total in range(len(grid.room_counts) + len(grid.closes) - 1):
        yield [
            (cell, [at[before] for before in ((x - 1, y), (x, y - 1)) if before in at])
            for (x, y), cell in at.items()
            if x + y == total
        ]


def _plans(grid: Grid, cells: Iterable[Cell]) -> list[Plan]:
    answers = (grid.answers.get(key) for key in product(cells, grid.objectives))
    return [answer.plan for answer in answers if isinstance(answer, Result)]


def _with(grid: Grid, answers: Iterable[tuple[tuple[Cell, str], Answer]]) -> Grid:
    """The grid with these answers too. A plan found for one objective may turn out the best for the other."""
    added = dict(answers)
    grid = replace(grid, answers=grid.answers | added)
    shared = {key: at_least(one, _plans(grid, key[:1])) for key, one in added.items() if isinstance(one, Result)}
    return replace(grid, answers=grid.answers | shared)
