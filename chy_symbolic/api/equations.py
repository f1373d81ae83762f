"""The scattering equations and their Jacobian as formulas."""

from collections.abc import Sequence

from ..algebra.definitions import Definitions, needed
from ..algebra.expression import EXPRESSIONS, Expression, symbol
from ..algebra.fields import Rows
from ..algebra.named_solvers import minors
from ..errors import ChyError
from ..formats.documents import Formulas
from ..kinematics.invariants import NamedInvariants
from ..representation.integrand import symbolic_punctures
from ..scattering import equations
from ..words.alphabet import Alphabet


def rational_form(alphabet: Alphabet) -> Formulas:
    s, z = NamedInvariants(alphabet.points), symbolic_punctures(alphabet.points)
    results = tuple((f"f_{i}", equations.equation(s, z, i)) for i in alphabet.letters)
    return Formulas("equations", alphabet.points, alphabet.pairs, results)


def polynomial_form(alphabet: Alphabet) -> Formulas:
    n = alphabet.points
    polynomials = equations.polynomial_equations(
        NamedInvariants(n), symbolic_punctures(n).positions[2:-1]
    )
    results = tuple((f"h_{m}", h) for m, h in enumerate(polynomials, 1))
    return Formulas("polynomial-equations", n, alphabet.pairs, results)


def phi(alphabet: Alphabet) -> Formulas:
    n, letters = alphabet.points, alphabet.letters
    matrix = equations.jacobian_matrix(NamedInvariants(n), symbolic_punctures(n), letters, letters)
    results = tuple((f"Phi_{a}_{b}", matrix[a - 1][b - 1]) for a in letters for b in letters)
    return Formulas("phi", n, alphabet.pairs, results)


def jacobian(
    alphabet: Alphabet, rows: Sequence[int] | None, columns: Sequence[int] | None
) -> Formulas:
    n, chain = alphabet.points, Definitions()
    deleted = _triple(alphabet, rows), _triple(alphabet, columns)
    kept_rows, kept_columns = ([k for k in alphabet.letters if k not in x] for x in deleted)

    def determinant(matrix: Rows) -> Expression:
        every = tuple(range(len(matrix)))
        named = [
            [chain.named(f"Phi_{a}_{b}", x) for b, x in zip(kept_columns, row, strict=True)]
            for a, row in zip(kept_rows, matrix, strict=True)
        ]
        return minors(chain, named)(every, every)

    value = equations.reduced_determinant(
        NamedInvariants(n), symbolic_punctures(n), determinant, *deleted
    )
    result = EXPRESSIONS.one / symbol("detPhi")
    definitions = needed([*chain.chain.items(), ("detPhi", value)], [result])
    return Formulas("jacobian", n, alphabet.pairs, (("J", result),), tuple(definitions))


def _triple(alphabet: Alphabet, given: Sequence[int] | None) -> equations.Triple:
    if given is None:
        return 1, 2, alphabet.points
    if len(given) != 3 or len(set(given) & set(alphabet.letters)) != 3:
        raise ChyError(
            f"delete three distinct rows or columns out of 1..{alphabet.points}, not {given}"
        )
    return given[0], given[1], given[2]
