"""Each session's chance of running late, by the day's own simulation."""

from collections.abc import Sequence
from dataclasses import replace

from orsched.analysis.risk.simulation import simulate
from orsched.model import Plan, Room
from orsched.model.horizon import Session
from orsched.model.remaining_day import derived
from orsched.planning.work import Work

_RUNS = 1000


def late_chances(work: Work, sessions: Sequence[Session], lists: Sequence[Sequence[str]]) -> list[float]:
    """For the date's sessions, which hold the cases with these ids.

    The simulation measures rooms. So a session that another follows is run as a room of its own, and the last of each
    room is run behind the others, whose delays it inherits.
    """
    assert work.plan is not None
    day, assumptions = work.day, replace(work.assumptions, runs=_RUNS)
    used = [at for at, ids in enumerate(lists) if ids]
    last = {sessions[at].room: at for at in used}
    rooms = tuple(derived(room, close=sessions[last[room.name]].close) for room in day.rooms if room.name in last)
    risks = simulate(derived(day, rooms=rooms), work.plan, assumptions).rooms if used else ()
    chances = {last[room.name]: room.overrun_probability for room in risks}
    if len(last) < len(used):
        free = tuple(derived(case, rooms=None, pin=None) for case in day.cases)
        own = tuple(Room(str(at), sessions[at].open, sessions[at].close) for at in used)
        plan = Plan(tuple(replace(work.plan.slot_by_id[key], room=str(at)) for at in used for key in lists[at]))
        apart = simulate(derived(day, rooms=own, cases=free), plan, assumptions).rooms
        chances = {int(room.name): room.overrun_probability for room in apart} | chances
    return [chances.get(at, 0) for at in range(len(sessions))]
