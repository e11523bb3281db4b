"""Experiment: rerun the paper's comparison of its algorithm with a plain genetic algorithm."""

import streamlit as st

from orsched.analysis.experiment.design import PUBLISHED_WINS
from orsched.ui.experiment import launch, results
from orsched.ui.progress import show_job
from orsched.ui.shell import open_page

session = open_page()
st.html(results.LARGE_TYPE)
settings = launch.show_controls(session)
job = session.visitor.jobs.get(launch.JOB)
show_job(job, live=lambda job: results.show_scores(job.inputs, job.partial, key="live"))

if job and job.result:
    if job.inputs.settings != settings:
        st.warning("Out of date: the settings have changed since this run.")
    results.show_results(job.inputs, job.result)
elif not (job and job.running):
    st.header("Does the paper's result hold?", anchor=False)
    st.markdown(
        f"The paper reports that its memetic algorithm beat a plain genetic algorithm on {PUBLISHED_WINS:.1%} of "
        "360 generated days, given the same CPU time. **Quick run** checks that here in under a minute."
    )
    results.show_method()
