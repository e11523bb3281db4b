"""`memetic` on days of 200 rooms and 900 cases, beside the best dispatch rule. For Linux.

python -m benchmarks.scale
"""

import resource
import threading
import time

from orsched import Day, solve
from orsched.cli.table import table_text
from orsched.generated.days import hospital_day
from orsched.model import metrics, words
from orsched.solvers.dispatch import RULES, dispatch
from orsched.solvers.warmup import warm_up

SECONDS = 10
STOP_AFTER = 2


def measure(name: str, day: Day) -> dict[str, object]:
    began = time.perf_counter()
    result = solve(day, time_limit=SECONDS)
    seconds, peer = time.perf_counter() - began, min(metrics.cost(day, dispatch(day, rule)) for rule in RULES)
    stop, began = threading.Event(), time.perf_counter()
    threading.Timer(STOP_AFTER, stop.set).start()
    solve(day, time_limit=SECONDS, stop=stop)
    return {
        "Day": name,
        "Cost": words.number(result.cost),
        "Lower bound": words.number(result.lower_bound),
        "Cost / dispatch rule's": f"{result.cost / peer:.2f}",
        "Seconds": f"{seconds:.1f}",
        "Seconds to stop": f"{time.perf_counter() - began - STOP_AFTER:.2f}" if stop.is_set() else None,
        "Peak MB so far": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


if __name__ == "__main__":
    warm_up()
    kinds = {"Hospital": (False, False), "Scarce surgeons": (True, False), "Every rule": (False, True)}
    days = {
        name: hospital_day(200, 900, 1, load=1.08, tight_surgeons=tight, resources=resources)
        for name, (tight, resources) in kinds.items()
    }
    print(table_text([measure(name, day) for name, day in days.items()]))
