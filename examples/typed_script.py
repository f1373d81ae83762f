"""A short script that passes `mypy --strict`."""

from pathlib import Path
from typing import assert_type

from chy_symbolic import ClosedForm, Point, Process, WordMatrix, certify_rank, squared

process = Process(points=6, pairs=3)
point = Point(Path(__file__).with_name("six_point.json"))


def coefficient(row: str, column: str) -> WordMatrix:
    return process.coefficients(inverse="recursive").entry(row, column)


def rank() -> int:
    return certify_rank([process]).cases[0]["rank"]


print(coefficient("142365", "134256").evaluate(point).to_sympy())
slope = assert_type(coefficient("142365", "134256").diff("s_1_2").subs({"s_1_3": 3}), WordMatrix)
difference = assert_type((2 * slope - slope.T.T).simplify(), WordMatrix)
momenta = assert_type(process.integrand(inverse="recursive").rewrite("momenta"), ClosedForm)
print(squared(Path(__file__).with_name("events.lhe"), alpha_s=0.118).averaged)
print(difference.rows, momenta.variables[0], rank(), complex(process.solve(at=point)[0][2]))
