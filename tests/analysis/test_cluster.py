"""A real scheduler and real workers, each a process with every port on loopback, and each way of losing them."""

import json
import os
import subprocess
import sys
import time

import pytest

from orsched.analysis import cluster as clusters
from orsched.analysis.batch import run_batch
from orsched.model import InputError
from orsched.model.words import count

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

# None of these processes can import orsched, and only one test's task needs it.
NODE = "import sys; sys.modules['orsched'] = None; from distributed.cli.dask_{} import main; main()"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# As a batch's function, it runs each task as Python.
RUN = eval
FOR_EVER = "__import__('time').sleep(600)"


class Nodes:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, workers=1, **settings):
        file = self.folder / "scheduler.json"
        self.scheduler = self._node("scheduler", "--port", "0", "--scheduler-file", file, **settings)
        options = ("--scheduler-file", file, "--no-nanny", "--nthreads", "1", "--local-directory", self.folder)
        self.workers = [self._node("worker", *options) for _ in range(workers)]
        while not (file.exists() and file.read_text().endswith("}")):
            assert self.scheduler.is_running() and self.scheduler.status() != psutil.STATUS_ZOMBIE
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        assert {link.laddr.ip for process in self.processes for link in process.net_connections()} == {"127.0.0.1"}
        return address

    def _node(self, kind, *options, **settings):
        command = [sys.executable, "-c", NODE.format(kind), *LOOPBACK, *options]
        self.processes.append(psutil.Popen(command, env=os.environ | settings, stderr=subprocess.DEVNULL))
        return self.processes[-1]


@pytest.fixture
def nodes(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "_CONNECT_SECONDS", 2)
    yield (started := Nodes(tmp_path))
    for process in started.processes:
        process.kill()
        process.wait()


@pytest.mark.parametrize("loss", ["kill", "suspend"])
@pytest.mark.parametrize(("node", "cause"), [(0, "The Dask scheduler at .* was lost"), (1, "Every worker .* was lost")])
def test_a_loss_keeps_the_finished_answers_and_is_named(nodes, node, cause, loss, monkeypatch, capfd, caplog):
    monkeypatch.setattr(clusters, "_SILENT_SECONDS", 2)
    address = nodes.start()
    lose = getattr(nodes.processes[node], loss)
    with pytest.raises(InputError, match=f"{cause}.* only those that had finished"), clusters.cluster(address) as pool:
        assert run_batch(RUN, ["1", FOR_EVER, FOR_EVER], executor=pool, progress=lambda _: lose()) == [1]
        assert run_batch(RUN, ["2"], executor=pool) == []
    assert "Traceback" not in capfd.readouterr().err + caplog.text


def test_the_other_workers_take_over_from_a_lost_one(nodes):
    address = nodes.start(workers=2)
    doomed = nodes.workers[0].pid
    task = f"(os := __import__('os')).getpid() != {doomed} or os._exit(1)"
    with clusters.cluster(address) as pool:
        assert run_batch(RUN, [task] * 6, executor=pool) == [True] * 6
    assert nodes.workers[0].wait(30) == 1
    nodes.processes.remove(nodes.workers[0])


def test_what_a_task_can_do_to_a_cluster_is_named_but_its_own_error_is_raised(nodes):
    address = nodes.start(DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0")
    with pytest.raises(ZeroDivisionError), clusters.cluster(address) as pool:
        run_batch(RUN, ["1 / 0"], executor=pool)
    for function, task, cause in [
        (count, 1, "cannot run orsched: .*orsched.* Install the same orsched on every worker"),
        (RUN, "__import__('os')._exit(1)", "A task ended each Dask worker"),
    ]:
        with pytest.raises(InputError, match=f"{cause}.* Nothing had finished"), clusters.cluster(address) as pool:
            assert run_batch(function, [task], executor=pool) == []
    with pytest.raises(InputError, match="has no workers"), clusters.cluster(address):
        pass
