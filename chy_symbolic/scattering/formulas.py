"""The scattering equations and their Jacobian as formulas."""

from collections.abc import Sequence, Set

from .. import limits
from ..algebra.fields import Rows
from ..algebra.named_solvers import minors
from ..errors import ChyError, is_integer, is_list
from ..expressions.definitions import Definitions, needed
from ..expressions.expression import EXPRESSIONS, Expression, symbol
from ..expressions.variables import defined, puncture
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject
from ..kinematics.invariants import NamedInvariants
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet
from . import equations


class InGauge(Subject):
    """The subject of formulas in which three punctures are fixed."""

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Return the sentence that states the gauge."""
        return [r"The gauge is $z_1 = \infty$, $z_2 = 1$, $z_n = 0$."]


SUBJECTS = _RATIONAL, _POLYNOMIAL, _PHI, _JACOBIAN = (
    Subject("equations", "The scattering equations"),
    InGauge("polynomial-equations", "The scattering equations in polynomial form", False),
    Subject("phi", r"The matrix $\Phi$"),
    Subject("jacobian", "The Jacobian $J$"),
)


def _symbols(alphabet: Alphabet) -> tuple[NamedInvariants, equations.Punctures]:
    limits.EQUATIONS.require(alphabet.points)
    z = [symbol(puncture(k)) for k in alphabet.letters]
    return NamedInvariants(alphabet.points), equations.Punctures(EXPRESSIONS, z)


def scattering_equations(alphabet: Alphabet, polynomial: bool) -> ClosedForm:
    """Return f_1, ..., f_n, or the polynomials h_1, ..., h_{n-3}, as a closed form."""
    s, z = _symbols(alphabet)
    if polynomial:
        head, values = "h", equations.polynomial_equations(s, z.positions[2:-1])
    else:
        head, values = "f", [equations.equation(s, z, i) for i in alphabet.letters]
    results = tuple((defined(head, k), x) for k, x in enumerate(values, 1))
    return ClosedForm(Formulas(_POLYNOMIAL if polynomial else _RATIONAL, Domain(alphabet), results))


def phi(alphabet: Alphabet) -> ClosedForm:
    """Return every entry Phi_a_b as a closed form."""
    letters = alphabet.letters
    matrix = equations.jacobian_matrix(*_symbols(alphabet), letters, letters)
    results = tuple((defined("Phi", a, b), matrix[a - 1][b - 1]) for a in letters for b in letters)
    return ClosedForm(Formulas(_PHI, Domain(alphabet), results))


def jacobian(
    alphabet: Alphabet, rows: Sequence[int] | None, columns: Sequence[int] | None
) -> ClosedForm:
    """Return J = 1 / det' Phi as a chain of minors, with those rows and columns deleted."""
    (s, z), chain = _symbols(alphabet), Definitions()
    deleted = _triple(alphabet, rows), _triple(alphabet, columns)
    kept_rows, kept_columns = ([k for k in alphabet.letters if k not in x] for x in deleted)

    def determinant(matrix: Rows) -> Expression:
        every = tuple(range(len(matrix)))
        named = [
            [chain.named(x, "Phi", a, b) for b, x in zip(kept_columns, row, strict=True)]
            for a, row in zip(kept_rows, matrix, strict=True)
        ]
        return minors(chain, named)(every, every)

    name, value = defined("detPhi"), equations.reduced_determinant(s, z, determinant, *deleted)
    result = EXPRESSIONS.one / symbol(name)
    definitions = tuple(needed([*chain.chain.items(), (name, value)], [result]))
    return ClosedForm(Formulas(_JACOBIAN, Domain(alphabet), ((defined("J"), result),), definitions))


def _triple(alphabet: Alphabet, given: Sequence[int] | None) -> equations.Triple:
    if given is None:
        return 1, 2, alphabet.points
    labels = list(given) if is_list(given) else []
    valid = {int(k) for k in labels if is_integer(k) and int(k) in alphabet.letters}
    if len(labels) != 3 or len(valid) != 3:
        raise ChyError(
            f"delete three distinct rows or columns out of 1..{alphabet.points}, not {given}"
        )
    return int(labels[0]), int(labels[1]), int(labels[2])
