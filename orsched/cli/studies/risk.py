"""`orsched risk`: plan a day, and simulate the plan with uncertain durations."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, add_aim_option
from orsched.cli.publishing import add_out_option, load_work, publish
from orsched.cli.studies.shared import add_study
from orsched.model.assumptions import Assumptions
from orsched.solvers import Result
from orsched.solvers.settings import DEFAULT_SECONDS

if TYPE_CHECKING:
    from orsched.analysis.risk.judgement import Judgement
    from orsched.analysis.risk.simulation import Risk


def register(commands: Commands) -> None:
    parser = add_study(commands, "risk", "plan a day, and simulate how late each room may run", _run)
    add_aim_option(parser)
    add_out_option(parser)
    add, default = parser.add_argument_group("risk options").add_argument, Assumptions()
    add("--cv", type=float, default=default.cv, help=f"durations' coefficient of variation; default: {default.cv}")
    add("--runs", type=int, default=default.runs, metavar="N", help=f"default: {default.runs}")
    add("--no-early-starts", action="store_true", help="never start a case before its planned time")
    add(
        "--plan-for-uncertainty",
        action="store_true",
        help="go on to search for the least expected cost, for as many seconds or iterations again",
    )


def _run(options: argparse.Namespace) -> None:
    from orsched.analysis.risk.search import plan_for_uncertainty
    from orsched.analysis.risk.simulation import simulate
    from orsched.planning.solving import find_plan

    work, judgement = load_work(options).deciding(cv=options.cv, early_starts=not options.no_early_starts), None
    assumptions = replace(work.assumptions, runs=options.runs)
    with stop_on_interrupt() as stop:
        result = find_plan(work, stop=stop)
        if options.plan_for_uncertainty:
            rounds, seconds = work.settings.iterations, work.settings.time_limit
            seconds = DEFAULT_SECONDS if rounds is None and seconds is None else seconds
            judgement = plan_for_uncertainty(
                work.day, result.plan, assumptions, time_limit=seconds, rounds=rounds, stop=stop
            )
    risk = judgement.robust if judgement else simulate(work.day, result.plan, assumptions)
    work = work.with_result(replace(result, plan=risk.plan))
    ordinary = {"ordinary": _data(result, judgement.ordinary)} if judgement else {}
    publish(work, options, lambda: _data(result, risk) | ordinary, lambda: _text(result, risk, judgement))


def _data(result: Result, risk: Risk) -> dict[str, object]:
    return replace(result, plan=risk.plan).to_dict() | {"risk": risk.to_dict()}


def _text(result: Result, risk: Risk, judgement: Judgement | None) -> str:
    from orsched.analysis.tables import judgement_rows, risk_rows
    from orsched.cli.table import table_text
    from orsched.export.text import plan_text

    parts = [plan_text(replace(result, plan=risk.plan)), table_text(risk_rows(risk)), risk.method]
    return "\n\n".join(parts + ([table_text(judgement_rows(judgement)), judgement.verdict] if judgement else []))
