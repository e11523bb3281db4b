import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from orsched.analysis.batch import run_batch


def test_answers_come_in_task_order_whatever_order_they_finish_in():
    second_reported, seen = threading.Event(), []

    def work(task, stop):
        assert task == "second" or second_reported.wait(30)
        return task

    def progress(answers):
        seen.append(answers)
        second_reported.set()

    with ThreadPoolExecutor(2) as pool:
        assert run_batch(work, ["first", "second"], executor=pool, progress=progress) == ["first", "second"]
    assert seen == [["second"], ["first", "second"]]


def test_stop_keeps_finished_answers_and_drops_the_rest():
    stop, started = threading.Event(), []

    def work(task, signal):
        started.append(task)
        assert task == 0 or signal.wait(30)
        return task

    with ThreadPoolExecutor(1) as pool:
        assert run_batch(work, range(50), executor=pool, stop=stop, progress=lambda _: stop.set()) == [0]
    assert len(started) <= 2


def test_a_failure_is_raised_and_ends_the_other_tasks():
    told = []

    def work(task, signal):
        told.append(signal.wait(30) if task == "slow" else 1 / 0)

    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        run_batch(work, ["slow", "broken"], executor=pool)
    assert told == [True]
