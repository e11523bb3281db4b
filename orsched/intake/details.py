"""Whose a case is and who else it concerns, from the list's other columns that it carries along."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from orsched.intake.tables.patients import is_record_number, name_part
from orsched.intake.text.vocabulary import candidates, kind_of, words
from orsched.model import Case

HEADERS = {"patient": "Patient", "record": "Record number", "ward": "Ward", "anaesthetist": "Anaesthetist"}


class Details(NamedTuple):
    """Each is empty where the list does not give it."""

    patient: str = ""
    record: str = ""
    ward: str = ""
    anaesthetist: str = ""


def details_of(case: Case) -> Details:
    found: dict[str, list[str]] = {}
    for header, text in case.extra:
        if (kind := kind_of_header(header)) and text.strip():
            found.setdefault(kind, []).append(text.strip())
    whole_name = [" ".join(found.get("first", [])[:1] + found.get("last", [])[:1])]
    return Details(*(found.get(kind, whole_name if kind == "patient" else [""])[0] for kind in Details._fields))


def as_columns(details: Details, others: Iterable[Case]) -> tuple[tuple[str, str], ...]:
    """For a new case's `extra`, under the headers that the other cases use."""
    headers = HEADERS | {kind_of_header(header) or "": header for case in others for header, _ in reversed(case.extra)}
    return tuple((headers[kind], text) for kind, text in details._asdict().items() if text)


@lru_cache(maxsize=1024)
def kind_of_header(header: str) -> str | None:
    """A field of `Details`, or "first" or "last" for half of the patient's name."""
    if is_record_number(header):
        return "record"
    if part := name_part(header):
        return "patient" if part == "whole" else part
    if "anaesthetist" in candidates(header):
        return "anaesthetist"
    return "ward" if len(own := words(header)) < 4 and any(kind_of(word, "ward") for word in own) else None
