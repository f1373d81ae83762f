"""Closed forms against the trace modulo the eliminant, which shares no step with them."""

import pickle
from random import Random

import pytest
import sympy
from helpers import PRIME, at, generic, named_values, slow, small, with_values
from sympy import I

from chy_symbolic import ChyError, PoleError, Process, SizeLimitError
from chy_symbolic.representation.sums import corner

z = sympy.symbols("z_0:12")
x, y = sympy.symbols("x y")
FOUR, FIVE, SIX = map(Process, (4, 5, 6))


def s(letters):
    return sympy.Symbol("s_" + "_".join(str(letters)))


def cycle(word):
    return 1 / sympy.prod(z[a] - z[b] for a, b in zip(word, [*word[1:], word[0]], strict=True))


def ratio(a, b, c, d):
    """It has a pole where a meets b."""
    return (z[a] - z[c]) * (z[b] - z[d]) / ((z[a] - z[b]) * (z[c] - z[d]))


def random_integrand(n, ratios, generator):
    word = generator.sample(range(1, n + 1), n)
    i, j = sorted(generator.sample(range(n + 1), 2))
    integrand = cycle(word) * cycle(word[:i] + word[i:j][::-1] + word[j:])
    for _ in range(ratios):
        k = generator.randrange(n)
        pair = word[k - 1], word[k]
        integrand *= ratio(*pair, *generator.sample([a for a in word if a not in pair], 2))
    return integrand


def agrees(process, *factors, seed=1):
    """The closed form, once it and both routes at a point have given the trace."""
    point, formula = at(generic(process.points, seed)), process.sum_formula(*factors)
    expected = process.eliminate(at=point, prime=PRIME).sum(*factors)
    assert sympy.expand(formula.evaluate(point, prime=PRIME).to_sympy()) == expected
    assert process.sum(*factors, at=point, prime=PRIME) == expected
    assert process.sum(*factors, at=point) == sympy.expand(formula.evaluate(point).to_sympy())
    return formula


@pytest.mark.parametrize(
    ("n", "most", "count"),
    [
        (4, 4, 8),
        (5, 4, 8),
        (6, 3, 6),
        slow((7, 3, 2)),
        slow((6, 5, 25)),
        slow((7, 4, 12)),
        slow((8, 3, 4)),
    ],
)
def test_random_integrands(n, most, count):
    generator, orders = Random(n), set()
    for k in range(count):
        integrand = random_integrand(n, most - k % most, generator)
        ((_, total),) = agrees(Process(n), integrand, seed=k)._formulas().results
        orders |= {-power for _, powers in total.terms for _, power in powers}
    assert {1, 2, 3} <= orders


@pytest.mark.parametrize("n", [4, 5, 6, slow(7)])
def test_double_and_triple_poles_have_their_order(n):
    word = list(range(1, n + 1))
    for order in (2, 3):
        formula = agrees(Process(n), cycle(word) ** 2 * ratio(1, 2, 3, 4) ** (order - 1))
        powers = sympy.Add.make_args(formula.to_sympy())
        assert max(sympy.degree(term.as_numer_denom()[1], s(12)) for term in powers) == order


def test_the_comparison_sees_a_missing_correction(monkeypatch):
    monkeypatch.setattr(corner.Corner, "_propagator", lambda self, k: self.ring.inverses[k])
    with pytest.raises(AssertionError):
        agrees(FIVE, cycle([1, 2, 3, 4, 5]) ** 2 * ratio(1, 2, 3, 4))


@pytest.mark.parametrize("n", [5, 7, slow(8), slow(9)])
def test_two_parke_taylor_factors_are_the_shared_trees(n):
    process, generator, counts = Process(n), Random(n), []
    support = process.eliminate(at=at(generic(n)), prime=PRIME)
    for k in range(5):
        left = generator.sample(range(1, n + 1), n)
        i, j = sorted(generator.sample(range(n + 1), 2))
        right = generator.sample(left, n) if k == 4 else left[:i] + left[i:j][::-1] + left[j:]
        trees, factors = (
            process.shared_trees(left, right),
            [*map(process.parke_taylor, (left, right))],
        )
        terms = (
            tree.graph["sign"]
            / sympy.prod(sympy.Symbol(e) for *_, e in tree.edges(data="channel") if e)
            for tree in trees
        )
        assert process.sum(*factors) == sympy.Add(*terms)
        assert process.sum(*factors, at=at(generic(n)), prime=PRIME) == support.sum(*factors)
        counts.append(len(trees))
    assert max(counts) > 1


def test_the_trees_are_cubic_and_can_be_drawn():
    import networkx

    trees = Process(9).shared_trees(123456789, 123456789)
    assert len({frozenset(tree) for tree in trees}) == sympy.catalan(7)
    for tree in trees[::50]:
        assert networkx.is_tree(tree)
        assert sorted(k for _, k in tree.degree) == [1] * 9 + [3] * 7
    (axes,) = SIX.draw_trees(123456, 124365).axes
    assert len(axes.lines) == 2 * 9
    assert "$-1/(s_{12} s_{34} s_{56})$" in [text.get_text() for text in axes.texts]
    assert FIVE.draw_trees(12345, 13524).get_suptitle().endswith("no tree")
    with pytest.raises(SizeLimitError, match="429 trees"):
        Process(9).draw_trees(123456789, 123456789)


def test_pions_are_a_short_sum_over_channels():
    found = agrees(SIX, SIX.parke_taylor(123456), SIX.pfaffian_a() ** 2).to_sympy()
    exchanges = s(13) * s(46) / s(123) + s(26) * s(35) / s(126) + s(15) * s(24) / s(156)
    assert found == exchanges - s(135)
    assert SIX.eliminate().sum(SIX.parke_taylor(123456), *[SIX.pfaffian_a()] * 2) == found


@pytest.mark.slow
def test_eight_pions_have_only_odd_channels():
    eight = Process(8)
    found = agrees(eight, eight.parke_taylor(12345678), eight.pfaffian_a() ** 2).to_sympy()
    assert len(found.args) == 21
    assert {p.base.name.count("_") for p in found.atoms(sympy.Pow)} == {3}


@pytest.mark.parametrize("process", [FIVE, SIX], ids=str)
def test_what_vanishes_on_the_solutions_sums_to_a_plain_zero(process):
    n = process.points
    word = list(range(1, n + 1))
    f = sum(s(f"1{k}") / (z[1] - z[k]) for k in word[1:])
    assert process.sum(cycle(word) ** 2, f * (z[1] - z[2]) * (z[1] - z[3]) / (z[2] - z[3])) == 0
    row = (1, n - 1, *word[1:-2], n)
    f_row, relation = process.bcj_matrix(rows=[row]), process.parke_taylor(row)
    for u in f_row.columns:
        relation -= f_row[row, u] * process.parke_taylor(u)
    assert process.sum(relation, process.parke_taylor(word)) == 0


@pytest.mark.slow
def test_the_way_that_an_integrand_is_written_does_not_matter():
    base = cycle([1, 2, 3, 4, 5]) ** 2
    ratios = ratio(1, 2, 3, 4) ** 2 + 3 * s(12) * ratio(2, 3, 4, 5)
    expected = agrees(FIVE, base, ratios)
    above, below = sympy.fraction(sympy.together(base * ratios))
    for factors in (
        [sympy.expand(above) / sympy.expand(below)],
        [above, 1 / below],
        [base, sympy.expand(ratios)],
        [base / (1 - ratio(1, 2, 3, 4)), ratios, 1 - ratio(1, 2, 3, 4), sympy.Rational(1)],
        [sympy.expand_mul(base * ratios, deep=False)],
    ):
        assert agrees(FIVE, *factors).equals(expected)
    agrees(FIVE, base / (1 - ratio(1, 2, 3, 4)))


@pytest.mark.slow
def test_symbols_and_arithmetic_on_factors():
    a, b = FIVE.parke_taylor(12345), FIVE.parke_taylor(12354)
    tau = sympy.Symbol("tau", positive=True)
    mixed = x * a + b / (y + s(12)) + I * tau * a
    expected = (x + I * tau) * FIVE.sum(a, a) + FIVE.sum(a, b) / (y + s(12))
    values = {sympy.Symbol(k): sympy.Rational(v) for k, v in named_values(small(5)).items()}
    for found in (
        FIVE.sum(a, mixed),
        FIVE.sum(a * mixed, at=at(small(5))),
        FIVE.eliminate().sum(mixed, a),
        FIVE.eliminate(at=at(small(5))).sum(mixed, a),
    ):
        assert sympy.cancel((found - expected).xreplace(values)) == 0
    assert FIVE.sum_formula(a, a / I) == FIVE.sum_formula(a, a, -I)
    own = sympy.Symbol("s12")
    assert FOUR.sum(FOUR.parke_taylor(1234), FOUR.parke_taylor(1243), own**2) == own


@pytest.mark.parametrize(
    ("n", "pairs", "inverse"),
    [(5, 2, "paper"), (6, 3, "recursive"), (6, 3, "paper"), (7, 3, "compact"), (9, 4, "paper")],
)
def test_the_integrand_gives_the_amplitude(n, pairs, inverse):
    process = Process(n, pairs)
    word, hatted = process.basis[-1], process.integrand(inverse=inverse)
    assert process.sum(I, process.cyclic_factor(word), hatted) == sympy.Symbol(f"A_{word}")


@pytest.mark.parametrize(("n", "word"), [(6, 142536), (7, 1624537), slow((8, 17243658))])
def test_the_integrand_with_any_word(n, word):
    process = Process(n, 3)
    hatted, point = process.integrand(inverse="recursive"), at(generic(n))
    for factor in (process.cyclic_factor(word), process.parke_taylor(word)):
        expected = process.eliminate(at=point, prime=PRIME).sum(factor, hatted)
        assert expected != 0
        assert process.sum(factor, hatted, at=point, prime=PRIME) == expected
        closed = process.sum_formula(factor, hatted)
        values = {f"A_{w}": k + 1 for k, w in enumerate(process.basis)}
        given = {k: v for k, v in values.items() if k in closed.variables}
        found = closed.evaluate(point, prime=PRIME).subs(given).to_sympy()
        assert sympy.expand((found - expected.subs(values)) / I) % PRIME == 0


def test_a_pole_elsewhere_needs_a_trace():
    for process in (FIVE, SIX):
        integrand = cycle(range(1, process.points + 1)) ** 2 / (2 + ratio(1, 2, 3, 4))
        point = at(small(process.points))
        assert process.sum(integrand, at=point) == process.eliminate(at=point).sum(integrand) != 0
    with pytest.raises(ChyError, match=r"has a pole where .* give a point"):
        SIX.sum(integrand)
    agrees(FOUR, cycle([1, 2, 3, 4]) ** 2 / (2 + ratio(1, 2, 3, 4)))


def test_points_where_the_solutions_degenerate():
    pions = SIX.parke_taylor(123456), SIX.pfaffian_a() ** 2
    point = at(with_values(6, {(1, 2): 0}))
    assert SIX.sum(*pions, at=point) == SIX.sum_formula(*pions).evaluate(point).to_sympy() != 0
    assert SIX.sum(I, pions[0], SIX.integrand(), at=point) == sympy.Symbol("A_123456")
    with pytest.raises(PoleError, match="s_1_2_3"):
        SIX.sum(*pions, at=at(with_values(6, {(1, 2, 3): 0})))


def test_a_coefficient_with_a_pole_is_not_lost_against_a_zero():
    point, c = {"1,2": 2, "1,3": -2, "2,3": 7, "2,4": 11, "3,4": 17}, cycle([1, 2, 3, 4, 5])
    divisor, zero = s(12) + s(13), s(14) + s(15)
    for factors in (
        [c**2, zero, 1 / divisor**2],
        [c**2, zero * (1 + ratio(1, 2, 3, 4) / divisor**2)],
    ):
        for prime in (None, PRIME):
            with pytest.raises(PoleError):
                FIVE.sum(*factors, at=point, prime=prime)
            with pytest.raises(PoleError):
                FIVE.eliminate(at=point, prime=prime).sum(*factors)


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        (
            [cycle([1, 2, 3, 4, 5]) ** 2 * (z[1] - z[2]) / (z[1] - z[3])],
            "has 3 at z_2, 5 at z_3\\.",
        ),
        ([FIVE.parke_taylor(12345)], "has 2 at z_1"),
        ([], "has 0 at z_1"),
        ([FIVE.parke_taylor(12345) ** 2, 1 + 1 / (z[4] - z[5])], "a term has 5 at z_4, 5 at z_5"),
        ([FIVE.parke_taylor(12345) ** 2, z[1] / (z[1] + 1)], "other Moebius maps"),
        ([cycle([1, 2, 3, 4, 5]) ** 2, s(16)], "holds s_1_6"),
        ([cycle([1, 2, 3, 4, 6]) ** 2], "holds z_6"),
        ([cycle([1, 2, 3, 4, 5]) ** 2, sympy.Symbol("ep_2_1")], "holds ep_2_1"),
        ([cycle([1, 2, 3, 4, 5]) ** 2 / (s(12) - s(345))], "divides by zero"),
        ([[FIVE.parke_taylor(12345)] * 2], "argument of its own"),
        ([FIVE.kernel()], "one formula"),
        ([SIX.pfaffian_a()], "n = 6"),
        ([FIVE.parke_taylor(12345), FIVE.integrand(at=at(small(5)))], "another point"),
        ([FIVE.parke_taylor(12345).evaluate(at(small(5)), prime=101)], "modulo 101"),
        ([cycle([1, 2, 3, 4, 5]) ** 2 * ratio(1, 2, 3, 4) ** 99], "limited to the order"),
    ],
)
def test_bad_integrands(factors, message):
    with pytest.raises(ChyError, match=message):
        FIVE.sum(*factors)


def test_long_sums_are_refused_before_the_work():
    for process, factors in (
        (SIX, [SIX.pfaffian_psi() ** 2]),
        (Process(8), [Process(8).pfaffian_a() ** 4]),
    ):
        with pytest.raises(SizeLimitError, match="give a point"):
            process.sum(*factors, progress=lambda *_: pytest.fail("it began"))
    with pytest.raises(SizeLimitError, match="give helicities"):
        Process(8).sum(Process(8).pfaffian_psi(), Process(8).parke_taylor(12345678))
    with pytest.raises(ChyError, match="a prime needs a point"):
        FOUR.sum(FOUR.pfaffian_a() ** 4, prime=PRIME)


def test_factors_and_sums_can_be_pickled():
    factors = FOUR.pfaffian_psi(), FOUR.w_factor()
    total = FOUR.sum_formula(*pickle.loads(pickle.dumps(factors)))
    assert pickle.loads(pickle.dumps(total)) == FOUR.sum_formula(*factors)
