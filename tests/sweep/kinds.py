"""The results from which a draw starts, each with its oracle.

The oracle is a formula of the paper where that is short. Else it is the result's own SymPy form,
worked out in fractions; the tests of each topic check that form, and the sweep what is made of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import prod

from chy_symbolic import ClosedForm, Process

from .kinematics import SpinorPoint, Values, independent
from .plain import UNIT, value_of_tree

PRIME = 2**61 - 1


@dataclass(frozen=True)
class State:
    """A result, and what the oracle knows of it."""

    result: ClosedForm
    process: Process
    oracle: Callable[[Values], list]
    """The entries at a point, row by row."""
    free: tuple[str, ...]
    """The independent invariants that still vary."""
    locus: Callable[[Values], dict] = lambda point: point.invariants
    """All independent invariants, after the substitutions and on the pole of a residue."""
    massive: tuple[int, ...] | None = None
    """For a function of spinors, its massive lines."""
    prime: int | None = None
    point: Values | None = None
    """Where the draw will compare the values."""
    history: frozenset[str] = frozenset()
    """Facts that decide which operations may follow."""

    def after(self, *facts, **changes):
        return replace(self, history=self.history.union(facts), **changes)


def sympy_values(result):
    """Return the entries as a function of a point, from `definitions` and `to_sympy`."""
    definitions, entries = result.definitions, as_list(result, result.to_sympy())

    def values(point):
        value_of = with_definitions(definitions, point)
        return [value_of_tree(x, value_of) for x in entries]

    return values


def as_list(result, converted):
    """Return the entries of what `to_sympy` or `to_symengine` gave."""
    if isinstance(converted, dict):
        return list(converted.values())
    return list(converted) if result.shape else [converted]


def with_definitions(definitions, point):
    """Return a function that gives the value of a name, whether it is defined or free."""
    formulas = {name.name: x for name, x in definitions}

    @cache
    def value_of(name):
        return value_of_tree(formulas[name], value_of) if name in formulas else point[name]

    return value_of


def kind(n, pairs, build, oracle=None, massive=None):
    @cache
    def start():
        result = build(process := Process(n, pairs))
        return State(
            result, process, oracle or sympy_values(result), independent(n), massive=massive
        )

    return start


def kind_at_a_point(n, pairs, build, prime=None):
    """The package works this out in numbers, and the oracle from the symbolic form."""

    @cache
    def start():
        process = Process(n, pairs)
        invariants, symbolic = SpinorPoint(process, 0).invariants, sympy_values(build(process))
        result = build(process, at=invariants, prime=prime)
        state = State(result, process, lambda x: symbolic(x | invariants), (), prime=prime)
        return state.after("evaluated")

    return start


def in_momenta(name):
    """Another kind, rewritten in products of momenta and masses."""

    @cache
    def start():
        state = KINDS[name]()
        return state.after("momenta", result=state.result.rewrite("momenta"))

    return start


def _equations(point):
    legs = range(1, point.process.points + 1)

    def term(i, j):
        return point[f"s_{min(i, j)}_{max(i, j)}"] / (point[f"z_{i}"] - point[f"z_{j}"])

    return [sum(term(i, j) for j in legs if j != i) for i in legs]


def _parke_taylor(point):
    return [1 / prod(point[f"z_{i}"] - point[f"z_{j}"] for i, j in ("13", "32", "24", "45", "51"))]


def _mhv(point):
    ring = prod(point[f"a_{i}_{j}"] for i, j in ("12", "23", "34", "45")) * -point["a_1_5"]
    return [UNIT * point["a_1_2"] ** 4 / ring]


def _two_trees(point):
    return [-1 / point["s_1_2"] - 1 / point["s_2_3"]]


def _cross_ratio(point):
    z12, z43, z13, z42 = (point[f"z_{i}"] - point[f"z_{j}"] for i, j in ("12", "43", "13", "42"))
    return [z12 * z43 / (z13 * z42)]


def _c(inverse, form="auto", entry=(124365, 132546)):
    return lambda p: p.coefficients(inverse=inverse, form=form).entry(*entry)


def _g(inverse, form="auto"):
    return lambda p: p.right_inverse(inverse=inverse, form=form).entry(142356, 132546)


COMPLETION = ["132456", "145236"]
KINDS = {
    "F": kind(6, 3, lambda p: p.bcj_matrix()),
    "F of any rows": kind(5, 0, lambda p: p.bcj_matrix(rows=[12435, 14235])),
    "F entry": kind(6, 3, lambda p: p.bcj_matrix().entry(132546, 143256)),
    "S": kind(5, 1, lambda p: p.kernel()),
    "S entry": kind(7, 3, lambda p: p.kernel().entry(1243567, 1425367)),
    "G recursive": kind(6, 3, lambda p: p.right_inverse(inverse="recursive")),
    "G compact entry": kind(6, 3, _g("compact")),
    "G paper nested entry": kind(6, 3, _g("paper", "nested")),
    "c": kind(5, 2, lambda p: p.coefficients()),
    "c compact entry": kind(6, 3, _c("compact")),
    "c compact nested entry": kind(6, 3, _c("compact", "nested")),
    "c recursive entry": kind(6, 3, _c("recursive")),
    "c recursive nested entry": kind(7, 3, _c("recursive", entry=(1435276, 1342657))),
    "c paper nested entry": kind(6, 3, _c("paper", "nested")),
    "c completion entry": kind(6, 3, _c(COMPLETION)),
    "reduction": kind(5, 2, lambda p: p.reduce(12435)),
    "reduction of gluons": kind(5, 0, lambda p: p.reduce(14235)),
    "determinants": kind(6, 3, lambda p: p.determinants()),
    "C": kind(5, 0, lambda p: p.parke_taylor(13245), _parke_taylor),
    "C-hat": kind(5, 2, lambda p: p.cyclic_factor(21435)),
    "E-hat": kind(5, 2, lambda p: p.integrand()),
    "J": kind(5, 1, lambda p: p.jacobian()),
    "equations": kind(4, 2, lambda p: p.equations(), _equations),
    "polynomial equations": kind(5, 0, lambda p: p.equations(polynomial=True)),
    "elimination": kind(5, 0, lambda p: p.eliminate()),
    "sum": kind(4, 0, lambda p: p.sum_formula(p.parke_taylor(1234) ** 2), _two_trees),
    "sum of pions": kind(
        6, 0, lambda p: p.sum_formula(p.parke_taylor(123456), p.pfaffian_a() ** 2)
    ),
    "sum with E-hat": kind(5, 2, lambda p: p.sum_formula(p.cyclic_factor(12435), p.integrand())),
    "Pf A": kind(6, 0, lambda p: p.pfaffian_a()),
    "Pf Psi": kind(4, 0, lambda p: p.pfaffian_psi()),
    "W": kind(4, 0, lambda p: p.w_factor()),
    "colour factors": kind(5, 2, lambda p: p.colour_factors()),
    "colour matrix": kind(4, 1, lambda p: p.colour_matrix()),
    "MHV": kind(5, 0, lambda p: p.amplitude(12345, "--+++"), _mhv, massive=()),
    "NMHV": kind(6, 1, lambda p: p.amplitude(123456, "+-+-+-"), massive=()),
    "six quarks": kind(6, 3, lambda p: p.amplitude(125346, "+--++-"), massive=()),
    "seven gluons": kind(7, 0, lambda p: p.amplitude(1234567, "--++-+-"), massive=()),
    "E-hat in brackets": kind(5, 2, lambda p: p.integrand(helicities="+-++-"), massive=()),
    "tops": kind(4, 1, lambda p: p.amplitude(1234, "++--", massive=True), massive=(1,)),
    "tops and quarks": kind(5, 2, lambda p: p.amplitude(13245, "+--+-", massive=[2]), massive=(2,)),
    "m": kind(6, 3, lambda p: p.double_ordered()),
    "m of any words": kind(5, 2, lambda p: p.double_ordered(rows=[12354, 31245], columns=[21354])),
    "Q": kind(5, 2, lambda p: p.klt_kernel()),
    "Q entry": kind(6, 3, lambda p: p.klt_kernel().entry(123456, 132546)),
    "D": kind(6, 3, lambda p: p.flavoured_factor(125346)),
    "U": kind(4, 2, lambda p: p.flavour_weight(), _cross_ratio),
    "E": kind(5, 2, lambda p: p.klt_integrand()),
    "numerators": kind(5, 2, lambda p: p.numerators()),
    "numerators in brackets": kind(4, 1, lambda p: p.numerators(helicities="+-+-"), massive=()),
    "gravity": kind(5, 2, lambda p: p.gravity("+-++-", "-++-+"), massive=()),
    "Compton": kind(4, 1, lambda p: p.gravity("++--", "+---", massive=True), massive=(1,)),
    "c in momenta": in_momenta("c recursive entry"),
    "E-hat in momenta": in_momenta("E-hat"),
    "equations in momenta": in_momenta("equations"),
    "F at a point": kind_at_a_point(6, 3, Process.bcj_matrix),
    "c at a point": kind_at_a_point(5, 2, Process.coefficients),
    "E-hat at a point": kind_at_a_point(5, 2, Process.integrand),
    "Q at a point": kind_at_a_point(6, 3, Process.klt_kernel),
    "E modulo a prime": kind_at_a_point(5, 2, Process.klt_integrand, PRIME),
    "S modulo a prime": kind_at_a_point(5, 0, Process.kernel, PRIME),
    "E-hat modulo a prime": kind_at_a_point(5, 2, Process.integrand, PRIME),
}
