import sympy

from chy_symbolic.algebra.fields import RATIONALS
from chy_symbolic.algebra.laurent import LaurentSeries

X = sympy.Symbol("x")


def test_laurent_series_agree_with_sympy():
    field = LaurentSeries(RATIONALS, 6)
    a, b, t = (field.line(RATIONALS(x), RATIONALS(y)) for x, y in ((2, 3), (2, -1), (0, 1)))
    found = field.sum([a**-2, field(-1) * b**-2]) * t**-3
    expected = sympy.series(((2 + 3 * X) ** -2 - (2 - X) ** -2) / X**3, X, 0, 3)
    assert (found.order, found.size) == (-2, 5)
    assert list(map(str, found.polynomial.coeffs())) == [
        str(expected.coeff(X, k)) for k in range(-2, 3)
    ]


def test_a_sum_is_known_only_as_far_as_each_term():
    field = LaurentSeries(RATIONALS, 3)
    pole, regular = field.of([1, 2, 3], -2), field.of([10, 20, 30])
    total = field.sum([pole, regular])
    assert (total.order, total.size, total.polynomial.coeffs()) == (-2, 3, [1, 2, 13])
