"""The solver's runs on one day, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from orsched.analysis.improvements import Curve, improvements, reached_at
from orsched.model import Day, InputError
from orsched.model.words import count, number
from orsched.planning.adjusting import Edit
from orsched.planning.parts import Pricing
from orsched.planning.work import Work
from orsched.planning.work_file import thinned
from orsched.solvers import METHODS, Result, Settings
from orsched.solvers.settings import EVOLUTIONARY

MOST_RUNS = 50  # on all days together


@dataclass(frozen=True)
class Run:
    """`day` is the day that was asked for. The result's may be the paper's model of it."""

    number: int
    day: Day = field(repr=False)
    result: Result
    settings: Settings
    pricing: Pricing
    curve: Curve
    note: str = ""

    @property
    def name(self) -> str:
        return f"Run {self.number}"

    @property
    def least(self) -> Result:
        """The run's result of least cost. Settings are judged by it, as a practical plan gives up cost on purpose."""
        return self.result.least_cost or self.result

    @property
    def keeps_the_rules(self) -> bool:
        return self.result.day == self.day

    def bring_back(self, work: Work) -> Edit:
        """The command that gives the work this run's plan, and all that it was made with."""
        if self.day != work.day:
            raise InputError(f"{self.name} was made before the list or the rules changed.")
        after = work.deciding(settings=self.settings).with_result(self.result, None, self.pricing)
        done = f"Brought back the plan of run {self.number}, with its settings."
        return Edit(after, f"Bring back run {self.number}", done)


class RunLog:
    def __init__(self) -> None:
        self._runs: list[Run] = []

    def __len__(self) -> int:
        return len(self._runs)

    def on(self, day: Day) -> list[Run]:
        return [run for run in self._runs if run.day == day]

    def add(self, asked: Work, result: Result, note: str = "") -> None:
        """`asked` is the work that the run was started on."""
        if result.provisional:
            return
        same_method = asked.settings.method == result.method
        settings = replace(asked.settings if same_method else Settings(seed=asked.settings.seed), aim=result.aim)
        curve = improvements(result.least_cost or result)
        latest = max((run.number for run in self.on(asked.day)), default=0)
        run = Run(latest + 1, asked.day, _lighter(result), settings, asked.pricing, curve, note)
        self._runs = [*self._runs, run][-MOST_RUNS:]

    def add_present(self, work: Work) -> None:
        """A plan that came with the work, such as the sample's or a saved one, is its day's first run."""
        solved, aside = work.decisions.solved, work.decisions.aside
        if solved and work.publishable and not work.adjusted and not self.on(work.day):
            least = work.result_for("least-cost") if solved.result.aim == "practical" else None
            untouched = least if aside and not aside.adjusted else None
            self.add(work.deciding(settings=solved.settings), replace(solved.result, least_cost=untouched))


def bound_for(run: Run, runs: Sequence[Run]) -> float:
    """The best lower bound that any run found under the same rules."""
    return max(other.result.lower_bound for other in runs if other.keeps_the_rules == run.keeps_the_rules)


def ranked(runs: Sequence[Run]) -> list[Run]:
    """By cost, and where that ties, by the time to reach it. Runs that ignored rules come last."""
    return sorted(runs, key=lambda run: (not run.keeps_the_rules, run.least.cost, reached_at(run.curve)))


def run_rows(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """Best first."""
    return [
        {
            "Run": run.number,
            "Method": METHODS[run.result.method],
            "Settings": settings_text(run.settings),
            "Cost": run.result.cost,
            **({"Least cost found": run.least.cost} if any(one.result.least_cost for one in runs) else {}),
            "Least cost above bound": _above(run, bound_for(run, runs)),
            "Reached at (s)": round(reached_at(run.curve), 3),
            "Run time (s)": round(run.result.seconds, 2),
            "Note": "; ".join(_notes(run)),
        }
        for run in ranked(runs)
    ]


def settings_text(settings: Settings) -> str:
    if settings.method not in EVOLUTIONARY:
        return ""
    used = settings.resolved()
    parts = [f"Population {used.population:,}", f"Pc {used.pc:g}", f"Pm {used.pm:g}"]
    parts += [count(used.iterations, "iteration")] if used.iterations else []
    parts += [f"{used.time_limit:g} s"] if used.time_limit is not None else []
    return ", ".join([*parts, f"seed {used.seed}"] if used.seed else parts)


def settings_effect(result: Result) -> str:
    """What the generations after the first did for this plan. Empty where it had no generations."""
    if not result.history:
        return ""
    first, last = result.history[0], result.history[-1]
    found_in = next(step.iteration for step in result.history if step.best <= last.best + 1e-9 * max(1, abs(last.best)))
    later = count(last.iteration - first.iteration, "iteration")
    if found_in != first.iteration:
        gain = (first.best - last.best) / max(abs(first.best), 1e-9)
        share = f"{gain:.0%}" if gain >= 0.01 else "under 1%"
        return f"Breeding improved on the first generation by {share}. Its last gain came in iteration {found_in:,}."
    if result.status == "optimal":
        return "The first generation held a plan that is proven best, so the settings could not matter."
    if last is first:
        return "The run ended with its first generation, so Pc and Pm had no part in it."
    return f"The first generation's best plan stood, and {later} of breeding found no better."


def _above(run: Run, bound: float) -> str:
    if (cost := run.least.cost) <= bound:
        return "Optimal" if run.keeps_the_rules else "Optimal, without some rules"
    return f"{number(cost - bound)} ({cost / bound - 1:.1%})" if bound else number(cost)


def _notes(run: Run) -> list[str]:
    notes = (
        run.note,
        not run.keeps_the_rules and "Paper's model",
        run.result.aim == "practical" and "Practical plan",
        run.result.stop_reason == "stopped" and "Stopped",
    )
    return [note for note in notes if note]


def _lighter(result: Result) -> Result:
    least = result.least_cost and _lighter(result.least_cost)
    return replace(result, history=tuple(thinned(result.history)), least_cost=least)
