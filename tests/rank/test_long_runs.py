import ctypes
import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import distributed
import pytest
from helpers import CHY, DATA, chy, chy_json, slow

from chy_symbolic import ChyError, Process, certify_rank
from chy_symbolic.rank import certificate
from chy_symbolic.rank.isolation import in_own_process

CASE = [Process(9, 3)]


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("the condition was never met")


@pytest.mark.slow
def test_executors_give_the_same_certificate():
    expected = certify_rank(CASE).cases
    with ThreadPoolExecutor(2) as executor:
        assert certify_rank(CASE, executor=executor).cases == expected
    assert chy_json("rank", "-n", 9, "-q", 3, "--jobs", 2)["cases"] == expected


@pytest.mark.parametrize(
    ("stop", "jobs"), [(signal.SIGKILL, 1), slow((signal.SIGINT, 1)), slow((signal.SIGINT, 2))]
)
@pytest.mark.slow
def test_a_stopped_run_resumes_with_nothing_lost(stop, jobs, tmp_path, monkeypatch):
    saved, output = tmp_path / "checkpoint.json", tmp_path / "out.json"
    arguments = f"rank -n 12 -q 5 --jobs {jobs} --checkpoint {saved} -o {output}".split()
    with subprocess.Popen([*CHY, *arguments], stderr=subprocess.PIPE, text=True) as run:
        wait_for(
            lambda: saved.exists() and len(json.loads(saved.read_text())["determinants"]) == 148
        )
        run.send_signal(stop)
        assert "Traceback" not in run.communicate()[1]
    assert run.returncode in (-stop, 128 + stop) and os.listdir(tmp_path) == [saved.name]
    sizes = []
    monkeypatch.setattr(
        certificate, "block_determinant", lambda block, *_: sizes.append(len(block.rows)) or 1
    )
    certify_rank([Process(12, 5)], checkpoint=saved)
    assert sizes == [1680]


def test_a_checkpoint_serves_only_its_own_point(tmp_path):
    saved = tmp_path / "checkpoint.json"
    for seed in (1, 2, 1):
        assert (
            certify_rank(CASE, seed=seed, checkpoint=saved).cases
            == certify_rank(CASE, seed=seed).cases
        )


def test_a_version_one_checkpoint_still_resumes(tmp_path, monkeypatch):
    (tmp_path / "saved.json").write_bytes((DATA / "version_1" / "checkpoint.json").read_bytes())
    monkeypatch.setattr(certificate, "block_determinant", None)
    expected = json.loads((DATA / "version_1" / "certificate.json").read_text())["cases"]
    assert certify_rank([Process(7, 3)], checkpoint=tmp_path / "saved.json").cases == expected


def test_another_file_is_not_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "notes.json").write_text('{"mine": 1}')
    with pytest.raises(ChyError, match="not a chy-symbolic/checkpoint"):
        certify_rank(CASE, checkpoint=tmp_path / "notes.json")
    assert (tmp_path / "notes.json").read_text() == '{"mine": 1}'


def local_cluster():
    return distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


def hold_the_lock(seconds):
    """As one call of FLINT does."""
    return ctypes.PyDLL(None).sleep(seconds)


@pytest.mark.slow
def test_a_long_call_in_its_own_process_leaves_the_heartbeat_going():
    settings = {"scheduler.worker-ttl": "1s", "scheduler.allowed-failures": 0}
    with (
        dask.config.set({f"distributed.{key}": x for key, x in settings.items()}),
        local_cluster() as cluster,
        distributed.Client(cluster) as client,
    ):
        # Dask waits for ten heartbeats at least, which is five seconds.
        first, second = client.nthreads()
        isolated = client.submit(in_own_process, hold_the_lock, 8, workers=[first])
        # This call must outlast the grace that its worker gets before it is killed.
        direct = client.submit(hold_the_lock, 300, workers=[second])
        assert isolated.result(timeout=60) == 0
        with pytest.raises(distributed.KilledWorker):
            direct.result(timeout=60)
        assert first in client.nthreads()


def test_large_blocks_leave_a_threaded_worker(monkeypatch):
    sizes, processes = [], [Process(9, 4)]
    monkeypatch.setattr(certificate, "_ISOLATED_FROM", 20)
    monkeypatch.setattr(
        certificate,
        "in_own_process",
        lambda work, block, *point: (
            sizes.append(len(block.rows)) or in_own_process(work, block, *point)
        ),
    )
    with ThreadPoolExecutor(2) as executor:
        assert certify_rank(processes, executor=executor).cases == certify_rank(processes).cases
    assert sizes == [20]
    with pytest.raises(ChyError, match="perhaps for lack of memory"):
        in_own_process(signal.raise_signal, signal.SIGKILL)


@pytest.mark.slow
def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    with local_cluster() as cluster:
        saved = tmp_path / "checkpoint.json"
        arguments = f"rank -n 12 -q 5 --format json --checkpoint {saved} --scheduler".split()
        with subprocess.Popen(
            [*CHY, *arguments, cluster.scheduler_address], stdout=subprocess.PIPE
        ) as run:
            wait_for(
                lambda: saved.exists() and len(json.loads(saved.read_text())["determinants"]) >= 20
            )
            busy = [
                state.address for state in cluster.scheduler.workers.values() if state.processing
            ]
            victim = next(
                nanny for nanny in cluster.workers.values() if nanny.worker_address in busy
            )
            os.kill(victim.pid, signal.SIGKILL)
            output, _ = run.communicate(timeout=300)
    assert run.returncode == 0
    assert json.loads(output)["cases"] == certify_rank([Process(12, 5)]).cases


@pytest.mark.slow
def test_a_bad_scheduler_address_is_bad_input():
    run = chy("rank", "-n", 6, "--scheduler", "nonsense://127.0.0.1:1")
    assert run.returncode == 2 and "cannot reach" in run.stderr and "Traceback" not in run.stderr
