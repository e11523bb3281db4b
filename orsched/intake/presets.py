"""What holds before a list is read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from orsched.model.setup import Hospital, Setup


@dataclass(frozen=True)
class Overrides:
    """None leaves what the list, the set-up or the day says. The hours are the usual ones, or those of `every_room`."""

    rooms: int | None = None
    opens: int | None = None
    closes: int | None = None
    turnover: int | None = None
    objective: str | None = None
    one_room: bool | None = None
    every_room: bool = False


@dataclass(frozen=True)
class Presets(Hospital):
    """A `Setup` that may lack rooms, which then come from each list. `overrides` apply last."""

    overrides: Overrides = field(default_factory=Overrides)

    @classmethod
    def of(cls, setup: Setup) -> Presets:
        return cls(**setup.parts())

    def setup(self) -> Setup:
        return Setup(**self.parts())

    def overriding(self, **changes: object) -> Presets:
        return replace(self, overrides=replace(self.overrides, **changes))  # type: ignore[arg-type]
