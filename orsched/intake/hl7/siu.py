"""What one SIU message says of its case, and whether that is news."""

import datetime
import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from orsched.intake.details import HEADERS
from orsched.intake.hl7.message import NULL, Message, UnsupportedError
from orsched.intake.hl7.people import patient_name, person, record_number, staff
from orsched.intake.hl7.times import Times, instant
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import kind_of
from orsched.model import InputError
from orsched.model.hl7_mapping import ANAESTHETIST, ASSISTANT, SURGEON, Hl7Mapping
from orsched.model.setup import Setup

SURGEON_ID = "Surgeon ID"
CARRIED = (*HEADERS.values(), SURGEON_ID)
_BOOKING = ("S12", "S13", "S14")
_CANCELLING = {"S15": "cancelled", "S16": "discontinued", "S17": "deleted", "S26": "marked as a no-show"}
_LONGEST_NAME = 200
_REMEMBERED_MESSAGES = 50  # of one case. An earlier one that comes again is told by its time


@dataclass(frozen=True)
class Siu:
    """`values` are for fields of `Case`, and `extra` is by header. Both hold only what the message gives.

    `sent` is MSH-7 in seconds since 1970. `cancelled` says how, as in "deleted". `tracking` has the actual times.
    """

    case_id: str
    digest: str
    sent: float | None
    date: str | None = None
    cancelled: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
    extra: Mapping[str, str] = field(default_factory=dict)
    tracking: Mapping[str, datetime.datetime] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


class Seen(NamedTuple):
    """Of the messages about one case that were taken: when the latest was sent, and their digests."""

    sent: float = 0
    digests: tuple[str, ...] = ()

    def why_stale(self, siu: Siu) -> str | None:
        if siu.digest in self.digests:
            return "repeated"
        return "overtaken by a later one" if siu.sent is not None and siu.sent < self.sent else None

    def after(self, siu: Siu) -> "Seen":
        return Seen(siu.sent or self.sent, (*self.digests, siu.digest)[-_REMEMBERED_MESSAGES:])


def read_siu(content: bytes, setup: Setup) -> Siu:
    message, mapping = Message(content), setup.hl7 or Hl7Mapping()
    event, case_id = _event(message), _case_id(message, mapping)
    # A message that is sent again may be stamped anew, so its time is no part of the digest.
    same = [*(message.get(f"MSH-{number}") for number in (3, 4, 10)), event, message.text.partition("\r")[2]]
    digest = hashlib.sha256("\r".join(same).encode()).hexdigest()[:16]
    stamp, times = message.stamp("MSH-7"), Times(message, mapping, setup.time_zone)
    sent = instant(stamp.moment, setup.time_zone) if stamp else None
    if how := _CANCELLING.get(event) or _cancelling_status(message, mapping):
        start = None
        with suppress(InputError):  # the id is enough to cancel by
            start = times.start()
        return Siu(case_id, digest, sent, start.moment.date().isoformat() if start else None, how)
    values, extra, notes = _texts(message, mapping)
    if start := times.start():
        values["booked_start"] = 60 * start.moment.hour + start.moment.minute if start.timed else None
    if duration := times.duration():
        values["duration"] = duration
    date, tracking = start.moment.date().isoformat() if start else None, times.tracking()
    return Siu(case_id, digest, sent, date, "", values, extra, tracking, tuple(dict.fromkeys(times.notes + notes)))


def require_booking(case_id: str, date: str | None, values: Mapping[str, Any]) -> None:
    """A case that is not known yet needs a date and a duration."""
    if not date:
        raise InputError(f"Case {case_id} is not known, and the message has no start in SCH-11.4, TQ1-7 or AIS-4.")
    if "duration" not in values:
        raise InputError(f"Case {case_id} is not known, and the message has no duration in SCH-9, TQ1 or AIS-7.")


def _event(message: Message) -> str:
    kind, event = message.get("MSH-9.1"), message.get("MSH-9.2") or message.get("EVN-1")
    if kind != "SIU" or event not in (*_BOOKING, *_CANCELLING):
        named = f"{kind}^{event}" if len(kind) == len(event) == 3 else "not a message type"
        raise UnsupportedError(f"MSH-9 is {named}. Only SIU^S12 to S17 and SIU^S26 are read.")
    if message.count("SCH") != 1:
        raise InputError(f"The message has {message.count('SCH') or 'no'} SCH segments, and must have one.")
    return event


def _case_id(message: Message, mapping: Hl7Mapping) -> str:
    paths = [mapping.fields["id"]] if "id" in mapping.fields else ["SCH-2", "SCH-1"]
    for path in paths:
        if not is_empty(text := message.get(path), names=True) and text != NULL:
            if len(text) > _LONGEST_NAME:
                raise InputError(f"The case id in {path} is longer than {_LONGEST_NAME} characters.")
            return text
    raise InputError(f"The message has no case id in {' or '.join(paths)}.")


def _cancelling_status(message: Message, mapping: Hl7Mapping) -> str:
    path = mapping.fields.get("status", "SCH-25")
    texts = [message.get(path), "" if "." in path else message.get(f"{path}.2")]
    if not any(texts) and message.count("AIS") == 1 and "status" not in mapping.fields:
        texts = [message.get("AIS-10")]
    return "cancelled" if any(kind_of(text, "cancelled", "void") or text.lower() == "dc" for text in texts) else ""


def _texts(message: Message, mapping: Hl7Mapping) -> tuple[dict[str, Any], dict[str, str], list[str]]:
    """The values of `Case` that are text, the columns that it carries along, and notes."""
    paths, roles = mapping.fields, staff(message, mapping)
    people = {role: [person(message, "AIP-3", at) for at in numbers] for role, numbers in roles.items()}
    surgeons = [person(message, paths["surgeon"])] if "surgeon" in paths else people.get(SURGEON, [""])
    procedures = (_named(message, paths.get("procedure", "AIS-3"), at) for at in [*message.resources("AIS")] or [0])
    texts = {
        "booked_room": _named(message, paths["room"])
        if "room" in paths
        else _named(message, "AIL-3", next(message.resources("AIL"), message.count("AIL"))),
        "procedure": "; ".join(dict.fromkeys(filter(None, procedures))),
        "specialty": _named(message, paths["specialty"]) if "specialty" in paths else "",
        "surgeon": surgeons[0],
    }
    values: dict[str, Any] = {name: _unless_nobody(text) for name, text in texts.items() if text}
    if surgeons[0]:
        helping = dict.fromkeys([*surgeons, *people.get(ASSISTANT, ())])
        values["assistants"] = tuple(name for name in helping if name != surgeons[0] and _unless_nobody(name))
    surgeon_id = message.get("AIP-3", roles[SURGEON][0]) if SURGEON in roles and "surgeon" not in paths else ""
    carried = (
        patient_name(message, paths.get("patient", "PID-5")),
        message.get(paths["record"]) if "record" in paths else record_number(message),
        message.get(paths.get("ward", "PV1-3")),
        people.get(ANAESTHETIST, [""])[0],
        surgeon_id,
    )
    extra = {header: "" if text == NULL else text for header, text in zip(CARRIED, carried, strict=True) if text}
    unclear = "" in roles and not surgeons[0]
    return values, extra, ["No role in AIP-4 is known as the surgeon's, so none was taken."] * unclear


def _named(message: Message, path: str, at: int = 0) -> str:
    """The second component, which is a code's text or a location's room, or else the first."""
    return ("" if "." in path else message.get(f"{path}.2", at)) or message.get(path, at)


def _unless_nobody(text: str) -> str | None:
    return None if text == NULL or is_empty(text, names=True) or kind_of(text, "nobody") else text
