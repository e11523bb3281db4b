"""Undo and redo."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from orsched.planning.work import Work

MAX_UNDO = 50


class Step(NamedTuple):
    """A state to go back or forward to, and the name of the change that lies between."""

    work: Work
    label: str


@dataclass(frozen=True)
class History:
    work: Work
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()

    def commit(self, work: Work, label: str) -> History:
        if work == self.work:
            return self
        return History(work, (*self.past, Step(self.work, label))[-MAX_UNDO:])

    def amend(self, work: Work) -> History:
        """Replace the present without adding a step, as when a list's first plan arrives."""
        return replace(self, work=work)

    def everywhere(self, change: Callable[[Work], Work]) -> History:
        """Make a change that undo does not take back."""
        past, future = (tuple(Step(change(work), label) for work, label in steps) for steps in (self.past, self.future))
        return History(change(self.work), past, future)

    def undo(self) -> History:
        if not self.past:
            return self
        work, label = self.past[-1]
        return History(work, self.past[:-1], (*self.future, Step(self.work, label)))

    def redo(self) -> History:
        if not self.future:
            return self
        work, label = self.future[-1]
        return History(work, (*self.past, Step(self.work, label)), self.future[:-1])

    @property
    def undo_label(self) -> str | None:
        return self.past[-1].label if self.past else None

    @property
    def redo_label(self) -> str | None:
        return self.future[-1].label if self.future else None
