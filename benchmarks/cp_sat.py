"""The peer: OR-Tools CP-SAT, with the model that suits each day.

It gets the same common divisors as `memetic`, the best dispatch plan as a hint, one cumulative resource in place of
alike rooms, and otherwise a redundant load constraint for each room.
"""

from itertools import permutations

import numpy as np
from ortools.sat.python import cp_model

from orsched import Day, Plan
from orsched.kernels.common.problem import Problem
from orsched.solvers.encoding import Encoding, Layout

WORKERS = 8  # its whole portfolio of searches needs eight, whatever the number of cores


def cp_sat(day: Day, hint: Plan, seconds: float) -> tuple[Plan, bool]:
    """The best plan found, and whether it was proven best. One-room lists are not modelled."""
    encoding = Encoding(day)
    problem, hinted, model = encoding.problem, encoding.layout(hint), cp_model.CpModel()
    horizon = int(hinted.start.max() + 2 * problem.length.max())
    earliest = np.maximum(problem.release, problem.opens.min()).tolist()
    latest = np.where(problem.pinned, problem.release, horizon).tolist()
    starts = [model.new_int_var(low, high, "") for low, high in zip(earliest, latest, strict=True)]
    for start, value in zip(starts, hinted.start.tolist(), strict=True):
        model.add_hint(start, value)

    def limit(cases: list[int], sizes: np.ndarray, capacity: int) -> None:
        spans = [model.new_fixed_size_interval_var(starts[case], int(sizes[case]), "") for case in cases]
        model.add_cumulative(spans, [1] * len(spans), capacity)

    limit(list(range(len(starts))), problem.length, len(problem.opens))
    for cases, team in zip(np.split(problem.list_cases, problem.list_start[1:-1]), problem.team.tolist(), strict=False):
        limit(cases.tolist(), problem.duration, team)

    late = [model.new_int_var(0, 2 * horizon, "") for _ in starts]
    alike = problem.weighted and not problem.twin.any() and not problem.ranked
    if alike:
        for case, start in enumerate(starts):
            model.add(late[case] >= start + int(problem.duration[case] - problem.closes[0]))
    else:
        inside, overtime = _rooms(model, problem, starts, late, hinted, horizon)
    weighted = sum(int(weight) * minutes for weight, minutes in zip(problem.weight, late, strict=True))
    model.minimize(weighted if problem.weighted else sum(overtime))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint, False
    times, room, ready = np.array([solver.value(start) for start in starts]), hinted.room.copy(), problem.opens.copy()
    for case in np.argsort(times):
        room[case] = (
            ready.argmin() if alike else next(at for at, chosen in inside[case].items() if solver.value(chosen))
        )
        ready[room[case]] = times[case] + problem.length[case]
    return encoding.plan(Layout(room, times)), status == cp_model.OPTIMAL


def _rooms(
    model: cp_model.CpModel, problem: Problem, starts: list, late: list, hinted: Layout, horizon: int
) -> tuple[list[dict], list]:
    """Put each case in one room. Returns each case's choices, and each room's overtime."""
    inside = [{room: model.new_bool_var("") for room in np.flatnonzero(row).tolist()} for row in problem.allowed]
    overtime = [model.new_int_var(0, 2 * horizon, "") for _ in problem.opens]
    length, duration, turnover = (
        problem.length.tolist(),
        problem.duration.tolist(),
        max(problem.length - problem.duration),
    )
    for choices in inside:
        model.add_exactly_one(choices.values())
    for room, (opens, closes) in enumerate(zip(problem.opens.tolist(), problem.closes.tolist(), strict=True)):
        here = {case: choices[room] for case, choices in enumerate(inside) if room in choices}
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(starts[case], length[case], here[case], "") for case in here
        )
        model.add(sum(length[case] * here[case] for case in here) <= closes - opens + int(turnover) + overtime[room])
        for case, chosen in here.items():
            model.add_hint(chosen, bool(hinted.room[case] == room))
            model.add(starts[case] >= opens).only_enforce_if(chosen)
            past_closing = late[case] if problem.weighted else overtime[room]
            model.add(past_closing >= starts[case] + duration[case] - closes).only_enforce_if(chosen)
        for one, two in permutations(here, 2):
            if problem.rank[one] < problem.rank[two]:
                model.add(starts[one] < starts[two]).only_enforce_if(here[one], here[two])
    if problem.weighted:
        model.add(sum(late) >= sum(overtime))
    return inside, overtime
