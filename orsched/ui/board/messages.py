"""What the board asks and is told. script/types.js describes each message."""

from collections.abc import Mapping
from typing import Any

from orsched.model import InputError
from orsched.planning import advice, edits, moves
from orsched.planning.adjusting import Edit, plan_to_adjust
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session
from orsched.ui.widgets import figure_texts

Message = Mapping[str, Any]
OUT_OF_DATE = "The plan has changed since this board was drawn, perhaps in another tab. Nothing was moved."


def stamp(work: Work) -> str:
    """Tells a board that shows this work from one that does not."""
    return str(hash((work.plan, work.cases, work.taken_off)))


def drop(session: Session, request: Message) -> Message:
    """Make the edit, as one step of undo, or say why not."""
    try:
        edit = session.do(drop_case, request)
    except InputError as error:
        return {"id": request["id"], "refused": True, "text": str(error)}
    return {"id": request["id"], "refused": False, "text": edit.report(page_expectation(session))}


def answer(work: Work, question: Message, expect: Expect | None = None) -> Message:
    """With no target, the prospects of a case that was just picked up. With one, what dropping it there would do."""
    case_id, target = question["case"], question["target"]
    try:
        if target is None:
            _require_current(work, question)
            closed, best = advice.prospects(work, case_id)
            places = [{"room": one.room, "place": one.place} for one in best]
            return {"id": question["id"], "closed": list(closed.items()), "best": places}
        in_hand = [case_id, target["other"]] if target["kind"] == "swap" else [case_id]
        after = drop_case(work, question).work
        slots, lines, added_cost = advice.preview(work, after, in_hand, expect)
    except InputError as error:
        return {"id": question["id"], "refusal": str(error)}
    landings = [{"room": slot.room, "start": slot.start, "end": slot.end} for slot in slots]
    figures = list(figure_texts(after.day, plan_to_adjust(after), expect).items())
    return {"id": question["id"], "landings": landings, "lines": lines, "addedCost": added_cost, "figures": figures}


def drop_case(work: Work, request: Message) -> Edit:
    """The command that a drop gives."""
    _require_current(work, request)
    case_id = request["case"]
    match request["target"]:
        case {"kind": "place", "room": room, "place": place}:
            return moves.move(work, case_id, room, place)
        case {"kind": "time", "room": room, "start": start}:
            return moves.hold(work, case_id, room, start)
        case {"kind": "swap", "other": other}:
            return moves.swap(work, case_id, other)
        case {"kind": "duration", "duration": duration}:
            return moves.set_duration(work, case_id, duration)
        case {"kind": "tray"}:
            return edits.take_off(work, case_id)
    raise InputError(f"Case {case_id} cannot go there.")


def _require_current(work: Work, request: Message) -> None:
    if request["stamp"] != stamp(work):
        raise InputError(OUT_OF_DATE)
