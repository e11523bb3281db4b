"""The small days that lessons run on, and their chromosomes as people write them: cases are numbered from 1."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from orsched.model import Case, Day, InputError, Plan
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_TIME
from orsched.model.setup import alike_rooms
from orsched.model.words import count, listing

MOST_CASES, MOST_ROOMS = 12, 5


@dataclass(frozen=True)
class Chromosome:
    order: tuple[int, ...]
    symbols: tuple[int, ...]

    @classmethod
    def of_lists(cls, lists: Sequence[Sequence[int]]) -> Chromosome:
        return cls(tuple(chain(*lists)), tuple(accumulate(map(len, lists[:-1]))))

    @classmethod
    def of_plan(cls, day: Day, plan: Plan) -> Chromosome:
        numbers = {case.id: number for number, case in enumerate(day.cases, 1)}
        return cls.of_lists([[numbers[slot.id] for slot in plan.by_room.get(room.name, [])] for room in day.rooms])

    @classmethod
    def in_list_order(cls, day: Day) -> Chromosome:
        cases, rooms = len(day.cases), len(day.rooms)
        return cls(tuple(range(1, cases + 1)), tuple(cases * room // rooms for room in range(1, rooms)))

    @classmethod
    def parse(cls, text: str, day: Day) -> Chromosome:
        """Read '2 5 8 1 3 4 6 7 9 | 4 6'. The bar may be left out, and the symbols are put in order."""
        cases, symbols = len(day.cases), len(day.rooms) - 1
        words = re.findall(r"[^\s,;|]+", text)
        if bad := [word for word in words if not re.fullmatch(r"[0-9]{1,6}", word)]:
            raise InputError(f"A chromosome holds whole numbers only, not '{bad[0][:20]}'.")
        if len(words) != cases + symbols:
            raise InputError(
                f"This chromosome needs {count(cases, 'case')} and then {count(symbols, 'partition symbol')}: "
                f"{cases + symbols} numbers, not {len(words)}."
            )
        order, cuts = tuple(map(int, words[:cases])), tuple(sorted(map(int, words[cases:])))
        if missing := [str(case) for case in range(1, cases + 1) if case not in order]:
            raise InputError(f"Each case from 1 to {cases} must appear once. Missing: {listing(missing)}.")
        if cuts and cuts[-1] > cases:
            raise InputError(f"A partition symbol is a position from 0 to {cases}, not {cuts[-1]}.")
        return cls(order, cuts)

    @property
    def lists(self) -> list[list[int]]:
        return [list(self.order[start:end]) for start, end in pairwise((0, *self.symbols, len(self.order)))]

    def swapped(self, one: int, two: int) -> Chromosome:
        """With two cases in each other's places."""
        return Chromosome(tuple({one: two, two: one}.get(case, case) for case in self.order), self.symbols)

    def moved(self, case: int, room: int) -> Chromosome:
        """With the case at the end of a room's list; rooms count from 0."""
        lists = [[other for other in cases if other != case] for cases in self.lists]
        lists[room].append(case)
        return Chromosome.of_lists(lists)

    def __str__(self) -> str:
        return " | ".join(" ".join(map(str, part)) for part in (self.order, self.symbols) if part)


def small_day(rows: Iterable[tuple[int, float]], rooms: int, closing: int) -> Day:
    """A day in plain units, from each case's duration and weight."""
    cases = tuple(Case(str(number), *row) for number, row in enumerate(rows, 1))
    if not 2 <= len(cases) <= MOST_CASES:
        raise InputError(f"A lesson needs 2 to {MOST_CASES} cases, so that every gene can be shown, not {len(cases)}.")
    rooms = as_whole(rooms, "The number of rooms", 1, MOST_ROOMS)
    return Day(alike_rooms(rooms, 0, as_whole(closing, "The closing time d", 1, MAX_TIME)), cases, plain_units=True)


# The paper's Figure 1 gives the chromosome but no durations, weights or closing time. These are our own.
FIGURE_1 = Chromosome((2, 5, 8, 1, 3, 4, 6, 7, 9), (4, 6))
EXAMPLE = small_day([(4, 8), (9, 3), (12, 5), (7, 9), (6, 2), (10, 4), (5, 7), (8, 6), (3, 1)], rooms=3, closing=16)
