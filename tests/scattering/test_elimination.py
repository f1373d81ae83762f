from dataclasses import replace
from itertools import combinations
from math import factorial
from random import Random

import pytest
import sympy
from helpers import PRIME, at, generic, named_values, slow, small, symmetric, with_values

from chy_symbolic import ChyError, PoleError, Process, SizeLimitError
from chy_symbolic.algebra.dense import identity, transposed
from chy_symbolic.algebra.fields import RATIONALS, PrimeField
from chy_symbolic.bcj.at_point import coefficients
from chy_symbolic.bcj.inverses import NAMED
from chy_symbolic.kinematics.invariants import mask_of, symbolic_invariants
from chy_symbolic.kinematics.momenta import random_kinematics
from chy_symbolic.representation.factors import barred_factors, parke_taylor
from chy_symbolic.scattering.elimination import parametrise
from chy_symbolic.scattering.equations import equation
from chy_symbolic.scattering.substitution import solves_equations
from chy_symbolic.scattering.support import Support
from chy_symbolic.words.alphabet import Alphabet

T = sympy.Symbol("t")


def sympy_basis(s, form):
    """SymPy's own reduced lex basis, from equations written out here."""
    n = s.points
    z = {2: 1, **{k: sympy.Symbol(f"z_{k}") for k in range(3, n)}}
    equations = [
        sum(
            sympy.Rational(str(s.of(mask_of((1, *letters))))) * sympy.prod(z[k] for k in letters)
            for letters in combinations(z, m)
        )
        for m in range(1, n - 2)
    ]
    unknowns = [z[k] for k in range(3, n)]
    if form == unknowns[-1]:
        equations = [h.subs(unknowns.pop() if k == 0 else form, T) for k, h in enumerate(equations)]
    else:
        equations.append(T - form)
    return sympy.groebner(equations, *unknowns, T, order="grevlex", domain="QQ").fglm("lex").exprs


@pytest.mark.parametrize(
    "s", [small(4), small(5), small(6), small(7), symmetric(6)], ids=lambda s: s.points
)
def test_the_basis_equals_sympys(s):
    elimination = Process(s.points).eliminate(at=at(s))
    assert elimination.groebner_basis == sympy_basis(s, elimination.t)
    assert elimination.eliminant == elimination.groebner_basis[-1]


@pytest.mark.parametrize("n", [4, 5, 6])
def test_symbolic_results_specialise(n):
    s, symbolic = generic(n), Process(n).eliminate()
    special, direct = symbolic.evaluate(at(s)).to_sympy(), Process(n).eliminate(at=at(s))
    assert sympy.monic(special["eliminant"], T) == direct.eliminant
    if n < 6:
        assert list(special.values())[1:] == direct.groebner_basis
        return
    assert len(sympy.expand(symbolic.eliminant).args) == 189
    for name, generator in zip(("z_3", "z_4"), direct.groebner_basis, strict=False):
        numerator, _ = sympy.fraction(
            sympy.together(generator.subs(sympy.Symbol(name), special[name]))
        )
        assert sympy.rem(numerator, direct.eliminant, T) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "s",
    [
        symbolic_invariants(5),
        small(6),
        symmetric(7),
        symmetric(8).over(PrimeField()),
        generic(9).over(PrimeField()),
    ],
    ids=lambda s: s.points,
)
def test_the_rational_equations_vanish_on_the_support(s):
    support = Support(s)
    assert support.algebra.dimension == factorial(s.points - 3)
    for i in range(1, s.points + 1):
        assert support.algebra.is_zero(equation(support.s, support.finite_punctures, i))


def test_substitution_rejects_a_wrong_result():
    s = small(6)
    found = parametrise(s)
    first, *others = found.numerators
    assert solves_equations(s, found)
    assert not solves_equations(s, replace(found, numerators=[first + 1, *others]))
    assert not solves_equations(s, replace(found, eliminant=found.eliminant + 1))
    assert not solves_equations(s, replace(found, form=(1, 0, 1)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("s", "pairs", "inverse"),
    [
        (symbolic_invariants(5), 0, "paper"),
        (small(6), 0, "paper"),
        (symmetric(6), 0, "paper"),
        (small(7), 0, "paper"),
        (generic(8).over(PrimeField()), 0, "paper"),
        (generic(6), 3, "paper"),
        (small(7), 3, "compact"),
        (generic(8).over(PrimeField()), 3, "compact"),
        (generic(8).over(PrimeField()), 4, "paper"),
    ],
    ids=lambda x: getattr(x, "points", x),
)
def test_m_times_n_is_one(s, pairs, inverse):
    alphabet, support = Alphabet(s.points, pairs), Support(s)
    algebra, z, field = support.algebra, support.punctures, s.field
    powers = [algebra.reduce(field.polynomial(row)) for row in identity(field, algebra.dimension)]
    m = [support.jacobian(z) * parke_taylor(z, word) for word in alphabet.basis]
    traces = [[algebra.trace(a * b) for b in powers] for a in powers]
    barred = transposed(list(map(algebra.coefficients, barred_factors(alphabet, z))))
    sums = field.multiply(field.multiply(list(map(algebra.coefficients, m)), traces), barred)
    assert field.multiply(sums, coefficients(alphabet, s, NAMED[inverse])) == identity(
        field, len(m)
    )


def common_trees(s, left, right):
    """The signed sum over the cubic trees that are planar for both orderings, rooted at leg n."""
    n = s.points
    left, right = ((*w[w.index(n) + 1 :], *w[: w.index(n)]) for w in (left, right))

    def branches(a, b):
        total = s.field.zero
        for cut in range(1, len(a)):
            if set(a[:cut]) == set(b[:cut]):
                total += current(a[:cut], b[:cut]) * current(a[cut:], b[cut:])
            elif set(a[:cut]) == set(b[-cut:]):
                total -= current(a[:cut], b[-cut:]) * current(a[cut:], b[:-cut])
        return total

    def current(a, b):
        return s.field.one if len(a) == 1 else branches(a, b) / s.of(mask_of(a))

    return (-1) ** (n - 3) * branches(left, right)


@pytest.mark.parametrize(
    ("n", "prime"), [(4, None), (5, None), (6, None), (7, None), (8, PRIME), slow((9, PRIME))]
)
def test_sums_of_two_parke_taylor_factors_are_cubic_trees(n, prime):
    s, process, generator = small(n), Process(n), Random(n)
    elimination, nonzero = process.eliminate(at=at(s), prime=prime), 0
    left = tuple(generator.sample(range(1, n + 1), n))
    for k in range(8):
        i, j = sorted(generator.sample(range(n + 1), 2))
        right = (
            tuple(generator.sample(left, n))
            if k % 4 == 3
            else left[:i] + left[i:j][::-1] + left[j:]
        )
        expected = common_trees(s.over(PrimeField(prime)) if prime else s, left, right)
        assert str(elimination.sum(process.parke_taylor(left), process.parke_taylor(right))) == str(
            expected
        )
        nonzero += expected != 0
    assert nonzero > 3


@pytest.mark.slow
def test_a_users_expression_sums_like_the_factors():
    process, s = Process(5), generic(5)
    a, b = process.parke_taylor(12345), process.parke_taylor(13245)
    values = {sympy.Symbol(name): sympy.Rational(x) for name, x in named_values(s).items()}
    expected = sympy.Rational(str(common_trees(s, (1, 2, 3, 4, 5), (1, 3, 2, 4, 5))))
    s_12 = sympy.Symbol("s_1_2")
    for elimination in (process.eliminate(), process.eliminate(at=at(s))):
        assert elimination.sum(a, b).xreplace(values) == expected
        assert elimination.sum(a.to_sympy() * b.to_sympy()).xreplace(values) == expected
        assert elimination.sum(a, s_12 * b.to_sympy()).xreplace(values) == expected * values[s_12]


@pytest.mark.parametrize(
    ("n", "pairs", "prime"), [(5, 2, None), (6, 3, None), (8, 4, PRIME), slow((9, 4, PRIME))]
)
def test_the_sum_with_the_integrand_returns_the_amplitude(n, pairs, prime):
    process = Process(n, pairs)
    elimination = process.eliminate(at=at(generic(n)) if n > 5 else None, prime=prime)
    word = process.basis[-1]
    total = elimination.sum(process.cyclic_factor(word), process.integrand())
    assert sympy.I * total == sympy.Symbol(f"A_{word}")


def test_normal_forms_are_limits_at_infinity():
    process, s = Process(5, 2), small(5)
    elimination, z = process.eliminate(at=at(s)), sympy.symbols("z_0:6")
    on_support = {z[2]: 1, z[3]: z[3] - elimination.groebner_basis[0], z[4]: T, z[5]: 0}
    for factor in (process.cyclic_factor("14235"), process.integrand()):
        written = factor.evaluate(at(s)).to_sympy()
        limit = sympy.limit(z[1] ** 2 * written.xreplace(on_support), z[1], sympy.oo)
        numerator, _ = sympy.fraction(sympy.together(limit - elimination.normal_form(factor)))
        assert sympy.rem(sympy.expand(numerator), elimination.eliminant, T) == 0
        values = {sympy.Symbol(name): sympy.Rational(x) for name, x in named_values(s).items()}
        symbolic = process.eliminate().normal_form(factor).xreplace(values)
        assert sympy.expand(symbolic - elimination.normal_form(factor)) == 0


def test_the_point_of_a_factor_must_be_that_of_the_sum():
    process, here, there = Process(5), at(small(5)), at(small(5, 2))
    c, rational = process.parke_taylor(12345), process.eliminate(at=here)
    modular = process.eliminate(at=here, prime=PRIME)
    for elimination in (rational, modular):
        assert elimination.sum(c, process.integrand(at=here)) == elimination.sum(
            c, process.integrand()
        )
    for elimination, options in (
        (rational, {"at": there}),
        (modular, {"at": there}),
        (process.eliminate(), {"at": here}),
        (rational, {"at": here, "prime": PRIME}),
        (modular, {"at": here, "prime": 101}),
    ):
        with pytest.raises(ChyError, match="another point or prime"):
            elimination.sum(c, process.integrand(**options))
        with pytest.raises(ChyError, match="another point or prime"):
            elimination.normal_form(process.integrand(**options))
    with pytest.raises(ChyError, match="a prime needs a point"):
        process.integrand(prime=PRIME)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (1, "weight"),
        (sympy.Symbol("z_1") * Process(5).parke_taylor(12345).to_sympy(), "weight"),
        (sympy.sin(sympy.Symbol("z_1")), "not a rational function"),
        (sympy.Symbol("y"), "holds y"),
        ("z_1", "weight"),
        (Process(6).parke_taylor(123456), "n = 5"),
    ],
)
def test_bad_integrands(extra, message):
    with pytest.raises(ChyError, match=message):
        Process(5).eliminate().sum(Process(5).parke_taylor(12345), extra)


@pytest.mark.parametrize(
    ("n", "degrees"),
    [(5, [1, 1]), (6, [1, 1, 4]), (7, [1, 1, 11, 11]), slow((8, [1, 1, 26, 26, 66]))],
)
def test_eulerian_factors_in_four_dimensions(n, degrees):
    s = random_kinematics(Alphabet(n, 0), RATIONALS, Random(2)).invariants
    _, factors = parametrise(s).eliminant.factor()
    assert sorted(factor.degree() for factor, _ in factors) == degrees


def test_a_vanishing_invariant_is_named():
    for method in (Process(6).eliminate, Process(6).solve):
        with pytest.raises(PoleError, match="s_1_3_5 vanishes"):
            method(at=at(with_values(6, {(2, 4, 6): 0})))


@pytest.mark.slow
def test_a_repeated_solution_is_named():
    """These invariants make both the equations and their determinant vanish at z = (2, 3)."""
    x, y = sympy.symbols("x y")
    unknown = a, b, c, d, e = sympy.symbols("a:e")
    f = sympy.Matrix([a / (x - 1) + b / (x - y) + c / x, d / (y - 1) + b / (y - x) + e / y])
    conditions = [*f, f.jacobian([x, y]).det(), a - 5, b - 1]
    (values,) = sympy.solve([h.subs({x: 2, y: 3}) for h in conditions], unknown)
    point = dict(zip(["2,3", "3,4", "3,5", "2,4", "4,5"], map(str, values), strict=True))
    for method in (Process(5).eliminate, Process(5).solve):
        with pytest.raises(PoleError, match=r"repeated solution.*z_4 = 3 "):
            method(at=point)


def test_limits_say_what_to_do():
    with pytest.raises(SizeLimitError, match="give a point"):
        Process(6).eliminate().normal_form(Process(6).parke_taylor(123456))
    with pytest.raises(SizeLimitError, match="prime"):
        Process(9).eliminate(at=at(generic(9)))


def test_a_prime_too_small_for_a_finite_gauge_is_named():
    """Modulo 3 the solution takes the third and last value, and none is left for z_1."""
    four, point = Process(4), {"1,2": 2, "2,3": 2}
    factor, found = four.parke_taylor(1234), four.eliminate(at=point, prime=3)
    for rest in ([factor, "(z1-z2)*(z3-z4)/((z1-z3)*(z2-z4))"], ["1/((z1-z2)**2*(z3-z4)**2)"]):
        with pytest.raises(PoleError, match="use a larger prime"):
            found.sum(factor, *rest)
