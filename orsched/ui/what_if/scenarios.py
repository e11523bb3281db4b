"""What the tabs share: the work that a study began from, and keeping or adopting one of its scenarios."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from orsched.analysis.what_if.trial import baseline
from orsched.application.commands import adopt_scenario
from orsched.charts.gantt import gantt
from orsched.model import Day, InputError, metrics
from orsched.planning.sentences import difference_text
from orsched.planning.work import Work
from orsched.solvers import Result, Settings
from orsched.ui.actions import apply_edit
from orsched.ui.expectation import page_expectation
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart

CURRENT = "Current plan"
MAX_KEPT = 20


@dataclass
class Basis:
    """The work that a study began from. Adopting one of its own scenarios does not put a study out of date."""

    work: Work
    adopted: list[Day] = field(default_factory=list)

    @property
    def settings(self) -> Settings:
        """Only `memetic` can start from a plan, and the study shares out its own time."""
        return Settings(seed=self.work.settings.seed)

    def unchanged(self, current: Result, stop: threading.Event) -> Result:
        """The solved day that a change is compared with. A least-cost plan that is at hand spares a search."""
        least = self.work.result_for("least-cost")
        return baseline(least if least and least.cost < current.cost else current, self.settings, stop)

    def holds_for(self, work: Work) -> bool:
        return work.day == self.work.day or work.day in self.adopted


def start_study(session: Session, title: str, task: Callable[[Job, Basis], Any]) -> None:
    basis = Basis(session.work)
    session.start(title, Job(title, lambda job: task(job, basis), basis))


def warn_if_out_of_date(session: Session, basis: Basis) -> None:
    if not basis.holds_for(session.work):
        st.warning("Out of date: the list or the rules have changed since. Run it again to adopt a scenario.")


def kept(session: Session) -> dict[str, Work]:
    return session.state("kept scenarios", dict[str, Work])


def scenario_buttons(session: Session, basis: Basis, scenario: Work, name: str, key: str) -> None:
    def adopt_from_study() -> None:
        basis.adopted.append(scenario.day)
        adopt(session, scenario, name)

    with st.container(horizontal=True, width="content", wrap=False):
        st.button(
            "Adopt",
            key=f"adopt {key}",
            icon=":material/check:",
            on_click=adopt_from_study,
            disabled=not basis.holds_for(session.work),
            help="Make this the current plan, with its rooms, hours and cases. Undo, on the Plan page, takes it back.",
        )
        keep_button(session, scenario, name, key)


def adopt(session: Session, scenario: Work, name: str) -> None:
    apply_edit(session, adopt_scenario, name, scenario)


def keep_button(session: Session, scenario: Work, name: str, key: str, label: str = "Keep") -> None:
    field_key = f"name {key} {name}"

    def keep() -> None:
        with session.attempt():
            chosen = st.session_state[field_key].strip()
            if chosen in ("", CURRENT, *kept(session)):
                raise InputError("Give the scenario a name that no other has.")
            if len(kept(session)) >= MAX_KEPT:
                raise InputError(f"At most {MAX_KEPT} scenarios can be kept. Remove one under Compare.")
            kept(session)[chosen] = scenario
            session.news.append(f"Kept under Compare: {chosen}")

    # A new key closes the popover once the scenario is kept.
    popover = st.popover(label, icon=":material/bookmark:", key=f"keep {key} {len(kept(session))}")
    with popover, st.form(f"form {key}", border=False):
        st.text_input("Name of the scenario", name, key=field_key)
        st.form_submit_button("Keep for comparing", key=f"submit {key}", on_click=keep, type="primary")


def show_plan(result: Result, key: str, width: int, height: int, beside: Result | None = None) -> None:
    """The Gantt chart. With a plan `beside` it, both share a time axis and the cases that differ are marked."""
    other = (beside.day, beside.plan) if beside else None
    changed = metrics.changed_cases(beside.plan, result.plan) if beside else ()
    chart = gantt(result.day, result.plan, beside=other, changed=changed, width=width, height=height)
    show_chart(chart, f"gantt {key}", "Gantt chart of the scenario")


def explain_baseline(session: Session, basis: Basis, before: Result) -> None:
    if (current := basis.work.result) and before.cost < current.cost:
        effect = difference_text(current.day, current.plan, before.day, before.plan, page_expectation(session))
        st.caption(f"Measured from the unchanged day's least-cost plan. Against the current plan, that has {effect}.")


def show_reason(name: str, reason: InputError) -> None:
    st.warning(plain(f"{name} cannot be planned.\n{reason}"))
