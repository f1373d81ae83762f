"""The operators, `simplify` and `equals`, against SymPy's matrices."""

import operator
from fractions import Fraction

import numpy
import pytest
import symengine
import sympy
from helpers import INVERSES, PRIMES_POINT, SHORTEST, at, chy, entries, generic, slow

from chy_symbolic import ChyError, Process, SizeLimitError, WordMatrix, load

SIX, SEVEN, FOUR = Process(6, 3), Process(7, 3), Process(4)
F, S = SIX.bcj_matrix(), SIX.kernel()
G, C = SIX.right_inverse(inverse="recursive"), SIX.coefficients(inverse="recursive")
X = sympy.Symbol("x")
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]


def values(result, point=PRIMES_POINT):
    return result.evaluate(point).to_sympy()


@pytest.mark.parametrize("form", ["expanded", "nested"])
@pytest.mark.parametrize("inverse", [*INVERSES, SHORTEST])
def test_f_times_g_is_the_identity(inverse, form):
    product = F @ SIX.right_inverse(inverse=inverse, form=form)
    assert product.simplify().to_sympy() == sympy.eye(4)
    assert product.rows == product.columns == SIX.basis


@pytest.mark.parametrize("inverse", ["recursive", slow("compact")])
def test_f_times_g_at_seven_points(inverse):
    product = SEVEN.bcj_matrix() @ SEVEN.right_inverse(inverse=inverse)
    assert product.simplify().to_sympy() == sympy.eye(16)


@pytest.mark.parametrize(
    "c", [C, SIX.coefficients(), SEVEN.coefficients()], ids=["6", "paper", "7"]
)
def test_a_difference_simplifies_to_zero(c):
    assert set((c + c - 2 * c).simplify()) == {0}


@pytest.mark.parametrize("apply", OPERATORS)
@pytest.mark.parametrize("form", ["expanded", "nested"])
def test_rival_definitions_stay_apart(apply, form):
    """Both have steps named G_u_w and SG_v_t_w, with different values."""
    a, b = SIX.coefficients(inverse="compact", form=form), SIX.coefficients(form=form)
    expected = list(map(apply, values(a), values(b)))
    assert list(values(apply(a, b))) == expected
    assert list(values(apply(apply(a, b), b))) == list(map(apply, expected, values(b)))


@pytest.mark.parametrize("apply", OPERATORS)
@pytest.mark.parametrize(
    "other", [3, Fraction(2, 3), 0.25, numpy.int64(7), sympy.Rational(5, 2), X + 1, sympy.I + 2]
)
def test_numbers_and_expressions_go_on_either_side(apply, other):
    exact = sympy.nsimplify(other, rational=True)
    for result, expected in (
        (apply(S, other), [apply(x, exact) for x in values(S)]),
        (apply(other, S), [apply(exact, x) for x in values(S)]),
    ):
        assert type(result) is WordMatrix
        found = values(result)
        assert [
            sympy.expand((a - b).subs(X, 4), complex=True)
            for a, b in zip(found, expected, strict=True)
        ] == [0] * 36


def test_an_invariant_in_an_expression_is_ours():
    entry = F.entry(132546, 143256) * sympy.Symbol("s_1_2_3_5") / sympy.Symbol("s_1_4")
    assert list(entry.simplify()) == [1]


def test_transpose_shape_and_iteration():
    assert (C.shape, C.T.shape, FOUR.equations().shape, FOUR.jacobian().shape) == (
        (6, 4),
        (4, 6),
        (4,),
        (),
    )
    assert (C.T.rows, C.T.columns, C.T.to_sympy()) == (C.columns, C.rows, C.to_sympy().T)
    assert list(C) == list(C.to_sympy()) and list(-C) == list(-C.to_sympy())
    assert C.T[134256, 142356] == C[142365, 134256]
    nested = SIX.coefficients(inverse="recursive", form="nested")
    assert [values(x)[0] for x in nested] == list(values(C))


def test_the_kernel_takes_barred_words_too(tmp_path):
    (S.T @ G).save(tmp_path / "c.json")
    for product in (S.T @ G, S @ G, load(tmp_path / "c.json")):
        assert (product - C).rows == C.rows and product.equals(C)


def test_entries_add_as_numbers():
    a, b = C.entry(142365, 134256), C.entry(124365, 125346)
    assert values(a + b) == values(a)[0] + values(b)[0]
    assert values(C / a) == values(C) / values(a)[0]


def test_derivatives_can_be_combined_and_differentiated_again():
    g = SIX.right_inverse(inverse="recursive", form="nested")
    assert (g.diff("s_1_4") * g).diff("s_2_4").equals((G.diff("s_1_4") * G).diff("s_2_4"))
    assert (F.diff("s_1_4") @ g + F @ g.diff("s_1_4")).equals(0)


@pytest.mark.parametrize("prime", [None, 101])
def test_products_at_a_point(prime):
    f, g = (x.evaluate(PRIMES_POINT, prime=prime) for x in (F, G))
    assert (f @ g / 2).to_sympy() == sympy.eye(4) * (51 if prime else sympy.Rational(1, 2))


def test_symbols_that_remain_modulo_a_prime():
    e = SIX.integrand(inverse="recursive", at=PRIMES_POINT, prime=101)
    assert (100 * e + e).to_sympy() == 0
    assert e.equals(102 * e) and not e.equals(2 * e)


def test_complex_numbers_come_out_as_numbers():
    point = PRIMES_POINT | {"s_1_4": "5+2i"}
    assert entries(F.evaluate(point) @ G.evaluate(point)) == entries((F @ G).simplify())
    assert ((X**2 + 1) * FOUR.kernel() / (X + sympy.I)).simplify()[1234, 1234] == (
        X - sympy.I
    ) * FOUR.kernel()[1234, 1234]


def test_momenta_and_masses_keep_their_meaning():
    momenta = F.rewrite("momenta")
    assert momenta.simplify() == F.simplify() and (momenta - F).equals(0)
    assert momenta.subs("m_2", 5).equals(F)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: C + G, "words of the rows differ"),
        (lambda: F * G, "@ is the matrix product"),
        (lambda: F @ F, "left columns and the right rows differ"),
        (lambda: F @ C, "left columns and the right rows differ"),
        (lambda: S + SEVEN.kernel(), "n = 6 and n = 7"),
        (
            lambda: Process(6, 1).coefficients() + Process(6, 2).coefficients(),
            "n_q = 1 and n_q = 2",
        ),
        (lambda: FOUR.equations() + FOUR.phi(), "shapes"),
        (lambda: C + sympy.eye(3), "shapes"),
        (lambda: C @ 2, "two matrices"),
        (lambda: S / 0, "division by zero"),
        (lambda: 1 / (F @ G), "M_123456_125346 is zero"),
        (lambda: S / sum(sympy.symbols("s_1_2:7")), "division by zero"),
        (lambda: S * (1 / sum(sympy.symbols("s_1_2:7"))), "divides by zero"),
        (lambda: S * sympy.sqrt(2), "not a rational function"),
        (lambda: S * complex("nanj"), "not a real number"),
        (lambda: S.evaluate(PRIMES_POINT, prime=101) + S.evaluate(PRIMES_POINT), "modulo 101"),
        (lambda: S.evaluate(PRIMES_POINT, prime=101) / 101, "division by zero"),
        (lambda: (F @ G).equals(1), "sympy.eye"),
        (lambda: FOUR.parke_taylor(1234) ** 0.5, "whole number"),
        (lambda: Process(5).kernel() ** 2, "takes one formula"),
        (lambda: Process(5).pfaffian_a() ** -1, "division by zero"),
        (lambda: S.subs("s_1_2"), "old and new"),
        (lambda: numpy.array(S, dtype=float), "evaluate it"),
        (lambda: float(S.evaluate(PRIMES_POINT)), "36 entries"),
        (lambda: complex(Process(4).kernel()), "evaluate it"),
        (lambda: float(Process(4).formula("1 + i")), "does not fit"),
        (lambda: numpy.array(F.evaluate(PRIMES_POINT), dtype=int), "does not fit"),
        (lambda: numpy.array(sympy.I * S.evaluate(PRIMES_POINT), dtype=float), "does not fit"),
        (lambda: numpy.array(S.evaluate(PRIMES_POINT, prime=101), dtype=float), "modulo 101"),
    ],
)
def test_refusals(work, message):
    with pytest.raises(ChyError, match=message):
        work()


def test_text_is_an_operand_and_a_list_is_none():
    assert S * "2" == "2" * S == S * 2
    with pytest.raises(TypeError):
        S + [2]  # noqa: RUF005


def test_simplify_agrees_with_sympy():
    five = Process(5)
    f = five.bcj_matrix(rows=[12435, 14235, 14325])
    result = f @ five.kernel() / (X + sympy.Symbol("s_1_2")) + f
    before, after = (x.rewrite("independent") for x in (result, result.simplify()))
    for given, reduced in zip(before, after, strict=True):
        parts = zip(sympy.fraction(sympy.cancel(given)), sympy.fraction(reduced), strict=True)
        assert all(sympy.cancel(a / b).is_number for a, b in parts)
        assert sympy.cancel(given - reduced) == 0


def test_simplify_finds_the_shortest_invariants():
    assert F.rewrite("independent").simplify() == F
    assert SIX.coefficients(inverse="recursive", form="nested").simplify() == C
    twice = S.entry(123456, 123456) * 0 + 2 * sympy.Symbol("s_1_2") + sympy.Symbol("s_4_6")
    assert twice.simplify().export().endswith("= 2*s_1_2 + s_4_6\n")


def test_sums_over_amplitudes_and_punctures():
    a, b, c = map(FOUR.parke_taylor, (1234, 1342, 1423))
    assert (a + b + c).simplify().to_sympy() == 0
    assert len((a / b).simplify().to_sympy().args) <= 5
    nested = SIX.integrand(inverse="recursive", form="nested")
    assert nested.simplify().equals(SIX.integrand(inverse="recursive"))
    assert len(nested.simplify().export()) < 4000
    reduced = Process(7).reduce(1654327)
    assert (
        sympy.expand(values(reduced.simplify(), at(generic(7))) - values(reduced, at(generic(7))))
        == 0
    )


def test_one_entry_at_seven_points_can_be_expanded():
    words, point = (1342576, 1246357), at(generic(7))
    entry = SEVEN.coefficients(inverse="compact", form="expanded").entry(*words)
    assert not entry.nested and entry.to_sympy() != sympy.zeros(1)
    assert values(entry, point)[0] == SEVEN.coefficients(inverse="compact", at=point)[words]
    arguments = "-n", 7, "-q", 3, "--inverse", "compact", "--form", "expanded"
    assert chy("coefficients", *arguments, "--entry", *words).stdout == entry.export()
    assert "millions of terms" in chy("coefficients", *arguments).stderr


@pytest.mark.parametrize("inverse", ["paper", "compact"])
def test_what_would_blow_up_is_refused(inverse):
    with pytest.raises(SizeLimitError, match="take one entry"):
        SEVEN.coefficients(inverse=inverse).simplify()


def test_a_long_power_is_stopped():
    with pytest.raises(SizeLimitError):
        (FOUR.kernel() * (sum(sympy.symbols("x:20")) ** 30 + 1)).simplify()


def test_equals_says_how_sure_it_is():
    seven = SEVEN.bcj_matrix() @ SEVEN.right_inverse()
    answers = [(F @ G).equals(sympy.eye(4)), seven.equals(sympy.eye(16)), seven.equals(0)]
    assert [(bool(x), x.proved) for x in answers] == [(True, True), (True, False), (False, True)]
    assert "proof" in repr(answers[0]) and "random check" in repr(answers[1])
    assert not C.equals(SIX.coefficients(inverse="compact"))
    assert not C.equals(C + sympy.Rational(1, 10**40))
    assert C.rewrite("independent") != C and C.rewrite("independent").equals(C)


def test_zeros_show_without_simplify():
    assert [x == 0 for x in F @ G] == [x == 0 for x in sympy.eye(4)]
    assert set((F @ G).diff("s_1_4").rewrite("momenta")) == {0}
    assert 0 not in list(S * (2**62 - 87) * (2**61 - 1))


def test_sympy_and_numpy_take_a_closed_form():
    assert sympy.Matrix(C) == C.to_sympy() and sympy.latex(C) == sympy.latex(C.to_sympy())
    array = numpy.array(C.evaluate(PRIMES_POINT), dtype=float)
    assert array.tolist() == [list(map(float, row)) for row in values(C).tolist()]
    assert (
        numpy.array(sympy.I * C.evaluate(PRIMES_POINT), dtype=complex).imag.tolist()
        == array.tolist()
    )


@pytest.mark.parametrize("form", ["expanded", "nested"])
def test_sympys_functions_take_a_closed_form(form):
    entry = SIX.coefficients(inverse="recursive", form=form).entry(142365, 134256)
    expected = values(entry)
    for apply in (sympy.sympify, sympy.factor, sympy.together):
        found = apply(entry.rewrite("independent"))
        assert isinstance(found, sympy.MatrixBase) and found.subs(PRIMES_POINT) == expected
    assert sympy.simplify(FOUR.reduce(1324)) == FOUR.reduce(1324).to_sympy()
    assert list(sympy.sympify(FOUR.equations())) == list(FOUR.equations())


def test_lambdify_takes_a_closed_form():
    function = sympy.lambdify(sympy.symbols("s_1_4 s_4_6"), F.entry(132546, 143256))
    assert function(3, 4).tolist() == [[0.75]]


def test_symengine_leaves_its_operators_to_ours():
    value = FOUR.reduce(1324).subs("A_1234", 3).evaluate({"1,2": 2, "1,3": 3}, prime=101)
    assert (symengine.Integer(1) / value).to_sympy() == 51


def test_sympy_gets_a_nested_form_with_no_name_left():
    nested = SIX.coefficients(inverse="compact", form="nested").rewrite("independent")
    assert sympy.Matrix(nested).subs(PRIMES_POINT) == values(nested)
    assert sympy.latex(nested).startswith(r"\begin{aligned}")
    with pytest.raises(SizeLimitError, match="to_sympy"):
        sympy.Matrix(SEVEN.coefficients())


def test_subs_in_sympys_three_ways():
    assert F.subs("s_1_4", X) == F.subs([(sympy.Symbol("s_1_4"), X)]) == F.subs({"s_1_4": X}) != F


def test_one_number_goes_into_float_and_complex():
    kernel = Process(4).kernel().evaluate({"1,2": "5/2", "2,3": 3})
    assert float(kernel) == 2.5 and complex(kernel * sympy.I + 1) == 1 + 2.5j
