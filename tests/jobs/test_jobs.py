"""Whole corpus jobs, on real processes that get killed."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from typer.testing import CliRunner

from spacy_depcomp.cli import app

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs named pipes")

TEXTS = {
    "a.txt": "Cats sleep. They dream of fish.",
    "bad.conllu": "# a remark\n1\tw\n",
    "c.txt": "小狗在叫。",
    "last.txt": "Birds sing.",
}


def write_corpus(folder):
    for name, text in TEXTS.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def run(*arguments):
    command = ["parse", "--model", "en", *map(str, arguments)]
    return CliRunner().invoke(app, command, catch_exceptions=False)


def contents(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {file.name: file.read_bytes() for file in files}


class StallingJob:
    """The last file is a pipe, so a worker waits there for the test to kill it."""

    def __init__(self, folder):
        self.output = folder / "out"
        self.arguments = [*(folder / name for name in TEXTS), "-o", f"{self.output}/"]
        self._last = write_corpus(folder) / "last.txt"
        self._last.unlink()
        os.mkfifo(self._last)

    def wait_for_stall(self):
        deadline = time.monotonic() + 300
        while True:
            try:
                return open(os.open(self._last, os.O_WRONLY | os.O_NONBLOCK), "wb")
            except OSError:  # Nobody is reading yet.
                assert time.monotonic() < deadline
                time.sleep(0.05)

    def mend(self):
        self._last.unlink()
        self._last.write_text(TEXTS["last.txt"])


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    corpus = write_corpus(tmp_path_factory.mktemp("corpus"))
    return run(corpus, "-o", corpus / "out", "--jobs", 2), contents(corpus / "out")


def test_a_bad_file_does_not_lose_the_others(undisturbed):
    result, files = undisturbed
    assert result.exit_code == 1
    assert "bad.conllu:2: expected 8 or 10 columns" in result.stderr
    assert "3 parsed, 0 already done, 1 failed" in result.stderr
    results = {"a.conllu", "c.conllu", "last.conllu"}
    assert files.keys() == results | {f"{name}.json" for name in results}
    assert b"# text = Birds sing.\n" in files["last.conllu"]
    assert result.stderr.count("c.txt: this looks like Chinese") == 1


def test_a_killed_job_resumes_and_outlives_a_worker(undisturbed, tmp_path):
    job = StallingJob(tmp_path)
    command = [sys.executable, "-m", "spacy_depcomp", "parse", "--model", "en"]
    process = subprocess.Popen(command + job.arguments, stderr=subprocess.PIPE)
    with job.wait_for_stall():
        process.kill()
        process.communicate()  # Returns when the worker has gone too.
    finished = {path: path.stat().st_mtime_ns for path in job.output.glob("*.conllu")}
    assert {path.stem for path in finished} == {"a", "c"}

    others = set(multiprocessing.active_children())
    with ThreadPoolExecutor(1) as thread:
        resumed = thread.submit(run, *job.arguments)
        with job.wait_for_stall():
            job.mend()
            (worker,) = set(multiprocessing.active_children()) - others
            worker.kill()
    assert "1 parsed, 2 already done, 1 failed" in resumed.result().stderr
    assert contents(job.output) == undisturbed[1]
    assert finished == {path: path.stat().st_mtime_ns for path in finished}


def test_a_dask_cluster_outlives_a_worker(undisturbed, tmp_path):
    distributed = pytest.importorskip("distributed")
    job = StallingJob(tmp_path)
    cluster = distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, ThreadPoolExecutor(1) as thread:
        address = cluster.scheduler_address
        running = thread.submit(run, *job.arguments, "--scheduler", address)
        with job.wait_for_stall():
            job.mend()
            for worker in list(cluster.scheduler.workers.values()):
                if worker.processing:
                    os.kill(cluster.workers[worker.name].pid, signal.SIGKILL)
        assert "3 parsed, 0 already done, 1 failed" in running.result().stderr
    assert contents(job.output) == undisturbed[1]
