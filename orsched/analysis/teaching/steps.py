"""One chromosome in the kernels' hands: its plan, its cost, and COVERT's decisions."""

from dataclasses import dataclass

import numpy as np

from orsched.analysis.teaching.example import Chromosome
from orsched.kernels.paper import chromosome as kernels
from orsched.kernels.paper.covert import covert, covert_index
from orsched.model import Day, Plan, metrics
from orsched.solvers.paper.coding import decode, encode


@dataclass(frozen=True)
class Individual:
    name: str
    chromosome: Chromosome
    cost: float


@dataclass(frozen=True)
class Decision:
    """COVERT picks a room's next case at `time`. `indexes` holds the waiting cases, in the chromosome's order."""

    room: int
    time: int
    placed: tuple[int, ...]
    indexes: dict[int, float]
    chosen: int

    @property
    def tied(self) -> bool:
        return list(self.indexes.values()).count(self.indexes[self.chosen]) > 1


def to_genes(chromosome: Chromosome) -> kernels.Genes:
    return np.array([*(case - 1 for case in chromosome.order), *chromosome.symbols], np.int16)


def from_genes(day: Day, genes: kernels.Genes) -> Chromosome:
    cases = len(day.cases)
    return Chromosome(tuple((genes[:cases] + 1).tolist()), tuple(genes[cases:].tolist()))


def plan_of(day: Day, chromosome: Chromosome) -> Plan:
    return decode(day, to_genes(chromosome))


def cost_of(day: Day, chromosome: Chromosome) -> float:
    """In plain Python, so that the opening chapters need nothing compiled."""
    return metrics.cost(day, plan_of(day, chromosome))


def improved(day: Day, chromosome: Chromosome) -> Chromosome:
    """After COVERT."""
    genes = to_genes(chromosome)
    covert(encode(day), genes)
    return from_genes(day, genes)


def covert_decisions(day: Day, chromosome: Chromosome) -> list[Decision]:
    """The kernel's own order, replayed with its own index function. A room's last case is no decision."""
    problem, decisions = encode(day), []
    for room, (before, after) in enumerate(zip(chromosome.lists, improved(day, chromosome).lists, strict=True)):
        time = 0
        for place, chosen in enumerate(after[:-1]):
            indexes = {case: float(covert_index(problem, case - 1, time)) for case in before if case in after[place:]}
            decisions.append(Decision(room, time, tuple(after[:place]), indexes, chosen))
            time += int(problem.length[chosen - 1])
    return decisions
