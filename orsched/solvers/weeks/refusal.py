"""Why the required cases cannot all be placed."""

from collections.abc import Mapping

import numpy as np

from orsched.model import InputError
from orsched.model.horizon import WaitingCase
from orsched.model.horizon.shortage import shortage
from orsched.model.horizon.usage import Usage
from orsched.model.words import cases_named
from orsched.solvers.weeks.encoding import HorizonEncoding
from orsched.solvers.weeks.local_search import Individual

_MOST_NAMED = 10
_REMEDY = "Add sessions, surgeons' minutes or beds, allow overtime, or give some of these cases a later date."


def require_options(encoding: HorizonEncoding) -> None:
    """Refuse required cases that fit nowhere even with the horizon to themselves."""
    cases = encoding.problem.cases
    if len(stuck := np.flatnonzero(cases.required & (cases.stop == cases.start))):
        empty = Usage(encoding.horizon, encoding.allocation(np.full(len(cases), encoding.waiting)))
        raise _refusal("No allocation places", empty, [encoding.cases[at] for at in stuck], {})


def require_placed(
    encoding: HorizonEncoding, best: Individual, untimed: Mapping[str, str], hurried: bool = False
) -> None:
    """`untimed` says, by id, why a case had to leave a date. Optional cases never count as being in the way."""
    if best.score.missing:
        solution = np.where(encoding.problem.cases.required, best.session, encoding.waiting)
        usage = Usage(encoding.horizon, encoding.allocation(solution))
        left = [case for case in usage.waiting if case.must_be_placed]
        verdict = f"No allocation was found{' in the time given' * hurried} that places"
        raise _refusal(verdict, usage, left, untimed)


def _refusal(verdict: str, usage: Usage, left: list[WaitingCase], untimed: Mapping[str, str]) -> InputError:
    lines = [f"{verdict} every required case. The nearest leaves out {cases_named(case.id for case in left)}."]
    for case in left[:_MOST_NAMED]:
        if case.id in untimed:
            reason = untimed[case.id]
        elif short := shortage(usage, case):
            rivals = f" It competes with {cases_named(rival.id for rival in short.rivals)}." if short.rivals else ""
            reason = short.reason + rivals
        elif case.pinned_room:
            reason = f"It is pinned to {case.pinned_room}, which has no session with room for it."
        else:
            reason = "A longer search may place it."
        lines.append(f"Case {case.id}: {reason}")
    return InputError("\n".join([*lines, _REMEDY]))
