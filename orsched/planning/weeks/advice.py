"""What a draft leaves open: why a case waits, who could fill a session, and what one more session would give."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from orsched.model.facilities import usual_room
from orsched.model.horizon import WaitingCase
from orsched.model.horizon.dates import day_number
from orsched.model.horizon.shortage import fits, shortage
from orsched.model.horizon.usage import Usage
from orsched.model.words import date_text
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.posing import AllocationProblem


class Gain(NamedTuple):
    """One more session for a surgeon or specialty. `in_time` counts its cases that would then meet a due date."""

    whom: str
    date: str
    cases: tuple[str, ...]
    in_time: int
    worth: float


class DraftAdvice:
    """Raises `InputError` where the draft poses no question, as with a date that was given but has no session."""

    def __init__(self, draft: Draft, by_hand: Collection[str]) -> None:
        self._draft, self._by_hand, self._reasons = draft, by_hand, dict[str, str]()
        self._usage = Usage(AllocationProblem(draft, by_hand).with_long_cases(), draft.allocation)

    @cached_property
    def _waiting(self) -> list[WaitingCase]:
        """The waiting cases, by what each would lose for each of its minutes, the most first."""
        turnover = self._usage.horizon.turnover
        cases = (case for case in self._usage.waiting if case.left_cost)
        return sorted(cases, key=lambda case: -case.left_cost / (case.duration + turnover))

    def why_waiting(self, key: str) -> str:
        if key not in self._reasons:
            self._reasons[key] = self._reason(key)
        return self._reasons[key]

    def _reason(self, key: str) -> str:
        outlook, case = self._draft.outlook, self._usage.horizon.case_by_id[key]
        if key in self._by_hand:
            return "You put it on the waiting list."
        if case.ready and case.ready > outlook.calendar[-1]:
            return f"It is not ready before {date_text(case.ready)}."
        if not case.rooms:
            return f"No open room takes {case.specialty or 'it'}."
        if found := shortage(self._usage, case):
            return found.reason
        return "It could fit, or its day could not be timed with it. Fill the sessions, or drag it to one."

    def fillers(self, at: int, most: int = 3) -> list[WaitingCase]:
        """The waiting cases that would gain most from what is left of a session."""
        fitting = (case for case in self._waiting if fits(self._usage, case, at))
        return sorted(fitting, key=lambda case: -case.left_cost)[:most]

    def one_more_session(self) -> list[Gain]:
        """For each surgeon, or specialty where there is none, a usual session on its best date, best first."""
        lists: dict[str, list[WaitingCase]] = {}
        for case in self._waiting:
            lists.setdefault(case.surgeon or case.specialty or "Anyone", []).append(case)
        best = (max(self._gains(whom, cases), key=lambda gain: gain.worth) for whom, cases in lists.items())
        return sorted((gain for gain in best if gain.cases), key=lambda gain: -gain.worth)

    def _gains(self, whom: str, cases: list[WaitingCase]) -> Iterator[Gain]:
        outlook, usage, horizon = self._draft.outlook, self._usage, self._usage.horizon
        for date in horizon.dates:
            room, name = usual_room(outlook.base[date].setup.open_rooms), cases[0].surgeon
            left = (room.close - room.open) * outlook.terms.fill / 100 + horizon.turnover
            minutes = (horizon.surgeon(name).minutes_on(date) or 0) - usage.minutes[name, date] if name else left
            taken, beds = [], Counter[tuple[str, str]]()
            for case in (case for case in cases if (case.ready or date) <= date and case.pinned_date in (None, date)):
                if case.duration + horizon.turnover <= left and case.duration <= minutes:
                    nights = [(str(case.ward), night) for night in case.nights_from(date)]
                    if all(usage.beds[one] + beds[one] < horizon.free_beds.get(one, 10**6) for one in nights):
                        left, minutes = left - case.duration - horizon.turnover, minutes - case.duration
                        taken.append(case)
                        beds.update(nights)
            in_time = sum(date <= (case.due or "") <= outlook.calendar[-1] for case in taken)
            worth = sum(_gain(case, date, horizon.dates[0]) for case in taken)
            yield Gain(whom, date, tuple(case.id for case in taken), in_time, worth)


def _gain(case: WaitingCase, date: str, first: str) -> float:
    """Of treating it on that date, against leaving it."""
    waited, late = (day_number(date) - day_number(since) for since in (case.ready or first, case.due or date))
    return case.left_cost - case.wait_cost * waited - case.late_cost * max(0, late)
