"""Solve the sample that the dashboard opens on, and save it: `python -m orsched.ui.opening`."""

from orsched.generated.samples import OPENING_SAMPLE, SAMPLES, load_sample
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.planning.work_file import save_work
from orsched.solvers import Settings
from orsched.ui.shell import OPENING_WORK

if __name__ == "__main__":
    work = Work.of(load_sample(OPENING_SAMPLE), SAMPLES[OPENING_SAMPLE].title, Settings(aim="practical"))
    result = find_plan(work)
    OPENING_WORK.write_bytes(save_work(work.with_result(result)) + b"\n")
    print(f"Cost {result.cost}. {result.verdict}.")
