import json
import os
import pty
import re
import resource
import shlex
import subprocess
import sys

import pytest
from helpers import CHY, DATA, ROOT, SIX_POINT, chy, chy_json, point_file, with_values

import chy_symbolic
from chy_symbolic.cli.main import app

COMMANDS = {
    command.callback.__name__.replace("_", "-"): command.callback
    for command in app.registered_commands
}
POINT = "examples/six_point.json"


def test_the_json_keys_that_scripts_rely_on():
    assert chy_json("basis", "-n", 6, "-q", 3)["basis"][1] == [1, 2, 5, 3, 4, 6]
    terms = chy_json("cyclic-factor", "Q1 QBAR2 q3 qbar3 q2 qbar1")["terms"]
    assert terms == [{"word": [1, 2, 3, 4, 5, 6], "coefficient": 1}]
    c = chy_json("coefficients", "--at", POINT, "--inverse", "compact")
    assert (c["rows"][0], c["columns"][0]) == ([1, 2, 3, 4, 6, 5], [1, 2, 3, 4, 5, 6])
    assert (c["entries"], c["definitions"]) == (SIX_POINT["c_compact"], [])
    assert chy_json("matrix", "S", "--at", POINT)["entries"] == SIX_POINT["S"]
    ranks = [
        (x["points"], x["pairs"], x["rank"], x["basis_size"])
        for x in chy_json("rank", "-n", 6)["cases"]
    ]
    assert ranks == [(6, 0, 6, 6), (6, 1, 6, 6), (6, 2, 6, 6), (6, 3, 4, 4)]
    eliminated = chy_json("eliminate", "--at", POINT)
    assert eliminated["groebner_basis"][-1] == eliminated["eliminant"]
    assert [len(z) for z in chy_json("solve", "--at", POINT)["solutions"]] == [6] * 6
    verified = chy_json("verify", "-n", 5, "-q", 2, "--massive")
    assert (verified["orderings"], verified["mismatches"]) == (120, 0)
    path = DATA / "amplitudes" / "uux_ddx.json"
    (value,) = chy_json("amplitude", 1324, "--at", path, "--helicities", "-+-+")["amplitudes"]
    assert value["helicities"] == "-+-+" and value["direct"] == value["chy"]
    assert sum(float(x) ** 2 for x in value["chy"]) == pytest.approx(0.9484349199190325)


def test_the_list_of_commands_cuts_no_summary_short():
    listing = chy("--help").stdout.split("Commands:")[1]
    assert "compare" in listing and "..." not in listing


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.slow
def test_help_states_a_limit_and_its_examples_run_in_an_ascii_locale(name, tmp_path):
    locale = {"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    text = chy(name, "--help", **locale).stdout
    examples = re.findall(r"^ +chy (.*)", text, re.MULTILINE)
    assert "Limit" in text and examples
    for example in examples:
        run = chy(*shlex.split(example), cwd=tmp_path, **locale)
        assert run.returncode == 0, run.stderr
        assert run.stdout or "-o" in example


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("basis -n 3", "n >= 4"),
        ("basis -n 6 -q 4", "2 n_q <= n"),
        ("basis", "-n"),
        ("basis -n 12 --set W0", "list B instead"),
        ("basis -n 6 --format form", "for formulas"),
        ("basis -n 6 -o out.xyz", "suffix"),
        ("basis -n 6 -o missing/out.txt", "does not exist"),
        ("cyclic-factor 123356 -q 3", "3 is repeated"),
        ("cyclic-factor 12356 -q 2", "4 is missing"),
        ("matrix X -n 6", "F, S, G"),
        ("matrix F -n 6 --row 213456", "not in W2"),
        ("coefficients -n 6 -q 3 --inverse best", "paper, compact"),
        ("coefficients -n 6 -q 3 --entry 123465 124356", "not a column"),
        ("coefficients -n 8 -q 3 --form expanded", "nested"),
        (f"coefficients --at {POINT} --prime 15", "composite"),
        (f"coefficients --at {POINT} -q 2", "n_q = 3"),
        ("coefficients --at nowhere.json", "cannot read"),
        ("rank -n 6 --up-to 7", "do not go together"),
        (f"rank --at {POINT} --checkpoint saved.json", "--at and --checkpoint do not go"),
        ("rank --check certificate.json --jobs 2", "--check and --jobs do not go"),
        ("rank -n 6 --process gg", "without --at"),
        ("rank -q 3", "give -n"),
        ("matrix F -n 6 --inverse best", "paper, compact"),
        ("matrix F -n 6 --vanish 132456", "G only"),
        ("integrand -n 6 -q 3 --inverse paper --vanish 132456", "give one of them"),
        ("coefficients -n 9 -q 3 --inverse recursive", "take one entry"),
        ("matrix S -n 6 --form long", "auto, expanded"),
        (f"rank --check {POINT}", "not a chy-symbolic/certificate"),
        (f"solve --at {POINT} --digits 0", "positive"),
        (f"amplitude 123456 --at {POINT}", "needs momenta"),
        (f"amplitude 1234 --at {DATA}/amplitudes/uux_ddx.json --helicities +-", "4 signs"),
        *(
            (f"{name} -n 30", "limited to n <=")
            for name in ("basis", "matrix F", "coefficients", "integrand")
        ),
        *(
            (f"{name} -n 30", "limited to n <=")
            for name in ("rank", "eliminate", "solve", "verify")
        ),
        *(
            (f"{name} 1234 -n 30", "limited to n <=")
            for name in ("cyclic-factor", "reduce", "amplitude")
        ),
        ("rank --up-to 1000000000", "limited to n <="),
        ("rank --up-to 14", "GB"),
    ],
)
def test_bad_input(arguments, message):
    run = chy(*arguments.split())
    assert (run.returncode, run.stdout) == (2, "")
    assert message in run.stderr and "Traceback" not in run.stderr


def test_an_option_that_changes_nothing_is_noted():
    run = chy("matrix", "S", "--at", POINT, "--inverse", "compact", "--variables", "momenta")
    assert run.returncode == 0 and run.stderr.count("changes nothing") == 2


def test_a_pole_leaves_the_old_output(tmp_path):
    (tmp_path / "c.tex").write_text("old")
    path = point_file(tmp_path, with_values(6, {(3, 4, 6): 0}), pairs=3)
    run = chy("matrix", "F", "--at", path, "-o", tmp_path / "c.tex")
    assert run.returncode == 2 and "s_1_2_5 = s_3_4_6 vanishes" in run.stderr
    assert (tmp_path / "c.tex").read_text() == "old"


@pytest.mark.slow
@pytest.mark.parametrize("command", ["solve --at", "rank --check", "convert"])
def test_a_huge_file_is_refused_under_a_memory_cap(command, tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(2**30)
    run = subprocess.run(
        [*CHY, *command.split(), tmp_path / "huge.json"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29)),
    )
    assert run.returncode == 2 and "larger than" in run.stderr


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen(
        [*CHY, "basis", "-n", "11"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


def test_a_terminal_gets_a_summary():
    master, slave = pty.openpty()
    with subprocess.Popen([*CHY, "basis", "-n", "9"], stdout=slave) as run:
        run.wait()
        shown = os.read(master, 10**5).decode()
    assert "add -o FILE" in shown and len(shown.splitlines()) < 70
    assert len(chy("basis", "-n", 9).stdout.splitlines()) == 722


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("matplotlib", "--plot x.png", "plot"),
        ("distributed", "--scheduler tcp://127.0.0.1:1", "cluster"),
    ],
)
def test_a_missing_extra_names_its_command(module, arguments, extra):
    run = python(
        f"import sys; sys.modules['{module}'] = None; "
        f"sys.argv = 'chy rank -n 6 -q 3 {arguments}'.split()\n"
        "from chy_symbolic.cli.main import main; main()"
    )
    (line,) = run.stderr.splitlines()
    assert run.returncode == 2 and f"[{extra}]" in line
    assert shlex.split(line.split("with: ")[1]) == [sys.executable, "-m", "pip", "install", module]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["matrix S", "squared"])
def test_a_dash_reads_the_point_from_a_pipe(command, tmp_path):
    chy("point", "--process", "g g > g g", "-o", path := tmp_path / "point.txt")
    arguments = [*command.split(), "--at"]
    piped = subprocess.run(
        [*CHY, *arguments, "-"], input=path.read_text(), capture_output=True, text=True
    )
    assert piped.returncode == 0 and piped.stdout == chy(*arguments, path).stdout


def test_a_mismatch_exits_with_one():
    run = python(
        "import sys; sys.argv = 'chy verify -n 4 --format json'.split()\n"
        "from chy_symbolic.scattering.support import Support; Support.jacobian = lambda s, "
        "z: s.algebra.one\n"
        "from chy_symbolic.cli.main import main; main()"
    )
    assert run.returncode == 1 and json.loads(run.stdout)["mismatches"] == 24


@pytest.mark.slow
def test_pictures_are_written(tmp_path):
    chy("rank", "-n", 7, "-q", 3, "--plot", tmp_path / "blocks.png")
    chy("solve", "--at", POINT, "--plot", tmp_path / "solutions.pdf")
    assert (tmp_path / "blocks.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "solutions.pdf").read_bytes().startswith(b"%PDF")


def test_heavy_libraries_load_only_when_needed():
    run = python(
        "import sys; from chy_symbolic import Process; Process(6, 3).basis; print(*sys.modules)"
    )
    assert "flint" in run.stdout.split() and not {"sympy", "numpy", "symengine", "networkx"} & set(
        run.stdout.split()
    )


def test_version_and_public_names():
    assert chy("--version").stdout == f"chy-symbolic {chy_symbolic.__version__}\n"
    assert [
        getattr(chy_symbolic, name).__name__ for name in chy_symbolic.__all__
    ] == chy_symbolic.__all__


def test_a_topic_loads_no_other():
    run = python(
        "import sys; from chy_symbolic import Process; "
        "Process(4).eliminate().export('json'); print(*sys.modules)"
    )
    folders = {x.split(".")[1] for x in run.stdout.split() if x.startswith("chy_symbolic.")}
    assert "scattering" in folders and not folders & {"bcj", "rank", "colour", "amplitudes"}
