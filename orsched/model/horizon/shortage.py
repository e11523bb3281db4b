"""Why a case has no session: the rule that bars it, or what is short."""

from collections.abc import Iterator
from typing import NamedTuple

from orsched.model.horizon.check import misplacement, wrong_date
from orsched.model.horizon.usage import Usage
from orsched.model.horizon.waiting_case import WaitingCase
from orsched.model.words import listing, span


class Shortage(NamedTuple):
    """`reason` is a sentence about the case. `rivals` are the cases that hold what it lacks."""

    reason: str
    rivals: tuple[WaitingCase, ...] = ()


def shortage(usage: Usage, case: WaitingCase) -> Shortage | None:
    """Why a case that waits fits in no session as the allocation stands. None if it does fit in one."""
    horizon = usage.horizon
    in_time = [at for at, session in enumerate(horizon.sessions) if not wrong_date(case, session.date)]
    if not in_time:
        rules = dict.fromkeys(str(wrong_date(case, date)) for date in horizon.dates)
        return Shortage(f"There is no session on a date that it may have: {listing(rules)}.")
    places = [at for at in in_time if not misplacement(case, horizon.sessions[at])]
    if not places:
        rules = dict.fromkeys(str(misplacement(case, horizon.sessions[at])) for at in in_time)
        return Shortage(f"No session on its dates can take it: {listing(rules, 4)}.")
    if name := case.surgeon:
        places = [at for at in places if horizon.surgeon(name).minutes_on(horizon.sessions[at].date) != 0]
        if not places:
            return Shortage(f"{name} does not operate on any date that has a session for it.")
    lacks = sorted((list(_lacks(usage, case, at)) for at in places), key=lambda own: sum(lack.size for lack in own))
    if not lacks[0]:
        return None
    things = dict.fromkeys(lack.thing for own in lacks for lack in own)
    rivals = {rival.id: rival for own in lacks for lack in own for rival in lack.holders}
    nearest = listing(lack.text for lack in lacks[0])
    reason = f"Wherever it may go, it lacks {' or '.join(things)}. Where it comes nearest, {nearest}."
    return Shortage(reason, tuple(rivals.values()))


class _Lack(NamedTuple):
    thing: str
    text: str
    size: int  # in minutes; a bed counts as the whole case
    holders: tuple[WaitingCase, ...]


def _lacks(usage: Usage, case: WaitingCase, at: int) -> Iterator[_Lack]:
    horizon, session, use = usage.horizon, usage.horizon.sessions[at], usage.sessions[at]
    load, date = use.load + horizon.turnover * bool(use.cases) + case.duration, session.date
    if session.most_load is not None and (over := load - session.most_load) > 0:
        yield _Lack("session time", f"{session.label} is {span(over)} short", over, use.cases)
    if (name := case.surgeon) and (most := horizon.surgeon(name).minutes_on(date)) is not None:
        over = usage.minutes[name, date] + case.duration - most
        if over > 0:
            own = tuple(other for other in usage.cases_on.get(date, ()) if other.surgeon == name)
            yield _Lack(f"time with {name}", f"{name} is {span(over)} short on {date}", over, own)
    for night in case.nights_from(date):
        key = str(case.ward), night
        if key in horizon.free_beds and usage.beds[key] >= horizon.free_beds[key]:
            text = f"{case.ward} is a bed short on the night of {night}"
            yield _Lack(f"a bed on {case.ward}", text, case.duration, tuple(usage.in_bed.get(key, ())))
            return


def fits(usage: Usage, case: WaitingCase, at: int) -> bool:
    """Whether a case that waits could join that session as the allocation stands."""
    return not misplacement(case, usage.horizon.sessions[at]) and not any(_lacks(usage, case, at))
