import signal
import subprocess
import sys
import time

import pytest

from spacy_depcomp.io.errors import describe
from spacy_depcomp.io.writing import TEMPORARY_FILES, remove_abandoned, replacing

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")


def test_a_file_is_replaced_only_when_complete(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    with replacing(path) as file:
        file.write(b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_only_abandoned_temporary_files_are_removed(tmp_path):
    (tmp_path / ".0123.depcomp-draft").write_bytes(b"left by a killed run")
    with replacing(tmp_path / "a") as first:
        first.write(b"a")
        with replacing(tmp_path / "b") as second:
            second.write(b"b")
        remove_abandoned(tmp_path.rglob(TEMPORARY_FILES))
    assert sorted(path.read_bytes() for path in tmp_path.iterdir()) == [b"a", b"b"]


@posix
@pytest.mark.parametrize("size", [20, 100_000])
def test_a_failed_write_names_the_output(tmp_path, size):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        with pytest.raises(OSError) as caught, replacing(tmp_path / "out") as file:
            file.write(bytes(size))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert describe(caught.value) == f"{tmp_path / 'out'}: File too large"
    assert not list(tmp_path.iterdir())


@posix
def test_a_terminated_command_leaves_nothing(tmp_path):
    command = [sys.executable, "-m", "spacy_depcomp", "convert", "-o", "out.conllu"]
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE) as process:
        while not list(tmp_path.iterdir()):
            assert process.poll() is None
            time.sleep(0.05)
        process.terminate()
        assert process.wait() == 128 + signal.SIGTERM
    assert not list(tmp_path.iterdir())
