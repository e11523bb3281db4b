"""The booking, the practical and the least-cost plan side by side, and the simulation's speed against plain Python.

python -m benchmarks.risk [--days 3] [--seconds 5] [--seed N]

The days are generated from a fresh seed, which is printed. Both plans come from one run, as on the Plan page, and are
judged on draws that the search has not seen.
"""

import argparse
import math
import random
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from orsched import Day, Plan, solve
from orsched.analysis.risk.simulation import simulate
from orsched.cli.table import table_text
from orsched.generated.days import hospital_day
from orsched.model import metrics
from orsched.model.assumptions import Assumptions
from orsched.model.booking import booked_plan
from orsched.model.changes import changes
from orsched.solvers.settings import DEFAULT_SECONDS
from orsched.solvers.warmup import warm_up

ORDINARY_SECONDS = 1.5
PLAIN_RUNS = 2000
SETS: dict[str, Callable[[int], Day]] = {
    "12 rooms, overtime": lambda seed: replace(hospital_day(12, seed=seed), objective="overtime"),
    "12 rooms, weighted": lambda seed: hospital_day(12, seed=seed),
    "8 rooms, resources": lambda seed: hospital_day(8, seed=seed, resources=True),
}


def figures(day: Day, booking: Plan, plan: Plan) -> dict[str, float]:
    risk, changed = simulate(day, plan, Assumptions()), changes(day, booking, plan)
    rooms_used = {name: len({plan.slot_by_id[case.id].room for case in cases}) for name, cases in day.lists.items()}
    specialties = ([day.case_by_id[case_id].specialty for case_id in ids] for ids in plan.lists().values())
    return {
        "Overtime": metrics.overtime(day, plan),
        "Expected overtime": risk.expected_overtime,
        "Cost": metrics.cost(day, plan),
        "Expected cost": risk.expected_cost,
        "Cases in another room": sum(change.changes_room for change in changed),
        "Starts shifted": sum(bool(change.shift) for change in changed),
        "Further rooms": sum(max(0, used - day.surgeon(name).rooms_at_once) for name, used in rooms_used.items()),
        "Specialty changes": sum(one != other for own in specialties for one, other in pairwise(own)),
    }


def three_plans(day: Day, seconds: float) -> dict[str, dict[str, float]]:
    booking, practical = booked_plan(day), solve(day, aim="practical", time_limit=seconds)
    assert booking and practical.least_cost
    plans = {"Booking": booking.plan, "Practical": practical.plan, "Least cost": practical.least_cost.plan}
    return {name: figures(day, booking.plan, plan) for name, plan in plans.items()}


def side_by_side(name: str, days: list[Day], seconds: float) -> Iterator[dict[str, object]]:
    """A row for each plan, with the means for a day."""
    measured = [three_plans(day, seconds) for day in days]
    for plan, labels in measured[0].items():
        means = {label: round(statistics.fmean(day[plan][label] for day in measured), 1) for label in labels}
        yield {"Days": name, "Plan": plan, **means}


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
    day = hospital_day(24, 100, load=1.1)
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
    add = parser.add_argument
    add("--days", type=int, default=3, help="in each set; default: %(default)s")
    add("--seconds", type=float, default=DEFAULT_SECONDS, help="for each day; default: %(default)s")
    add("--seed", type=int, default=random.randrange(10**6), help="the first day's; default: a fresh one")
    options = parser.parse_args()
    warm_up()
    seeds = range(options.seed, options.seed + options.days)
    print(f"{speed()}\n\nMeans for a day, over seeds {seeds[0]} to {seeds[-1]}:", flush=True)
    sets = {name: [generate(seed) for seed in seeds] for name, generate in SETS.items()}
    print(table_text([row for name, days in sets.items() for row in side_by_side(name, days, options.seconds)]))


if __name__ == "__main__":
    main()
