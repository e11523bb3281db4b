"""`memetic` beside its own parts, the paper's algorithm, the dispatch rules and CP-SAT, in one run.

python -m benchmarks.solvers [--seconds 1] [--peer-seconds 30] [--sample 3] [--sets paper suite]
"""

import argparse
import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

from benchmarks import sets
from benchmarks.cp_sat import cp_sat
from orsched import Day, Plan, Result, solve
from orsched.cli.options import note
from orsched.cli.table import table_text
from orsched.model import metrics, words
from orsched.model.check import violations
from orsched.solvers import paper
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.warmup import warm_up

SEED = 1
MEMETIC, SEARCH, LOCAL, PEER = "memetic", "its search alone", "its local search alone", "CP-SAT"


class Run(NamedTuple):
    cost: float
    proven: bool
    seconds: float


def best_dispatch(day: Day) -> Plan:
    return min((dispatch(day, rule) for rule in RULES), key=lambda plan: metrics.cost(day, plan))


def run_day(day: Day, seconds: float, peer_seconds: float) -> dict[str, Run]:
    def of(result: Result) -> tuple[Plan, bool]:
        return result.plan, result.status == "optimal"

    contenders: dict[str, Callable[[], tuple[Plan, bool]]] = {
        MEMETIC: lambda: of(solve(day, time_limit=seconds, seed=SEED)),
        SEARCH: lambda: (solve(day, time_limit=seconds, seed=SEED, prove=False).plan, False),
        "best dispatch rule": lambda: (best_dispatch(day), False),
    }
    if not paper.obstacles(day):
        contenders["paper"] = lambda: (solve(day, "paper", time_limit=seconds, seed=SEED, prove=False).plan, False)
    if peer_seconds:
        contenders[PEER] = lambda: (cp_sat(day, best_dispatch(day), peer_seconds)[0] or best_dispatch(day), False)
    runs = {}
    for name, contender in contenders.items():
        began = time.perf_counter()
        plan, proven = contender()
        runs[name] = Run(metrics.cost(day, plan), proven, time.perf_counter() - began)
        if broken := violations(day, plan):
            raise AssertionError(f"{name}: {broken[0].message}")
    return runs


def summary(set_name: str, name: str, days: list[tuple[sets.Entry, dict[str, Run]]]) -> dict[str, object]:
    """The best cost is the least of the best known and of all that this run found."""
    ran = [(runs[name], runs[MEMETIC], _best(entry, runs)) for entry, runs in days if name in runs]
    excess = statistics.fmean((run.cost - best) / max(best, 1) for run, _, best in ran)
    better, worse = (sum(sign * run.cost < sign * ours.cost for run, ours, _ in ran) for sign in (1, -1))
    return {
        "Set": set_name,
        "Method": name,
        "Days": len(ran),
        "At best": sum(run.cost <= best for run, _, best in ran),
        "Mean excess": f"{excess:.2%}",
        "Proven": sum(run.proven for run, *_ in ran) if name in (MEMETIC, PEER) else None,
        "Better / worse than memetic": None if name == MEMETIC else f"{better} / {worse}",
        "Median time / memetic's": f"{statistics.median(run.seconds / ours.seconds for run, ours, _ in ran):.2f}",
    }


def _best(entry: sets.Entry, runs: dict[str, Run]) -> float:
    return min(cost for cost in (entry.best_known, *(run.cost for run in runs.values())) if cost is not None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="for each method but CP-SAT; default: %(default)s")
    parser.add_argument("--peer-seconds", type=float, default=30, help="for CP-SAT; default: %(default)s")
    parser.add_argument("--sample", type=int, default=3, help="days of each set that CP-SAT gets; default: %(default)s")
    parser.add_argument("--sets", nargs="+", choices=sets.NAMES, default=sets.NAMES)
    options = parser.parse_args()
    warm_up()
    rows, against_peer = [], []
    for set_name in options.sets:
        entries, days = sets.entries(set_name), []
        # The middle day of each equal share of the set, by size.
        sample = {len(entries) * (2 * at + 1) // (2 * options.sample) for at in range(options.sample)}
        for at, entry in enumerate(entries):
            runs = run_day(entry.day, options.seconds, options.peer_seconds * (at in sample))
            note(f"{entry.name}: " + ", ".join(f"{name} {_cost(run)}" for name, run in runs.items()))
            days.append((entry, runs))
            if PEER in runs:
                against_peer.append({"Day": entry.name, MEMETIC: _cost(runs[MEMETIC]), PEER: _cost(runs[PEER])})
        names = dict.fromkeys(name for _, runs in days for name in runs)
        rows += [summary(set_name, name, days) for name in names]
    print(*(table_text(table) for table in (rows, against_peer) if table), sep="\n\n")


def _cost(run: Run) -> str:
    return words.number(run.cost) + " (proven)" * run.proven


if __name__ == "__main__":
    main()
