"""Choosing the experiment's size and settings, and starting it."""

import streamlit as st

from orsched.analysis.batch import run_batch
from orsched.analysis.experiment.design import CLASSES, FULL_REPEATS, QUICK_REPEATS, Design
from orsched.analysis.experiment.trial import Trial, run_trial
from orsched.solvers import Settings
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.teaching.settings_inputs import show_settings

JOB = "experiment"
_SIZES = (("Quick run", QUICK_REPEATS, "under a minute"), ("Full run", FULL_REPEATS, "a few minutes"))


def show_controls(session: Session) -> Settings:
    """Returns the settings now chosen."""
    row = st.container(horizontal=True, vertical_alignment="center")
    buttons = row.container(horizontal=True, width="content")
    chosen = session.visitor.state(JOB, lambda: {"settings": Design().settings})
    settings = chosen["settings"]
    with (panel := row.popover("Settings", icon=":material/tune:", key="experiment settings", on_change="rerun")):
        if panel.open:
            with st.container(horizontal=True, width=340, gap="xsmall"):
                st.caption("The paper gives no settings. Both methods get these, and the result depends on them.")
                show_settings(session, settings, lambda new: chosen.update(settings=new), 500, 20_000)
    running = JOB in session.visitor.jobs and session.visitor.jobs[JOB].running
    for label, repeats, _ in _SIZES:
        buttons.button(
            label,
            type="primary" if repeats == QUICK_REPEATS else "secondary",
            icon=":material/play_arrow:",
            disabled=running,
            on_click=_start,
            args=(session, Design(repeats, settings)),
        )
    sizes = (f"{label}: {repeats * len(CLASSES)} days, in {takes}." for label, repeats, takes in _SIZES)
    row.caption("A run is under way." if running else " ".join(sizes))  # a tooltip here would cover the menu
    return settings


def _start(session: Session, design: Design) -> None:
    def task(job: Job) -> list[Trial]:
        def progress(trials: list[Trial]) -> None:
            job.report(len(trials) / design.days, f"{len(trials)} of {design.days} days done", trials)

        return run_batch(run_trial, design.tasks(), stop=job.stop, progress=progress)

    session.visitor.start(JOB, Job("Running the experiment", task, design))
