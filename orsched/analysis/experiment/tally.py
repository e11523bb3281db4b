"""The figures of a set of trials: one class, or all of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from orsched.analysis.experiment.design import CLASSES, PUBLISHED_WINS, Design
from orsched.analysis.experiment.trial import MethodRun, Trial


@dataclass(frozen=True)
class Score:
    """The days on which `paper` cost less than `ga`, the same, and more."""

    wins: int
    ties: int
    losses: int

    @classmethod
    def of(cls, costs: Iterable[tuple[float, float]]) -> "Score":
        signs = [(paper > ga) - (paper < ga) for paper, ga in costs]
        return cls(signs.count(-1), signs.count(0), signs.count(1))

    @property
    def win_share(self) -> float:
        return self.wins / max(1, self.wins + self.ties + self.losses)

    @property
    def p_value(self) -> float:
        """The two-sided sign test: how often equal methods would split the untied days this unevenly."""
        decided = self.wins + self.losses
        tail, ways = 0, 1
        for heads in range(min(self.wins, self.losses) + 1):
            tail += ways
            ways = ways * (decided - heads) // (heads + 1)
        return min(1.0, 2 * tail / 2**decided)

    def __str__(self) -> str:
        return f"{self.wins} / {self.ties} / {self.losses}"


@dataclass(frozen=True)
class Tally:
    """Gaps and bounds are mean percentages of the optimum, over the days that cost anything; None if none does."""

    days: int
    zero_cost_days: int
    unproven_days: int
    equal_time: Score
    equal_iterations: Score
    gap_percent: dict[str, float | None]
    bound_percent: dict[str, float | None]
    printed_bound_above_optimum: int
    best_plans_spoilt_by_covert: int


def tally(trials: Sequence[Trial]) -> Tally:
    costly = [trial for trial in trials if trial.optimum > 0]

    def percent(value: Callable[[Trial], float], less: int = 0) -> float | None:
        return round(100 * fmean(value(trial) / trial.optimum for trial in costly) - less, 6) if costly else None

    return Tally(
        days=len(trials),
        zero_cost_days=len(trials) - len(costly),
        unproven_days=sum(not trial.proven for trial in trials),
        equal_time=Score.of((trial.paper.cost, trial.ga.cost) for trial in trials),
        equal_iterations=Score.of((trial.paper.cost, trial.ga_equal_iterations.cost) for trial in trials),
        gap_percent={
            "ga": percent(lambda trial: trial.ga.cost, less=100),
            "paper": percent(lambda trial: trial.paper.cost, less=100),
            "memetic": percent(lambda trial: trial.memetic, less=100),
        },
        bound_percent={
            "LB_M": percent(lambda trial: trial.lb_m),
            "LB_F": percent(lambda trial: trial.lb_f),
            "ours": percent(lambda trial: trial.bound),
        },
        printed_bound_above_optimum=sum(trial.printed_bound > trial.optimum for trial in costly),
        best_plans_spoilt_by_covert=sum(trial.covert_harm > 0 for trial in costly),
    )


def by_class(trials: Sequence[Trial]) -> dict[tuple[int, int], Tally]:
    """By cases and rooms, for the classes that have a trial."""
    groups = {size: [trial for trial in trials if (trial.cases, trial.rooms) == size] for size in CLASSES}
    return {size: tally(group) for size, group in groups.items() if group}


def ga_speed(trials: Sequence[Trial]) -> float:
    """How many iterations `ga` runs in the CPU time that `paper` needs for one."""

    def rate(runs: list[MethodRun]) -> float:
        return sum(run.iterations for run in runs) / (math.fsum(run.seconds for run in runs) or math.inf)

    return rate([trial.ga for trial in trials]) / (rate([trial.paper for trial in trials]) or math.inf)


def to_dict(design: Design, trials: Sequence[Trial]) -> dict[str, Any]:
    """`wins`, `ties` and `losses` are those at equal CPU time."""

    def flat(figures: Tally) -> dict[str, Any]:
        data = asdict(figures)
        return data.pop("equal_time") | data

    settings = {name: getattr(design.settings, name) for name in ("population", "pc", "pm", "iterations", "seed")}
    return flat(tally(trials)) | {
        "published_win_percent": 100 * PUBLISHED_WINS,
        "settings": {"repeats": design.repeats} | settings,
        "classes": [{"cases": cases, "rooms": rooms} | flat(row) for (cases, rooms), row in by_class(trials).items()],
    }
