"""What planning for uncertainty gains on the reference days, and the simulation's speed against plain Python.

python -m benchmarks.risk [--seconds 2]
"""

import argparse
import math
import random
import statistics
import time

from benchmarks.sets import entries
from orsched import Day, Plan, solve
from orsched.analysis.risk.assumptions import Assumptions
from orsched.analysis.risk.search import plan_for_uncertainty
from orsched.analysis.risk.simulation import simulate
from orsched.cli.table import table_text
from orsched.model import metrics
from orsched.solvers.warmup import warm_up

ORDINARY_SECONDS = 1.5
PLAIN_RUNS = 2000


def gains(name: str, days: list[Day], seconds: float) -> dict[str, object]:
    plans = [solve(day, time_limit=ORDINARY_SECONDS).plan for day in days]
    judged = [plan_for_uncertainty(*pair, Assumptions(), time_limit=seconds) for pair in zip(days, plans, strict=True)]
    gained = [one.gain for one in judged]
    before = sum(metrics.cost(one.ordinary.day, one.ordinary.plan) for one in judged)
    after = sum(metrics.cost(one.robust.day, one.robust.plan) for one in judged)
    overtime = sum(one.robust.expected_overtime for one in judged) / sum(
        one.ordinary.expected_overtime for one in judged
    )
    return {
        "Set": name,
        "Days": len(days),
        "Mean gain": f"{statistics.fmean(gained):.1%}",
        "Least": f"{min(gained):.1%}",
        "Most": f"{max(gained):.1%}",
        "Beyond noise": sum(one.saving > one.margin for one in judged),
        "Expected overtime": f"{overtime - 1:+.1%}",
        "Planned cost": f"{after / before - 1:+.1%}",
    }


def plain_overtime(day: Day, plan: Plan, runs: int) -> float:
    """The peer: the expected overtime from a loop over runs and cases, with all look-ups done beforehand."""
    sigma = math.sqrt(math.log1p(Assumptions().cv ** 2))
    cases = [(day.case_by_id[slot.id], slot.room) for slot in plan.slots]
    steps = [
        (
            room,
            case.surgeon or case.id,
            day.release(case),
            math.log(case.duration) - sigma**2 / 2,
            day.turnover_after(case),
        )
        for case, room in cases
    ]
    draw, total = random.Random(0).lognormvariate, 0.0
    for _ in range(runs):
        ready: dict[str, float] = {room.name: room.open for room in day.rooms}
        free: dict[str, float] = {}
        finish = {}
        for room, surgeon, release, mu, turnover in steps:
            finish[room] = free[surgeon] = max(ready[room], free.get(surgeon, 0), release) + draw(mu, sigma)
            ready[room] = finish[room] + turnover
        total += sum(max(0, end - day.room_by_name[room].close) for room, end in finish.items())
    return total / runs


def speed() -> str:
    day = min((entry.day for entry in entries("hospital")), key=lambda day: abs(len(day.cases) - 100))
    plan, assumptions, times = solve(day, time_limit=ORDINARY_SECONDS).plan, Assumptions(), []
    for _ in range(5):
        began = time.perf_counter()
        risk = simulate(day, plan, assumptions)
        times.append(time.perf_counter() - began)
    began = time.perf_counter()
    overtime = plain_overtime(day, plan, PLAIN_RUNS)
    ours, plain = statistics.median(times), (time.perf_counter() - began) * assumptions.runs / PLAIN_RUNS
    return (
        f"{assumptions.runs:,} runs of a {len(day.cases)}-case day take {ours:.3f} s, {plain / ours:.0f} times as fast "
        f"as plain Python. Their expected overtimes: {risk.expected_overtime:.0f} and {overtime:.0f} min."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="for each day's search; default: %(default)s")
    parser.add_argument("--days", type=int, help="only the first so many of each set")
    options = parser.parse_args()
    warm_up()
    print(speed(), end="\n\n", flush=True)
    sets = {name: [entry.day for entry in entries(name)][: options.days] for name in ("suite", "hospital")}
    print(table_text([gains(name, days, options.seconds) for name, days in sets.items()]))


if __name__ == "__main__":
    main()
