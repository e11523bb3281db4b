"""The paper's definitions, written plainly in exact arithmetic, and tiny days to try them on. Cases count from 0."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations

from hypothesis import settings
from hypothesis import strategies as st

from orsched import Case, Day, Room

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def day_of(durations, weights, rooms, closing, **more):
    cases = [Case(str(at), *row) for at, row in enumerate(zip(durations, weights, strict=True), 1)]
    return Day([Room(f"R{at}", 0, closing) for at in range(rooms)], cases, **more)


@st.composite
def days(draw, most_cases=12, weights=(0, 1, 2, 2.5, 3, 7, 10), objectives=("weighted", "overtime")):
    own_turnover = st.sampled_from([None, None, 0, 4])
    rows = draw(st.lists(st.tuples(st.integers(1, 9), st.sampled_from(weights), own_turnover), max_size=most_cases))
    opens, hours = draw(st.sampled_from([0, 480])), draw(st.integers(1, 4 * most_cases))
    return Day(
        [Room(f"R{at}", opens, opens + hours) for at in range(draw(st.integers(1, 3)))],
        [Case(str(at), duration, weight, turnover=own) for at, (duration, weight, own) in enumerate(rows, 1)],
        turnover=draw(st.sampled_from([0, 2])),
        objective=draw(st.sampled_from(objectives)),
    )


@st.composite
def chromosomes(draw, day):
    symbols = [draw(st.integers(0, len(day.cases))) for _ in day.rooms[1:]]
    return [*draw(st.permutations(range(len(day.cases)))), *sorted(symbols)]


def lists(day, genes):
    cases = len(day.cases)
    return [list(genes[start:end]) for start, end in pairwise([0, *genes[cases:], cases])]


def cost(day, genes):
    total = 0
    for room, cases in zip(day.rooms, lists(day, genes), strict=True):
        time, late = room.open, []
        for case in (day.cases[at] for at in cases):
            late.append((max(0, time + case.duration - room.close), case.weight))
            time += case.duration + day.turnover_after(case)
        weighted = sum(minutes * weight for minutes, weight in late)
        total += weighted if day.objective == "weighted" else max(late, default=[0])[0]
    return total


def covert_index(day, at, time):
    case, room = day.cases[at], day.rooms[0]
    held = case.duration + day.turnover_after(case)
    slack = max(0, room.close - room.open - time - case.duration)
    return Fraction(case.weight) / held * max(0, 1 - Fraction(slack, 2 * held))


def covert(day, genes):
    order = []
    for waiting in lists(day, genes):
        time = 0
        while waiting:
            indexes = [covert_index(day, at, time) for at in waiting]
            order.append(waiting.pop(indexes.index(max(indexes))))
            time += day.cases[order[-1]].duration + day.turnover_after(day.cases[order[-1]])
    return order + list(genes[len(day.cases) :])


def crossover(first, second, cases, start, end):
    rest = [case for case in second[:cases] if case not in first[start:end]]
    return rest[:start] + first[start:end] + rest[start:] + first[cases:]


def mutate(genes, cases, is_swap, at, value):
    genes = list(genes)
    if is_swap:
        genes[at], genes[value] = genes[value], genes[at]
    else:
        genes[at] = value
    return genes[:cases] + sorted(genes[cases:])


def chances(costs):
    fitness = [math.sqrt(max(costs) - cost) for cost in costs]
    return [value / sum(fitness) if any(fitness) else 1 / len(costs) for value in fitness]


def optimum(day):
    cases = len(day.cases)
    partitions = list(combinations_with_replacement(range(cases + 1), len(day.rooms) - 1))
    return min(cost(day, order + symbols) for order in permutations(range(cases)) for symbols in partitions)
