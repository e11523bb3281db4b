"""A piece of work as one versioned JSON file."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any

from orsched.intake.documents import day_from_json, json_bytes
from orsched.intake.grids.json_text import parse_json
from orsched.intake.grids.sheet import MAX_BYTES
from orsched.model import Case, Day, InputError, Plan, metrics, records
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.fields import as_choice, as_flag, as_name, as_names, as_number
from orsched.model.limits import MAX_CV
from orsched.model.prices import USUAL_CV, Prices
from orsched.model.setup import Setup
from orsched.planning.balance import USUAL_BALANCE, Terms
from orsched.planning.live.state import Live
from orsched.planning.work import Proof, Solved, Work
from orsched.solvers import METHODS, Progress, Result, Settings
from orsched.solvers.result import STOP_REASONS
from orsched.solvers.settings import AIMS

KIND = "orsched work"
_PLACE = "The saved work"
_LARGEST = 1e18


def save_work(work: Work) -> bytes:
    aims = _aims_data(work)
    held = (work.setup, work.cases, work.taken_off, work.result and work.result.day, work.settings, work.solved_with)
    data = {
        "kind": KIND,
        "format": 2 if aims or work.day.under_way else records.format_of(held),
        "title": work.title,
        "date": work.date,
        "setup": work.setup.to_dict(),
        "cases": [case.to_dict() for case in work.cases],
        "taken_off": [case.to_dict() for case in work.taken_off],
        "list_order": work.list_order,
        "settings": records.dump(work.settings),
        "plan": _plan_data(work, work.solved) if work.solved else None,
        **aims,
        **({"live": live} if (live := work.live.to_dict()) else {}),
    }
    return json_bytes(data)


def day_or_work(data: dict[str, Any], content: bytes, setup: Setup | None, date: str | None) -> Work:
    """The inputs that a JSON file holds, without its plan. A set-up replaces its own, but for what that one lacks."""
    work = open_work(content) if data.get("kind") == KIND else Work.of(day_from_json(data))
    day = work.day
    if date and day.date not in (None, date):
        raise InputError(f"No case has the date {date}. The file is the day {day.date}.")
    if setup:
        surgeons = {surgeon.name: surgeon for surgeon in (*day.surgeons, *setup.surgeons)}
        resources = {resource.name: resource for resource in (*day.resources, *setup.resources)}
        beds = day.recovery_beds if setup.recovery_beds is None else setup.recovery_beds
        setup = replace(setup, surgeons=(*surgeons.values(),), resources=(*resources.values(),), recovery_beds=beds)
    return Work(work.cases, setup or work.setup, date or day.date, live=work.live)


def open_work(content: bytes) -> Work:
    """Raises `InputError` for a file that is damaged, newer or of another kind."""
    data = _parsed(content)
    version = records.require_format(data, _PLACE)
    try:
        work = _inputs(data, version)
        if data.get("other_plan") is not None:
            other = _with_plan(work, records.as_mapping(data["other_plan"], "The other plan"))
            work = replace(work, aside=other.solved)
        return work if data.get("plan") is None else _with_plan(work, records.as_mapping(data["plan"], "The plan"))
    except InputError as error:
        raise InputError(f"{_PLACE} is damaged. {error}") from None


def thinned(history: Sequence[Progress], most: int = 600) -> list[Progress]:
    """Enough iterations to draw the curve: all of the first, where it falls, then evenly spaced ones to the last."""
    if len(history) <= most:
        return list(history)
    head = most // 3
    stride = math.ceil((len(history) - head) / (most - head - 1))
    return [*history[:head], *history[head:-1:stride], history[-1]]


def _aims_data(work: Work) -> dict[str, Any]:
    """Only what differs from the defaults, since all of it needs format 2."""
    data: dict[str, Any] = {}
    if work.balance != USUAL_BALANCE:
        data["balance"] = work.balance
    if work.cv != USUAL_CV:
        data["cv"] = work.cv
    if work.aside and work.aside.result.day == work.day:
        data["other_plan"] = _plan_data(work, work.aside)
    return data


def _plan_data(work: Work, solved: Solved) -> dict[str, Any]:
    result, terms = solved.result, solved.solved_on
    return {
        **result.plan.to_dict(),
        **({} if result.day == work.day else {"day": result.day.to_dict()}),
        "settings": records.dump(solved.solved_with or work.settings),
        **({"aim": result.aim, "prices": records.dump(terms.prices), "cv": terms.cv} if terms else {}),
        "adjusted": solved.adjusted,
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


def _inputs(data: dict[str, Any], version: int | None) -> Work:
    return Work(
        cases=_cases(data.get("cases"), "The cases", version),
        setup=Setup.from_dict(records.as_mapping(data.get("setup"), "The set-up")),
        date=data.get("date"),
        title=as_name(data["title"], "The title") if str(data.get("title") or "").strip() else "",
        taken_off=_cases(data.get("taken_off", []), "The cases taken off", version),
        list_order=as_names(data.get("list_order", []), "The order of the list"),
        settings=records.load(Settings, data.get("settings", {}), "The settings"),
        live=Live.from_dict(data.get("live", {})),
        balance=data.get("balance", USUAL_BALANCE),
        cv=as_number(data.get("cv", USUAL_CV), "The coefficient of variation", 0, MAX_CV),
    )


def _cases(data: object, place: str, version: int | None) -> tuple[Case, ...]:
    numbered = enumerate(records.as_list(data, place), 1)
    return tuple(Case.from_dict(case, f"Case number {at}", version) for at, case in numbered)


def _with_plan(work: Work, data: dict[str, Any]) -> Work:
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
    )
    prices = records.load(Prices, data.get("prices", {}), "The plan's prices")
    return replace(
        work,
        result=result,
        solved_on=Terms(prices, data.get("cv", USUAL_CV)) if result.aim == "practical" else None,
        solved_with=records.load(Settings, data.get("settings", {}), "The plan's settings"),
        proof=Proof(day, bound) if proven and bound else None,
        adjusted=as_flag(data.get("adjusted", False), "The plan: adjusted"),
    )


def _progress(row: object, aim: str) -> Progress:
    place = "A row of the history"
    values = [as_number(value, place, 0, _LARGEST) for value in records.as_list(row, place)]
    if len(values) != 6:
        raise InputError(f"{place} must hold 6 numbers, not {len(values)}.")
    iteration, seconds, best, mean, convergence, bound = values
    return Progress(int(iteration), seconds, best, mean, convergence, bound, aim)
