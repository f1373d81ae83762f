"""The KLT kernel, against reference values and the inverse of m."""

from fractions import Fraction
from math import prod
from random import Random

import pytest
from flint import fmpq, fmpq_mat
from helpers import PRIME, at, cases, entries, generic, named_values, slow, with_values

from chy_symbolic import PoleError, Process, SizeLimitError
from chy_symbolic.algebra.dense import identity
from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.double_copy.kernel import weights_of
from chy_symbolic.double_copy.recursion import double_ordered
from chy_symbolic.kinematics.invariants import random_invariants
from chy_symbolic.words.alphabet import Alphabet

from .commutators import REFERENCE


def is_unit(matrix):
    found = entries(matrix)
    return found == [["1" if i == j else "0" for j in range(len(found))] for i in range(len(found))]


def by_words(rows, columns, values):
    pairs = zip(rows, values, strict=True)
    return {f"{w}|{v}": str(x) for w, row in pairs for v, x in zip(columns, row, strict=True)}


@pytest.mark.parametrize("case", REFERENCE["kernels"], ids=lambda x: str(len(x["m"])))
def test_reference_values(case):
    point = case["physical_point"]
    process = Process(point["points"], point["pairs"])
    kernel = process.klt_kernel(at=point)
    assert (kernel.rows, kernel.columns) == (process.basis, process.words("B'"))
    assert (
        case["S_mirror"].items() <= by_words(kernel.rows, kernel.columns, entries(kernel)).items()
    )
    m = [list(map(fmpq, row)) for row in entries(process.double_ordered(at=point))]
    inverse = fmpq_mat(m).inv().tolist()
    assert case["S"].items() <= by_words(process.basis, process.basis, inverse).items()


@pytest.mark.parametrize("n, pairs", [*cases(4, 7), (8, 3), (8, 4), slow((8, 2)), slow((9, 3))])
def test_it_inverts_m(n, pairs):
    process, point = Process(n, pairs), {"at": at(generic(n)), "prime": PRIME}
    m = process.double_ordered(rows=process.words("B'"), **point)
    assert is_unit(process.klt_kernel(**point) @ m)


@pytest.mark.slow
@pytest.mark.parametrize("n, pairs", [(9, 2), (9, 4), (10, 5)])
def test_it_inverts_some_rows_of_a_large_m(n, pairs):
    alphabet, s = Alphabet(n, pairs), random_invariants(n, PrimeField(), Random(1))
    (row,) = double_ordered(alphabet, s, [alphabet.mirror_basis[7]], alphabet.basis)
    assert weights_of(alphabet, s, row) == identity(s.field, alphabet.basis_size)[7]


@pytest.mark.parametrize("n, pairs", [*cases(4, 6), (7, 2), slow((7, 3)), slow((8, 3))])
def test_the_closed_form_has_those_values(n, pairs):
    process, point = Process(n, pairs), at(generic(n))
    kernel = process.klt_kernel()
    assert entries(kernel.evaluate(point)) == entries(process.klt_kernel(at=point))
    assert kernel.nested == (n == 8)


@pytest.mark.parametrize("n", [7, 8])
def test_one_entry_alone(n):
    process, point = Process(n, 3), at(generic(n))
    words = process.basis[5], process.words("B'")[9]
    entry = process.klt_kernel().entry(*words).evaluate(point)
    assert entry[words] == process.klt_kernel(at=point)[words] != 0


def test_six_quarks_have_no_pole_and_are_proved_to_invert_m():
    process = Process(6, 3)
    kernel = process.klt_kernel()
    assert not kernel.poles()
    assert is_unit((kernel @ process.double_ordered()).simplify())
    assert len(kernel.export()) < 2500


@pytest.mark.parametrize("n", [6, slow(7)])
def test_each_entry_shows_all_its_factors(n):
    def count(entry):
        return sum(k for x, k in entry.as_powers_dict().items() if not x.is_number)

    kernel = Process(n, 3).klt_kernel()
    for words in Random(1).sample([(u, v) for u in kernel.rows for v in kernel.columns], 12):
        entry = kernel.entry(*words)
        assert count(entry[words]) == count(entry.simplify()[words])


@pytest.mark.parametrize("n, pairs", [(6, 0), (6, 2), (7, 2)])
def test_up_to_two_lines_it_is_the_product_formula(n, pairs):
    process, s = Process(n, pairs), generic(n)
    values = named_values(s)

    def factor(i, u, v):
        others = [n - 1, *(j for j in u[u.index(i) + 1 :] if v.index(j) < v.index(i))]
        return sum(values[f"s_{min(i, j)}_{max(i, j)}"] for j in others)

    expected = {(u, v): 0 for u in process.basis for v in process.words("B'")}
    for v in (w[1:-2] for w in process.basis):
        terms = process.cyclic_factor((1, n - 1, *v, n)).terms
        for u in process.basis:
            product = (-1) ** (n - 3) * prod(factor(i, u[1:-2], v) for i in u[1:-2])
            for dyck, k in terms.items():
                expected[u, dyck] += k * product
    found = entries(process.klt_kernel(at=at(s)))
    assert [Fraction(x) for row in found for x in row] == list(expected.values())


def test_a_polynomial_kernel_is_finite_on_a_pole_of_m():
    process, point = Process(6, 3), at(with_values(6, {(2, 5): 0}))
    assert entries(process.klt_kernel(at=point)) == entries(process.klt_kernel().evaluate(point))
    with pytest.raises(PoleError, match=r"s_2_7.*inverting m"):
        Process(8, 4).klt_kernel(at=at(with_values(8, {(2, 7): 0})))


@pytest.mark.parametrize("method", ["klt_kernel", "klt_integrand", "numerators"])
def test_on_the_spurious_pole_m_has_lost_rank(method):
    with pytest.raises(PoleError, match="m has lost rank, which is 29 of 30 at this point modulo"):
        getattr(Process(8, 4), method)(at=REFERENCE["singular"]["point"])


@pytest.mark.parametrize(
    "n, pairs, point, message",
    [
        (8, 4, None, "degree 22.*give a point"),
        (9, 3, None, "n <= 8.*give a point"),
        (10, 3, "missing.json", "n <= 9"),
        (10, 5, at(generic(10)), "n <= 9.*modulo a prime"),
    ],
)
def test_size_limits(n, pairs, point, message):
    with pytest.raises(SizeLimitError, match=message):
        Process(n, pairs).klt_kernel(at=point)
