"""The experiment's results in words and tables, for the page and the command line alike."""

from collections.abc import Sequence
from typing import Any

from orsched.analysis.experiment.design import PROOF_SECONDS, PUBLISHED_WINS, Design
from orsched.analysis.experiment.tally import Score, Tally, by_class, ga_speed, tally
from orsched.analysis.experiment.trial import Trial
from orsched.model.words import count, number
from orsched.solvers import METHODS

_SIGNIFICANT = 0.05
_PAPER, _GA = METHODS["paper"].lower(), f"the {METHODS['ga'].lower()}"  # as they stand within a sentence


def headline(total: Tally) -> str:
    return (
        f"At equal CPU time {_PAPER} beat {_GA} on {total.equal_time.wins} of "
        f"{count(total.days, 'day')} ({total.equal_time.win_share:.1%}). The paper reports {PUBLISHED_WINS:.1%}."
    )


def conditions(design: Design, done: int) -> str:
    settings = design.settings
    stopped = f"Stopped after {done} of {design.days} days. " if done < design.days else ""
    return (
        f"{stopped}{count(design.repeats, 'day')} of each class; population {settings.population}, Pc {settings.pc:g}, "
        f"Pm {settings.pm:g}, {count(settings.iterations or 0, 'iteration')}, seed {settings.seed}."
    )


def findings(trials: Sequence[Trial]) -> list[str]:
    """What the figures say. Every sentence follows from the trials, whichever way they fell."""
    total = tally(trials)
    found = [
        f"Equal CPU time: {_verdict(total.equal_time)} COVERT takes time: {_GA} ran {ga_speed(trials):.1f} "
        f"iterations for each one of {_PAPER}.",
        f"Equal iterations: {_verdict(total.equal_iterations)}",
        *_ceiling(trials, total),
    ]
    if costly := total.days - total.zero_cost_days:
        gaps, bounds = total.gap_percent, total.bound_percent
        found += [
            f"COVERT is a rule of thumb, and every child goes through it. Applied to the best plan, it raises the "
            f"cost on {total.best_plans_spoilt_by_covert} of the {count(costly, 'day')} that cost anything.",
            f"Given the same time, the mean gap to the optimum is {_percent(gaps['ga'])} for {_GA}, "
            f"{_percent(gaps['paper'])} for {_PAPER} and {_percent(gaps['memetic'])} for {METHODS['memetic']}.",
            f"LB_M reaches {_percent(bounds['LB_M'])} of the optimum, LB_F {_percent(bounds['LB_F'])} and our bound "
            f"{_percent(bounds['ours'])}. As printed in the paper, the larger of its two bounds is above the optimum "
            f"on {total.printed_bound_above_optimum} of those days.",
        ]
    if total.unproven_days:
        return [
            *found,
            f"On {count(total.unproven_days, 'day')} the optimum was not proven within {PROOF_SECONDS} s, "
            "and the best plan found stands in for it.",
        ]
    return [*found, "Every day's optimum is proven."]


def class_rows(trials: Sequence[Trial]) -> list[dict[str, str]]:
    """A row of text for each class, and one for all of them."""
    named = {f"{cases} × {rooms}": row for (cases, rooms), row in by_class(trials).items()} | {"All": tally(trials)}
    return [
        {
            "Cases × rooms": name,
            "Equal time": str(row.equal_time),
            "Equal iterations": str(row.equal_iterations),
            **{f"{METHODS[method]}: gap": _percent(gap) for method, gap in row.gap_percent.items()},
            **{
                "Our bound" if bound == "ours" else bound: _percent(share) for bound, share in row.bound_percent.items()
            },
            "Proven": f"{row.days - row.unproven_days} of {row.days}",
        }
        for name, row in named.items()
    ]


TABLE_KEY = (
    f"Scores are wins / ties / losses of {_PAPER} against {_GA}. Gaps and bounds are mean percentages of the "
    "optimum, over the days that cost anything; a dash means that none does."
)


def day_rows(trials: Sequence[Trial]) -> list[dict[str, Any]]:
    """Every day's own figures. The seed makes the day again in the paper's generator."""
    return [
        {
            "Cases": trial.cases,
            "Rooms": trial.rooms,
            "Seed": trial.seed,
            "paper": trial.paper.cost,
            "ga, equal time": trial.ga.cost,
            "ga, equal iterations": trial.ga_equal_iterations.cost,
            "memetic": trial.memetic,
            "Optimum": trial.optimum,
            "Proven": "yes" if trial.proven else "no",
            "LB_M": round(trial.lb_m, 2),
            "LB_F": trial.lb_f,
            "Bound as printed": round(trial.printed_bound, 2),
            "Our bound": trial.bound,
            "paper CPU seconds": round(trial.paper.seconds, 4),
            "ga CPU seconds": round(trial.ga.seconds, 4),
            "paper iterations": trial.paper.iterations,
            "ga iterations": trial.ga.iterations,
            "ga starts": trial.ga.starts,
        }
        for trial in trials
    ]


def _percent(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}%"


def _verdict(score: Score) -> str:
    counts = f"{_PAPER} won {score.wins}, tied {score.ties} and lost {score.losses}"
    test = "sign test, p " + ("< 0.001" if score.p_value < 0.001 else f"= {score.p_value:.2g}")
    if score.p_value >= _SIGNIFICANT:
        return f"{counts}, which is within chance ({test})."
    return f"{counts}, so {_PAPER if score.wins > score.losses else _GA} is the better ({test})."


def _ceiling(trials: Sequence[Trial], total: Tally) -> list[str]:
    """A day on which the GA is already optimal cannot be won."""
    unbeatable = sum(trial.proven and trial.ga.cost == trial.optimum for trial in trials)
    if not unbeatable:
        return []
    return [
        f"On {count(unbeatable, 'day')} {_GA} found the proven optimum, so no method could have won more than "
        f"{number(round(100 - 100 * unbeatable / total.days, 1))}% of the days. "
        f"The best plan costs nothing on {count(total.zero_cost_days, 'day')}."
    ]
