"""The factors D, U and E, their theorem, and the warning about sums that are not gravity."""

import json
import warnings

import pytest
import sympy
from helpers import DATA, PRIME, at, cases, generic, slow, with_values
from sympy import I

from chy_symbolic import ChyError, Point, PoleError, Process, load
from chy_symbolic.double_copy import factors, kernel, verification
from chy_symbolic.words.word import WordSum
from examples import needs_pdflatex, typeset

from .test_double_ordered import orderings


def theorem(process, word, **arguments):
    integrand = process.klt_integrand(**arguments)
    return I, process.flavour_weight(), process.flavoured_factor(word), integrand


@pytest.mark.parametrize("n, pairs", [(4, 2), (5, 1), (6, 2), (6, 3), (7, 3), slow((8, 4))])
def test_two_factors_d_sum_to_m(n, pairs):
    process = Process(n, pairs)
    words = orderings(process, 4)
    m = process.double_ordered(rows=words, columns=words)
    for w in words:
        for v in words:
            pair = process.flavoured_factor(w), process.flavoured_factor(v)
            total = process.sum_formula((-1) ** (n - 3), process.flavour_weight(), *pair)
            assert m.entry(w, v).equals(total)


@pytest.mark.parametrize("n, pairs", [*cases(4, 5), (6, 3), (7, 3)])
def test_the_sum_with_e_is_the_amplitude_by_every_route(n, pairs):
    process, point = Process(n, pairs), at(generic(n))
    modular = process.eliminate(at=point, prime=PRIME)
    for word in orderings(process, 3):
        expected, parts = process.reduce(word), theorem(process, word)
        assert process.sum_formula(*parts).equals(expected)
        assert process.sum_formula(*parts, at=point).equals(expected.evaluate(point))
        assert expected.evaluate(point, prime=PRIME).equals(modular.sum(*parts))
        if n < 6:
            assert expected.equals(process.eliminate().sum(*parts))


def test_from_seven_points_the_chain_is_e_too():
    process, point = Process(7, 3), at(generic(7))
    assert process.klt_integrand().evaluate(point).equals(process.klt_integrand(at=point))


def test_eight_quarks_at_a_point():
    process, point, word = Process(8, 4), at(generic(8)), "27136458"
    total = process.sum_formula(*theorem(process, word), at=point, prime=PRIME)
    assert total.equals(process.reduce(word).evaluate(point, prime=PRIME))
    assert total.to_sympy() != 0


def test_only_the_right_factors_take_the_shortcut():
    process, word = Process(7, 3), 1263457
    _, weight, factor, integrand = theorem(process, word)
    for parts in ((factor,), (weight, process.parke_taylor(word)), (weight, weight, factor)):
        total = process.sum_formula(I, *parts, integrand)
        assert not total.equals(process.reduce(word))


def test_normal_forms_multiply_to_the_sum():
    process = Process(4, 2)
    found = process.eliminate(at={"1,2": 3, "2,3": 1})
    _, *parts = theorem(process, 1324)
    scale = (
        found.sum(*[process.parke_taylor(1234)] * 2)
        / found.normal_form(process.parke_taylor(1234)) ** 2
    )
    assert scale * sympy.prod(map(found.normal_form, parts)) == found.sum(*parts) != 0


@pytest.mark.parametrize("name", ["integers.json", "massive.json", "massless.json", "table.txt"])
def test_the_theorem_holds_where_f_drops_rank(name):
    reaction = "u~ d > d u~ s s~" if name == "table.txt" else None
    process, point = Process(6, 3), Point(DATA / "rank_drop" / name, process=reaction)
    with pytest.raises(PoleError, match=r"rank 3 of 4.*klt_integrand"):
        process.coefficients(at=point)
    for word in (*process.basis, 153426, 213465, 164325):
        total = process.sum_formula(*theorem(process, word), at=point)
        assert total.equals(process.reduce(word).evaluate(point))


@pytest.mark.parametrize(
    "n, pairs, helicities, massive",
    [
        (4, 2, "+-+-", [1]),
        (5, 1, "+-+-+", True),
        (6, 3, "+--++-", False),
        slow((6, 2, "+-+-++", True)),
    ],
)
def test_in_brackets(n, pairs, helicities, massive):
    process = Process(n, pairs)
    word = process.words("B'")[-1]
    parts = theorem(process, word, helicities=helicities, massive=massive)
    amplitude = process.amplitude(word, helicities, massive=massive)
    assert process.sum_formula(*parts).equals(amplitude) and amplitude.to_sympy() != 0
    for arguments in ({"kind": "rational"}, {"kind": "complex"}, {"prime": PRIME}):
        point = process.random_point(massive=massive, **arguments)
        direct = process.klt_integrand(at=point, helicities=helicities)
        assert direct.equals(parts[-1].evaluate(point))
        assert process.sum_formula(*parts[:-1], direct, at=point).equals(amplitude.evaluate(point))


def test_at_momenta_it_reaches_past_the_brackets():
    process, word, helicities = Process(7, 3), 1254367, "+-++-+-"
    point = process.random_point(massive=True)
    total = process.sum(*theorem(process, word, at=point, helicities=helicities), at=point)
    direct, _ = process.amplitude(word, helicities, at=point)[helicities]
    assert direct and complex(total) == pytest.approx(direct, rel=1e-13, abs=0)


@pytest.mark.parametrize("method", ["integrand", "klt_integrand"])
def test_a_factor_keeps_its_point_through_arithmetic(method):
    process, helicities = Process(5, 1), "+-++-"
    point, other = (process.random_point("rational", seed=k) for k in (2, 3))
    angle, square = point.spinors
    mirror = Point({"angle_spinors": square, "square_spinors": angle}, pairs=1)
    c, make = process.parke_taylor(12345), getattr(process, method)
    factor = make(at=point, helicities=helicities)
    for elsewhere in (other, mirror):
        with pytest.raises(ChyError, match="another point"):
            process.sum(c, factor, at=elsewhere)
        with pytest.raises(ChyError, match="another point"):
            process.solve(at=elsewhere).values(factor)
    for product in (c * factor, c * factor.simplify(), make(at=point) * 2 * c):
        with pytest.warns(UserWarning, match="numbers of another point"):
            process.sum(product, at=other)
        with warnings.catch_warnings(action="error"):
            assert process.sum(product, at=point) == process.sum(product, at=point.invariants)
    with pytest.warns(UserWarning, match="numbers of another point"):
        process.solve(at=mirror).values(c * factor)


def test_arguments_that_do_not_fit():
    process, point = Process(5, 2), at(generic(5))
    with pytest.raises(ChyError, match="E was made for another point"):
        process.sum(*theorem(process, 12345, at=point), at=at(generic(5, 2)))
    with pytest.raises(ChyError, match="give the helicities"):
        process.klt_integrand(massive=True)
    with pytest.raises(ChyError, match="needs a point"):
        process.klt_integrand(prime=PRIME)
    with pytest.raises(ChyError, match="only invariants"):
        process.klt_integrand(at=point, helicities="+-++-")
    with pytest.raises(ChyError, match="wrong Moebius weight"):
        process.sum(process.flavour_weight(), process.klt_integrand())


@pytest.mark.parametrize("n, pairs", [(4, 2), (5, 2), slow((6, 3))])
def test_a_square_that_is_not_gravity_warns(n, pairs):
    process, point = Process(n, pairs), at(generic(n))
    hatted, e, weight = process.integrand(), process.klt_integrand(), process.flavour_weight()
    for parts in (
        (hatted, hatted),
        (hatted**2,),
        (I * hatted, hatted),
        (e, e),
        (e * e,),
        (e, hatted),
        (weight, hatted, hatted),
        (weight * hatted**2,),
        (weight, weight, e, e),
    ):
        with pytest.warns(UserWarning, match="is not gravity") as caught:
            process.sum(*parts, at=point)
        assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="two E-hat is not gravity"):
        process.eliminate(at=point).sum(hatted, hatted)
    with warnings.catch_warnings(action="error"):
        for parts in (
            (weight, e, e),
            (weight * e**2,),
            (process.cyclic_factor(process.basis[0]) * hatted,),
        ):
            process.sum(*parts, at=point)


def test_two_e_hat_make_gravity_with_one_line_or_with_a_cross_ratio():
    for pairs in (1, 2):
        process, point = Process(5, pairs), at(generic(5))
        hatted, e, weight = process.integrand(), process.klt_integrand(), process.flavour_weight()
        with warnings.catch_warnings(action="error"):
            total = process.sum(hatted, hatted, 1 / weight, at=point)
        assert total == process.sum(weight, e, e, at=point)


def test_a_square_modulo_a_prime_is_the_rational_one_reduced():
    process, point = Process(6, 3), at(generic(6))
    parts = process.flavour_weight(), *[process.klt_integrand()] * 2
    reduced = process.sum_formula(*parts, at=point).evaluate(point, prime=PRIME)
    assert process.sum_formula(*parts, at=point, prime=PRIME).equals(reduced)


def test_two_e_hat_with_helicities_warn():
    process = Process(5, 2)
    point = process.random_point("rational")
    for arguments in ({}, {"at": point}):
        copies = [process.integrand(helicities=x, **arguments) for x in ("+-++-", "-+--+")]
        with pytest.warns(UserWarning, match="not gravity"):
            process.sum(*copies, at=point)


@pytest.mark.parametrize("n, pairs", [*cases(4, 5), (6, 3), (7, 3), slow((8, 3)), slow((8, 4))])
def test_verification_at_a_point(n, pairs):
    outcome = Process(n, pairs).verify(theorem="klt", massive=bool(pairs))
    record = json.loads(outcome.export("json"))
    assert outcome and record["theorem"] == "klt" and record["nonzero"] >= 16


@pytest.mark.parametrize("n, pairs", [*cases(4, 5), slow((6, 2)), slow((6, 3))])
def test_symbolic_verification(n, pairs):
    assert Process(n, pairs).verify(theorem="klt", symbolic=True)


@pytest.mark.parametrize("symbolic", [False, True])
def test_the_verifiers_reject_a_wrong_factor_or_kernel(monkeypatch, symbolic):
    def mismatches():
        return Process(5, 2).verify(theorem="klt", symbolic=symbolic).mismatches

    with monkeypatch.context() as patch:  # This is wrong only for words that are not Dyck words.
        patch.setattr(factors, "_opposed_lines", lambda alphabet, word: [])
        assert 0 < mismatches() < 80
    monkeypatch.setattr(kernel, "reduce_to_dyck", lambda _, word: WordSum({(1, 2, 3, 4, 5): 1}))
    assert mismatches() > 0


def test_the_symbolic_verifier_tests_every_ordering_for_itself(monkeypatch):
    monkeypatch.setattr(verification, "reduce_to_dyck", lambda _, word: WordSum())
    assert not Process(4, 2).verify(theorem="klt", symbolic=True)


def test_the_options_of_a_verification():
    with pytest.raises(ChyError, match="needs no right inverse"):
        Process(6, 3).verify(theorem="klt", inverse="recursive")
    with pytest.raises(ChyError, match="unknown theorem 'gravity'; choose from paper, klt"):
        Process(6, 3).verify(theorem="gravity")


@needs_pdflatex
def test_for_six_quarks_it_fits_one_page(tmp_path):
    assert typeset(tmp_path, Process(6, 3).klt_integrand().export("latex")) == 1


def test_made_at_a_point_it_still_cancels_a_pole_there():
    process, point = Process(5, 2), at(with_values(5, {(2, 4): 0}))
    total = process.sum(*theorem(process, 13245, at=point), at=point)
    assert total == sympy.Symbol("A_13245")


SAVED = {
    "double_ordered": lambda: Process(5, 2).double_ordered(rows=[12345, 21354]),
    "klt_kernel": lambda: Process(6, 3).klt_kernel(),
    "flavoured_factor": lambda: Process(6, 3).flavoured_factor(125346),
    "flavour_weight": lambda: Process(6, 3).flavour_weight(),
    "klt_integrand": lambda: Process(5, 2).klt_integrand(helicities="+-++-"),
    "numerators": lambda: Process(5, 2).numerators(),
    "gravity": lambda: Process(4, 1).gravity("++--", "+---", massive=True),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_files_open(name):
    saved, fresh = load(DATA / "version_3" / f"{name}.json"), SAVED[name]()
    assert saved.equals(fresh)
    assert saved.export().splitlines()[0] == fresh.export().splitlines()[0]
