"""Methods `paper` and `ga`: the published algorithm, with and without COVERT. Importing this loads no Numba."""

from orsched.model import Day
from orsched.solvers.paper.bounds import lower_bound
from orsched.solvers.paper.scope import obstacles, require_in_scope, stripped
from orsched.solvers.result import Progress
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, Watch

__all__ = ["lower_bound", "obstacles", "require_in_scope", "run", "stripped"]


def run(day: Day, settings: Settings, watch: Watch) -> Outcome:
    """The day must have passed `require_in_scope`."""
    from orsched.solvers.paper.coding import decode
    from orsched.solvers.paper.evolution import Evolution

    bound, evolution = lower_bound(day), Evolution(day, settings)
    before = watch.seconds
    for rows in evolution.slices(watch):
        each = (watch.seconds - before) / max(1, len(rows))
        watch.record(*(
            Progress(int(iteration), before + each * at, best, mean, convergence, bound)
            for at, (iteration, best, mean, convergence) in enumerate(rows.round(9).tolist(), 1)
        ))  # fmt: skip
        before = watch.seconds
    return Outcome(decode(day, evolution.best_genes), evolution.stop_reason, bound)
