"""From a day to the kernels' arrays, and from a chromosome back to a plan."""

from itertools import pairwise

import numpy as np

from orsched.kernels.paper.chromosome import Genes, PaperDay
from orsched.model import Day, Plan
from orsched.model.timing import earliest_plan


def encode(day: Day) -> PaperDay:
    turnovers = np.array([day.turnover_after(case) for case in day.cases], np.int64)
    length = turnovers + np.array([case.duration for case in day.cases], np.int64)
    weight = np.array([case.weight for case in day.cases], np.float64)
    return PaperDay(
        length=length,
        due=turnovers + (day.rooms[0].close - day.rooms[0].open),
        weight=weight,
        ratio=weight / length,
        rooms=len(day.rooms),
        overtime_only=day.objective == "overtime",
    )


def room_lists(genes: Genes, cases: int) -> list[list[int]]:
    """Each room's case numbers, in order."""
    return [genes[start:end].tolist() for start, end in pairwise([0, *genes[cases:], cases])]


def decode(day: Day, genes: Genes) -> Plan:
    lists = zip(day.rooms, room_lists(genes, len(day.cases)), strict=True)
    return earliest_plan(day, ((day.cases[case].id, room.name) for room, cases in lists for case in cases))
