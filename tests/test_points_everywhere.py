"""A random point of each kind, and its saved file, go wherever `at` does, or are refused for what
they are."""

import json
from functools import cache

import numpy as np
import pytest
import sympy
from helpers import chy, slow

from chy_symbolic import ChyError, Point, Process, squared

PRIME = 2**31 - 1
PROCESS, WORD, HELICITIES = Process(5, 2), 13245, "-+--+"
KINDS = {
    "physical": {},
    "rational": {"kind": "rational"},
    "complex": {"kind": "complex"},
    "modular": {"prime": PRIME},
}
C = PROCESS.parke_taylor(12345)


@cache
def formula(massive):
    return PROCESS.amplitude(WORD, HELICITIES, massive=massive)


def amplitude_by_sum(at, massive):
    e_hat = PROCESS.integrand(helicities=HELICITIES, massive=massive)
    return PROCESS.sum(sympy.I, PROCESS.cyclic_factor(WORD), e_hat, at=at)


# Each gives a number, which must be the amplitude.
AMPLITUDES = {
    "recursion": lambda at, _: PROCESS.amplitude(WORD, HELICITIES, at=at)[HELICITIES][0],
    "evaluate": lambda at, massive: formula(massive).evaluate(at).to_sympy(),
    "compile": lambda at, massive: complex(formula(massive).compile()(as_point(at))),
    "sum": amplitude_by_sum,
}
# Each needs only invariants, and so must give the same from those.
OF_INVARIANTS = {
    "matrix": lambda at: PROCESS.coefficients(at=at).to_sympy(),
    "evaluate": lambda at: PROCESS.kernel().rewrite("momenta").evaluate(at).to_sympy(),
    "sum": lambda at: PROCESS.sum(C, C, at=at),
    "eliminate": lambda at: PROCESS.eliminate(at=at).eliminant,
    "rank": lambda at: PROCESS.rank(at=at),
    "solve": lambda at: [np.round(complex(z[2]), 9) for z in PROCESS.solve(at=at, digits=12)],
    "solve many": lambda at: PROCESS.solve_many(at=[at]).punctures.round(9).tolist(),
    "compile": lambda at: PROCESS.kernel().compile()(as_point(at)).tolist(),
}
NEED_NUMBERS = ("solve", "solve many", "compile")


def as_point(at):
    return at if isinstance(at, Point) else Point(at)


QUICK = [("physical", (2,)), ("modular", (2,))]
CASES = [(kind, massive) for kind in KINDS for massive in (False, (2,))]


@pytest.fixture(params=[x if x in QUICK else slow((x,)) for x in CASES], ids=str)
def case(request, tmp_path):
    kind, massive = request.param
    point = PROCESS.random_point(massive=massive, seed=2, **KINDS[kind])
    point.save(tmp_path / "point.json")
    return kind, massive, point, tmp_path / "point.json"


@pytest.mark.parametrize("route", AMPLITUDES)
def test_every_route_gives_one_amplitude(case, route):
    kind, massive, point, path = case
    if kind == "modular" and route in NEED_NUMBERS:
        with pytest.raises(ChyError, match=f"needs numbers, and the point is given modulo {PRIME}"):
            AMPLITUDES[route](point, massive)
        return
    found, expected = AMPLITUDES[route](path, massive), AMPLITUDES["evaluate"](point, massive)
    if kind == "modular":
        assert (found - expected) / sympy.I % PRIME == 0 != expected
    else:
        assert complex(found) == pytest.approx(complex(expected), rel=1e-12) != 0


@pytest.mark.parametrize("work", OF_INVARIANTS)
def test_what_needs_only_invariants(case, work):
    kind, massive, point, path = case
    if kind == "modular" and work in NEED_NUMBERS:
        with pytest.raises(ChyError, match=f"modulo {PRIME}"):
            OF_INVARIANTS[work](path)
        return
    found = OF_INVARIANTS[work](point)
    assert OF_INVARIANTS[work](path) == found
    if work != "evaluate" or not massive:
        plain = {**point.invariants, "prime": KINDS[kind].get("prime"), "masses": [0, 0]}
        assert OF_INVARIANTS[work](plain) == found


def test_only_a_physical_point_is_squared(case):
    kind, massive, point, path = case
    if kind != "physical":
        for at in (point, path):
            with pytest.raises(ChyError, match="modulo" if kind == "modular" else "real momenta"):
                squared(at)
        return
    # The rows in the order of a process, with physical signs.
    massless, with_tops = ((0, 1, 4, 3, 2), "u~ d~ > u~ d~ g"), ((0, 2, 4, 1, 3), "u~ g > u~ t t~")
    order, process = with_tops if massive else massless
    rows = [np.sign(point.momenta[k][0]) * np.array(point.momenta[k]) for k in order]
    expected = squared(rows, process=process).averaged
    assert squared(point).averaged == squared(path).averaged == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("kind", [slow("physical"), slow("modular")])
def test_the_commands_take_what_the_command_writes(kind, tmp_path):
    flags = [x for key, value in KINDS[kind].items() for x in (f"--{key}", value)]
    (path := tmp_path / "p").write_text(chy("point", "-n5", "-q2", "--massive", *flags).stdout)
    assert Point(path) == PROCESS.random_point(massive=True, **KINDS[kind])
    statuses = {
        ("amplitude", WORD, "--helicities", HELICITIES): 0,
        ("sum", "C_12345", "C_12354"): 0,
        ("solve",): 2 * (kind == "modular"),
        ("squared",): 2 * (kind != "physical"),
    }
    for command, status in statuses.items():
        run = chy(*command, "--at", path, "--format", "json")
        assert run.returncode == status, run.stderr
        assert status or json.loads(run.stdout)["format"].startswith("chy-symbolic/")
