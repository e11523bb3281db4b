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
OUT_OF_DATE = "This board was drawn too long ago. Nothing was moved: try again."
_BOARDS_KEPT = 30


def stamp(session: Session) -> str:
    """Names the board that is being drawn, so that a drop on it is understood even after others' changes."""
    work, boards = session.work, session.tab.boards
    name = f"{session.day.versions.day} {work.day.now}"
    boards[name] = session.day.versions.day, work
    for old in list(boards)[:-_BOARDS_KEPT]:
        del boards[old]
    return name


def drop(session: Session, request: Message) -> Message:
    """Make the edit, as one step of undo, or say why not."""
    try:
        version, drawn = _drawn(session, request)
        edit = session.do_since(version, drop_case, request, drawn)
    except InputError as error:
        return {"id": request["id"], "refused": True, "text": str(error)}
    return {"id": request["id"], "refused": False, "text": edit.report(page_expectation(session))}


def answer(session: Session, question: Message, expect: Expect | None = None) -> Message:
    """With no target, the prospects of a case that was just picked up. With one, what dropping it there would do."""
    case_id, target = question["case"], question["target"]
    try:
        work = _drawn(session, question)[1]
        if target is None:
            closed, best = advice.prospects(work, case_id)
            places = [{"room": one.room, "place": one.place} for one in best]
            return {"id": question["id"], "closed": list(closed.items()), "best": places}
        in_hand = [case_id, target["other"]] if target["kind"] == "swap" else [case_id]
        after = drop_case(work, question, work).work
        slots, lines, added_cost = advice.preview(work, after, in_hand, expect)
    except InputError as error:
        return {"id": question["id"], "refusal": str(error)}
    landings = [{"room": slot.room, "start": slot.start, "end": slot.end} for slot in slots]
    figures = list(figure_texts(after.day, plan_to_adjust(after), expect).items())
    return {"id": question["id"], "landings": landings, "lines": lines, "addedCost": added_cost, "figures": figures}


def drop_case(work: Work, request: Message, drawn: Work) -> Edit:
    """The command that a drop gives, on a board that showed the `drawn` work."""
    case_id = request["case"]
    match request["target"]:
        case {"kind": "place", "room": room, "place": place}:
            return moves.move(work, case_id, room, _same_place(work, drawn, case_id, room, place))
        case {"kind": "time", "room": room, "start": start}:
            return moves.hold(work, case_id, room, start)
        case {"kind": "swap", "other": other}:
            return moves.swap(work, case_id, other)
        case {"kind": "duration", "duration": duration}:
            return moves.set_duration(work, case_id, duration)
        case {"kind": "tray"}:
            return edits.take_off(work, case_id)
    raise InputError(f"Case {case_id} cannot go there.")


def _drawn(session: Session, request: Message) -> tuple[int, Work]:
    if request["stamp"] not in session.tab.boards:
        raise InputError(OUT_OF_DATE)
    return session.tab.boards[request["stamp"]]


def _same_place(work: Work, drawn: Work, case_id: str, room: str, place: int) -> int:
    """After the same case as on the board, or after the nearest before it that is still in the room."""
    if work.plan == drawn.plan or not isinstance(place, int):
        return place
    then, now = (plan_to_adjust(side).lists(without=case_id).get(room, []) for side in (drawn, work))
    return next((now.index(other) + 1 for other in reversed(then[:place]) if other in now), 0)
