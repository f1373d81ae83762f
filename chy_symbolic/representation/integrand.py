"""E-hat as a chain of definitions (section 4.3 of the paper)."""

from collections.abc import Iterable, Sequence

from ..algebra.bridges import IMAGINARY_UNIT
from ..algebra.definitions import Definition, Definitions, is_trivial, needed
from ..algebra.expression import EXPRESSIONS, Expression, symbol
from ..bcj.kernel import apply_kernel
from ..bcj.recursive import EXTENDED, Extension, equations
from ..kinematics.invariants import symbolic_invariants
from ..kinematics.notation import notation
from ..scattering.equations import Punctures
from ..words.alphabet import Alphabet, barred
from ..words.word import Letters, label
from .factors import parke_taylor

MINUS_I = -symbol(IMAGINARY_UNIT)

_LONGEST_INLINE_SUM = 6


def symbolic_punctures(points: int) -> Punctures:
    return Punctures(EXPRESSIONS, [symbol(f"z_{k}") for k in range(1, points + 1)])


def basis_amplitudes(alphabet: Alphabet) -> list[Expression]:
    return [symbol(label("A", word)) for word in alphabet.basis]


def from_coefficients(
    alphabet: Alphabet, definitions: Sequence[Definition], c: Sequence[Definition]
) -> tuple[list[Definition], Expression]:
    """The sum over the entries of c, which are listed row by row after their definitions."""
    chain, amplitudes = list(definitions), basis_amplitudes(alphabet)
    entries, size = [_named(chain, *entry) for entry in c], len(amplitudes)
    weights = (
        EXPRESSIONS.dot(entries[k : k + size], amplitudes) for k in range(0, len(entries), size)
    )
    return chain, _sum(alphabet, chain, weights, name_weights=size > _LONGEST_INLINE_SUM)


def from_recursion(alphabet: Alphabet) -> tuple[list[Definition], Expression]:
    """The equations for the extended amplitudes and then the steps of S, with no G or c."""
    s, words = symbolic_invariants(alphabet.points), alphabet.gluon_basis
    out = Definitions(notation(alphabet.points).express)
    given: dict[Letters, Expression] = dict(
        zip(alphabet.basis, basis_amplitudes(alphabet), strict=True)
    )
    values = Extension(s, out)(equations(alphabet, words), given, lambda u: label(EXTENDED, u))
    weights = apply_kernel(s, out, values, words, "SA")
    chain = list(out.chain.items())
    total = _sum(alphabet, chain, weights, name_weights=True)
    return needed(chain, [total]), total


def _sum(
    alphabet: Alphabet, chain: list[Definition], weights: Iterable[Expression], name_weights: bool
) -> Expression:
    """-i times the sum of C(v-bar) times its weight. The names that it uses join the chain."""
    z, terms = symbolic_punctures(alphabet.points), []
    for row, weight in zip(map(barred, alphabet.gluon_basis), weights, strict=True):
        if name_weights:
            weight = _named(chain, label("cA", row), weight)
        terms.append(_named(chain, label("C", row), parke_taylor(z, row)) * weight)
    return MINUS_I * EXPRESSIONS.sum(terms)


def _named(chain: list[Definition], name: str, value: Expression) -> Expression:
    if is_trivial(value):
        return value
    chain.append((name, value))
    return symbol(name)
