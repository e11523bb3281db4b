"""The cases of saved work: each as the planner sees it, and under "origins" what the list said and she changed.

Earlier releases wrote no origins, and pass over them. They are written only where `_assumed` would be wrong.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from orsched.model import Case, records
from orsched.model.fields import as_flag, as_name, as_names, require_unique
from orsched.model.setup import Setup
from orsched.planning.parts import Decisions, Facts, Listing
from orsched.planning.work import Work, edits_to

_ADD_ON = re.compile(r"Add-on \d+")


def cases_to_dict(work: Work) -> dict[str, Any]:
    own, listing = work.decisions, work.listing
    edited = {case_id for case_id, _ in own.edits}
    loaded_with = replace(listing.setup, durations=own.setup.durations, use_durations=own.setup.use_durations)
    origins = {
        "as_listed": [case.to_dict() for case in listing.cases if case.id in edited],
        "added": [case.id for case in own.added],
        "taken_off": sorted(own.taken_off),
        "cancelled": sorted(work.facts.cancelled),
        "gone": sorted(listing.gone),
        "put_back": sorted(own.put_back),
        "deleted": list(own.deleted),
        "numbered": not listing.has_ids,
        "private_ids": listing.private_ids,
        "setup": loaded_with != own.setup and replace(loaded_with, durations=None).to_dict(),
    }
    origins = {key: value for key, value in origins.items() if value}
    assumed = _assumed(every := list(work.case_by_id.values()), work.taken_off, work.setup)
    return {
        "cases": [case.to_dict() for case in work.cases],
        "taken_off": [case.to_dict() for case in work.taken_off],
        "list_order": list(work.case_by_id) if [*work.cases, *work.taken_off] != every else [],
        **({} if origins == assumed else {"origins": origins}),
    }


def cases_from_dict(data: Mapping[str, Any], version: int | None) -> Work:
    """The work's cases, set-up, title and date."""
    setup = Setup.from_dict(records.as_mapping(data.get("setup"), "The set-up"))
    off = _cases(data.get("taken_off", []), "The cases taken off", version)
    order = as_names(data.get("list_order", []), "The order of the list")
    cases = _in_list_order(_cases(data.get("cases"), "The cases", version), off, order)
    require_unique((case.id for case in cases), "case id")
    origins = records.as_mapping(data.get("origins", _assumed(cases, off, setup)), "The origins")

    def ids(key: str) -> frozenset[str]:
        return frozenset(as_names(origins.get(key, []), f"The origins: {key}")).intersection(case.id for case in cases)

    as_listed = {case.id: case for case in _cases(origins.get("as_listed", []), "The cases as listed", None)}
    plain, added = [replace(case, actual=None) if case.actual else case for case in cases], ids("added")
    listed = tuple(
        replace(as_listed[one.id], actual=None) if one.id in as_listed else one for one in plain if one.id not in added
    )
    loaded_with = setup
    if "setup" in origins:
        loaded_with = replace(Setup.from_dict(origins["setup"]), durations=setup.durations)
    title = as_name(data["title"], "The title") if str(data.get("title") or "").strip() else ""
    numbered, private = (as_flag(origins.get(key, False), f"The origins: {key}") for key in ("numbered", "private_ids"))
    # The lists of cases have the last word on which are on the day, as in a file that was edited by hand.
    off_ids = {case.id for case in off}
    gone, cancelled = ids("gone"), ids("cancelled") & off_ids
    put_back = ids("put_back") | (gone - off_ids - {case.id for case in cases if case.actual})
    decisions = Decisions(
        setup,
        edits=edits_to(listed, plain),
        added=tuple(case for case in plain if case.id in added),
        taken_off=(ids("taken_off") & off_ids) | (off_ids - cancelled - (gone - put_back)),
        put_back=put_back,
        deleted=as_names(origins.get("deleted", []), "The origins: deleted"),
    )
    facts = Facts({case.id: case.actual for case in cases if case.actual}, cancelled)
    return Work(data.get("date"), Listing(listed, loaded_with, title, gone, not numbered, private), decisions, facts)


def _assumed(cases: Sequence[Case], taken_off: Sequence[Case], setup: Setup) -> dict[str, Any]:
    """The origins of a file that states none: pins, overruled durations and the last "Add-on N" cases are hers."""
    listed = list(cases)
    while listed and _ADD_ON.fullmatch(listed[-1].id):
        listed.pop()
    edited = (case for case in listed if case.pin or (setup.durations and case.booked_duration))
    as_listed = (replace(case.as_booked() if setup.durations else case, pin=None, actual=None) for case in edited)
    origins = {
        "as_listed": [case.to_dict() for case in as_listed],
        "added": [case.id for case in cases[len(listed) :]],
        "taken_off": sorted(case.id for case in taken_off),
    }
    return {key: value for key, value in origins.items() if value}


def _cases(data: object, place: str, version: int | None) -> list[Case]:
    numbered = enumerate(records.as_list(data, place), 1)
    return [Case.from_dict(case, f"Case number {at}", version) for at, case in numbered]


def _in_list_order(cases: Sequence[Case], taken_off: Sequence[Case], order: Sequence[str]) -> list[Case]:
    """Each case taken off goes before the first one that followed it. An untimed booking depends on the order."""
    merged, stood = list(cases), {case_id: at for at, case_id in enumerate(order)}
    for case in taken_off:
        followers = (at for at, other in enumerate(merged) if stood.get(other.id, -1) > stood.get(case.id, len(order)))
        merged.insert(next(followers, len(merged)), case)
    return merged
