"""One file among several workers."""

import gzip
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from spacy_depcomp.cli import app, corpus
from spacy_depcomp.formats.names import BY_BATCH
from spacy_depcomp.jobs import batches, sharing, worker

TEXTS = [f"Cats don't sleep on mat {i}.\n\nDogs bark." for i in range(20)]
JSONL = "".join(json.dumps({"text": text}) + "\n" for text in [*TEXTS, "", 5, "End."])
TREEBANK = "# sent_id = 2\n1\tGo\t_\t_\t_\t_\t0\troot\t_\tSpaceAfter=No\n\n" * 45


class Reversing:
    """Workers in this process, on which the latest job ends first."""

    def __init__(self):
        self.waiting, self.count, self.most, self.stop_at = [], 0, 0, None

    def start(self, settings, size):
        self.settings, self.waiting, self.count = settings, [], 0
        return self

    def __len__(self):
        return 1

    def submit(self, key, job):
        self.waiting.append((key, pickle.dumps(job)))
        self.most = max(self.most, len(self.waiting))

    def next_outcome(self):
        if self.count == self.stop_at:
            raise OSError("the power failed")
        self.count += 1
        key, job = self.waiting.pop()
        return key, worker.run_job(pickle.loads(job), self.settings)

    def close(self):
        worker._parser.cache_clear()


@pytest.fixture(autouse=True)
def small_parts(monkeypatch, tmp_path, en):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", lambda *_, **__: en)
    monkeypatch.setattr(batches, "BATCH_WORDS", 10)
    monkeypatch.setattr(sharing, "PART_WORDS", 15)
    monkeypatch.setattr(corpus, "MIN_SHARED_BYTES", 100)
    Path("a.jsonl.gz").write_bytes(gzip.compress(JSONL.encode()))
    Path("b.conllu").write_text(TREEBANK)
    Path("c.txt").write_text("\n\n".join(TEXTS))


@pytest.fixture
def workers(monkeypatch):
    found = Reversing()
    monkeypatch.setattr(corpus, "Processes", found.start)
    monkeypatch.setattr(worker, "threadpool_limits", lambda count: None)
    return found


def run(*arguments):
    command = ["parse", "--model", "en", *arguments]
    return CliRunner().invoke(app, command, catch_exceptions=False)


def hidden_files():
    return [path for path in Path().rglob(".*") if path.is_file()]


@pytest.mark.parametrize(
    "format", sorted(f.value for f in BY_BATCH if f.kind != "xlsx")
)
def test_the_output_is_that_of_one_process(workers, format):
    arguments = ["a.jsonl.gz", "b.conllu", "c.txt", "--format", format]
    alone, shared = run(*arguments), run(*arguments, "--jobs", "2")
    assert shared.stdout_bytes == alone.stdout_bytes != b""
    assert shared.exit_code == alone.exit_code == 1
    assert shared.stderr.count("a.jsonl.gz:22: ") == 1
    assert workers.count > workers.most == sharing.PARTS_PER_WORKER


def test_workers_share_a_workbook_and_the_enhanced_graph(workers):
    run("c.txt", "-o", "one.xlsx")
    run("c.txt", "-o", "two.xlsx", "--jobs", "2")
    one, two = (list(load_workbook(f"{n}.xlsx").active.values) for n in ("one", "two"))
    assert one == two and len(one) > 100
    alone = run("c.txt", "--enhanced").stdout
    assert run("c.txt", "--enhanced", "--jobs", "2").stdout == alone
    assert "\t0:root\t" in alone


@pytest.mark.parametrize("change", ["none", "torn", "input", "option"])
def test_a_stopped_run_goes_on_from_what_still_holds(workers, change):
    arguments = ["c.txt", "-o", "out.conllu", "--jobs", "2"]
    workers.stop_at = 6
    assert "the power failed" in run(*arguments).stderr
    (journal,) = hidden_files()
    assert not Path("out.conllu").exists()
    if change == "torn":
        journal.write_bytes(journal.read_bytes()[:-1])
    elif change == "input":
        Path("c.txt").write_text(Path("c.txt").read_text().replace("mat 2.", "rug 2."))
    elif change == "option":
        arguments.append("--flat")
    workers.stop_at = None
    stderr = run(*arguments).stderr
    kept = {"none": "4 parts", "torn": "3 parts", "input": "1 part "}.get(change)
    assert f"resuming after {kept}" in stderr if kept else "resuming" not in stderr
    assert Path("out.conllu").read_bytes() == run("c.txt").stdout_bytes
    assert not hidden_files()


def test_what_precedes_a_fault_is_kept(workers):
    Path("b.conllu").write_text(TREEBANK + "1\tw\n")
    arguments = ["b.conllu", "-o", "out.conllu", "--jobs", "2"]
    assert "b.conllu:136: expected 10 columns" in run(*arguments).stderr
    Path("b.conllu").write_text(TREEBANK)
    assert run(*arguments).exit_code == 0
    assert workers.count == 1


def test_a_large_file_of_a_corpus_is_shared(workers):
    Path("d.csv").write_text("text,id\nHi.,1\nOh, no,2\n")
    arguments = ["a.jsonl.gz", "d.csv", "-o", "out", "--jobs", "2"]
    for summary in ("2 parsed, 0 already done", "0 parsed, 2 already done"):
        result = run(*arguments)
        assert f"{summary}, 0 failed; 2 with bad records" in result.stderr
        assert "a.jsonl.gz:22: " in result.stderr and "d.csv:3: " in result.stderr
        assert result.exit_code == 1
    assert workers.most > 2
    assert Path("out/a.conllu").read_bytes() == run("a.jsonl.gz").stdout_bytes


def test_on_processes():
    run("a.jsonl.gz", "-o", "one.jsonl.gz")
    run("a.jsonl.gz", "-o", "two.jsonl.gz", "--jobs", "2")
    assert Path("two.jsonl.gz").read_bytes() == Path("one.jsonl.gz").read_bytes()


def test_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=1,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        run("c.txt", "-o", "out.csv", "--scheduler", cluster.scheduler_address)
    assert Path("out.csv").read_bytes() == run("c.txt", "-f", "csv").stdout_bytes


def test_sharing_out_needs_no_spacy():
    code = (
        "import spacy_depcomp.cli, spacy_depcomp.jobs.sharing, sys; print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "spacy_depcomp.jobs.batches" in modules and "spacy" not in modules
