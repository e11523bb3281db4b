"""What the user says about the rooms and rules as she loads a file, which goes before the file and the set-up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from orsched.intake.text.values import typed_time
from orsched.model import Case, InputError
from orsched.model.durations import Durations
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_TIME
from orsched.model.rooms_and_hours import with_hours, with_room_count
from orsched.model.setup import Setup

AS_BOOKED = "booked"
_MORNING = range(5 * 60, 11 * 60)


@dataclass(frozen=True)
class Overrides:
    """None leaves a matter as it is. `open` and `close` are every room's, typed or in minutes; `open` may be AS_BOOKED.

    `rooms_if_none` is the number of rooms to use where nothing else gives any. Errors put `prefix` before a name.
    Where nothing gives them, a list gets the turnover that its booking shows if it is to `guess_turnover`, and one
    with no weights is planned for overtime if it is to `guess_objective`.
    """

    rooms: int | None = None
    open: str | int | None = None
    close: str | int | None = None
    turnover: int | None = None
    objective: str | None = None
    one_room: bool | None = None
    durations: Durations | None = None
    rooms_if_none: int | None = None
    prefix: str = ""
    guess_turnover: bool = False
    guess_objective: bool = False

    def applied(self, setup: Setup, cases: Sequence[Case]) -> Setup:
        opens = booked_opening(cases) if self.open == AS_BOOKED else self._time("open", setup)
        setup = with_hours(setup, opens, self._time("close", setup), every_room=True)
        given = {name: getattr(self, name) for name in ("turnover", "objective", "one_room", "durations")}
        setup = replace(setup, **{name: value for name, value in given.items() if value is not None})
        if self.durations:
            if setup.plain_units:
                raise InputError(f"{self.prefix}durations holds minutes, and this day's times are in plain units.")
            setup = replace(setup, use_durations=True)
        return setup if self.rooms is None else with_room_count(setup, cases, self.rooms)

    def _time(self, name: str, setup: Setup) -> int | None:
        if isinstance(value := getattr(self, name), str):
            return named_time(self.prefix + name, value, setup.plain_units)
        return None if value is None else as_whole(value, name, 0, MAX_TIME)


def named_time(name: str, text: str, plain_units: bool) -> int:
    """As `typed_time`, with the option's name in its error."""
    try:
        return typed_time(text, plain_units)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def booked_opening(cases: Sequence[Case]) -> int | None:
    """When the booking's first case of the morning starts. An emergency in the night opens no room."""
    return min((start for case in cases if (start := case.booked_start) and start in _MORNING), default=None)
