"""Symbolic results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..algebra.bridges import from_library, inlined, standard_name, to_library
from ..algebra.definitions import needed
from ..errors import ChyError, check_choice
from ..files import FilePath
from ..formats.documents import Formulas
from ..formats.latex import notebook_latex
from ..formats.records import read_formulas
from ..kinematics.invariants import is_invariant
from ..kinematics.notation import in_independent_invariants, in_momenta
from ..words.alphabet import Alphabet, WordLike, barred
from ..words.word import Word, listed
from . import operations
from .point import PointLike, as_point
from .result import Result

if TYPE_CHECKING:
    from ..algebra.compiled import CompiledFunction


class ClosedForm(Result):
    """Named results, after a chain of named definitions that may be empty.

    It is computed when it is first needed. Two closed forms are equal if they are written alike.
    """

    def __init__(self, build: Callable[[], Formulas]) -> None:
        self._formulas = cache(build)

    def _document(self) -> Formulas:
        return self._formulas()

    @property
    def nested(self) -> bool:
        """Whether the definitions are too many to write out, and so stay names in SymPy."""
        return self._formulas().nested

    @property
    def variables(self) -> tuple[str, ...]:
        """The independent invariants, then any other free symbols."""
        return tuple(self._formulas().inputs)

    @property
    def definitions(self) -> list[tuple[Any, Any]]:
        """(symbol, expression) in SymPy, each using only earlier symbols."""
        sympy = import_module("sympy")
        return [
            (sympy.Symbol(name), to_library(sympy, x, {}))
            for name, x in self._formulas().definitions
        ]

    def to_sympy(self) -> Any:
        """A matrix, an expression, or a dictionary of several results by name."""
        return _converted(self._formulas(), "sympy")

    def to_symengine(self) -> Any:
        """As `to_sympy`, in SymEngine."""
        return _converted(self._formulas(), "symengine")

    def rewrite(self, variables: str) -> Any:
        """The same in the `independent` invariants only, or in `momenta`: pp_i_j for p_i.p_j, and
        the masses m_a."""
        check_choice("variables", variables, ("independent", "momenta"))
        formulas = self._formulas()
        alphabet = Alphabet(formulas.points, formulas.pairs)
        replacements = {
            name: in_momenta(alphabet, name)
            if variables == "momenta"
            else in_independent_invariants(formulas.points, name)
            for name in filter(is_invariant, formulas.free_names)
        }
        # The values are the same, so a general formula still holds.
        renamed = operations.rename(formulas, replacements)
        return wrap(replace(renamed, general_sum=formulas.general_sum))

    def evaluate(self, at: PointLike, *, prime: int | None = None) -> Any:
        """The exact value at a point, or its residue. Symbols such as z and A stay."""
        formulas = self._formulas()
        if formulas.prime:
            raise ChyError(f"this result is already evaluated, modulo {formulas.prime}")
        point = as_point(at, formulas.points, None)
        return wrap(operations.evaluate_at(formulas, point._invariants(prime)))

    def subs(self, values: Mapping[Any, Any]) -> Any:
        """Substitute exact numbers or rational SymPy expressions for symbols or their names.

        Setting an invariant changes every other that depends on it.
        """
        given = {standard_name(key): from_library(value) for key, value in values.items()}
        return wrap(operations.substitute(self._formulas(), given))

    def diff(self, variable: Any) -> Any:
        """The derivative by one of `variables`, the others held fixed."""
        return wrap(operations.differentiate(self._formulas(), standard_name(variable)))

    def compile(self) -> CompiledFunction:
        """A double-precision function of an array whose last axis runs over `variables`."""
        from ..algebra.compiled import CompiledFunction

        formulas = self._formulas()
        if formulas.prime or not formulas.inputs:
            raise ChyError("this result has been evaluated, so there is no function to compile")
        results = [expression for _, expression in formulas.results]
        flat = (len(results),) if len(results) > 1 else ()
        shape = (len(formulas.rows), len(formulas.columns)) if formulas.rows else flat
        definitions = [*formulas.dependent_invariants, *formulas.definitions]
        return CompiledFunction(formulas.inputs, definitions, results, shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedForm) and self._formulas() == other._formulas()

    def _repr_latex_(self) -> str:
        return notebook_latex(self._formulas())


class WordMatrix(ClosedForm):
    """A closed form whose results are indexed by two words.

    `matrix[row, column]` is a SymPy expression or, if the form is nested, the same as `entry`.
    """

    def __init__(
        self,
        outline: Formulas,
        build: Callable[[], Formulas],
        build_entry: Callable[[Word, Word], Formulas] | None = None,
    ) -> None:
        super().__init__(build)
        self._outline = outline
        self._build_entry = build_entry or self._select

    @property
    def nested(self) -> bool:
        return self._outline.nested

    @property
    def rows(self) -> tuple[Word, ...]:
        """The words of the rows."""
        return self._outline.rows

    @property
    def columns(self) -> tuple[Word, ...]:
        """The words of the columns."""
        return self._outline.columns

    def entry(self, row: WordLike, column: WordLike) -> WordMatrix:
        """One entry with only the definitions that it needs. The rest is not computed."""
        kind = self._outline.kind
        words = (
            self._find(row, self.rows, "row", kind == "c"),
            self._find(column, self.columns, "column", kind == "S"),
        )
        return wrap(self._build_entry(*words))

    def __getitem__(self, words: tuple[WordLike, WordLike]) -> Any:
        if not isinstance(words, tuple) or len(words) != 2:
            raise ChyError("index a matrix by two words, as in matrix['123465', '125346']")
        entry = self.entry(*words)
        return entry if self.nested else entry.to_sympy()[0, 0]

    def _find(
        self, given: WordLike, words: tuple[Word, ...], what: str, may_be_barred: bool
    ) -> Word:
        word = Alphabet(self._outline.points, self._outline.pairs).word(given)
        if may_be_barred and word not in words and barred(word) in words:
            return barred(word)
        if word not in words:
            raise ChyError(
                f"{word} is not a {what} of {self._outline.kind}; the {what}s are {listed(words)}"
            )
        return word

    def _select(self, row: Word, column: Word) -> Formulas:
        whole = self._formulas()
        result = whole.results[
            self.rows.index(row) * len(self.columns) + self.columns.index(column)
        ]
        definitions = tuple(needed(whole.definitions, [result[1]]))
        return replace(
            whole, rows=(row,), columns=(column,), results=(result,), definitions=definitions
        )


def wrap(formulas: Formulas) -> Any:
    return WordMatrix(formulas, lambda: formulas) if formulas.rows else ClosedForm(lambda: formulas)


def load(path: FilePath) -> Any:
    """The `ClosedForm` or `WordMatrix` that was saved as JSON. Loading runs no code."""
    return wrap(read_formulas(path))


def _converted(formulas: Formulas, module: str) -> Any:
    library = import_module(module)
    known = {} if formulas.nested else inlined(library, formulas.definitions)
    results = {name: to_library(library, x, known) for name, x in formulas.results}
    if formulas.rows:
        return library.Matrix(len(formulas.rows), len(formulas.columns), list(results.values()))
    return results if len(results) > 1 else results.popitem()[1]
