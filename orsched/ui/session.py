"""`Session`: the one way from a page to its state, and to changing a day."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.application.commands import Command, Values
from orsched.application.three_way import merged
from orsched.application.undo import refuse_clash, revise
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.planning.adjusting import Edit
from orsched.planning.live.events import as_of
from orsched.planning.work import Work
from orsched.ui.jobs import Job
from orsched.ui.visitors import SAMPLE, OpenDay, State, Step, Visitor
from orsched.workspace import WorkspaceError

MAX_UNDO = 50


@dataclass
class Tab:
    """What only one tab knows. Beside it, `st.session_state` holds nothing but the values of widgets."""

    window: tuple[int, int] = (1366, 768)
    begun: bool = False
    date_in_address: str | None = None
    next_page: str | None = None
    selected: str | None = None  # a case's id
    dialog: str | None = None
    emergency_by: str = ""
    files_taken: int = 0
    printout: dict[str, str] | None = None
    zoom: float = 1
    board_reply: object = None
    board_answer: object = None
    table_drafts: dict[str, Any] = field(default_factory=dict)
    unconfirmed_widgets: set[str] = field(default_factory=set)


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
        self.refresh()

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
            self.date = self.visitor.last_opened = date
            self.refresh()

    def refresh(self, moment: datetime.datetime | None = None) -> None:
        """Read the day as it now is. A `moment` moves its clock on."""
        with self.lock:
            stored = self.visitor.workspace_of(self.date).require(self.date)
            day = self.day = self.visitor.open_day(self.date, stored)
            if moment or stored is not day.stored:
                day.stored, day.moment = stored, moment or day.moment
                day.work = as_of(stored, day.moment)

    def do(self, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> Edit:
        """Apply a command to the open day, as one step of undo. It is saved by the time that this returns."""
        with self.lock:
            step, edit = self._apply(command.__name__, lambda work: command(work, *values, **named))
            self._push(step)
            return edit

    def do_for_good(self, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> None:
        """As `do`, for what undo cannot take back."""
        self._apply(command.__name__, lambda work: command(work, *values, **named))

    def change_hospital(self, label: str, change: Callable[[Setup], Setup], but_this_day: bool = False) -> None:
        """Change the hospital's set-up and the days to come, as one step of undo."""
        with self.lock:
            but = [self.date] * but_this_day
            before, after = self.visitor.workspace.change_hospital(self.visitor.actor, label, change, but)
            self.refresh()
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
                self.errors.append(f"{verb} is no longer possible for “{step.label}”. {error}")
            finally:
                self.refresh()
            steps.pop()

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
        return Step(step.label, day, hospital)

    def _apply(self, name: str, command: Callable[[Work], Edit]) -> tuple[Step | None, Edit]:
        with self.lock:
            workspace = self.visitor.workspace_of(self.date)
            before, edit = workspace.apply(self.date, self.visitor.actor, name, command, self.day.moment)
            self.refresh()
            if edit.work == before:
                return None, edit
            self.visitor.changes += 1
            return Step(edit.label, (before, edit.work)), edit

    def _push(self, step: Step | None) -> None:
        if step:
            self.visitor.changes += 1
            self.day.undo[:] = [*self.day.undo, step][-MAX_UNDO:]
            self.day.redo.clear()
