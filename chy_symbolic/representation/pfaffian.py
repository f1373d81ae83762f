"""The factors of other theories: the reduced Pfaffians of Cachazo, He and Yuan, and W."""

from collections.abc import Callable, Sequence, Set
from functools import cache, partial
from itertools import count

from .. import limits
from ..algebra.fields import Element
from ..amplitudes.helicities import read_helicities
from ..amplitudes.wave_functions import polarisation
from ..errors import ChyError
from ..expressions.definitions import Definitions, needed
from ..expressions.expression import Expression, number, symbol
from ..expressions.variables import defined, invariant, polarisation_product, puncture
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject
from ..kinematics.momenta import Kinematics, twice_dot
from ..scattering.equations import Punctures
from ..words.alphabet import Alphabet
from .factors import Factor
from .polarisations import LEGEND, absent_momentum, vector_names

Products = Callable[[int, int], Element]
"""Twice the product of the vectors i < j, where those are p_1, ..., p_n, e_1, ..., e_n from 1."""


def reduced_pfaffian(z: Punctures, size: int, products: Products) -> Element:
    """Return Pf' = -Pf(the matrix without rows and columns 1 and 2) / z_12.

    The matrix is A if the size is n, and Psi = [[A, -C^T], [C, B]] if it is 2n. Each entry is a
    product over z_ab.
    """
    n, field, numbers = z.points, z.field, count(1)

    @cache
    def entry(i: int, j: int) -> Element:
        if j == i + n:
            return field.named(_diagonal(z, i, products), "Psi", i, j)
        value = products(i, j) * z.inverse((i - 1) % n + 1, (j - 1) % n + 1)
        return field.named(value, "Psi", i, j) if size > n else value

    @cache
    def pfaffian(indices: tuple[int, ...]) -> Element:
        if len(indices) < 3:
            return entry(*indices)
        first, rest = indices[0], indices[1:]
        total = field.sum(
            (-entry(first, j) if k % 2 else entry(first, j)) * pfaffian(rest[:k] + rest[k + 1 :])
            for k, j in enumerate(rest)
        )
        return field.named(total, "Pf", next(numbers))

    return field.zero if size % 2 else -z.inverse(1, 2) * pfaffian(tuple(range(3, size + 1)))


def _diagonal(z: Punctures, a: int, products: Products) -> Element:
    """Return -C_aa, the sum of 2 e_a.p_b / z_ab. Momentum conservation gives each term its
    weight."""
    r, n = absent_momentum(a), z.points
    return z.field.sum(
        products(b, a + n) * z.difference(b, r) * z.inverse(a, b) * z.inverse(a, r)
        for b in range(1, n + 1)
        if b not in (a, r)
    )


def pfaffian_at(
    kinematics: Kinematics,
    helicities: Sequence[int],
    z: Punctures,
    embed: Callable[[Element], Element],
) -> Element:
    """Return Pf' Psi at a point. `embed` takes its numbers into the field of `z`."""
    legs = kinematics.legs.values()
    vectors = [leg.momentum for leg in legs] + list(map(polarisation, legs, helicities))
    return reduced_pfaffian(
        z, 2 * z.points, lambda i, j: embed(twice_dot(vectors[i - 1], vectors[j - 1]))
    )


class _OfTheory(Subject):
    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        entries = r"$\Psi_{i,j}$ is an entry of $\Psi$, whose row $n + a$ belongs to $e_a$."
        minors = r"$\mathrm{Pf}_{k}$ is the Pfaffian of some rows and columns."
        return [note for head, note in (("Psi", entries), ("Pf", minors)) if head in heads]

    def settings(self) -> dict[str, object]:
        return {"version": 2, "inverse": None}


SUBJECTS = PSI, A, W = (
    _OfTheory(
        "PfPsi", r"The reduced Pfaffian of $\Psi$", depends_on_pairs=False, legends=(LEGEND,)
    ),
    _OfTheory("PfA", "The reduced Pfaffian of $A$", depends_on_pairs=False),
    _OfTheory("W", "The factor $W$", depends_on_pairs=False, legends=(LEGEND,)),
)


def theory_factor(subject: Subject, alphabet: Alphabet, helicities: str | None = None) -> Factor:
    """Return the factor `PSI`, `A` or `W`, for symbolic polarisations unless helicities are
    given."""
    n = alphabet.points
    limit = limits.PFAFFIAN if subject is PSI else limits.SUM_OVER_TREES
    limit.require(n)
    if alphabet.pairs and subject is not A:
        raise ChyError(f"{subject.kind} is defined for pure gluons only; take Process({n})")
    signs = None if helicities is None else read_helicities(n, helicities)
    return Factor(partial(_formulas, subject, alphabet, vector_names(n, signs)))


def _formulas(subject: Subject, alphabet: Alphabet, vectors: Sequence[str]) -> Formulas:
    n, chain = alphabet.points, Definitions()
    z = Punctures(chain, [symbol(puncture(k)) for k in alphabet.letters])

    def products(i: int, j: int) -> Expression:
        if j <= n:
            return symbol(invariant((i, j)))
        if i <= n:
            return number(2) * symbol(polarisation_product(vectors[j - n - 1] + "p", j - n, i))
        head = vectors[i - n - 1] + vectors[j - n - 1]
        return number(2) * symbol(polarisation_product(head, i - n, j - n))

    if subject == W:
        diagonals = (chain.named(_diagonal(z, a, products), "Psi", a, a + n) for a in z.finite)
        value = chain.product(diagonals)
    else:
        value = reduced_pfaffian(z, n if subject == A else 2 * n, products)
    definitions = tuple(needed(list(chain.chain.items()), [value]))
    return Formulas(subject, Domain(alphabet), ((defined(subject.kind), value),), definitions)
