"""An allocation: a session for each case, or none."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orsched.model import records
from orsched.model.errors import InputError
from orsched.model.fields import as_name, as_whole, require_unique
from orsched.model.limits import MAX_SESSIONS


@dataclass(frozen=True)
class Allocation:
    """Each of the `rows` is a case's id and its session's place in `Horizon.sessions`, or None if the case waits."""

    rows: tuple[tuple[str, int | None], ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(self.rows))
        if len(self.session_of) < len(self.rows):
            require_unique((case_id for case_id, _ in self.rows), "case of an allocation")

    @cached_property
    def session_of(self) -> Mapping[str, int | None]:
        return dict(self.rows)

    @property
    def waiting(self) -> list[str]:
        """The ids of the cases that have no session."""
        return [case_id for case_id, session in self.rows if session is None]

    def moved(self, case_id: str, session: int | None) -> Allocation:
        """The allocation with that case in that session. It checks no rule."""
        return Allocation(tuple({**self.session_of, case_id: session}.items()))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Allocation:
        """Read the `allocation` of a result."""
        rows = records.as_list(records.as_mapping(data, "The allocation").get("allocation"), "The allocation")
        return cls(tuple(_row(row, f"Allocation row number {at}") for at, row in enumerate(rows, 1)))

    def to_dict(self) -> dict[str, Any]:
        return {"allocation": [{"id": case_id, "session": session} for case_id, session in self.rows]}


def _row(data: object, place: str) -> tuple[str, int | None]:
    row = records.as_mapping(data, place)
    if "session" not in row:
        raise InputError(f"{place} has no 'session'. For a case that waits, it is null.")
    session = None if row["session"] is None else as_whole(row["session"], f"{place}: session", 0, MAX_SESSIONS - 1)
    return as_name(row.get("id"), f"{place}: id"), session
