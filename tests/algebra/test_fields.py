"""The contract of `Field`: the laws that a formula may rely on, for every field of the folder."""

import pkgutil
from fractions import Fraction
from importlib import import_module
from random import Random

import pytest
from flint import acb, fmpq

from chy_symbolic import ChyError, SizeLimitError, algebra
from chy_symbolic.algebra.dense import DenseMatrix, DensePolynomial
from chy_symbolic.algebra.extension import ExtensionField
from chy_symbolic.algebra.fields import BALLS, RATIONALS, Field, PrimeField
from chy_symbolic.algebra.gaussian import (
    GAUSSIAN_RATIONALS,
    SPLIT_FIELD,
    Gaussian,
    ModularGaussians,
    ball,
)
from chy_symbolic.algebra.laurent import LaurentSeries
from chy_symbolic.algebra.quotient import Polynomials, QuotientAlgebra
from chy_symbolic.algebra.rational_functions import RationalFunctions, polynomial_value
from chy_symbolic.algebra.sparse import NotPolynomial, SparsePolynomials
from chy_symbolic.algebra.univariate import Ratios

SEEDS = range(12)
MODULAR = PrimeField(101)
FUNCTIONS = RationalFunctions(["x", "y"])
SERIES = LaurentSeries(RATIONALS, 5)
RATIOS = Ratios(MODULAR)
SPARSE = SparsePolynomials(RATIONALS)
POLYNOMIALS = Polynomials(RATIONALS)
# t^3 - 2 is irreducible, so every element but zero has an inverse.
QUOTIENT = QuotientAlgebra(RATIONALS, RATIONALS.polynomial([-2, 0, 0, 1]))


def rational(r):
    return fmpq(r.choice((-1, 1)) * r.randint(1, 9), r.randint(1, 9))


def rationals(r, count=3):
    return [rational(r) for _ in range(count)]


def gaussian(r):
    return Gaussian(*rationals(r, 2))


def function(r):
    x, y = FUNCTIONS.ring.gens()
    above, below = (x * r.randint(1, 2) + y ** r.randint(0, 2) * r.randint(-1, 1) for _ in range(2))
    return FUNCTIONS.from_polynomial(above * rational(r)) / FUNCTIONS.from_polynomial(below)


def ratio(r):
    above, below = (RATIOS.line(MODULAR.random(r), MODULAR.random(r)) for _ in range(2))
    return RATIOS.product([above, below**-1])


def sparse(r, terms=2):
    monomials = r.sample([(), (("a", 1),), (("a", -1), ("b", 2)), (("b", 1),)], terms)
    return SPARSE.collect((monomial, rational(r)) for monomial in monomials)


# Each field, with a way to draw an element that is not zero.
MODULAR_GAUSSIANS = ModularGaussians(103)
EXTENSION = ExtensionField(101, 10)
WITH_OPERATORS = {
    "rationals": (RATIONALS, rational),
    "prime": (MODULAR, MODULAR.random),
    "split": (SPLIT_FIELD, SPLIT_FIELD.random),
    "extension": (EXTENSION, EXTENSION.random),
    "balls": (BALLS, lambda r: ball(gaussian(r))),
    "gaussian": (GAUSSIAN_RATIONALS, gaussian),
    "modular gaussian": (MODULAR_GAUSSIANS, lambda r: MODULAR_GAUSSIANS.image(gaussian(r))),
    "functions": (FUNCTIONS, function),
    "quotient": (QUOTIENT, lambda r: QUOTIENT.reduce(RATIONALS.polynomial(rationals(r)))),
}
FIELDS = WITH_OPERATORS | {
    "series": (SERIES, lambda r: SERIES.of(rationals(r), r.randint(-2, 2))),
    "ratios": (RATIOS, ratio),
    "sparse term": (SPARSE, lambda r: sparse(r, 1)),
}
RINGS = FIELDS | {
    "sparse": (SPARSE, sparse),
    "polynomials": (POLYNOMIALS, lambda r: RATIONALS.polynomial(rationals(r))),
}


def each(table):
    return pytest.mark.parametrize(("field", "draw"), table.values(), ids=table)


def triples(draw):
    return ([draw(r) for _ in range(3)] for r in map(Random, SEEDS))


def same(field, a, b):
    return field.is_zero(field.sum([a, field.product([field(-1), b])]))


def test_no_field_of_the_folder_is_left_out():
    modules = (
        import_module(f"{algebra.__name__}.{x.name}")
        for x in pkgutil.iter_modules(algebra.__path__)
    )
    found = {
        x for m in modules for x in vars(m).values() if isinstance(x, type) and issubclass(x, Field)
    }
    assert found - {Field} == {type(field) for field, _ in RINGS.values()}


@each(RINGS)
def test_ring_laws(field, draw):
    def plus(*terms):
        return field.sum(terms)

    def times(*factors):
        return field.product(factors)

    assert field.is_zero(plus()) and same(field, times(), field.one)
    for a, b, c in triples(draw):
        # These two show that `same` can fail.
        assert not field.is_zero(a) and not same(field, plus(a, a), a)
        for operation, neutral in ((plus, field.zero), (times, field.one)):
            assert same(field, operation(a, b), operation(b, a))
            assert same(field, operation(operation(a, b), c), operation(a, operation(b, c)))
            assert same(field, operation(a, b, c), operation(operation(a, b), c))
            assert same(field, operation(a, neutral), a)
        assert same(field, times(a, plus(b, c)), plus(times(a, b), times(a, c)))
        assert field.is_zero(times(a, field.zero))
        assert field.named(a, "x", 1) is a


@each(RINGS)
def test_constants_add_and_multiply_as_fractions(field, draw):
    def constant(x):
        return field(fmpq(x.numerator, x.denominator))

    for r in map(Random, SEEDS):
        p, q = (Fraction(r.randint(-9, 9), r.randint(1, 9)) for _ in range(2))
        assert same(field, field.sum(map(constant, (p, q))), constant(p + q))
        assert same(field, field.product(map(constant, (p, q))), constant(p * q))


@each(FIELDS)
def test_powers_are_repeated_products(field, draw):
    for a, _, _ in triples(draw):
        for k in (0, 1, 2, 3, 6):
            repeated = field.product([a] * k)
            assert same(field, a**k, repeated)
            assert same(field, field.product([a**-k, repeated]), field.one)


@each({name: x for name, x in FIELDS.items() if x[0] is not BALLS})
def test_zero_has_no_inverse(field, draw):
    with pytest.raises(ZeroDivisionError):
        field.zero**-1
    assert field.is_zero(field.zero**2)


@each(WITH_OPERATORS)
def test_the_operators_agree_with_the_methods(field, draw):
    for a, b, c in triples(draw):
        assert same(field, a + b, field.sum([a, b]))
        assert same(field, a * b, field.product([a, b]))
        assert same(field, (a - b) + b, a) and field.is_zero(-a + a)
        assert same(field, a / b * b, a)
        assert same(field, field.dot([a, b], [b, c]), b * (a + c))


@each(WITH_OPERATORS)
def test_matrices_solve_and_multiply(field, draw):
    for r in map(Random, range(2)):
        (a, b), (c, d) = rows = [[draw(r), draw(r)], [draw(r), draw(r)]]
        matrix, right = field.matrix(rows), [[draw(r)], [draw(r)]]
        assert same(field, matrix.det(), a * d - b * c)
        product = field.multiply(rows, matrix.solve(field.matrix(right)).tolist())
        assert all(same(field, x, y) for (x,), (y,) in zip(product, right, strict=True))


def test_dense_matrices_agree_with_flint():
    for r in map(Random, range(40)):
        rows = [[fmpq(r.choice((0, 0, 1, -2))) for _ in range(3)] for _ in range(3)]
        ours, flints = DenseMatrix(RATIONALS, rows), RATIONALS.matrix(rows)
        assert (ours.det(), ours.rank()) == (flints.det(), flints.rank())
        assert ours.rref()[0].tolist() == flints.rref()[0].tolist()
        if flints.det():
            assert ours.inv().tolist() == flints.inv().tolist()
        else:
            with pytest.raises(ZeroDivisionError):
                ours.inv()


def test_dense_polynomials_agree_with_flint():
    def results(a, b, c):
        products = a * b - c, a.mul_low(b, 3), (a * c).gcd(b * c), *a.xgcd(b), *divmod(a * a, b)
        shifted = a.derivative(), a.truncate(2), a.left_shift(2), a.right_shift(2)
        return [x.coeffs() for x in (*products, *shifted)]

    for r in map(Random, SEEDS):
        lists = [rationals(r, size) for size in (4, 3, 2)]
        ours = results(*(DensePolynomial(RATIONALS, x) for x in lists))
        assert ours == results(*map(RATIONALS.polynomial, lists))


def test_gaussian_numbers_map_to_other_fields():
    for a, b, _ in triples(gaussian):
        assert ball(a / b).overlaps(ball(a) / ball(b))
        assert SPLIT_FIELD.image(a / b) == SPLIT_FIELD.image(a) / SPLIT_FIELD.image(b)
    assert ball(Gaussian(fmpq(1), fmpq(2))) == acb(1, 2)


def test_rational_functions_are_canonical():
    for a, b, c in triples(function):
        assert (a + b) * c == a * c + b * c and a * b / b == a


def test_a_polynomial_takes_its_value_in_any_field():
    x, y = FUNCTIONS.ring.gens()
    polynomial, point = (x - 2 * y**2 + 3) ** 3, [fmpq(2, 3), fmpq(-5)]
    assert polynomial_value(polynomial, point, RATIONALS) == polynomial(*point)


def test_the_trace_is_the_sum_over_the_roots():
    roots, t = [fmpq(1), fmpq(-2), fmpq(5, 3)], POLYNOMIALS.variable
    quotient = QuotientAlgebra(RATIONALS, POLYNOMIALS.product(t - root for root in roots))
    element = quotient.reduce(t**4 + 1) / quotient.reduce(t + 7)
    assert quotient.trace(element) == sum((x**4 + 1) / (x + 7) for x in roots)
    with pytest.raises(ZeroDivisionError):
        quotient.reduce(t - 1) ** -1


def test_what_the_rings_refuse():
    with pytest.raises(NotPolynomial):
        sparse(Random(0)) ** -1
    with pytest.raises(ChyError, match="no value modulo 101"):
        MODULAR(fmpq(1, 202))


def test_high_powers_are_taken_by_squaring():
    assert Gaussian(fmpq(1), fmpq(1)) ** 800_000 == GAUSSIAN_RATIONALS(2**400_000)
    assert QUOTIENT.reduce(POLYNOMIALS.variable) ** 300_000 == QUOTIENT(2**100_000)
    binomial = SERIES.line(fmpq(1), fmpq(1)) ** -(10**9)
    assert binomial.polynomial.coeffs()[:3] == [1, -(10**9), 10**9 * (10**9 + 1) // 2]


@pytest.mark.parametrize("base", [Gaussian(fmpq(1), fmpq(1)), FUNCTIONS(3), ratio(Random(0))])
def test_a_power_that_cannot_be_held_is_refused(base):
    with pytest.raises(SizeLimitError):
        base ** (10**9)


@pytest.mark.parametrize(
    "weights", [(1, 0, 0), (0, -2, 4), (fmpq(-4, 3), fmpq(6, 5), 2), (3, 0, -1)]
)
def test_a_linear_form_is_factored_as_flint_would(weights):
    x, y = FUNCTIONS.ring.gens()
    linear = weights[0] * x + weights[1] * y + weights[2]
    found = FUNCTIONS.from_polynomial(linear)
    factors = [(factor.polynomial, k) for factor, k in found.factors.items()]
    assert (found.coefficient, factors) == linear.factor()
