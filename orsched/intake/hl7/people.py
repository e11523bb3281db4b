"""Who a message names: the surgeon and the others in the room, and the patient."""

from orsched.intake.hl7.message import Message
from orsched.intake.text.names import name_key
from orsched.intake.text.vocabulary import squash
from orsched.model.hl7_mapping import ANAESTHETIST, ASSISTANT, IGNORE, SURGEON, Hl7Mapping

_ROLES = {
    SURGEON: "primary surgeon primarysurgeon leadsurgeon mainsurgeon operatingsurgeon operateur chirurg chirurgien",
    ASSISTANT: "assisting assistingsurgeon assistantsurgeon secondary secondarysurgeon secondsurgeon cosurgeon",
    ANAESTHETIST: "anesthesiologist anaesthesiologist anesthetist anaesthetist anasthesist anesthesiste",
}
_USUAL_ROLES = {name: role for role, names in _ROLES.items() for name in names.split()}
_NEVER_OPERATE = ("nurse", "tech", "circulat", "scrub", "anes", "anaes", "crna", "assist")


def staff(message: Message, mapping: Hl7Mapping) -> dict[str, list[int]]:
    """By role, the numbers of its AIP segments. With no surgeon, someone who alone has no known role operates."""
    found: dict[str, list[int]] = {}
    for at in message.resources("AIP"):
        if person(message, "AIP-3", at):
            found.setdefault(_role(message, at, mapping), []).append(at)
    if SURGEON not in found and len(found.get("", ())) == 1:
        found[SURGEON] = found.pop("")
    return found


def person(message: Message, path: str, at: int = 0) -> str:
    """'Given Family' from a field of id^family^given, or else the id. A path to a component gives that as it is."""
    if "." in path:
        return message.get(path, at)
    return _whole_name(message.get(f"{path}.3", at), message.get(f"{path}.2", at)) or message.get(path, at)


def patient_name(message: Message, path: str) -> str:
    """From a field of family^given."""
    return _whole_name("" if "." in path else message.get(f"{path}.2"), message.get(path))


def record_number(message: Message) -> str:
    """Of the patient's identifiers, the one of type MR, or else the first."""
    typed = (repeat for repeat in range(10) if message.get("PID-3.5", repeat=repeat) in ("MR", "MRN"))
    return message.get("PID-3", repeat=next(typed, 0))


def _whole_name(given: str, family: str) -> str:
    return f"{given} {family}".strip()


def _role(message: Message, at: int, mapping: Hl7Mapping) -> str:
    names = [message.get(path, at) for path in ("AIP-4.1", "AIP-4.2")]
    mapped = {name_key(name): role for name, role in mapping.roles.items()}
    roles = [*(mapped.get(name_key(name)) for name in names), *(_USUAL_ROLES.get(squash(name)) for name in names)]
    other = any(part in squash(name) for name in names for part in _NEVER_OPERATE)
    return next(filter(None, roles), IGNORE if other else "")
