"""What a browser knows of the weeks ahead, and its one way to change them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.generated.waiting import TITLE, waiting_sample
from orsched.intake.choices import Choices
from orsched.intake.grids.files import Book
from orsched.intake.waiting import open_waiting, read_waiting
from orsched.model import InputError
from orsched.planning.weeks.advice import DraftAdvice
from orsched.planning.weeks.commands import WeeksEdit
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.state import WaitingList, Weeks, WeeksSettings
from orsched.planning.work import Work
from orsched.ui.session import MAX_UNDO, Session
from orsched.workspace import Actor, Workspace
from orsched.workspace.weeks import WeeksStore

Command = Callable[[Draft, Weeks], WeeksEdit]


@dataclass(frozen=True)
class WaitingFile:
    """A file that awaits the planner's word on how it was read."""

    name: str
    book: Book = field(repr=False)
    choices: Choices = field(default_factory=Choices)


@dataclass
class Desk:
    """The `sample` has a workspace of its own, in memory. `selected` is a case's id, or a date and a room."""

    own: WeeksStore | None = None
    sample: WeeksStore | None = None
    pending: WaitingFile | None = None
    selected: str | tuple[str, str] | None = None
    undo: list[tuple[str, Weeks, Weeks]] = field(default_factory=list)
    advice: tuple[Draft, DraftAdvice | InputError] | None = None
    chances: dict[str, tuple[Work, list[float]]] = field(default_factory=dict)


def desk_of(session: Session) -> Desk:
    return session.visitor.state("weeks", Desk)


def store_of(session: Session) -> WeeksStore:
    desk = desk_of(session)
    if desk.own is None or desk.own.workspace is not session.visitor.workspace:
        desk.own = WeeksStore(session.visitor.workspace)
    return desk.sample or desk.own


def do(session: Session, label: str, command: Command) -> None:
    """For a widget's callback: one step of undo, which says what it did or why it was refused."""
    with session.attempt():
        before, step = store_of(session).change(session.visitor.actor, label, command)
        desk = desk_of(session)
        desk.undo[:] = [*desk.undo, *[(label, before, step.weeks)] * (step.weeks != before)][-MAX_UNDO:]
        session.visitor.changes += 1
        session.news += filter(None, [step.done])


def set_terms(session: Session, **values: Any) -> None:
    do(
        session,
        "changed the settings",
        lambda _, weeks: WeeksEdit(replace(weeks, terms=replace(weeks.terms, **values)), ""),
    )


def undo(session: Session) -> None:
    def back(_: Draft, weeks: Weeks) -> WeeksEdit:
        if weeks != after:
            raise InputError("Undo is no longer possible, as the weeks have been changed since.")
        return WeeksEdit(before, "")

    with session.attempt():
        label, before, after = desk_of(session).undo.pop()
        store_of(session).change(session.visitor.actor, f"took back “{label}”", back)


def advice_on(session: Session, draft: Draft) -> DraftAdvice | InputError:
    desk = desk_of(session)
    if desk.advice is None or desk.advice[0] is not draft:
        try:
            desk.advice = draft, DraftAdvice(draft, store_of(session).weeks().by_hand)
        except InputError as error:
            desk.advice = draft, error
    return desk.advice[1]


def use_sample(session: Session, on: bool = True) -> None:
    desk, store, actor = desk_of(session), WeeksStore(Workspace()), Actor("the sample")
    if on:
        sample = waiting_sample(WeeksSettings().dates(store.workspace.now().date())[0])
        book = open_waiting(sample.content)
        store.workspace.change_hospital(actor, "Generate", lambda _: sample.setup)
        store.load(actor, WaitingList(read_waiting(book, Choices(), sample.setup).cases, TITLE))
        store.change(
            actor, "", lambda _, weeks: WeeksEdit(replace(weeks, terms=replace(weeks.terms, beds=sample.beds)), "")
        )
    desk.sample, desk.selected, desk.undo = store if on else None, None, []
