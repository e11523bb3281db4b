"""What each move saves: the plan against itself with just that case back in its booked place."""

from typing import NamedTuple

from orsched.model import Day, Plan, metrics
from orsched.model.changes import Change
from orsched.model.words import number
from orsched.planning.comparison import Comparison
from orsched.planning.rearranging import relocations
from orsched.planning.sentences import Expect, difference_text

# Each move takes a timing and a simulation of the whole day. Past this many moves times cases, that is too slow.
_MOST_TIMED = 10_000


class Saving(NamedTuple):
    """In minutes of overtime. There are no figures for a case that cannot go back unless others move too."""

    overtime: int | None
    expected: float | None
    sentence: str


def savings(comparison: Comparison, expect: Expect | None = None) -> dict[str, Saving]:
    """By case id, the largest first. They do not add up, as one move makes room for another. A huge plan gets none."""
    day, plan = comparison.result.day, comparison.result.plan
    if len(comparison.moves) * len(day.cases) > _MOST_TIMED:
        return {}
    found = {move.case.id: _saving(day, _undone(comparison, move), plan, expect) for move in comparison.moves}
    return dict(sorted(found.items(), key=lambda item: (-(item[1].overtime or 0), -(item[1].expected or 0))))


def _saving(day: Day, undone: Plan | None, plan: Plan, expect: Expect | None) -> Saving:
    if undone is None:
        return Saving(None, None, "The rules do not let it go back on its own.")
    overtime = metrics.overtime(day, undone) - metrics.overtime(day, plan)
    effect = difference_text(day, undone, day, plan, expect)
    sentence = f"{effect[0].upper()}{effect[1:]}."
    if expect is None:
        return Saving(overtime, None, sentence)
    before, after = expect(day, undone), expect(day, plan)
    expected, cost = metrics.tidy(before.overtime - after.overtime), metrics.tidy(before.cost - after.cost)
    if cost and abs(cost - expected) > 1:  # the whole point of a move may be that a heavy case runs less risk
        sentence += f" Expected weighted cost {'down' if cost > 0 else 'up'} by {number(abs(cost))}."
    return Saving(overtime, expected, sentence)


def _undone(comparison: Comparison, move: Change) -> Plan | None:
    """The cheapest sound plan with the case between the cases that it was booked between, of those that stayed."""
    day, plan, booked = comparison.result.day, comparison.result.plan, comparison.booking.as_booked
    assert move.before is not None
    room, moved = move.before.room, {other.case.id for other in comparison.moves}
    if room not in day.room_by_name:
        return None
    order, now = booked.lists()[room], plan.lists(without=move.case.id).get(room, [])
    stayed = {case_id: at for at, case_id in enumerate(now) if case_id not in moved}
    own = order.index(move.case.id)
    first = max((stayed[case_id] + 1 for case_id in order[:own] if case_id in stayed), default=0)
    last = min((stayed[case_id] for case_id in order[own:] if case_id in stayed), default=len(now))
    plans = (one for place in range(first, last + 1) for one in relocations(day, plan, move.case, [room], place))
    return min(
        (one for one in plans if one.lists() != plan.lists()), key=lambda one: metrics.cost(day, one), default=None
    )
