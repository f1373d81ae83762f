"""An option means the same in every command that has it."""

import json
import shlex

import pytest
import typer
from helpers import ROOT
from typer.testing import CliRunner

from chy_symbolic import ChyError
from chy_symbolic.cli.main import app

TOPS = "--at examples/ttg.txt --process 'u u~ > t t~ g' --helicities +-+--"
AT_A_POINT = [f"amplitude 12345 {TOPS}", f"sum I Chat Ehat {TOPS}"]


@pytest.fixture(autouse=True)
def _in_the_clone(monkeypatch):
    monkeypatch.chdir(ROOT)


def output(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False).stdout


def test_options_come_in_whole_groups():
    for name, command in typer.main.get_command(app).commands.items():
        flags = {flag for parameter in command.params for flag in parameter.opts}
        assert ("--width" in flags) == ("--label" in flags) <= ("--notation" in flags), name
        assert ("--massive" in flags) == ("--massive-line" in flags), name
        assert ("--inverse" in flags) == ("--vanish" in flags), name
        if "--at" in flags:
            assert flags >= {"--process", "--event", "--masses", "--tolerance", "--layout"}, name


def test_one_massive_line_is_verified():
    record = json.loads(output("verify -n 5 -q 2 --massive-line 2 --format json"))
    assert (record["massive"], record["mismatches"]) == ([2], 0)


def test_a_sum_takes_massive_lines():
    text = output("sum -n 4 -q 2 I Chat Ehat --helicities +-+- --massive-line 2")
    assert "m_2" in text and "m_1" not in text
    with pytest.raises(ChyError, match="belongs to the factors Ehat and E"):
        output("sum -n 4 -q 2 C C --massive")


@pytest.mark.parametrize("command", AT_A_POINT)
def test_massive_lines_beside_a_point_must_agree_with_it(command):
    plain = output(command)
    assert plain and output(f"{command} --massive-line 2") == plain
    with pytest.warns(UserWarning, match="making line 1 massive changes nothing"):
        assert output(f"{command} --massive") == plain
    with pytest.raises(ChyError, match="line 2 has a mass at this point"):
        output(f"{command} --massive-line 1")


@pytest.mark.parametrize(
    "command", ["sum -n 4 C C", "eliminate -n 4", "amplitude 123456 --helicities ---+++"]
)
def test_every_formula_in_invariants_takes_other_variables(command):
    assert "pp_" in output(f"{command} --variables momenta") and "pp_" not in output(command)


def test_a_saved_form_keeps_its_variables_unless_others_are_asked_for(tmp_path):
    output(f"matrix F -n 6 -q 3 --variables momenta -o {tmp_path}/F.json")
    assert "pp_" in output(f"convert {tmp_path}/F.json")
    assert output(f"convert {tmp_path}/F.json --variables shortest") == output("matrix F -n 6 -q 3")


@pytest.mark.parametrize(("kind", "is_long"), [("physical", True), ("rational", False)])
def test_long_fractions_at_a_point_are_explained(kind, is_long, tmp_path):
    output(f"point -n 5 --kind {kind} -o {tmp_path}/point.json")
    run = CliRunner().invoke(app, ["coefficients", "--at", f"{tmp_path}/point.json"])
    assert run.exit_code == 0 and ("long fractions" in run.stderr) == is_long


def test_a_saved_certificate_comes_with_its_verdict(tmp_path):
    run = CliRunner().invoke(app, ["rank", "--up-to", "5", "-o", f"{tmp_path}/ranks.json"])
    assert "full rank in 6 of 6 cases" in run.stderr and not run.stdout


def test_an_amplitude_takes_a_prime_as_a_sum_does():
    options = "--at examples/spinors.json -q 0 --helicities --+++ --prime 101"
    value = output(f"sum I C Ehat {options}").splitlines()[-1]
    (found,) = json.loads(output(f"amplitude 12345 {options} --format json"))["amplitudes"]
    # It is -343 i/85.
    assert value == "M = 53*I" and found["direct"] == ["0", "53"]
    with pytest.raises(ChyError, match="a prime needs a point"):
        output("amplitude 1234 --helicities --++ --prime 101")
