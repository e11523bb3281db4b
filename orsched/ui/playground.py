"""The playground: four sliders, and what the paper's algorithm does with them over ten seeds."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from orsched.analysis.playground import EXPERIMENTS, GENERATED_DAY, SEEDS, USUAL, SeedRuns, run_trial
from orsched.analysis.runs import settings_text
from orsched.charts.gantt import gantt
from orsched.charts.playground import cost_band, diversity_chart
from orsched.model import Day
from orsched.model.words import listing, number
from orsched.planning.sentences import COST_NAMES
from orsched.solvers import Result, Settings, paper
from orsched.ui import optimum
from orsched.ui.controls import bound
from orsched.ui.jobs import Job
from orsched.ui.plan.sidebar import main_width
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart

_JOB = "playground"
_QUICK_SECONDS = 2  # a trial that ends within these is shown with no progress bar
_CURVE_HEIGHT, _GANTT_MARGINS, _ROOM_HEIGHT, _TALLEST_GANTT = 240, 110, 32, 640
_SLIDERS = (
    ("population", "Population size", 2, 100, 2),
    ("pc", "Pc, the crossover rate", 0.0, 1.0, 0.05),
    ("pm", "Pm, the mutation rate", 0.0, 1.0, 0.05),
    ("iterations", "Iterations", 10, 1000, 10),
)


@dataclass
class Playground:
    """`before` is the setting that `settings` is compared with. `trials` holds the results of those two."""

    settings: Settings = USUAL
    before: Settings | None = None
    own_list: bool = False
    trials: tuple[SeedRuns, ...] = ()

    def change(self, name: str, value: Any) -> None:
        self.before, self.settings = self.settings, replace(self.settings, **{name: value})

    def start_experiment(self, name: str | None) -> None:
        self.before, self.settings = (USUAL, EXPERIMENTS[name].settings) if name else (self.settings, USUAL)
        self.own_list = False

    @property
    def experiment(self) -> str | None:
        shown = None if self.own_list or self.before != USUAL else self.settings
        return next((name for name, one in EXPERIMENTS.items() if one.settings == shown), None)

    def trial(self, day: Day, settings: Settings | None) -> SeedRuns | None:
        return next((one for one in self.trials if one.settings == settings and one.day == day), None)


def show_sliders(session: Session) -> None:
    state = session.visitor.state("playground", Playground)
    bound(
        session, st.segmented_control, "List", state.own_list, partial(setattr, state, "own_list"), required=True,
        key="playground list", options=[False, True], format_func=lambda own: "Your list" if own else "Generated",
    )  # fmt: skip
    for name, label, least, most, step in _SLIDERS:
        bound(
            session, st.slider, label, type(step)(getattr(state.settings, name)), partial(state.change, name),
            key=f"playground {name}", min_value=least, max_value=most, step=step,
        )  # fmt: skip
    bound(
        session, st.toggle, "Local search (COVERT)", state.settings.method == "paper",
        lambda on: state.change("method", "paper" if on else "ga"), key="playground local search",
    )  # fmt: skip
    st.caption(f"Letting go of a slider runs the paper's algorithm with {SEEDS} seeds. Your plan stays as it is.")


def show_playground(session: Session) -> None:
    state = session.visitor.state("playground", Playground)
    day = paper.stripped(session.work.day) if state.own_list else GENERATED_DAY
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Try", width="content")
        bound(
            session, st.pills, "Experiments", state.experiment, state.start_experiment, key="playground experiment",
            options=list(EXPERIMENTS), label_visibility="collapsed",
        )  # fmt: skip
    if not day.cases:
        st.info("Your list has no cases.")
        return
    best = optimum.best_known(session, day)
    _run_missing(session, state, day)
    if now := state.trial(day, state.settings):
        if state.experiment:
            st.markdown(f"**{EXPERIMENTS[state.experiment].finding}**")
        _show_trials(now, state.trial(day, state.before), best)
    if state.own_list and (ignored := paper.obstacles(session.work.day)):
        st.caption(plain(f"The paper's model lacks these rules, so they are left out here: {listing(ignored, 20)}."))
    optimum.show_search(session, best)


def _run_missing(session: Session, state: Playground, day: Day) -> None:
    wanted = [settings for settings in (state.settings, state.before) if settings]

    def task(job: Job) -> None:
        found = [state.trial(day, settings) or run_trial(day, settings, job.stop) for settings in wanted]
        if not job.stop.is_set():
            state.trials = tuple(filter(None, found))

    job = session.visitor.jobs.get(_JOB)
    if job is None or job.inputs != (day, wanted) or (job.stop.is_set() and st.button("Run again")):
        job = session.visitor.start(_JOB, Job(f"Running {SEEDS} seeds", task, (day, wanted), ["paper"]))
    job.wait(0 if job.waiting else _QUICK_SECONDS)
    show_job(job)


def _show_trials(now: SeedRuns, before: SeedRuns | None, best: Result | None) -> None:
    day, target = now.day, None
    if best:
        target = "Proven optimum" if best.status == "optimal" else "Best known", best.cost
    rows = [_row(name, trial, target) for name, trial in (("Now", now), ("Before", before)) if trial]
    st.container(key="playground").table(rows, hide_index=True, border="horizontal")
    with st.grid(2, min_column_width=300):
        band = cost_band(now, before, target, COST_NAMES[day.objective], _CURVE_HEIGHT)
        show_chart(band, "playground costs", "The best cost at each iteration, from the cheapest seed to the dearest")
        spread = diversity_chart(now, before, _CURVE_HEIGHT)
        show_chart(spread, "playground diversity", "The population's diversity at each iteration")
    height = min(_TALLEST_GANTT, _GANTT_MARGINS + _ROOM_HEIGHT * len(day.rooms))
    plan = gantt(day, now.middle_run.plan, width=main_width(), height=height)
    show_chart(plan, "playground plan", "The plan of the middle seed, with its overtime past closing time")
    tuned = f" The Plan page's tuned method reached {number(best.cost)} in {best.seconds:.2f} s." if best else ""
    st.caption(
        f"The plan is the middle seed's, at a cost of {number(now.middle_run.best[-1])}. A band runs from the cheapest "
        f"seed to the dearest. Diversity is the share of genes in which two of the population's plans differ.{tuned}"
    )


def _row(name: str, trial: SeedRuns, target: tuple[str, float] | None) -> dict[str, str]:
    without = ", no local search" * (trial.settings.method == "ga")
    row = {
        "Setting": f"**{name}**: {settings_text(trial.settings)}{without}",
        "Mean cost": number(round(trial.mean_cost, 1)),
    }
    if target:
        above = trial.mean_cost - target[1]
        row[f"Above the {target[0].lower()}"] = f"{above / target[1]:.1%}" if target[1] else number(round(above, 1))
    return row | {"Iterations run": f"{trial.mean_iterations:.0f}"}
