"""How long the practical plan and a refusal take, and what they save, by turns with another checkout.

python -m benchmarks.practical PEER [--days 8] [--seed 9000]
"""

import argparse
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from orsched import Day, Plan, simulate
from orsched.cli.table import table_text
from orsched.generated.days import hospital_day
from orsched.model.booking import booked_plan, changes_to_booking
from orsched.planning.comparison import against_booking, refuse_change
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.solvers.warmup import warm_up

# The peer plans the day, and then the day with the refused case pinned, as its dashboard does.
_PEER = """
import json, sys, orsched
day, pinned = map(orsched.Day.from_dict, json.load(sys.stdin))
orsched.solve(day, aim="practical", iterations=1)
first = orsched.solve(day, aim="practical")
second = orsched.solve(pinned, aim="practical", start=first.plan)
print(json.dumps([first.plan.to_dict(), first.seconds, second.seconds]))
"""


def figures(day: Day, plan: Plan, seconds: float, refusal_seconds: float) -> dict[str, float]:
    booking = booked_plan(day)
    assert booking is not None
    changes = changes_to_booking(day, plan, booking)
    return {
        "Seconds": seconds,
        "Seconds to refuse": refusal_seconds,
        "Expected saving": simulate(day, booking.plan).expected_overtime - simulate(day, plan).expected_overtime,
        "Cases in another room": sum(change.changes_room for change in changes),
        "Bookings changed": len(changes),
    }


def run_day(day: Day, peer: Path) -> tuple[dict[str, float], dict[str, float]]:
    work = Work.of(day, settings=Settings(aim="practical"))
    first = find_plan(work)
    work = work.with_result(first)
    comparison = against_booking(work)
    change = comparison.changes[0] if comparison and comparison.changes else None
    pinned = refuse_change(work, change).work if change else work
    second = find_plan(pinned, refused=change.case.id if change else None)
    days = json.dumps([day.to_dict(), pinned.day.to_dict()])
    answer = subprocess.run(
        [sys.executable, "-c", _PEER], input=days, cwd=peer, capture_output=True, text=True, check=True
    )
    plan, *seconds = json.loads(answer.stdout)
    return figures(day, first.plan, first.seconds, second.seconds), figures(day, Plan.from_dict(plan), *seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=Path, help="the folder of the other checkout")
    parser.add_argument("--days", type=int, default=8, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=9000, help="default: %(default)s")
    options = parser.parse_args()
    warm_up()
    runs, sizes = [], []
    for number in range(options.days):
        day = hospital_day((6, 8, 10, 12)[number % 4], seed=options.seed + number, load=0.98)
        day = replace(day, objective="overtime", cases=tuple(replace(case, weight=1) for case in day.cases))
        runs.append(run_day(day, options.peer))
        sizes.append(len(day.cases))
    rows = []
    for name in runs[0][0]:
        ours, theirs = (fmean(run[side][name] for run in runs) for side in range(2))
        worst = max(own[name] / other[name] for own, other in runs) if name.startswith("Seconds") else None
        ratios = {"Ratio": f"{ours / theirs:.2f}" if theirs else None, "On the worst day": worst and f"{worst:.2f}"}
        rows.append({"": name, "Peer": f"{theirs:.1f}", "This": f"{ours:.1f}", **ratios})
    print(f"{min(sizes)} to {max(sizes)} cases", table_text(rows), sep="\n")


if __name__ == "__main__":
    main()
