"""The weeks ahead in a workspace: reading their draft, changing it, and putting its cases on their days."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from orsched.model import InputError
from orsched.model.words import cases_named, count, date_text, listing
from orsched.planning.adjusting import Edit
from orsched.planning.weeks.commands import WeeksEdit
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.outlook import Outlook
from orsched.planning.weeks.state import WaitingList, Weeks
from orsched.planning.weeks.urgency import likeliest_days
from orsched.planning.work import Work
from orsched.workspace import weeks_rows
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

RECENT_DAYS = 28  # a case that was taken off a day so recently is back on the waiting list


class WeeksStore:
    """It keeps what it has read for as long as that is unchanged. Its methods are not for two threads at once."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._rows: dict[str, tuple[str, Any]] = {}
        self._days: dict[str, tuple[int, Work]] = {}
        self._draft: tuple[object, object, Draft] | None = None

    def waiting(self) -> WaitingList:
        return self._row(weeks_rows.WAITING_LIST)

    def weeks(self) -> Weeks:
        return self._row(weeks_rows.WEEKS)

    def draft(self) -> Draft:
        """The same object for as long as nothing has changed."""
        workspace = self.workspace
        with workspace.reading():
            waiting, weeks, hospital, today = self.waiting(), self.weeks(), workspace.hospital(), workspace.now().date()
            days = self._read_days(weeks, today)
        inputs = id(waiting), weeks.terms, hospital, today, {date: self._days[date][0] for date in days}
        if self._draft is None or self._draft[0] != inputs:
            self._draft = (
                inputs,
                weeks.placed,
                Draft(Outlook(waiting, weeks.terms, hospital, days, today), weeks.placed),
            )
        elif self._draft[1] != weeks.placed:
            self._draft = inputs, weeks.placed, Draft(self._draft[2].outlook, weeks.placed, self._draft[2])
        return self._draft[2]

    def change(self, actor: Actor, label: str, command: Callable[[Draft, Weeks], WeeksEdit]) -> tuple[Weeks, WeeksEdit]:
        """Returns the weeks as they were, and the outcome. Only the `label` is logged, as it names no case."""
        with self.workspace.writing() as connection:
            step = command(self.draft(), before := self.weeks())
            if step.weeks != before:
                self.workspace.record(actor, "change_weeks", f"The weeks ahead: {label}.")
                weeks_rows.write(connection, step.weeks)
            self.draft()  # a change that leaves no draft is refused
        return before, step

    def load(self, actor: Actor, waiting: WaitingList) -> None:
        """It replaces the list. The draft keeps the cases that are still on it, and new classes get a scheme's days."""
        with self.workspace.writing() as connection:
            self.workspace.record(
                actor, "load_waiting_list", f"Set a waiting list of {count(len(waiting.cases), 'case')}."
            )
            weeks, ids = self.weeks(), {case.id for case in waiting.cases}
            gone = {case.id for case in self.waiting().cases} - ids
            classes = dict.fromkeys(case.priority for case in waiting.cases if case.priority)
            freed, removed = (
                tuple(key for key in own if key not in gone) for own in (weeks.terms.freed, weeks.terms.removed)
            )
            allowed = likeliest_days(classes) | dict(weeks.terms.days_allowed)
            terms = replace(weeks.terms, days_allowed=allowed, freed=freed, removed=removed)
            placed, accepted, offers = (
                {key: own[key] for key in own if key not in gone}
                for own in (weeks.placed, weeks.accepted, weeks.offers)
            )
            weeks_rows.write(connection, waiting)
            weeks_rows.write(connection, Weeks(terms, placed, weeks.by_hand - gone, accepted, offers))  # type: ignore[arg-type]
            self.draft()

    def accept(self, actor: Actor, seen: Draft) -> str:
        """Write the draft's days, all or none. `seen` is the draft as the planner had it in view."""
        with self.workspace.writing() as connection:
            draft, weeks = self.draft(), self.weeks()
            if draft.places != seen.places:
                raise InputError("The weeks have just changed, so nothing was accepted. Look at them again.")
            if unsound := draft.unsound_dates:
                raise InputError(
                    f"The draft no longer fits {listing(map(date_text, unsound))}. Fill the sessions again."
                )
            for date in draft.changed_dates:
                self._write_day(actor, draft, date)
            offers = draft.offers
            accepted = {**weeks.accepted, **{key: place.date for key, place in draft.placed.items() if place}}
            terms = replace(weeks.terms, freed=tuple(key for key in weeks.terms.freed if not draft.places.get(key)))
            done = f"Gave {count(len(offers), 'case')} a date, on {count(len(draft.changed_dates), 'day')}."
            self.workspace.record(actor, "accept_weeks", done)
            weeks_rows.write(connection, Weeks(terms, accepted=accepted, offers=offers))
        return done

    def _write_day(self, actor: Actor, draft: Draft, date: str) -> None:
        work, base = draft.days[date], draft.outlook.base[date]
        changes = {"Added": work.day.case_by_id.keys() - base.day.case_by_id.keys()}
        changes["Took off"] = base.day.case_by_id.keys() - work.day.case_by_id.keys()
        text = " ".join(
            ["From the weeks ahead.", *(f"{verb} {cases_named(sorted(ids))}." for verb, ids in changes.items() if ids)]
        )
        if date in draft.outlook.days:
            self.workspace.apply(date, actor, "accept_weeks", lambda _: Edit(work, "Accept the weeks", text))
        else:
            self.workspace.add(date, work, actor, "accept_weeks", text)

    def _row(self, name: str) -> Any:
        with self.workspace.reading() as connection:
            text = weeks_rows.read(connection, name)
        if name not in self._rows or self._rows[name][0] != text:
            self._rows[name] = text, weeks_rows.parsed(name, text)
        return self._rows[name][1]

    def _read_days(self, weeks: Weeks, today: datetime.date) -> dict[str, Work]:
        since, accepted = (today - datetime.timedelta(RECENT_DAYS)).isoformat(), set(weeks.accepted.values())
        versions = {date: at for date, at in self.workspace.day_versions().items() if date >= since or date in accepted}
        self._days = {
            date: self._days[date] if self._days.get(date, (0,))[0] == at else (at, self.workspace.require(date))
            for date, at in versions.items()
        }
        return {date: work for date, (_, work) in self._days.items()}
