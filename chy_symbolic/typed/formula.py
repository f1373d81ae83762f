"""`Process.formula`: text or SymPy as a closed form, with the conventions that the user states."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module

from .. import limits
from ..errors import ChyError, check_choice, warn_unused
from ..expressions.bridges import from_library
from ..expressions.expression import Expression, number, symbol
from ..expressions.variables import Origin, Role, Variable, invariant, user_symbol
from ..formulas.derived import DERIVED
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas
from ..operations.from_text import typed_formulas
from ..operations.operands import is_operand
from ..operations.probing import checked_input
from ..operations.replacing import renamed
from ..operations.rewriting import in_invariants
from ..reader.beside import scope_beside
from ..reader.names import meaning_of_symbol
from ..reader.scope import BRACKETS, CONVENTIONS, LIPS, OURS, PHYSICAL, Scope, masses_of_lines
from ..reader.statements import Entries, read_entries
from ..representation.sums.integrands import SUM
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines, lines_in, read_massive
from .factor_names import FactorNames
from .placeholders import Placeholders

_SIGNS = {
    OURS: "The typed brackets were read with our signs, and not those of lips.",
    LIPS: "The typed brackets were read with the signs of lips, and changed to ours.",
}
_INVARIANTS = "The typed invariants were read as squares of momenta, and changed to hatted ones."


class FormulaReader:
    """This reads formulas of one process, all with the same conventions."""

    def __init__(
        self,
        alphabet: Alphabet,
        massive: MassiveLines = False,
        convention: str | None = None,
        brackets: str | None = None,
        beside: Formulas | None = None,
    ) -> None:
        """The formulas may stand `beside` a result, whose symbols and masses they then share."""
        limits.TYPED_FORMULA.require(alphabet.points)
        if convention is not None:
            check_choice("convention", convention, CONVENTIONS)
        if brackets is not None:
            check_choice("choice of brackets", brackets, BRACKETS)
        chosen = read_massive(alphabet, massive)
        if chosen and not alphabet.pairs:
            warn_unused("massive", "there is no quark line")
        self._alphabet, self._lines, self._beside = alphabet, lines_in(alphabet, chosen), beside
        self._convention, self._brackets = convention, brackets or OURS
        self._read: list[tuple[Scope, Formulas]] = []
        if beside and beside.domain.needs_momenta and chosen:
            theirs = tuple(k for k in beside.domain.leg_masses if alphabet.is_quark(k))
            if theirs != self._lines:
                listed = ", ".join(map(str, theirs)) or "none"
                raise ChyError(f"the result has its own massive lines ({listed}); leave them out")

    def read(self, source: object) -> Formulas:
        """Return a text, a number, or an expression or matrix of SymPy or SymEngine as formulas."""
        like = self._beside or Formulas(
            replace(DERIVED, legends=SUM.legends), Domain(self._alphabet)
        )
        scope, places = self._scope(), Placeholders(FactorNames(self._alphabet, has_jacobian=True))
        if isinstance(source, str):
            scope.factor = places
            entries = read_entries(source, scope, [name for name, _ in like.results], like.prime)
        else:
            entries, aliases = _library_entries(source, scope)
            like = like.changed(Change.LABELS, aliases=aliases)
        origin = "as text" if isinstance(source, str) else "in SymPy"
        meaning = (f"M is a formula that was given {origin}.", *self._notes_on(scope))
        formulas = typed_formulas(entries, scope, like, meaning)
        if self._beside is None:
            formulas = _standing_alone(formulas, scope)
        formulas = checked_input(places.filled(formulas, meaning))
        self._read.append((scope, formulas))
        return formulas

    def _scope(self) -> Scope:
        masses = masses_of_lines(self._alphabet, self._lines)
        scope = scope_beside(self._beside) if self._beside else Scope(self._alphabet, masses)
        if self._lines and not scope.masses_are_settled:
            scope.line_masses = masses
        scope.convention, scope.brackets = self._convention, self._brackets
        return scope

    def _notes_on(self, scope: Scope) -> list[str]:
        notes = [_SIGNS[self._brackets]] if scope.has_typed_brackets else []
        if self._convention == PHYSICAL and scope.has_typed_invariants and scope.massive_legs:
            notes.append(_INVARIANTS)
        return notes

    @property
    def notes(self) -> tuple[str, ...]:
        """Return sentences on the conventions that have gone into what was read."""
        return tuple(dict.fromkeys(x for scope, _ in self._read for x in self._notes_on(scope)))

    def check_options(self) -> None:
        """Warn of a convention that met only the package's own names, which keep their meaning."""
        scopes, formulas = zip(*self._read, strict=True)
        only_ours = not any(x.has_typed_brackets for x in scopes)
        if self._brackets == LIPS and only_ours and any(x.has_brackets for x in formulas):
            warn_unused("the choice of brackets", "names such as a_1_2 always have our signs")
        only_ours = not any(x.has_typed_invariants for x in scopes) and scopes[0].massive_legs
        if self._convention == PHYSICAL and only_ours and any(x.invariants for x in formulas):
            warn_unused("the convention", "there is no s_{12}, and s_1_2 is always hatted")


def _standing_alone(formulas: Formulas, scope: Scope) -> Formulas:
    """Settle the masses of formulas that have no result beside them to take those from."""
    domain = formulas.domain
    massless = {
        x
        for x in formulas.products
        if domain.mass_in(x).terms
        and x.letters[0] not in {*scope.massive_legs, *scope.named_masses}
    }
    if massless & scope.typed_products:
        halves = {x: symbol(invariant(x.letters)) / number(2) for x in massless}
        formulas = in_invariants(renamed(formulas, halves))
    roles = {x.role for x in formulas.free_names}
    of_pairs = {Role.BRACKET, Role.MASS, Role.PRODUCT, Role.AMPLITUDE, Role.COLOUR}
    subject = replace(formulas.subject, depends_on_pairs=not roles.isdisjoint(of_pairs))
    return formulas.changed(Change.LABELS, subject=subject)


def _library_entries(source: object, scope: Scope) -> tuple[Entries, dict[Variable, Origin]]:
    """Read a number or SymPy. A symbol that is spelt as one of our names is that."""
    height = 0
    if getattr(source, "is_Matrix", False):
        matrix = import_module("sympy").Matrix(source)
        given, height = list(matrix), matrix.rows
    else:
        given = list(source.values()) if isinstance(source, Mapping) else [source]
    if not given or not all(is_operand(x) and not isinstance(x, str) for x in given):
        raise ChyError(
            "a formula is text, a number, or an expression or matrix of SymPy with an entry, and "
            f"not this {type(source).__name__}"
        )
    aliases: dict[Variable, Origin] = {}
    meanings: dict[Variable, Expression] = {}

    def variable(origin: Origin) -> Variable:
        own = user_symbol(origin)
        if origin.dummy is None and (value := meaning_of_symbol(origin.name, scope)) is not None:
            meanings[own] = value
            names = value.names()
            if len(names) == 1 and value == symbol(names[0]) and origin != Origin(names[0]):
                aliases.setdefault(names[0], origin)
        return own

    try:
        values = [from_library(x, variable) for x in given]
        return Entries([x.replace(meanings) for x in values], height=height), aliases
    except ZeroDivisionError:
        raise ChyError("the formula divides by zero") from None
