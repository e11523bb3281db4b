"""What had happened to each case when a schedule was published, read back from its columns."""

from orsched.intake.days.cells import Cells
from orsched.intake.writing import FINISHED, RUNNING
from orsched.model import Actual


def read_actual(cells: Cells, room: str | None) -> Actual | None:
    """None for a case that has not started. The times count, so that they can be filled in without the state."""
    problems, state = len(cells.problems), cells.raw("state").casefold()
    start, end, expected = map(cells.time, ("actual_start", "actual_end", "expected_end"))
    if len(cells.problems) > problems:
        return None
    if start is None:
        if end is not None or state in (RUNNING, FINISHED):
            cells.fault("actual_start", "is empty, though the case has started")
    elif end is None and state == FINISHED:
        cells.fault("actual_end", "is empty, though the case has finished")
    elif end is not None and end <= start:
        cells.fault(
            "actual_end", f"is not after the start, {cells.raw('actual_start')}; write the next night as 01:00+1"
        )
    elif room is None:
        cells.fault("actual_room", "is empty, though the case has started")
    else:
        return Actual(room, start, end, expected if expected and expected > start else None)
    return None
