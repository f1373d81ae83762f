"""A sum at a point is its closed form at that point, whatever its factors are written in."""

import pytest
import sympy
from helpers import ROOT

from chy_symbolic import ChyError, Point, Process

GLUONS, QUARKS = Process(5), Process(5, 2)
C = GLUONS.parke_taylor(12345)
SPINORS = ROOT / "examples" / "spinors.json"
TOPS = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")
MASS, PRODUCT = sympy.symbols("m_2 pp_2_4")
IN_MOMENTA = QUARKS.kernel().entry(12345, 12345) * PRODUCT


@pytest.mark.parametrize(
    ("process", "factors", "point"),
    [
        (GLUONS, [GLUONS.amplitude(12345, "--+++"), sympy.Symbol("a_1_2")], SPINORS),
        (GLUONS, [GLUONS.amplitude(12345, "--+++"), sympy.Symbol("ab_1_23_4")], SPINORS),
        (QUARKS, [QUARKS.amplitude(12345, "+-+--", massive=[2]), MASS], TOPS),
        (QUARKS, [IN_MOMENTA, MASS], TOPS),
        (QUARKS, [PRODUCT], TOPS),
    ],
)
def test_both_routes_give_one_number(process, factors, point):
    expected = complex(process.sum_formula(C, C, *factors).evaluate(point).to_sympy())
    assert complex(process.sum(C, C, *factors, at=point)) == pytest.approx(
        expected, rel=1e-14, abs=0
    )


def test_masses_that_contradict_the_point_are_refused():
    with pytest.raises(ChyError, match="0 was substituted"):
        QUARKS.sum(C, C, IN_MOMENTA.rewrite("momenta").subs(MASS, 0), at=TOPS)
    with pytest.raises(ChyError, match="written for n_q = 0"):
        QUARKS.sum(C * PRODUCT, C, at=TOPS)
