"""Solve the sample that the dashboard opens on, and save it: `python -m orsched.ui.opening`."""

from orsched.intake.samples import OPENING_SAMPLE, SAMPLES, load_sample
from orsched.planning.work import Work
from orsched.planning.work_file import save_work
from orsched.solvers import solve
from orsched.solvers.warmup import warm_up
from orsched.ui.shell import OPENING_WORK

if __name__ == "__main__":
    warm_up()
    work = Work.of(load_sample(OPENING_SAMPLE), SAMPLES[OPENING_SAMPLE].title)
    result = solve(work.day)
    OPENING_WORK.write_bytes(save_work(work.with_result(result)) + b"\n")
    print(f"Cost {result.cost}. {result.verdict}.")
