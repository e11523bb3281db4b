"""`allocate` beside CP-SAT, HiGHS and itself without crossover, at equal time; and on 3,000 cases. For Linux.

python -m benchmarks.weeks [--seeds 1 2] [--seconds 6]
"""

import argparse
import resource
import time
from collections.abc import Callable
from dataclasses import replace

from orsched import Horizon, HorizonPrices, allocate
from orsched.cli.table import table_text
from orsched.generated.horizons import hospital_horizon
from orsched.model.horizon.check import violations
from orsched.model.horizon.usage import cost
from orsched.model.words import number
from orsched.solvers.warmup import warm_up

LARGE_SECONDS = 25


def open_rooms(seed: int) -> Horizon:
    """Any surgeon may use any room, each session has a cost, and beds are no limit."""
    horizon = hospital_horizon(3, 4, seed=seed, load=1.1)
    sessions = tuple(replace(session, kept_for=(), max_overtime=0, cost=100) for session in horizon.sessions)
    return replace(horizon, sessions=sessions, wards=(), turnover=0, prices=HorizonPrices(further_room=10))


KINDS: dict[str, Callable[[int], Horizon]] = {
    "2 rooms, 2 weeks": lambda seed: hospital_horizon(2, 2, seed=seed),
    "6 rooms, 4 weeks": lambda seed: hospital_horizon(6, 4, seed=seed),
    "3 open rooms, 4 weeks": open_rooms,
}


def compare(kind: str, seed: int, seconds: float) -> dict[str, object]:
    """Each cost, and each bound, as a percentage above or below the least cost that any method found."""
    from benchmarks.weeks_mip import Answer, Program, by_cp_sat, by_highs  # after the large run's memory is measured

    horizon, answers = KINDS[kind](seed), {}
    for name, pc in (("Memetic", None), ("Pc = 0", 0)):
        result = allocate(horizon, pc=pc, time_limit=seconds, seed=seed, timed=False)
        answers[name] = Answer(result.allocation, result.lower_bound)
    program = Program(horizon)
    answers |= {"CP-SAT": by_cp_sat(program, seconds), "HiGHS": by_highs(program, seconds)}
    found = {name: answer.allocation for name, answer in answers.items() if answer.allocation}
    costs = {name: cost(horizon, allocation) for name, allocation in found.items()}
    best = min(costs.values())
    if any(violations(horizon, one) for one in found.values()) or any(b > best + 1e-3 for _, b in answers.values()):
        raise AssertionError(f"{kind}, seed {seed}: an allocation breaks a rule, or a bound is above a cost.")
    return (
        {"Horizon": kind, "Seed": seed, "Cases": len(horizon.cases), "Least cost": number(best)}
        | {name: f"{costs[name] / best - 1:+.2%}" if name in costs else "none" for name in answers}
        | {f"{name} bound": f"{answers[name][1] / best - 1:+.2%}" for name in ("Memetic", "CP-SAT", "HiGHS")}
    )


def large(seed: int) -> dict[str, object]:
    horizon, began = hospital_horizon(20, 6, 3000, seed), time.perf_counter()
    result = allocate(horizon, time_limit=LARGE_SECONDS, seed=seed)
    return {
        "Horizon": "20 rooms, 6 weeks, 3,000 cases, timed",
        "Cost": number(result.cost),
        "Lower bound": number(result.lower_bound),
        "Timed overtime (min)": result.overtime_minutes,
        "Seconds": f"{time.perf_counter() - began:.1f}",
        "Peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2], help="of the generated horizons")
    parser.add_argument("--seconds", type=float, default=6, help="for each method on each horizon")
    options = parser.parse_args()
    warm_up("weeks", "search")
    print(table_text([large(options.seeds[0])]), end="\n\n", flush=True)
    print(table_text([compare(kind, seed, options.seconds) for kind in KINDS for seed in options.seeds]))


if __name__ == "__main__":
    main()
