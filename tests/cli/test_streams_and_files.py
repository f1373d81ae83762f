"""No command loses a file, or fails on the state of its standard streams."""

import gzip
import inspect
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import process as process_pool

import pytest
from helpers import CHY, ROOT, slow

from chy_symbolic import ChyError, Process, certify_rank, squared
from chy_symbolic.cli import executors
from chy_symbolic.cli.main import app

POINT = ROOT / "examples" / "six_point.json"
EVENTS = ROOT / "examples" / "events.lhe"
ARGUMENTS = {
    "matrix": ["F"],
    "sum": ["C", "C"],
    "amplitude": ["123456"],
    "gravity": ["--helicities", "--++++"],
}
READERS = [
    [x.name, *ARGUMENTS.get(x.name, ()), "--at"]
    for x in app.registered_commands
    if "at" in inspect.signature(x.callback).parameters
]
NO_FULL_DEVICE = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(POINT, "p.json")
    return tmp_path


def run(*arguments):
    app(list(arguments), standalone_mode=False)


def shell(line, folder, **environment):
    command = ["sh", "-c", f'"$@" {line}', "sh", *CHY]
    return subprocess.run(command, capture_output=True, cwd=folder, env=os.environ | environment)


@pytest.mark.parametrize("command", [*READERS, ["rank", "--check"], ["convert"], ["poles"]])
def test_no_command_overwrites_what_it_reads(command, folder):
    with pytest.raises(ChyError, match="it is the file that is being read"):
        run(*command, "p.json", "-o", "p.json")
    assert (folder / "p.json").read_text() == POINT.read_text()


@pytest.mark.parametrize("spelling", ["./p.json", "sub/../p.json", "p.json/", "soft", "hard"])
def test_another_path_to_the_input_is_known(spelling, folder):
    os.mkdir("sub")
    os.symlink("p.json", "soft")
    os.link("p.json", "hard")
    with pytest.raises(ChyError, match="being read"):
        run("coefficients", "--at", "p.json", "-o", spelling)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve --at p.json --plot input.png", "being read"),
        ("rank --at p.json -n 6 -q 3 --plot input.png", "being read"),
        ("solve --at p.json --plot a.png -o a.png --format text", "-o and --plot would both"),
        ("rank -n 5 --checkpoint a.json -o ./a.json", "-o and --checkpoint would both"),
        ("rank -n 5 -q 2 --checkpoint a.png --plot later.png", "--plot and --checkpoint"),
    ],
)
def test_every_output_has_a_file_of_its_own(line, message, folder):
    os.symlink("p.json", "input.png")
    os.symlink("a.png", "later.png")
    with pytest.raises(ChyError, match=message):
        run(*line.split())
    assert sorted(os.listdir()) == ["input.png", "later.png", "p.json"]


def test_a_name_that_is_not_read_may_be_written(folder):
    run("poles", "F", "-n", "4", "-o", "F")
    run("basis", "-n", "4", "-o", "b" * 255)
    assert "poles" in (folder / "F").read_text().lower()
    assert "1234" in (folder / ("b" * 255)).read_text()


@pytest.mark.parametrize(
    "line",
    [
        "solve --at p.json >> p.json",
        pytest.param("solve --at /dev/stdin -o p.json < p.json", marks=pytest.mark.slow),
        pytest.param("solve --at p.json -o /dev/stdout >> p.json", marks=pytest.mark.slow),
    ],
)
def test_a_redirection_to_the_input_is_known(line, folder):
    done = shell(line, folder)
    assert done.returncode == 2 and b"being read" in done.stderr
    assert (folder / "p.json").read_text() == POINT.read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("basis -n 5 >&-", b"standard output is closed"),
        pytest.param("basis -n 5 >/dev/full", b"No space left", marks=NO_FULL_DEVICE),
        pytest.param(f"squared --at {EVENTS} >&-", b"is closed", marks=pytest.mark.slow),
        pytest.param("basis -n 5 -o /dev/stdout >&-", b"cannot write", marks=pytest.mark.slow),
        pytest.param("--help >/dev/full", b"No space", marks=[NO_FULL_DEVICE, pytest.mark.slow]),
    ],
)
def test_a_result_that_cannot_be_written_is_an_error(line, message, folder):
    done = shell(line, folder)
    assert done.returncode == 2 and message in done.stderr and done.stderr.count(b"\n") == 1


@pytest.mark.parametrize(
    "redirection", ["2>&-", pytest.param("2>/dev/full", marks=[NO_FULL_DEVICE, pytest.mark.slow])]
)
def test_lost_messages_change_neither_the_result_nor_the_status(redirection, folder):
    done = shell(f"squared --at {EVENTS} --event 2 {redirection}", folder)
    assert (done.returncode, done.stdout.decode()) == (0, squared(EVENTS, event=2).export())
    done = shell(f"basis --no-such-option {redirection}", folder)
    assert (done.returncode, done.stdout) == (2, b"")


@pytest.mark.slow
def test_files_are_written_with_no_stream_at_all(folder):
    done = shell("rank -n 6 --jobs 2 --checkpoint c -o r.json <&- >&- 2>&-", folder)
    expected = certify_rank([Process(6, pairs) for pairs in range(4)]).export("json")
    assert done.returncode == 0 and (folder / "r.json").read_text() == expected


@pytest.mark.parametrize(("arguments", "status"), [(["--help"], 0), slow((["basis", "-x"], 2))])
def test_a_reader_that_has_left_changes_no_status(arguments, status):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        assert subprocess.run([*CHY, *arguments], stdout=pipe, stderr=pipe).returncode == status


@pytest.mark.slow
def test_events_stop_once_their_reader_has_left(folder):
    (folder / "e").write_text(EVENTS.read_text().replace("120.0000000", "nan"))
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        done = subprocess.run([*CHY, "squared", "--at", "e"], stdout=pipe, stderr=subprocess.PIPE)
    assert done.returncode == 0 and b"event 2" not in done.stderr


def test_a_result_is_saved_to_a_device_with_no_standard_output(monkeypatch, folder):
    monkeypatch.setattr(sys, "stdout", None)
    with open("log", "w") as log:
        Process(4).kernel().save(f"/dev/fd/{log.fileno()}")
    assert (folder / "log").read_text() == Process(4).kernel().export()


def test_a_character_that_the_stream_lacks_is_escaped(folder):
    (folder / "e").write_bytes(EVENTS.read_text().replace("120.0000000", "\u03c0", 1).encode())
    done = shell("squared --at e", folder, PYTHONIOENCODING="cp1252")
    assert done.returncode == 2 and b"# event 2: '\\u03c0' is not a number" in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such file names")
@pytest.mark.filterwarnings("ignore:1 of")
def test_a_file_name_in_latin_1_is_escaped(folder):
    name = os.fsdecode(b"caf\xe9.gz")
    (folder / name).write_bytes(gzip.compress(EVENTS.read_bytes())[:-4])
    result = squared(name)
    for format in ("text", "csv", "json"):
        result.save("out", format)
        assert b"caf\\" in (folder / "out").read_bytes()
    assert b"caf\\xe9.gz is a damaged" in repr(result).encode()
    assert b"caf\\xe9.gz" in json.loads(result.export("json"))["events"][-1]["error"].encode()


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    class Windows:
        platform = "win32"

    with process_pool.ProcessPoolExecutor(1):  # Its check of the system is made only once.
        monkeypatch.setattr(process_pool, "sys", Windows)
    with pytest.raises(ValueError, match="61"):
        process_pool.ProcessPoolExecutor(62)
    monkeypatch.setattr(executors, "sys", Windows)
    with pytest.warns(UserWarning, match="61 worker"), executors.open_executor(62, None) as pool:
        assert pool._max_workers == 61
