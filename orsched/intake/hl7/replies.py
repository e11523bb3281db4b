"""The acknowledgement of a message, in original or enhanced mode."""

import datetime
import secrets
from enum import Enum

from orsched.intake.hl7.message import header_of

_LONGEST_TEXT = 400
_ESCAPES = str.maketrans({"|": "\\F\\", "^": "\\S\\", "~": "\\R\\", "\\": "\\E\\", "&": "\\T\\", "\n": " ", "\r": " "})


class Verdict(Enum):
    """Each has its code in original mode, its code in enhanced mode, and its error of HL7's table 0357."""

    ACCEPTED = "AA", "CA", ""
    UNUSABLE = "AE", "CR", "207^Application error"
    UNSUPPORTED = "AR", "CR", "200^Unsupported message type"
    TRY_AGAIN = "AR", "CE", "206^Application record locked"


def reply_to(content: bytes, verdict: Verdict, text: str = "") -> bytes:
    """Where the message's header cannot be read, MSA-2 is empty."""
    header = header_of(content)

    def echoed(number: int, components: int = 1) -> str:
        parts = (header.get(f"MSH-{number}.{at + 1}") if header else "" for at in range(components))
        return "^".join(part.translate(_ESCAPES) for part in parts).rstrip("^")

    original, enhanced, error = verdict.value
    code = enhanced if (echoed(15) or echoed(16)) in ("AL", "ER", "SU") else original
    event = "".join(filter(str.isalnum, header.get("MSH-9.2") if header else ""))
    now = datetime.datetime.now().astimezone().strftime("%Y%m%d%H%M%S%z")
    ends = [echoed(5, 3) or "ORSCHED", echoed(6, 3), echoed(3, 3), echoed(4, 3)]
    kind = [f"ACK^{event}^ACK", secrets.token_hex(8), echoed(11) or "P", echoed(12) or "2.5.1"]
    text = text[:_LONGEST_TEXT].translate(_ESCAPES)
    segments = [["MSH", "^~\\&", *ends, now, "", *kind, *[""] * 5, "UNICODE UTF-8"], ["MSA", code, echoed(10, 3), text]]
    if error:
        segments.append(["ERR", "", "", f"{error}^HL70357", "E", "", "", "", text])
    return "".join("|".join(fields).rstrip("|") + "\r" for fields in segments).encode(errors="replace")
