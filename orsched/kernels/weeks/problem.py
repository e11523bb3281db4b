"""The array form of a horizon, with N cases, S sessions and D dates.

Cases are in order of surgeon, and sessions in order of date. Session S is the waiting list, and date D is its date.
Every limit is a row of one table: first the S + 1 sessions, then the surgeons' days and the wards' nights, and last a
row for each case, which it overuses by waiting if it must be placed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Flags, Floats, Ints, Table, columns

UNLIMITED = 1 << 40
# `load` is the duration and one turnover. `bed` is the row of the ward's first night. The options end before `stop`.
CASE = columns("duration load surgeon required bed nights start stop")
# `length` has one turnover added, as `load` has. `room` counts within the date, and `night` from the first date.
SESSION = columns("date night room length", "cost")
# A surgeon's cases end before `stop`. Cases with no surgeon share one who has no limits.
SURGEON = columns("start stop rooms_at_once")


class Problem(NamedTuple):
    cases: Table  # (N,)
    sessions: Table  # (S + 1,)
    surgeons: Table
    cost: Floats  # (N, D + 1) of each case on each date; infinite where no session can take it
    allowed: Flags  # (N, S + 1)
    options: NDArray[np.int16]  # the allowed sessions of each case in turn, without the waiting list
    first_session: Ints  # (D + 2,) of each date
    day_row: Ints  # (surgeons, D + 1) the row of each surgeon's day
    capacity: Ints  # (rows,)
    overtime: float
    further_room: float
