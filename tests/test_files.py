"""A stream is written to, never replaced."""

import os
import subprocess
from functools import partial

import pytest
from helpers import CHY

from chy_symbolic import ChyError, Process, certify_rank, check_certificate, load, squared

KERNEL = Process(4).kernel()


def test_standard_output_keeps_what_the_log_held(tmp_path):
    (tmp_path / "log").write_text("before\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([*CHY, "matrix", "S", "-n", "4", "-o", "/dev/stdout"], stdout=log)
    assert (tmp_path / "log").read_text() == "before\n" + KERNEL.export()


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("linked", [False, True])
def test_an_open_descriptor_keeps_its_position(folder, linked, tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        path = f"{folder}/{log.fileno()}"
        if linked:
            os.symlink(path, path := tmp_path / "link.txt")
        log.write(b"before\n")
        KERNEL.save(path)
        log.write(b"after\n")
    assert (tmp_path / "log").read_text() == f"before\n{KERNEL.export()}after\n"


def test_a_pipe_stays_a_pipe_and_is_no_checkpoint(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        KERNEL.save(pipe)
        assert reader.read() == KERNEL.export() and pipe.is_fifo()
    with pytest.raises(ChyError, match="cannot be one"):
        certify_rank([Process(4)], checkpoint=pipe)


def test_a_link_to_a_file_is_followed_and_a_loop_refused(tmp_path):
    (tmp_path / "old.txt").write_text("old")
    os.symlink("old.txt", tmp_path / "link.txt")
    KERNEL.save(tmp_path / "link.txt")
    assert (tmp_path / "old.txt").read_text() == KERNEL.export()
    os.symlink("loop", tmp_path / "loop")
    with pytest.raises(ChyError, match="loop"):
        KERNEL.save(tmp_path / "loop")


@pytest.mark.parametrize("given", [0, None, KERNEL], ids=["integer", "none", "result"])
@pytest.mark.parametrize(
    "call",
    [
        load,
        check_certificate,
        KERNEL.save,
        partial(KERNEL.save, format="json"),
        Process(4).random_point().save,
        lambda path: squared(Process(4).random_point(), engine="numpy").save(path),
        lambda path: certify_rank([Process(4)], checkpoint=path or 1),
    ],
)
def test_what_is_no_path_is_refused(call, given):
    with pytest.raises(ChyError, match="give the path of a file"):
        call(given)
