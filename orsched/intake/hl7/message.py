"""One HL7 v2 message, decoded and parsed, whose values are found by paths such as AIL-3.2.

No error quotes a value, as any field may hold patient details.
"""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import hl7

from orsched.intake.grids.decoding import decode
from orsched.model import InputError
from orsched.model.hl7_mapping import PATH

MAX_MESSAGE_BYTES = 256 * 1024
NULL = '""'  # deletes a value, whereas an empty field leaves it as it was
_CHARACTER_SETS = {f"8859/{part}": f"iso8859-{part}" for part in (*range(2, 10), 15)} | {
    "8859/1": "cp1252",  # which senders on Windows mean by it
    "UNICODE": "utf-8",
    "UNICODE UTF-8": "utf-8",
    "GB 18030-2000": "gb18030",
    "KS X 1001": "cp949",
    "BIG-5": "cp950",
}
_DELIMITERS = re.compile(r"MSH([!-/:-@\[-`{-~])([!-/:-@\[-`{-~]{4,5}?)\1")
_SEGMENT_NAME = re.compile(r"[A-Z][A-Z0-9]{2}")
_TIME = re.compile(
    r"(?:19[89]|2[0-8][0-9])[0-9]{5}(?:[0-9]{2}|[0-9]{4}|[0-9]{6}(?:\.[0-9]{1,7})?)?(?:[+-][01][0-9][0-5][0-9])?"
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class UnsupportedError(InputError):
    """It is no HL7 message, or one of a type that is not read."""


class Stamp(NamedTuple):
    """An HL7 date and time. Its `moment` is midnight unless it is `timed`."""

    moment: datetime.datetime
    timed: bool


class Message:
    def __init__(self, content: bytes) -> None:
        """`content` is as `split_messages` gives it."""
        if len(content) > MAX_MESSAGE_BYTES:
            raise InputError(f"The message is larger than the limit of {MAX_MESSAGE_BYTES // 1024} KB.")
        self.text, self._codec = _decoded(content)
        found = _DELIMITERS.match(self.text)
        if not found or len({found[1], *found[2]}) <= len(found[2]):
            raise UnsupportedError("It is not HL7 v2: it does not begin with MSH and the delimiters, as in MSH|^~\\&|.")
        self._escaped = dict(zip("FSRET", found[1] + found[2], strict=False))
        self._escape = re.compile(
            r"{0}([FSRETHN]|X(?:[0-9A-Fa-f]{{2}})+|\.[a-z]{{2}}[ +\-0-9]*){0}".format(re.escape(found[2][2]))
        )
        lines = self.text.strip().split("\r")
        for number, line in enumerate(lines, 1):
            if not _SEGMENT_NAME.fullmatch(line.partition(found[1])[0]):
                raise InputError(f"Line {number} is no segment. A line break in a value may have cut the one before.")
        # Each segment is kept with its delimiter, without which the library takes its name apart.
        parsed = hl7.parse("\r".join(line if found[1] in line else line + found[1] for line in lines))
        self._segments: dict[str, list[Any]] = {}
        for line, segment in zip(lines, parsed, strict=True):
            self._segments.setdefault(line[:3], []).append(segment)

    def count(self, name: str) -> int:
        return len(self._segments.get(name, ()))

    def get(self, path: str, at: int = 0, repeat: int = 0) -> str:
        """The text at that path in the segment numbered `at` among those of its name, or "" if there is none."""
        found = PATH.fullmatch(path)
        assert found is not None
        value: Any = self._segments.get(found[1], [])
        for index in (at, int(found[2]), repeat, int(found[3] or 1) - 1, int(found[4] or 1) - 1):
            if not isinstance(value, str):
                value = value[index] if index < len(value) else ""
            elif index:
                return ""
        return " ".join(_CONTROL.sub(" ", self._escape.sub(self._unescaped, value)).split())

    def resources(self, name: str) -> Iterator[int]:
        """The number of each AIS, AIL or AIP segment but those whose action code deletes them."""
        return (at for at in range(self.count(name)) if self.get(f"{name}-2", at) != "D")

    def stamp(self, path: str, at: int = 0) -> Stamp | None:
        if (text := self.get(path, at).replace("Z", "+0000")) in ("", NULL):
            return None
        if _TIME.fullmatch(text):
            with suppress(ValueError):
                return Stamp(hl7.parse_datetime(text), text[8:9].isdigit())
        raise InputError(f"{path} is not a date and time such as 202702160830.")

    def _unescaped(self, found: re.Match[str]) -> str:
        """The library's own `unescape` logs the field when it meets a stray backslash, and drops the text after it."""
        code = found[1]
        if code[0] == "X":
            data = bytes.fromhex(code[1:])
            with suppress(UnicodeError):
                return data.decode(self._codec)
            return data.decode("cp1252", "replace")
        return self._escaped.get(code, " " if code[0] == "." else "")


def header_of(content: bytes) -> Message | None:
    """Only the MSH segment, which can often be read where the whole message cannot."""
    line = b"".join(content[:4000].strip().splitlines()[:1])
    for attempt in (line, line.decode("ascii", "ignore").encode()):
        with suppress(InputError):
            return Message(attempt)
    return None


def _decoded(content: bytes) -> tuple[str, str]:
    """The text, and the codec of its hexadecimal escapes. Valid UTF-8 goes before MSH-18, which is often left stale."""
    fields = content.partition(b"\r")[0].split(content[3:4] or b"|")
    named = b"".join(fields[17:18]).decode("ascii", "replace").partition("~")[0].strip().upper()
    codec = _CHARACTER_SETS.get(named) or (
        named if re.fullmatch(r"UTF-?8|ISO-8859-[1-9]|WINDOWS-125[0-8]", named) else None
    )
    with suppress(UnicodeError):
        if b"\x1b" not in content:  # which switches character sets in Japanese messages
            return content.decode(), codec or "utf-8"
    try:
        return content.decode(codec) if codec else decode(content)[0], codec or "utf-8"
    except (UnicodeError, InputError):
        cause = (
            "is not in the character set that MSH-18 names" if codec else "is not UTF-8, and MSH-18 names no known set"
        )
        raise InputError(f"The text {cause}.") from None
