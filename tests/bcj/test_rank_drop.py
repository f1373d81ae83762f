"""Where F has rank 3 of 4, and where only one inverse has a pole."""

import json
import math
from itertools import combinations, product

import pytest
from flint import arb, ctx, fmpq_mat
from helpers import DATA, INVERSES, SHORTEST, at, chy, generic, with_values

from chy_symbolic import PoleError, Process
from chy_symbolic.algebra.fields import BALLS
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.kinematics.invariants import channels, mask_of, symbolic_invariants
from chy_symbolic.points.point import reading_of
from chy_symbolic.words.alphabet import Alphabet

FOLDER, PROCESS, ALPHABET = DATA / "rank_drop", Process(6, 3), Alphabet(6, 3)
MESSAGE = "F has rank 3 of 4 at this point, so no finite E-hat exists there; another labelling"


def relation(s):
    """The coefficients of C(w), for w in B, in the sum that vanishes on the locus."""
    return [-s[2, 3], -s[3, 5], s[2, 3], s[2, 4]]


def test_the_locus_is_exactly_where_two_linear_forms_vanish():
    s = symbolic_invariants(6)
    f = bcj_matrix(s, ALPHABET.basis, ALPHABET.gluon_basis)
    physical = {factor for x in channels(6) for factor in s.of(mask_of(x)).factors}
    minors = [
        s.field.matrix([[row[k] for k in chosen] for row in f]).det()
        for chosen in combinations(range(6), 4)
    ]
    # Away from s_I = 0, these minors vanish only with their other factors.
    spurious = {frozenset(set(x.factors) - physical) for x in minors if x.coefficient}
    one_form = [next(iter(factors)).polynomial for factors in spurious if len(factors) == 1]
    forms = [s[2, 3] + s[4, 5], s[2, 4] + s.of(mask_of((1, 3, 4)))]
    defining = [next(iter(form.factors)).polynomial for form in forms]
    linear = [x for x in one_form if x.total_degree() == 1]
    assert span(linear) == span(defining) == span(linear + defining) == 2

    # On the whole locus the rows obey the relation.
    def restrict(value):
        ring = s.field.ring
        x = dict(zip(ring.names(), ring.gens(), strict=True))
        x["s_4_5"] = -x["s_2_3"]
        x["s_2_4"] = -x["s_1_3"] - x["s_1_4"] - x["s_3_4"]
        (factor,) = value.factors
        return s.field.from_polynomial(factor.polynomial.compose(*x.values()))

    on_locus = s.over(s.field, restrict)
    f = bcj_matrix(on_locus, ALPHABET.basis, ALPHABET.gluon_basis)
    assert s.field.multiply([relation(on_locus)], f) == [[s.field.zero] * 6]
    assert s.field.matrix(f).rank() == 3


def span(forms):
    return fmpq_mat(
        [[x.derivative(k).coeffs()[0] if x.degrees()[k] else 0 for k in range(9)] for x in forms]
    ).rank()


@pytest.mark.parametrize("name", ["massless", "massive"])
def test_real_amplitudes_break_the_relation(name):
    momenta, broken = reading_of(FOLDER / f"{name}.json").momenta, 0
    with ctx.workprec(200):
        recursion = Recursion(momenta.kinematics(50))
        weights = relation(momenta.invariants(50).over(BALLS))
        for helicities in product((1, -1), repeat=6):
            values = [recursion.amplitude(w, helicities) for w in ALPHABET.basis]
            if any(abs(x) > arb(10) ** -30 for x in values):
                assert abs(BALLS.dot(weights, values)) > arb(10) ** -20
                broken += 1
    assert broken >= 8


@pytest.mark.parametrize("inverse", [*INVERSES, SHORTEST])
@pytest.mark.parametrize("method", ["right_inverse", "coefficients", "integrand"])
def test_every_route_states_the_rank(method, inverse):
    build = getattr(PROCESS, method)
    for name in ("integers", "massless", "massive"):
        with pytest.raises(PoleError, match=MESSAGE):
            build(inverse=inverse, at=FOLDER / f"{name}.json").export()
    with pytest.raises(PoleError, match=MESSAGE):
        build(inverse=inverse, form="nested").evaluate(FOLDER / "massive.json")


def test_the_rank_is_stated_modulo_a_prime_and_in_a_sum():
    point = at(with_values(6, {(2, 3): 7, (4, 5): -7, (2, 4): 11, (1, 3, 4): -11}))
    with pytest.raises(PoleError, match=r"rank 3 of 4 at this point modulo 10007.*another prime"):
        PROCESS.coefficients(at=point, prime=10007)
    with pytest.raises(PoleError, match=MESSAGE):
        PROCESS.eliminate(at=point).sum(PROCESS.parke_taylor(123456), PROCESS.integrand())


def test_the_commands_state_the_rank():
    run = chy("coefficients", "--at", FOLDER / "massless.json", "--inverse", "compact")
    assert run.returncode == 2 and MESSAGE in run.stderr and "paper" not in run.stderr
    assert MESSAGE in chy("rank", "--at", FOLDER / "integers.json").stdout


def test_an_amplitude_keeps_the_value_of_the_recursion():
    path = FOLDER / "massive.json"
    with pytest.warns(RuntimeWarning, match=MESSAGE):
        direct, chy_sum = PROCESS.amplitude(125346, "+++---", at=path)["+++---"]
    assert math.isnan(chy_sum.real)
    # A small change of one component leaves the locus.
    record = json.loads(path.read_text())
    record["momenta"][2][1] = "2.0000001"
    nearby = PROCESS.amplitude(125346, "+++---", at=record)["+++---"]
    assert nearby == pytest.approx((direct, direct), rel=1e-5) and abs(direct) > 1e-6


def test_another_labelling_avoids_the_locus(tmp_path):
    def amplitude(path, reaction):
        options = "--process", reaction, "--helicities", "+-+-+-", "--format", "json"
        run = chy("amplitude", 123456, "--at", path, *options)
        assert run.returncode == 0
        return json.loads(run.stdout)["amplitudes"][0], run.stderr

    value, message = amplitude(FOLDER / "table.txt", "u~ d > d u~ s s~")
    assert value["chy"] is None and value["direct"] != ["0", "0"] and MESSAGE in message
    first, second, *rest = (FOLDER / "table.txt").read_text().splitlines()
    (tmp_path / "table.txt").write_text("\n".join([second, first, *rest]))
    value, message = amplitude(tmp_path / "table.txt", "d u~ > d u~ s s~")
    assert value["chy"] == value["direct"] != ["0", "0"] and "rank" not in message


@pytest.mark.parametrize(
    ("fixed", "inverse", "cause", "finite"),
    [
        ({(1, 4): 5, (2, 4): -5}, "compact", "s_1_4 . s_2_4 vanishes", "recursive"),
        ({(2, 4): 5, (1, 3, 4): -5}, "recursive", "s_2_4 . s_1_3_4 vanishes", "compact"),
        ({(2, 4): 5, (1, 3, 4): -5, (1, 4): -5}, "recursive", "vanishes", "paper"),
        ({(3, 5): 5, (1, 2, 5): -5}, SHORTEST, "do not complete B", "recursive"),
        ({(1, 4): 0}, "recursive", "s_1_4 vanishes", "compact"),
    ],
)
def test_a_suggested_inverse_is_finite(fixed, inverse, cause, finite):
    point = at(with_values(6, fixed))
    with pytest.raises(PoleError, match=f"{cause}.*; the inverse '{finite}' is finite there"):
        PROCESS.right_inverse(inverse=inverse, at=point)
    assert PROCESS.right_inverse(inverse=finite, at=point).to_sympy().shape == (6, 4)


def test_nothing_is_suggested_where_no_inverse_is_finite():
    with pytest.raises(PoleError, match=r"a pole: D_1 vanishes \(order 1\)$"):
        PROCESS.right_inverse(at=at(with_values(6, {(4, 6): 0, (1, 4): 0, (2, 4): 0})))


def test_a_singular_gram_matrix_is_not_taken_for_a_drop():
    messages = []
    for seed in range(150):
        try:
            PROCESS.right_inverse(at=at(generic(6, seed)), prime=43)
        except PoleError as error:
            messages.append(str(error))
    assert any("F F^T is singular" in x and "is finite there" in x for x in messages)
