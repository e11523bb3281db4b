"""A day's work as one versioned JSON file."""

import hashlib
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from typing import Any

from orsched.intake.documents import json_bytes
from orsched.intake.grids.json_text import parse_json
from orsched.intake.grids.sheet import MAX_BYTES
from orsched.model import Day, InputError, Plan, metrics, records
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.fields import as_choice, as_flag, as_names, as_number, as_whole, require_unique
from orsched.model.prices import USUAL_CV, Prices
from orsched.planning.cases_file import cases_from_dict, cases_to_dict
from orsched.planning.parts import MAX_REVISION, Decisions, Pricing, Proof, Publication, Solved, Told
from orsched.planning.work import Work
from orsched.solvers import METHODS, Progress, Result, Settings
from orsched.solvers.result import STOP_REASONS, Rung
from orsched.solvers.settings import AIMS

KIND = "orsched work"
_PLACE, _LIVE = "The saved work", "The day under way"
_AIMS = ("cv", "early_starts")  # written only where they differ from the defaults
_LARGEST = 1e18
# Format 2 could hold one of these words as `balance`, a factor on the prices. Above 1 it was on those of changes alone.
_BALANCES = {
    "Keep the booking": 1000,
    "Fewest changes": 4,
    "Fewer changes": 2,
    "Balanced": 1,
    "Less overtime": 0.5,
    "Much less overtime": 0.2,
    "Least overtime": 0.03,
}
_CHANGE_PRICES = ("moved_case", "reordered_case", "later_start", "earlier_start")


def save_work(work: Work) -> bytes:
    return json_bytes(work_to_dict(work))


def open_work(content: bytes) -> Work:
    """Raises `InputError` for a file that is damaged, newer or of another kind."""
    return work_from_dict(_parsed(content))


def work_to_dict(work: Work) -> dict[str, Any]:
    """In the oldest format that holds it."""
    own, setup = work.decisions, work.setup.to_dict()
    aims = {name: value for name in _AIMS if (value := getattr(own, name)) != getattr(Decisions, name)}
    if own.aside and own.aside.result.day == work.day:
        aims["other_plan"] = _plan_data(work, own.aside)
    held = (
        work.cases,
        work.taken_off,
        work.result and work.result.day,
        own.settings,
        own.solved and own.solved.settings,
    )
    least = (
        3 if "early_starts" in aims or work.facts.told or work.facts.closed else 2 if aims or work.day.under_way else 1
    )
    return {
        "kind": KIND,
        "format": max(least, setup["format"], records.format_of(held)),
        "title": work.title,
        "date": work.date,
        "setup": setup,
        **cases_to_dict(work),
        "settings": records.dump(own.settings),
        "plan": _plan_data(work, own.solved) if own.solved else None,
        **aims,
        **({"live": live} if (live := _live_data(work)) else {}),
    }


def work_from_dict(data: dict[str, Any]) -> Work:
    version = records.require_format(data, _PLACE)
    try:
        work = _with_live(cases_from_dict(data, version), records.as_mapping(data.get("live", {}), _LIVE))
        settings = records.load(Settings, data.get("settings", {}), "The settings")
        work = work.deciding(settings=settings, **{name: data[name] for name in _AIMS if name in data})
        work = _with_balance(work, data["balance"]) if "balance" in data else work
        for key, part, place in (("other_plan", "aside", "The other plan"), ("plan", "solved", "The plan")):
            if data.get(key) is not None:
                work = work.deciding(**{part: _solved(work, records.as_mapping(data[key], place))})
        proven = work.result and work.result.lower_bound
        return work.deciding(proof=Proof(work.result.day, proven)) if work.result and proven else work
    except InputError as error:
        raise InputError(f"{_PLACE} is damaged. {error}") from None


def _with_balance(work: Work, balance: object) -> Work:
    factor, prices = _BALANCES[as_choice(balance, "The balance", _BALANCES)], work.setup.prices
    scaled = prices.scaled(factor)
    prices = scaled if factor < 1 else replace(prices, **{name: getattr(scaled, name) for name in _CHANGE_PRICES})
    return work.deciding(setup=replace(work.setup, prices=prices))


def _live_data(work: Work) -> dict[str, Any]:
    issues = [{"published": issue.plan.to_dict(), "revision": issue.revision} for issue in work.publications]
    values: dict[str, Any] = {"now": work.facts.now, "clock_date": work.facts.clock_date}
    values |= {
        "notice": work.decisions.notice or None,
        "closed": work.facts.closed or None,
        "calls": [records.dump(one) for one in work.facts.told] or None,
        **(issues[-1] if issues else {}),
        "earlier": issues[:-1] or None,
    }
    return {key: value for key, value in values.items() if value is not None}


def _with_live(work: Work, live: dict[str, Any]) -> Work:
    def publication(data: object) -> Publication:
        issue = records.as_mapping(data, f"{_LIVE}: a publication")
        plan = Plan.from_dict(records.as_mapping(issue.get("published"), f"{_LIVE}: the published plan"))
        require_unique((slot.id for slot in plan.slots), "case of a published plan")
        return Publication(plan, as_whole(issue.get("revision") or 0, f"{_LIVE}: revision", 0, MAX_REVISION))

    issues = [*records.as_list(live.get("earlier") or [], f"{_LIVE}: earlier"), *[live] * bool(live.get("published"))]
    told = records.load_all(Told, live.get("calls") or [], "Call")
    work = work.knowing(now=live.get("now"), clock_date=live.get("clock_date"), closed=live.get("closed", False))
    work = work.knowing(told=told).deciding(notice=live.get("notice") or 0)
    return replace(work, publications=tuple(map(publication, issues)))


def thinned(history: Sequence[Progress], most: int = 600) -> list[Progress]:
    """Enough iterations to draw the curve: all of the first, where it falls, then evenly spaced ones to the last."""
    if len(history) <= most:
        return list(history)
    head = most // 3
    stride = math.ceil((len(history) - head) / (most - head - 1))
    return [*history[:head], *history[head:-1:stride], history[-1]]


def _plan_data(work: Work, solved: Solved) -> dict[str, Any]:
    result, pricing = solved.result, solved.pricing
    return {
        **result.plan.to_dict(),
        **({} if result.day == work.day else {"day": result.day.to_dict()}),
        "settings": records.dump(solved.settings),
        **(
            {"aim": result.aim, "prices": records.dump(pricing.prices), "cv": pricing.assumptions.cv} if pricing else {}
        ),
        **({"early_starts": False} if pricing and not pricing.assumptions.early_starts else {}),
        "adjusted": solved.adjusted,
        **({"by_hand": sorted(solved.by_hand)} if solved.by_hand else {}),
        **({"ladder": [_rung_data(rung, result.plan) for rung in result.ladder]} if result.ladder else {}),
        **({"provisional": True} if result.provisional else {}),
        "lower_bound": result.lower_bound,
        "proven_for": _fingerprint(result.day, result.lower_bound),
        "method": result.method,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
        "history": [
            astuple(replace(step, lower_bound=max(0, step.lower_bound)))[:6] for step in thinned(result.history)
        ],
    }


def _rung_data(rung: Rung, plan: Plan) -> dict[str, Any]:
    """With only the slots that differ from the plan's."""
    others = Plan(tuple(slot for slot in rung.plan.slots if slot != plan.slot_by_id.get(slot.id)))
    return {"moves": rung.moves, **others.to_dict()}


def _ladder(data: object, day: Day, plan: Plan) -> Iterator[Rung]:
    """A rung that no longer keeps the rules, as after an edit to the file, is left out: solving brings it back."""
    place = "A plan of the ladder"
    for rung in records.as_list(data, "The ladder"):
        values = records.as_mapping(rung, place)
        own = Plan(tuple((plan.slot_by_id | Plan.from_dict(values).slot_by_id).values()))
        if not violations(day, own):
            yield Rung(as_whole(values.get("moves"), f"{place}: moves", 0, len(day.cases)), own)


def _fingerprint(day: Day, bound: float) -> str:
    """Ties a bound to its day, so that editing the file cannot make a plan look proven."""
    return hashlib.sha256(json.dumps([day.to_dict(), float(bound)], sort_keys=True).encode()).hexdigest()


def _parsed(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise InputError(f"The file is larger than {MAX_BYTES // 2**20} MB, so it is not saved work.")
    if not content.strip():
        raise InputError("The file is empty.")
    try:
        data = parse_json(content)
    except InputError as error:
        raise InputError(f"The file is damaged, or is not saved work. {error}") from None
    if not isinstance(data, dict) or data.get("kind") != KIND:
        raise InputError(f"The file is not saved work{_what_instead(data)}.")
    return data


def _what_instead(data: object) -> str:
    for key, kind in (("schedule", "a plan without its list"), ("cases", "a surgery list"), ("rooms", "a set-up")):
        if isinstance(data, dict) and key in data:
            return f": it looks like {kind}"
    return ""


def _solved(work: Work, data: dict[str, Any]) -> Solved:
    day = Day.from_dict(data["day"]) if "day" in data else work.day
    plan = Plan.from_dict(data)
    if broken := violations(day, plan):
        raise InputError(f"Its plan breaks a rule: {broken[0].message}")
    bound = as_number(data.get("lower_bound", 0), "The lower bound", 0, _LARGEST)
    proven = data.get("proven_for") == _fingerprint(day, bound) and bound <= metrics.cost(day, plan)
    aim = as_choice(data.get("aim", "least-cost"), "The plan's aim", AIMS)
    history = [_progress(row, aim) for row in records.as_list(data.get("history", []), "The history")]
    result = Result(
        day,
        plan,
        bound if proven else 0,
        as_choice(data.get("method", "memetic"), "The plan's method", METHODS),
        as_number(data.get("seconds", 0), "The solving time", 0, _LARGEST),
        as_choice(data.get("stop_reason", "done"), "The reason for stopping", STOP_REASONS),
        tuple(history if proven else (replace(step, lower_bound=0) for step in history)),
        plan_warnings(day, plan),
        aim,
        provisional=as_flag(data.get("provisional", False), "The plan: provisional"),
        ladder=tuple(_ladder(data.get("ladder", []), day, plan)),
    )
    prices = records.load(Prices, data.get("prices", {}), "The plan's prices")
    settings = records.load(Settings, data.get("settings", {}), "The plan's settings")
    early_starts = as_flag(data.get("early_starts", True), "The plan: early_starts")
    pricing = Pricing(prices, Assumptions(data.get("cv", USUAL_CV), early_starts, seed=settings.seed))
    adjusted = as_flag(data.get("adjusted", False), "The plan: adjusted")
    by_hand = frozenset(as_names(data.get("by_hand", []), "The plan: by_hand"))
    return Solved(result, settings, pricing if aim == "practical" else None, adjusted, by_hand)


def _progress(row: object, aim: str) -> Progress:
    place = "A row of the history"
    values = [as_number(value, place, 0, _LARGEST) for value in records.as_list(row, place)]
    if len(values) != 6:
        raise InputError(f"{place} must hold 6 numbers, not {len(values)}.")
    iteration, seconds, best, mean, convergence, bound = values
    return Progress(int(iteration), seconds, best, mean, convergence, bound, aim)
