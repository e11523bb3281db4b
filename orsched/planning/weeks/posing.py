"""A draft as a `Horizon`: the question that the solver is asked, and the rules that a drag must keep."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from orsched.model import Case, Day, InputError, Pin
from orsched.model.horizon import Horizon, HorizonPrices, Session, SurgeonDays, WaitingCase, Ward
from orsched.model.horizon.dates import days_after
from orsched.model.words import date_text
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.sessions import operating_minutes, surgeon_in
from orsched.planning.weeks.urgency import waiting_costs

PRICES = HorizonPrices(overtime=1, further_room=240, moved_day=60)  # in minutes of overtime
_BOOKED_FURTHER_ROOM = 30  # in evening out, where nothing but overtime stands against it
_LONG_CASE_OVERRUN = 120  # minutes by which a case with a session to itself may pass its room's closing
_KEPT_DATE = 20  # a freed case is worth this many times a waiting one, so it moves but is seldom left


class AllocationProblem:
    """Which session should each case have? Cases with a date that was told, and those placed `by_hand`, stay.

    Where those already pass a limit, the limit gives way to them. If it is `evening_out`, the question is instead which
    booked cases to move: waiting cases stay waiting, and sessions have their whole hours and any overtime.
    """

    def __init__(self, draft: Draft, by_hand: Collection[str] = (), evening_out: bool = False) -> None:
        self._draft, self._outlook, self._by_hand, self._evening_out = draft, draft.outlook, by_hand, evening_out
        outlook, self._freed = draft.outlook, set(draft.outlook.terms.freed)
        if not outlook.sessions:
            raise InputError("These weeks have no session. Choose other dates, or open a room.")
        self._rooms = {room.name: room for work in outlook.base.values() for room in work.setup.open_rooms}
        self._held: dict[int, list[WaitingCase]] = defaultdict(list)  # by session
        self._fixed_starts: dict[str, Pin] = {}
        cases = tuple(map(self._case, sorted(outlook.entries, key=lambda key: not draft.places[key])))
        sessions = tuple(self._session(at, session) for at, session in enumerate(outlook.sessions))
        resources = {one.name: one for work in outlook.base.values() for one in work.setup.resources}
        shared = tuple(replace(one, away=()) for one in resources.values()), outlook.hospital.recovery_beds
        prices = replace(PRICES, further_room=_BOOKED_FURTHER_ROOM) if evening_out else PRICES
        self.horizon = Horizon(sessions, cases, self._surgeons(cases), self._wards(), outlook.turnover, prices, *shared)

    def day_for(self, date: str, cases: Sequence[Case]) -> Day:
        """With the date's own rules and whole hours. Booked cases that stay keep their times."""
        setup = replace(self._outlook.base[date].setup, durations=None, standing_needs=(), objective="overtime")
        real = (
            replace(case, pin=self._fixed_starts.get(case.id), duration=self._draft.duration(case.id)) for case in cases
        )
        return setup.day(real, date)

    def with_long_cases(self) -> Horizon:
        """For use with `day_for`. A case that passes every fill line counts as filling one session, and can have it."""
        pairs = zip(self.horizon.sessions, self._outlook.sessions, strict=True)
        kinds = {(one.room, one.kept_for, one.length, self._longest_case(whole)): one for one, whole in pairs}

        def fitted(case: WaitingCase) -> WaitingCase:
            usable = (key[2:] for key, one in kinds.items() if one.room in (case.rooms or ()) and one.is_for(case))
            line, longest = max(usable, default=(0, 0))
            too_long = case.left_cost and case.prep + case.wrap_up < line < case.duration <= longest
            return replace(case, duration=line) if too_long else case

        return replace(self.horizon, cases=tuple(map(fitted, self.horizon.cases)))

    def _longest_case(self, session: Session) -> int:
        room = self._outlook.base[session.date].day.room_by_name[session.room]
        return session.length + _LONG_CASE_OVERRUN * (session.close == room.close)

    def _case(self, key: str) -> WaitingCase:
        outlook, draft = self._outlook, self._draft
        entry, place, at = outlook.entries[key], draft.places[key], draft.allocation.session_of[key]
        case, timed = entry.case, draft.timed(key)
        eligible = [name for name in case.rooms or self._rooms if self._takes(name, case)]
        own: dict[str, Any] = {"duration": timed.duration, "needs": timed.needs, "cv": timed.cv, "pin": None}
        own |= {"rooms": tuple(eligible), "booked_date": None, "ready": None}
        if place and at is not None and self._stays(key):
            held = replace(replace(case, **own), rooms=(place.room,), pinned_date=place.date)
            if entry.home and entry.home[:2] == place[:2] and not self._evening_out:
                self._fixed_starts[key] = Pin(place.room, place.start)
            self._held[at].append(held)
            return held
        if self._evening_out:
            return replace(case, **own | self._evened(case, place and place.date))
        if key in self._by_hand or (place and at is None):
            return replace(replace(case, **own), rooms=())
        own |= {"ready": case.ready} | waiting_costs(case, outlook.turnover, outlook.calendar[0], outlook.calendar[-1])
        if entry.told in outlook.calendar and key not in self._freed:
            return self._told(replace(case, **own), entry.told)
        if entry.told in outlook.calendar:
            own |= {"booked_date": entry.told, "left_cost": _KEPT_DATE * own["left_cost"]}
        return replace(case, **own)

    def _takes(self, room: str, case: Case) -> bool:
        return room in self._rooms and self._rooms[room].takes(case.specialty)

    def _stays(self, key: str) -> bool:
        entry = self._outlook.entries[key]
        if key in self._by_hand or key in self._freed:
            return key in self._by_hand
        if self._evening_out and entry.home:
            return bool(entry.case.pin or self._outlook.base[entry.home.date].published)
        return bool(entry.home) or (self._evening_out and bool(entry.told))

    def _evened(self, case: WaitingCase, date: str | None) -> dict[str, Any]:
        if date is None:
            return {"rooms": ()}
        ready, due = min(case.ready or date, date), case.due and max(case.due, date)
        return {"required": True, "booked_date": date, "ready": ready, "due": due}

    def _told(self, case: WaitingCase, date: str) -> WaitingCase:
        """It must have that date. Room is made for it in the emptiest session that could take it."""
        sessions = self._outlook.sessions
        on_date = (at for room in case.rooms or () for at in self._outlook.sessions_in.get((date, room), ()))
        if not (places := [at for at in on_date if sessions[at].is_for(case)]):
            raise InputError(f"Case {case.id} was given {date_text(date)}, which has no session for it. Free its date.")
        self._held[min(places, key=lambda at: self._held_load(at) - sessions[at].length)].append(case)
        return replace(case, pinned_date=date, ready=None)

    def _held_load(self, at: int) -> int:
        return max(0, sum(case.duration + self._outlook.turnover for case in self._held[at]) - self._outlook.turnover)

    def _session(self, at: int, session: Session) -> Session:
        """The fill line is its closing time, or beyond 100% a limit on its overtime."""
        present = [self._outlook.entries[key].case for key in self._draft.lists[at]] if self._evening_out else []
        names = [case.surgeon or case.specialty for case in (*self._held[at], *present) if not session.is_for(case)]
        kept_for = () if None in names else (*session.kept_for, *filter(None, dict.fromkeys(names)))
        if self._evening_out:
            return replace(session, kept_for=kept_for, max_overtime=None)
        line = round(session.length * self._outlook.terms.fill / 100)
        length = min(line, session.length)
        overtime = min(24 * 60, max(line, self._held_load(at)) - length)
        return replace(session, close=session.open + length, kept_for=kept_for, max_overtime=overtime)

    def _surgeons(self, cases: Sequence[WaitingCase]) -> tuple[SurgeonDays, ...]:
        """In evening out, a surgeon works only on the dates that they have cases on already."""
        outlook, busy = self._outlook, Counter[tuple[str | None, str | None]]()
        for at, held in self._held.items():
            for case in held:
                busy[case.surgeon, outlook.sessions[at].date] += case.duration
        for case in (case for case in cases if case.required):
            busy[case.surgeon, case.booked_date] += case.duration
        on_date = {date: [one for one in outlook.sessions if one.date == date] for date in outlook.base}
        share = 1 if self._evening_out else outlook.terms.fill / 100

        def surgeon(name: str) -> SurgeonDays:
            rules = {date: surgeon_in(work.setup, name) for date, work in outlook.base.items()}
            minutes = {
                date: max(busy[name, date], math.ceil(share * operating_minutes(rules[date], own)))
                for date, own in on_date.items()
                if own and (busy[name, date] or not self._evening_out)
            }
            at_once = max(one.rooms_at_once for one in rules.values())
            return SurgeonDays(name, at_once, minutes=minutes)

        return tuple(map(surgeon, dict.fromkeys(case.surgeon for case in cases if case.surgeon)))

    def _wards(self) -> tuple[Ward, ...]:
        outlook, draft = self._outlook, self._draft
        stays = [(case, outlook.sessions[at].date) for at, held in self._held.items() for case in held]
        if self._evening_out:
            stays = [(outlook.entries[key].case, place.date) for key, place in draft.places.items() if place]
        taken = Counter((case.ward, night) for case, date in stays for night in case.nights_from(date))
        nights = [days_after(outlook.calendar[0], night) for night in range(len(outlook.calendar) + 14)]
        return tuple(
            Ward(name, {night: max(beds, taken[name, night]) for night in nights})
            for name, beds in outlook.terms.beds.items()
        )
