"""The fields that F, S and the inverses run over: those whose elements have the operators."""

from fractions import Fraction

import pytest
from flint import fmpq
from helpers import SHORTEST, at, generic

from chy_symbolic import Process
from chy_symbolic.algebra.fields import BALLS, RATIONALS, PrimeField
from chy_symbolic.algebra.gaussian import GAUSSIAN_RATIONALS, SPLIT_FIELD
from chy_symbolic.algebra.laurent import LaurentSeries
from chy_symbolic.algebra.quotient import QuotientAlgebra
from chy_symbolic.algebra.rational_functions import RationalFunctions
from chy_symbolic.algebra.sparse import SparsePolynomials
from chy_symbolic.algebra.univariate import Ratios
from chy_symbolic.bcj.inverses import NAMED, read_inverse
from chy_symbolic.bcj.kernel import kernel_matrix
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.expressions.expression import EXPRESSIONS
from chy_symbolic.rank.certificate import PRIME
from chy_symbolic.words.alphabet import Alphabet

SIX, POINT = Alphabet(6, 3), generic(6)
INVERSES = [*NAMED.values(), read_inverse(SIX, SHORTEST)]
FORMULAS = {
    "F": lambda s: bcj_matrix(s, SIX.basis, SIX.gluon_basis),
    "S": lambda s: kernel_matrix(s, SIX.gluon_basis, SIX.gluon_basis),
} | {x.name: lambda s, x=x: x.matrix_at(SIX, s) for x in INVERSES}
WITH_OPERATORS = [
    PrimeField(),
    BALLS,
    GAUSSIAN_RATIONALS,
    RationalFunctions(["x"]),
    QuotientAlgebra(RATIONALS, RATIONALS.polynomial([1, 0, 1])),
    EXPRESSIONS,
]
WITHOUT = [LaurentSeries(RATIONALS, 3), Ratios(PrimeField()), SparsePolynomials(RATIONALS)]


def name(field):
    return type(field).__name__


@pytest.mark.parametrize("field", WITH_OPERATORS, ids=name)
def test_each_formula_gives_the_image_of_its_rational_value(field):
    for formula in FORMULAS.values():
        for row, expected in zip(formula(POINT.over(field)), formula(POINT), strict=True):
            assert all(field.is_zero(x - field(y)) for x, y in zip(row, expected, strict=True))
            assert list(map(field.is_zero, row)) == [not y for y in expected]


@pytest.mark.parametrize("field", WITHOUT, ids=name)
def test_the_other_fields_only_evaluate_expressions(field):
    for formula in FORMULAS.values():
        with pytest.raises(TypeError):
            formula(POINT.over(field))


@pytest.mark.parametrize("value", [Fraction(1, SPLIT_FIELD.prime), SPLIT_FIELD.prime])
def test_a_complex_point_may_hold_the_prime_that_tests_it(value):
    """Modulo that prime, s_123 has no value or is zero."""
    point = at(POINT) | {"1,2": ["3", "1"], "1,3": str(value), "2,3": ["-3", "-1"]}
    assert Process(6, 3).rank(at=point) == 4
    assert len(Process(6).solve(at=point, digits=5)) == 6


def test_the_rank_at_a_point_that_holds_the_prime_of_certificates():
    """At n = 10 there is no whole matrix to fall back on."""
    assert Process(10, 5).rank(at=at(generic(10)) | {"1,2": str(fmpq(1, PRIME))}) == 336
