"""A real run of method `paper`, paused after each generation to read its pool and its random choices."""

from dataclasses import dataclass

import numpy as np

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import Individual, from_genes, to_genes
from orsched.kernels.paper.selection import build_wheel, fitness
from orsched.kernels.paper.variation import SWAP, crossover
from orsched.model import Day
from orsched.model.metrics import tidy
from orsched.solvers import Settings
from orsched.solvers.paper.evolution import Evolution


@dataclass(frozen=True)
class Slice:
    """An individual's part of the roulette wheel, which runs from 0 to 1."""

    individual: Individual
    fitness: float
    start: float
    end: float

    @property
    def chance(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class Birth:
    """A crossover. `crossed` is the child before COVERT; `kept` holds the cases that came from the first parent."""

    pointers: tuple[float, float]
    parents: tuple[Individual, Individual]
    segment: tuple[int, int]
    kept: frozenset[int]
    crossed: Chromosome
    child: Individual


@dataclass(frozen=True)
class Mutation:
    """A swap of the positions `at` and `value`, or else `value` as the new partition symbol at position `at`."""

    source: Individual
    is_swap: bool
    at: int
    value: int
    mutant: Individual


@dataclass(frozen=True)
class Population:
    members: tuple[Individual, ...]
    mean: float
    convergence: float

    @property
    def best(self) -> Individual:
        return min(self.members, key=lambda member: member.cost)


@dataclass(frozen=True)
class Generation:
    """From one population to the next. `survivors` are members of the pool, the elite first."""

    parent_wheel: tuple[Slice, ...]
    births: tuple[Birth, ...]
    mutations: tuple[Mutation, ...]
    pool_wheel: tuple[Slice, ...]
    survivors: tuple[Individual, ...]


@dataclass(frozen=True)
class Trace:
    """`generations[g - 1]` leads from `populations[g - 1]` to `populations[g]`."""

    populations: tuple[Population, ...]
    generations: tuple[Generation, ...]
    stop_reason: str


def trace(day: Day, settings: Settings) -> Trace:
    evolution = Evolution(day, settings)
    populations, generations = [_next_population(day, evolution)], []
    while not evolution.stop_reason:
        parents, costs = populations[-1].members, evolution.pool.costs[: evolution.pool.size].copy()
        populations.append(_next_population(day, evolution))
        generations.append(_generation(day, evolution, parents, costs.tolist()))
    return Trace(tuple(populations), tuple(generations), evolution.stop_reason)


def _next_population(day: Day, evolution: Evolution) -> Population:
    _, _, mean, convergence = evolution.next_iteration().tolist()
    return Population(_individuals(day, evolution, "P", 0, evolution.pool.size), mean, convergence)


def _individuals(day: Day, evolution: Evolution, letter: str, start: int, end: int) -> tuple[Individual, ...]:
    genes, costs = evolution.pool.genes, evolution.pool.costs
    return tuple(
        Individual(f"{letter}{row - start + 1}", from_genes(day, genes[row]), tidy(costs[row]))
        for row in range(start, end)
    )


def _generation(day: Day, evolution: Evolution, parents: tuple[Individual, ...], costs: list[float]) -> Generation:
    """Read the generation just run. Its parents' rows now hold the next population, so they are passed in."""
    pool, choices = evolution.pool, evolution.choices
    first_mutant = pool.size + pool.children
    children = _individuals(day, evolution, "C", pool.size, first_mutant)
    mutants = _individuals(day, evolution, "M", first_mutant, len(pool.costs))
    everyone = parents + children + mutants
    births = zip(choices.parent_pointers.tolist(), choices.parents, choices.segments.tolist(), children, strict=True)
    return Generation(
        parent_wheel=_wheel(parents, costs),
        births=tuple(
            _birth(day, tuple(pointers), (parents[one], parents[two]), tuple(segment), child)
            for pointers, (one, two), segment, child in births
        ),
        mutations=tuple(
            Mutation(everyone[source], rule == SWAP, at, value, mutant)
            for (source, rule, at, value), mutant in zip(choices.mutations.tolist(), mutants, strict=True)
        ),
        pool_wheel=_wheel(everyone, costs + pool.costs[pool.size :].tolist()),
        survivors=tuple(everyone[row] for row in choices.survivors),
    )


def _birth(
    day: Day,
    pointers: tuple[float, float],
    parents: tuple[Individual, Individual],
    segment: tuple[int, int],
    child: Individual,
) -> Birth:
    """COVERT has since reordered the child, so the crossover is run again on the recorded choices."""
    first, second = (to_genes(parent.chromosome) for parent in parents)
    crossed, kept = np.empty_like(first), np.empty(len(day.cases), np.bool_)
    crossover(first, second, *segment, crossed, kept)
    cases = frozenset((np.flatnonzero(kept) + 1).tolist())
    return Birth(pointers, parents, segment, cases, from_genes(day, crossed), child)


def _wheel(individuals: tuple[Individual, ...], costs: list[float]) -> tuple[Slice, ...]:
    """`costs` are the kernel's own, unrounded."""
    edges, worst = np.zeros(len(costs) + 1), max(costs)
    build_wheel(np.array(costs), edges[1:])
    return tuple(
        Slice(individual, fitness(costs[at], worst), float(edges[at]), float(edges[at + 1]))
        for at, individual in enumerate(individuals)
    )
