"""Where a hospital's HL7 messages differ from the usual: its fields, and its names for roles and tracking events."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from orsched.model import records
from orsched.model.errors import InputError, shown
from orsched.model.fields import as_choice, as_name, settle

FIELDS = (
    "id", "start", "end", "duration", "duration_unit", "room", "procedure", "specialty", "surgeon", "status",
    "patient", "record", "ward",
)  # fmt: skip
SURGEON, ASSISTANT, ANAESTHETIST, START, END, IGNORE = "surgeon", "assistant", "anaesthetist", "start", "end", "ignore"
PATH = re.compile(r"([A-Z][A-Z0-9]{2})-([1-9][0-9]?)(?:\.([1-9][0-9]?))?(?:\.([1-9][0-9]?))?")


@dataclass(frozen=True)
class Hl7Mapping:
    """`fields` gives a path such as AIL-3.1 for any of `FIELDS`. `roles` and `events` say what a code or name means."""

    fields: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    events: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        owner = "The set-up: hl7"
        settle(self, "fields", _as_paths, owner)
        settle(self, "roles", _as_meanings, owner, (SURGEON, ASSISTANT, ANAESTHETIST, IGNORE))
        settle(self, "events", _as_meanings, owner, (START, END, IGNORE))


def as_hl7_mapping(value: object, place: str) -> Hl7Mapping:
    return value if isinstance(value, Hl7Mapping) else records.load(Hl7Mapping, value, place, strict=True)


def _as_paths(value: object, place: str) -> dict[str, str]:
    paths = records.as_mapping(value, place)
    for name, path in paths.items():
        as_choice(name, f"{place}: a name", FIELDS)
        if not (isinstance(path, str) and PATH.fullmatch(path)):
            raise InputError(f"{place}: {name} must be a path such as SCH-2 or AIL-3.1, not {shown(path)}.")
    if paths.get("id", "").startswith("PID"):
        raise InputError(f"{place}: id cannot be in PID, which names the patient and not the case.")
    return paths


def _as_meanings(value: object, place: str, meanings: tuple[str, ...]) -> dict[str, str]:
    given = records.as_mapping(value, place).items()
    return {as_name(name, place): as_choice(meaning, f"{place}: {name}", meanings) for name, meaning in given}
