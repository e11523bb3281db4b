"""`Session`: the one way from a page to its state, and to changing a day."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace

from orsched.application.commands import Command, Values
from orsched.application.subjects import subjects
from orsched.application.three_way import merged
from orsched.application.undo import refuse_clash, revise
from orsched.model import InputError, zones
from orsched.model.setup import Setup
from orsched.planning.adjusting import Edit
from orsched.planning.live.clock import as_of
from orsched.planning.work import Work
from orsched.ui.jobs import Job
from orsched.ui.tab import Tab
from orsched.ui.visitors import SAMPLE, OpenDay, State, Step, Visitor
from orsched.workspace import WorkspaceError
from orsched.workspace.log import LoggedChange
from orsched.workspace.store import FOLLOW_HOSPITAL

MAX_UNDO = 50
_LONGEST_HOLD_SECONDS = 300  # for which the clock waits for a job


class Session:
    """One tab, which has the day of one `date` open.

    State lives as long as what it belongs to: the `tab`, the `day` as this browser has it open, or the `visitor`.
    `news` and `errors` hold plain text, which the shell shows once, on whichever page runs next.
    """

    day: OpenDay

    def __init__(self, visitor: Visitor) -> None:
        self.visitor, self.lock, self.tab = visitor, visitor.lock, Tab()
        self.news: list[str] = []
        self.errors: list[str] = []
        self.date = SAMPLE
        self.look()

    @property
    def work(self) -> Work:
        return self.day.work

    @property
    def jobs(self) -> dict[str, Job]:
        return self.day.jobs

    def state(self, name: str, initial: Callable[[], State]) -> State:
        return self.day.state(name, initial)

    def start(self, name: str, job: Job) -> Job:
        return self.day.start(name, job)

    @property
    def on_sample(self) -> bool:
        return self.date == SAMPLE

    @property
    def may_change(self) -> bool:
        """Whether to offer changes. The workspace checks for itself."""
        return self.visitor.actor.may_change

    def now(self) -> datetime.datetime:
        """On the hospital's clock, or until that has a time zone, on the browser's."""
        return zones.now_in(self.visitor.workspace.hospital().time_zone or self.tab.time_zone).replace(tzinfo=None)

    @property
    def selected(self) -> str | None:
        return self.tab.selected if self.tab.selected in self.work.day.case_by_id else None

    def select(self, case_id: str | None) -> None:
        self.tab.selected = case_id

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """For a widget's callback: bad input becomes a message on the page."""
        try:
            with self.lock:
                yield
        except InputError as error:
            self.errors.append(str(error))

    def open(self, date: str) -> None:
        with self.lock:
            self.visitor.workspace_of(date).require(date)
            if date != self.date:
                self.tab.selected = self.tab.dialog = None
                for draft in self.tab.table_drafts.values():
                    draft.saved = None  # so that an edit that was refused on one day is not offered to the next
                self.tab.boards.clear()
            self.date = self.visitor.last_opened = date
            self.refresh()
            self.tab.seen = self.tab.shown = self.day.versions.day
            self.tab.own_versions.clear()

    def look(self) -> list[LoggedChange]:
        """Refresh the day as a page is about to show it, and return what has changed since the tab last did.

        While the user is typing she has not seen it, so that what she enters can still clash.
        """
        with self.lock:
            self.refresh()
            self.keep_time()
            tab, version = self.tab, self.day.versions.day
            unseen = self._unseen(max(tab.seen, tab.shown)) if tab.seen and tab.shown != version else []
            tab.seen, tab.shown, tab.typing = tab.seen if tab.typing else version, version, False
            return unseen

    def keep_time(self) -> None:
        """Move a day that follows the clock on to the present. Nothing is saved."""
        holding = (job for job in self.jobs.values() if job.holds_clock and (job.running or job.result))
        if self.work.facts.clock_date and not any(job.seconds < _LONGEST_HOLD_SECONDS for job in holding):
            moment = self.now().replace(second=0, microsecond=0)
            if moment != self.day.moment:
                self.refresh(moment)

    def refresh(self, moment: datetime.datetime | None = None) -> None:
        """Read the day as it now is. A `moment` moves its clock on."""
        with self.lock:
            with (workspace := self.visitor.workspace_of(self.date)).reading():
                stored, versions = workspace.require(self.date), workspace.versions(self.date)
            day = self.day = self.visitor.open_day(self.date, stored)
            day.versions = versions
            if moment or stored is not day.stored:
                day.stored, day.moment = stored, moment or day.moment
                day.work = as_of(stored, day.moment)

    def do(self, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> Edit:
        """Apply a command to the open day, as one step of undo. It is saved by the time that this returns.

        It is refused if someone else has changed the same thing since the tab's user last saw the day.
        """
        return self.do_since(self.tab.seen, command, *values, **named)

    def do_since(self, seen: int, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> Edit:
        """As `do`, for something that she began at an earlier version of the day, such as a drag."""
        with self.lock:
            step, edit = self._apply(command.__name__, lambda work: command(work, *values, **named), seen)
            self._push(step)
            return edit

    def do_for_good(self, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> Edit:
        """As `do`, for what undo cannot take back."""
        return self._apply(command.__name__, lambda work: command(work, *values, **named), self.tab.seen)[1]

    def note_download(self, what: str, of_the_day: bool = True) -> Callable[[], None]:
        """A function that logs a download, under the day that is open now or none. Any thread may call it."""
        date, actor = self.date if of_the_day else None, self.visitor.actor
        workspace = self.visitor.workspace_of(date or "")

        def note() -> None:
            with suppress(WorkspaceError):  # a workspace that is read-only can still be read
                workspace.note_download(date, actor, what)

        return note

    def change_hospital(self, label: str, change: Callable[[Setup], Setup], but_this_day: bool = False) -> None:
        """Change the hospital's set-up and the days to come, as one step of undo."""
        with self.lock:
            but = [self.date] * but_this_day
            before, after = self.visitor.workspace.change_hospital(self.visitor.actor, label, change, but)
            self.refresh()
            followed = (change for change in self._unseen(self.tab.seen) if change.entry.command == FOLLOW_HOSPITAL)
            self.tab.own_versions |= {one.version for one in followed if one.entry.actor == self.visitor.actor.name}
            day = (self.work, self.work) if but_this_day else None
            self._push(Step(label, day, (before, after)) if before != after else None)

    def extend_to_hospital(self, edit: Edit, change: Callable[[Setup], Setup]) -> None:
        """Change the hospital's set-up as part of the edit that was just made to the open day."""
        step = self.last_step
        self.change_hospital(edit.label, change, but_this_day=True)
        if step and step.day and step.day[1] is edit.work:
            self.join_steps(step)

    @property
    def last_step(self) -> Step | None:
        return self.day.undo[-1] if self.day.undo else None

    def join_steps(self, first: Step | None) -> None:
        """Make the last step of undo part of `first`, if it follows that directly. Nothing is part of no step."""
        steps = self.day.undo
        if first is None:
            del steps[-1:]
        elif steps[-2:-1] == [first] and first.day and (last := steps[-1]).day and first.day[1] == last.day[0]:
            steps[-2:] = [replace(first, day=(first.day[0], last.day[1]), hospital=first.hospital or last.hospital)]

    def undo(self) -> None:
        self._turn_round("Undo", self.day.undo, self.day.redo)

    def redo(self) -> None:
        self._turn_round("Redo", self.day.redo, self.day.undo)

    def _turn_round(self, verb: str, steps: list[Step], opposite: list[Step]) -> None:
        """Take back this browser's last step. What others have done since stays, and a step that clashes is dropped."""
        with self.attempt():
            if not steps:
                return
            step = steps[-1]
            try:
                with self.visitor.workspace.writing() if step.hospital else nullcontext():
                    turned = self._reversed(verb, step)
                opposite.append(turned)
            except WorkspaceError:
                raise
            except InputError as error:
                self.errors.append(f"{verb} is no longer possible for “{step.label}”. {error}{self._blame(step)}")
            finally:
                self.refresh()
            steps.pop()

    def _blame(self, step: Step) -> str:
        """The latest change by someone else to what the step changed."""
        about = subjects(step.day[0], Edit(step.day[1], "", "")) if step.day else frozenset()
        since = [change for change in self._unseen(step.version) if change.subjects & about]
        return f" {since[-1].entry.sentence}" if since else ""

    def _unseen(self, seen: int) -> list[LoggedChange]:
        changes = self.visitor.workspace_of(self.date).changes_since(self.date, seen)
        return [change for change in changes if change.version not in self.tab.own_versions]

    def _reversed(self, verb: str, step: Step) -> Step:
        label, day, hospital = f"{verb}: {step.label}", None, None
        if step.hospital:
            old, new = step.hospital
            but = [self.date] * bool(step.day)
            hospital = self.visitor.workspace.change_hospital(
                self.visitor.actor, label, lambda setup: merged(new, setup, old, refuse_clash), but
            )
        if step.day:
            before, after = step.day
            made, _ = self._apply(verb.lower(), lambda work: revise(work, label, after, before))
            day = made.day if made else (self.work, self.work)
        self.visitor.changes += 1
        return Step(step.label, day, hospital, self.visitor.workspace_of(self.date).versions(self.date).day)

    def _apply(self, name: str, command: Callable[[Work], Edit], seen: int | None = None) -> tuple[Step | None, Edit]:
        with self.lock:
            self.keep_time()  # the page may be old, as on a phone that has just woken
            before, edit, version = self.visitor.workspace_of(self.date).apply(
                self.date, self.visitor.actor, name, command, self.day.moment,
                lambda: [] if seen is None else self._unseen(seen),
            )  # fmt: skip
            self.refresh()
            if edit.work == before:
                return None, edit
            self.visitor.changes += 1
            self.tab.own_versions.add(version)
            return Step(edit.label, (before, edit.work), version=version), edit

    def _push(self, step: Step | None) -> None:
        if step:
            self.visitor.changes += 1
            self.day.undo[:] = [*self.day.undo, step][-MAX_UNDO:]
            self.day.redo.clear()
