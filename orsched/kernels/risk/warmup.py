"""Compile the risk kernels, or load them from the cache."""

import numpy as np

from orsched.kernels.common.rng import new_state
from orsched.kernels.risk.anneal import Sample, anneal
from orsched.kernels.risk.arrays import LANES, blank_sheet, layout_of, rules_of
from orsched.kernels.risk.timeline import no_changes, run
from orsched.model import Case, Day, Plan, Room, Slot


def warm_up() -> None:
    day, plan = Day((Room("A", 0, 5),), (Case("1", 4),)), Plan((Slot("1", "A", 0, 4),))
    rules, layout, draws = rules_of(day), layout_of(day, plan), np.ones((1, 1, LANES), np.float32)
    run(rules, layout, draws)
    sample = Sample(draws, np.zeros(1, np.int64), True, np.zeros(LANES, np.float32))
    anneal(rules, sample, layout, layout, blank_sheet(rules, 1), no_changes(rules), new_state(0), 1.0, 0)
