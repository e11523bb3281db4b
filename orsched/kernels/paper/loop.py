"""The main loop, steps 1 to 8 of the paper. It can pause after any individual, so that any run stops at once."""

from typing import NamedTuple

from orsched.kernels.common.jit import Flags, Floats, Ints, inlined, kernel
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.paper.chromosome import Genes, PaperDay, copy, cost, randomise
from orsched.kernels.paper.covert import covert
from orsched.kernels.paper.selection import build_wheel, cheapest, spin, summary
from orsched.kernels.paper.variation import crossover, draw_mutation, draw_segment, mutate

CONVERGED = 0.95
ROW, ITERATION = 0, 1


class Individuals(NamedTuple):
    """The individuals, one a row: the population, then the crossover's children, then the mutants."""

    genes: Genes  # (rows, N + M - 1)
    costs: Floats  # (rows,)
    wheel: Floats  # (rows,)
    next_genes: Genes  # (size, N + M - 1)
    next_costs: Floats  # (size,)
    kept: Flags  # (N,)
    cursor: Ints  # the ROW to make next, and the ITERATION under way; iteration 0 makes the first population
    size: int
    children: int
    use_covert: bool


class Choices(NamedTuple):
    """Every random choice of the latest iteration. Individuals are named by their row in the pool."""

    parent_pointers: Floats  # (children, 2)
    parents: Ints  # (children, 2)
    segments: Ints  # (children, 2)
    mutations: Ints  # (mutants, 4): the individual, then the three values of `draw_mutation`
    survivors: Ints  # (size,): the elite, then the wheel's draws


@kernel
def advance(
    day: PaperDay, pool: Individuals, choices: Choices, state: State, steps: int, last: int, log: Floats
) -> int:
    """Take up to `steps` steps; one step makes an individual or ends an iteration. Stop after iteration `last`.

    Each finished iteration writes a row of `log`: its number, best cost, mean cost and convergence.
    Returns the number of rows written.
    """
    written = 0
    for _ in range(steps):
        row, iteration = pool.cursor[ROW], pool.cursor[ITERATION]
        if row < (len(pool.costs) if iteration else pool.size):
            _make_individual(day, pool, choices, state, row)
            pool.cursor[ROW] += 1
            continue
        if iteration:
            _reproduce(pool, choices, state)
        best, mean, convergence = summary(pool.costs[: pool.size])
        log[written, 0], log[written, 1], log[written, 2], log[written, 3] = iteration, best, mean, convergence
        written += 1
        build_wheel(pool.costs[: pool.size], pool.wheel)
        pool.cursor[ROW], pool.cursor[ITERATION] = pool.size, iteration + 1
        if iteration >= last or has_converged(iteration, convergence):
            break
    return written


@inlined
def has_converged(iteration: int, convergence: float) -> bool:
    """The test ends an iteration, so the first population does not take it."""
    return iteration > 0 and convergence > CONVERGED


@inlined
def _make_individual(day: PaperDay, pool: Individuals, choices: Choices, state: State, row: int) -> None:
    is_mutant = row >= pool.size + pool.children
    if row < pool.size:
        randomise(day, pool.genes[row], state)
    elif is_mutant:
        _make_mutant(pool, choices, state, row)
    else:
        _make_child(pool, choices, state, row)
    if pool.use_covert and not is_mutant:
        covert(day, pool.genes[row])
    pool.costs[row] = cost(day, pool.genes[row])


@inlined
def _make_child(pool: Individuals, choices: Choices, state: State, row: int) -> None:
    child = row - pool.size
    for parent in range(2):
        choices.parent_pointers[child, parent] = uniform(state)
        choices.parents[child, parent] = spin(pool.wheel[: pool.size], choices.parent_pointers[child, parent])
    start, end = draw_segment(len(pool.kept), state)
    choices.segments[child, 0], choices.segments[child, 1] = start, end
    first, second = pool.genes[choices.parents[child, 0]], pool.genes[choices.parents[child, 1]]
    crossover(first, second, start, end, pool.genes[row], pool.kept)


@inlined
def _make_mutant(pool: Individuals, choices: Choices, state: State, row: int) -> None:
    cases, record = len(pool.kept), choices.mutations[row - pool.size - pool.children]
    source = below(state, pool.size + pool.children)
    rule, at, value = draw_mutation(pool.genes[source], cases, state)
    record[0], record[1], record[2], record[3] = source, rule, at, value
    copy(pool.genes[source], pool.genes[row])
    mutate(pool.genes[row], cases, rule, at, value)


@inlined
def _reproduce(pool: Individuals, choices: Choices, state: State) -> None:
    """The next population: the elite, then size - 1 draws from the whole pool."""
    build_wheel(pool.costs, pool.wheel)
    for place in range(pool.size):
        survivor = spin(pool.wheel, uniform(state)) if place else cheapest(pool.costs)
        choices.survivors[place] = survivor
        copy(pool.genes[survivor], pool.next_genes[place])
        pool.next_costs[place] = pool.costs[survivor]
    for place in range(pool.size):
        copy(pool.next_genes[place], pool.genes[place])
        pool.costs[place] = pool.next_costs[place]
