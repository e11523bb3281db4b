"""`memetic` beside CP-SAT alone at equal time, the paper's algorithm and the dispatch rules, in one run.

python -m benchmarks.solvers [--seconds 5] [--days 6] [--sets theatre open-shop]
"""

import argparse
import math
from statistics import fmean
from typing import NamedTuple

from benchmarks import sets
from benchmarks.cp_sat import cp_sat
from orsched import Day, Plan, solve
from orsched.cli.options import note
from orsched.cli.table import table_text
from orsched.model import metrics, words
from orsched.model.check import violations
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.warmup import warm_up

SEED = 1
MEMETIC, PEER = "memetic", "CP-SAT"


class Run(NamedTuple):
    """The cost is infinite where no plan that keeps the rules was found."""

    cost: float
    bound: float | None = None


def cost_of(day: Day, plan: Plan | None) -> float:
    return math.inf if plan is None or violations(day, plan) else metrics.cost(day, plan)


def run_day(day: Day, seconds: float, alone: bool = False) -> dict[str, Run]:
    ours = solve(day, time_limit=seconds, seed=SEED)
    if alone:
        return {MEMETIC: Run(cost_of(day, ours.plan), ours.lower_bound)}
    dispatched = min((dispatch(day, rule) for rule in RULES), key=lambda plan: cost_of(day, plan))
    plan, bound = cp_sat(day, dispatched, seconds)
    runs = {
        MEMETIC: Run(cost_of(day, ours.plan), ours.lower_bound),
        PEER: Run(cost_of(day, plan), bound),
        "best dispatch rule": Run(cost_of(day, dispatched)),
    }
    if not paper.obstacles(day):
        runs["paper"] = Run(solve(day, "paper", time_limit=seconds, seed=SEED, prove=False).cost)
    return runs


def gap(cost: float, below: float) -> float:
    """As a share of the cost, so that it is at most 1 even where the best plan costs nothing."""
    return 1 if cost == math.inf else (cost - below) / max(cost, 1)


def summary(set_name: str, name: str, days: list[dict[str, Run]]) -> dict[str, object]:
    ran = [(runs[name], runs[MEMETIC], min(run.cost for run in runs.values())) for runs in days if name in runs]
    better, worse = (sum(sign * run.cost < sign * ours.cost for run, ours, _ in ran) for sign in (1, -1))
    certified = [gap(run.cost, run.bound) for run, *_ in ran if run.bound is not None]
    return {
        "Set": set_name,
        "Method": name,
        "At best": f"{sum(run.cost <= best for run, _, best in ran)} of {len(ran)}",
        "Mean gap": f"{fmean(gap(run.cost, best) for run, _, best in ran):.1%}",
        "Proven": sum(share < 1e-9 for share in certified) if certified else None,
        "Certified gap": f"{fmean(certified):.1%}" if certified else None,
        "Better / worse than memetic": None if name == MEMETIC else f"{better} / {worse}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="for each method; default: %(default)s")
    parser.add_argument("--days", type=int, default=6, help="of each set; default: %(default)s")
    parser.add_argument("--first-seed", type=int, default=sets.FIRST_SEED, help="default: %(default)s")
    parser.add_argument("--sets", nargs="+", choices=sets.SETS, default=sets.SETS)
    parser.add_argument("--alone", action="store_true", help="run no peer, as when only counting proofs")
    options = parser.parse_args()
    warm_up()
    rows = []
    for set_name in options.sets:
        days = []
        for day in sets.days(set_name, options.days, options.first_seed):
            days.append(runs := run_day(day, options.seconds, options.alone))
            costs = ", ".join(f"{name} {words.number(run.cost)}" for name, run in runs.items())
            note(
                f"{set_name} {len(day.cases)}x{len(day.rooms)}: {costs}; bound {words.number(runs[MEMETIC].bound or 0)}"
            )
        rows += [summary(set_name, name, days) for name in dict.fromkeys(name for runs in days for name in runs)]
    print(table_text(rows))


if __name__ == "__main__":
    main()
