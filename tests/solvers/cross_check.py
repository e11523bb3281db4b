"""Every bound, each on its own, against the best plan that CP-SAT or the search finds. A few days run with the tests.

python -m tests.solvers.cross_check [DAYS [FIRST_SEED]]
"""

import math
import sys
from itertools import islice

from orsched import InputError, solve
from orsched.model import metrics
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import with_pins_booked
from orsched.solvers.proof import cp_sat, enumeration, relaxations
from orsched.solvers.proof.bounds import Bounds, completed
from orsched.solvers.proof.branching import branch_and_bound
from orsched.solvers.proof.building import build
from orsched.solvers.proof.interval_model import IntervalModel
from orsched.solvers.proof.job_tables import job_tables
from orsched.solvers.proof.prices import by_columns, by_the_minute, priced_at
from orsched.solvers.proof.start_model import StartModel
from orsched.solvers.proof.time_indexed import TimeIndexed
from tests.solvers.tiny import tiny_day

EFFORT = 0.05


def linear(instance, beyond_close=30):
    priced = completed(by_the_minute(completed(build(instance, beyond_close))))
    completed(by_columns(priced, lambda bound: math.inf))
    return priced


def bounds_of(instance, whole_costs, best):
    """In steps of cost. Those that need a ceiling get one above `best`, so that they could pass it."""
    alone, ceiling = relaxations.rooms_alone(instance), math.ceil(best) + 2
    yield "overload", relaxations.overload_cost(instance)
    yield "column generation", (priced := linear(alone)).bound
    branched, graph = Bounds(whole_costs, ceiling), completed(build(alone, 30, merge_kinds=False))
    list(islice(branch_and_bound(priced_at(graph, priced.prices[priced.graph.kind_of]), branched, False), 30))
    yield "branch and bound", branched.bound
    if instance.bundled:
        yield "merged bundles", linear(relaxations.merged_bundles(instance)).bound
    if coarse := relaxations.coarser(relaxations.any_room(instance), 2):
        yield "coarse steps", 2 * linear(coarse).bound
    relaxation = TimeIndexed(instance, 30)
    completed(relaxation.ascend((150, 0.03, 0.0005), lambda bound: math.inf))
    yield "time-indexed", relaxation.bound
    if (jobs := job_tables(relaxation)) and (found := completed(enumeration.search(relaxation, jobs, ceiling, 5000))):
        yield "partial plans", found.bound
    if whole_costs and len(relaxation.open_options(ceiling)[1]) < 1500:
        yield "whole starts", cp_sat.run(StartModel(relaxation, ceiling), EFFORT, lambda: False).bound


def faults(seed):
    """A sentence for each bound that is above a plan; None for a day that has no plan to compare with."""
    day = tiny_day(seed, most_cases=25, least_cases=10, grid=1)
    try:
        require_consistent(day)
    except InputError:
        return None
    encoding = Encoding(day)
    instance = with_pins_booked(encoding.instance)
    answer = cp_sat.run(IntervalModel(instance, math.inf), EFFORT, lambda: False)
    plans = [encoding.plan(answer.solution)] if answer.solution else []
    try:
        result = solve(day, iterations=3, threads=1)
    except InputError:
        return [f"Day {seed} was refused, but has a plan"] if plans else None
    assert not any(violations(day, plan) for plan in plans), seed
    best = min(metrics.cost(day, plan) for plan in (result.plan, *plans)) / encoding.cost_step
    found = {"solve": result.lower_bound / encoding.cost_step, "intervals": answer.bound}
    found |= bounds_of(instance, encoding.whole_costs, best)
    return [
        f"Day {seed}: {name} gives {bound}, above {best}"
        for name, bound in found.items()
        if bound > best * (1 + 1e-9) + 1e-6
    ]


if __name__ == "__main__":
    days, first = (*map(int, sys.argv[1:]), *(300, 1000)[len(sys.argv) - 1 :])
    compared = [found for found in map(faults, range(first, first + days)) if found is not None]
    wrong = [sentence for found in compared for sentence in found]
    print(*wrong, f"{len(compared)} of {days} days had a plan; {len(wrong)} faults", sep="\n")
    sys.exit(bool(wrong))
