"""Finds the messages in a file or a frame: bare, in batches or framed for MLLP, with any line end."""

import codecs
import re

from orsched.intake.grids.decoding import decode
from orsched.model import InputError

START_BLOCK, END_BLOCK = b"\x0b", b"\x1c"
_HEADER = re.compile(rb"(?:\xef\xbb\xbf|[\s\x1c])*(?:MSH|FHS|BHS)([^\w\s])[^\w\s]{2,5}\1")
_LINE_END = re.compile(rb"[\r\n\x0b\x1c]+")
_ENVELOPE = (b"FHS", b"BHS", b"BTS", b"FTS")


def is_hl7(data: bytes) -> bool:
    """Whether it begins with a header segment. That may be in UTF-16 or UTF-32."""
    start = data[:2000].replace(b"\0", b"").removeprefix(codecs.BOM_UTF16_LE).removeprefix(codecs.BOM_UTF16_BE)
    return bool(_HEADER.match(start))


def split_messages(data: bytes) -> list[bytes]:
    """Each with a carriage return after every segment. Text before the first MSH comes as a message of its own."""
    messages: list[list[bytes]] = []
    for segment in _segments(data):
        if segment.startswith(_ENVELOPE):
            continue
        if segment.startswith(b"MSH") or not messages:
            messages.append([])
        messages[-1].append(segment)
    return [b"\r".join(segments) + b"\r" for segments in messages]


def messages_in_file(data: bytes, encoding: str | None = None) -> tuple[bytes, ...]:
    """As `split_messages`, but a file whose last batch or frame is left open is refused."""
    if encoding or b"\0" in data[:16]:
        data = decode(data, encoding)[0].encode()
    names = [segment[:3] for segment in _segments(data)]
    open_batch = names.count(b"BHS") > names.count(b"BTS") or names.count(b"FHS") > names.count(b"FTS")
    if open_batch or data.rfind(START_BLOCK) > data.rfind(END_BLOCK):
        lacking = "BTS or FTS segment" if open_batch else "end of its last MLLP frame"
        raise InputError(f"The HL7 file is cut short: it lacks the {lacking}.")
    if not (messages := split_messages(data)):
        raise InputError("The HL7 file holds no message.")
    return tuple(messages)


def _segments(data: bytes) -> list[bytes]:
    lines = (line.removeprefix(codecs.BOM_UTF8).strip(b" \t\0\x1a") for line in _LINE_END.split(data))
    return [line for line in lines if line]
