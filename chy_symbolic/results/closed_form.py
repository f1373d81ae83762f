"""Symbolic results.

A closed form holds its formulas, or a recipe for them that runs on first use: one entry of a large
matrix then costs only what it needs. A recipe is a `partial` of a module's function, never a
closure, so that it can be pickled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from math import prod
from typing import TYPE_CHECKING, TypeAlias

from ..errors import ChyError
from ..expressions.bridges import to_library
from ..expressions.definitions import dependency_graph
from ..expressions.expression import symbol
from ..formulas.formulas import Change, Formulas
from ..formulas.symbols import Substitution, as_pairs, library_symbols, variable_named
from ..output import conversion, summary
from ..points.point import PointLike
from ..words.alphabet import WordLike, barred
from ..words.massive_lines import MassiveLines
from ..words.word import Word, is_numbered, listed
from .result import Result

if TYPE_CHECKING:
    import numpy
    import symengine
    import sympy
    from networkx import DiGraph

    from ..operations.compiled.points import PointFunction
    from .comparison import Comparison

    Name: TypeAlias = str | sympy.Symbol
    Small: TypeAlias = str | sympy.Expr
    from ..operations.equality import Equality
    from .pole_table import Poles

Source = Formulas | Callable[[], Formulas]


class ClosedForm(Result):
    """A symbolic result: one formula, several named ones, or a matrix. A chain of named definitions
    may come before them. It is computed when it is first needed.

    `+ - * /` work entry by entry, with another closed form, a number, a SymPy expression or text,
    and `@` is the matrix product; one formula takes `**`. They only write the formula down, and
    `simplify` reduces it. `==` says whether two are written alike, and `equals` whether they are
    the same function. Iteration gives the entries row by row. `float` and `complex` take a result
    that is one number.

    >>> from chy_symbolic import Process
    >>> reduced = Process(4).reduce(1324)
    >>> reduced.to_sympy(), reduced.nested
    (A_1234*s_1_2/s_1_3, False)
    """

    # NumPy's and SymPy's operators leave the work to ours.
    __array_ufunc__ = None
    _op_priority = 100.0
    # SymPy would take it for a list, and try to build another one.
    _iterable = False

    def __init__(self, source: Source) -> None:
        self._source = source
        self._shown: Formulas | None = None

    def _formulas(self) -> Formulas:
        """Give them as they were made. A proof needs these, since zeros are found at random."""
        if not isinstance(self._source, Formulas):
            self._source = self._source()
        return self._source

    def _document(self) -> Formulas:
        if self._shown is None:
            made = self._formulas()
            is_tested = made.may_cancel and made.free_names and not made.prime
            if is_tested:
                from ..operations.probing import without_zeros

                made = without_zeros(made)
            self._shown = made
        return self._shown

    def _outlined(self) -> Formulas:
        """Give enough for the title and the shape."""
        return self._formulas()

    @property
    def shape(self) -> tuple[int, ...]:
        """Return (rows, columns) for a matrix, (k,) for k formulas, and () for one.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().shape
        (4, 6)
        """
        return self._outlined().shape

    @property
    def T(self) -> ClosedForm:
        """Return the transpose of a matrix. Anything else is returned unchanged.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().T.shape
        (6, 4)
        """
        from ..operations import arithmetic

        return wrap(arithmetic.transpose(self._formulas()))

    @property
    def nested(self) -> bool:
        """Tell whether the definitions are too many to write out, and so stay names in SymPy.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).nested
        False
        """
        return self._document().nested

    @property
    def variables(self) -> tuple[str, ...]:
        """List the n(n-3)/2 independent invariants, then any other free symbols.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).variables
        ('s_1_2', 's_2_3', 'A_1234')
        """
        return tuple(self._formulas().arguments.values())

    @property
    def definitions(self) -> list[tuple[sympy.Symbol, sympy.Expr]]:
        """List the pairs (symbol, expression) in SymPy, each using only earlier symbols.

        >>> from chy_symbolic import Process
        >>> Process(4).jacobian().definitions[-1][0]
        detPhi
        """
        library, formulas = import_module("sympy"), self._document()
        convert = partial(to_library, library, known=library_symbols(formulas, library))
        return [(convert(symbol(name)), convert(x)) for name, x in formulas.definitions]

    def definition_graph(self) -> DiGraph:
        """Return the names of the definitions and results as a NetworkX graph, with an edge from
        each to those that use it.

        >>> from chy_symbolic import Process
        >>> list(Process(4).jacobian().definition_graph().edges)
        [('Phi_3_3', 'detPhi'), ('detPhi', 'J')]
        """
        return dependency_graph(self._document().statements)

    def to_sympy(self) -> sympy.Expr | sympy.Matrix | dict[str, sympy.Expr]:
        """Return a SymPy matrix or expression, or a dictionary of several results by name.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().to_sympy()
        Matrix([[s_1_2]])
        """
        return conversion.converted(self._document(), "sympy")

    def to_symengine(self) -> symengine.Expr | symengine.Matrix | dict[str, symengine.Expr]:
        """Return the same as `to_sympy`, in SymEngine.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().to_symengine()[0, 0]
        s_1_2
        """
        return conversion.converted(self._document(), "symengine")

    def rewrite(self, variables: str, *, massive: MassiveLines | None = None) -> ClosedForm:
        """Return it in other `variables`: the `independent` invariants only, the `shortest` sums of
        invariants, or `momenta`.

        The last are the products pp_i_j = p_i.p_j and the masses: s_ij = 2 pp_i_j, plus 2 m_a**2
        between the ends of the line a (section 3.2 of the paper). If `massive` lists some lines, or
        is False, the others have no mass.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().rewrite("momenta").to_sympy()
        Matrix([[2*pp_1_2]])
        """
        from ..operations.variable_choice import rewrite

        return wrap(rewrite(self._formulas(), variables, massive))

    def evaluate(self, at: PointLike, *, prime: int | None = None) -> ClosedForm:
        """Return the exact value at a point, or that modulo a prime. Symbols such as z and A stay.

        Spinor brackets need momenta or spinors. They are exact at exact spinors, and else rounded
        to 20 digits, as the result then says.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).evaluate({"1,2": 2, "1,3": 3}).to_sympy()
        2*A_1234/3
        """
        from ..operations.evaluation import evaluate_at_point

        return wrap(evaluate_at_point(self._formulas(), at, prime))

    def subs(self, values: Substitution, new: object = None) -> ClosedForm:
        """Substitute exact numbers or rational SymPy expressions for symbols or their names.
        `values` is a mapping or a list of pairs, or else one symbol with its `new` value. All are
        put in at once. A number may be complex, as 1 + 2j, "1/3+2j" or with `sympy.I`.

        Setting an invariant, or a product of momenta, changes every other that depends on it. Your
        symbols come back as you gave them, with their assumptions. A removable singularity gives
        the limit.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).subs({"s_1_2": 1}).to_sympy()
        A_1234/(-s_2_3 - 1)
        """
        from ..operations.substitution import substitute

        return wrap(substitute(self._formulas(), as_pairs(values, new)))

    def diff(self, variable: Name) -> ClosedForm:
        """Differentiate by one independent variable, with the others held fixed and momentum
        conserved.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).diff("s_2_3").to_sympy()
        A_1234*s_1_2/s_1_3**2
        """
        from ..operations.derivatives import differentiate

        formulas = self._formulas()
        return wrap(differentiate(formulas, variable_named(formulas, variable)))

    def simplify(self) -> ClosedForm:
        """Reduce each entry by momentum conservation, and factor it in the shortest invariants.

        It is exact. A sum over amplitudes stays one, with each coefficient reduced. In spinor
        brackets it finds the sums that are zero, constant or one product, by a random check.

        >>> from chy_symbolic import Process
        >>> six = Process(6, 3)
        >>> (six.bcj_matrix() @ six.right_inverse(inverse="recursive")).simplify().to_sympy()[1, :]
        Matrix([[0, 1, 0, 0]])
        """
        from ..operations.simplification import simplify

        return wrap(simplify(self._formulas()))

    def equals(self, other: object) -> Equality:
        """Tell whether this and the `other` are the same function; for a residue, on its pole. The
        other is a closed form, a number, a SymPy expression or text. The answer says if it is a
        proof, or a random check.

        >>> from chy_symbolic import Process
        >>> six = Process(6, 3)
        >>> (six.kernel().T @ six.right_inverse()).equals(six.coefficients())
        equal (proof: the difference reduces to zero)
        """
        from ..operations.equality import equality, equality_with_expression

        if isinstance(other, ClosedForm):
            return equality(self._formulas(), formulas_as_made(other))
        return equality_with_expression(self._formulas(), other)

    def compare(self, other: object) -> Comparison:
        """Do as `equals`, and go on to find the constant ratio of this to the other, or else a
        point at which they differ.

        >>> from chy_symbolic import Process
        >>> Process(4).amplitude(1234, "--++").compare("<12>^4/(<12><23><34><41>)").ratio
        I
        """
        from ..operations.comparison import comparison
        from .comparison import Comparison

        return Comparison(comparison(self._formulas(), self._operand(other)))

    def poles(self) -> Poles:
        """Find the poles that are left after all cancellation, with their orders. In a formula with
        spinor brackets, <ij> and [ij] are two poles.

        >>> from chy_symbolic import Process
        >>> dict(Process(4).reduce(1324).poles())
        {s_1_3: 1}
        """
        from .pole_table import poles

        return poles(self._document())

    def residue(self, pole: Small, *, varying: Name | None = None) -> ClosedForm:
        """Return the coefficient of 1/pole, for a `pole` such as "s_4_6" or "s_2_4 + s_1_3_4".

        The last independent invariant in the pole varies, unless `varying` names another variable,
        and the rest are held fixed. The result's heading lists them. In a formula with spinor
        brackets, the pole may be "<12>" or "<1|2+3|4]" too, and the spinors of two legs are shifted
        instead.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().residue("s_4_6")[132546, 143256]
        s_1_4
        """
        from ..operations import residues

        return wrap(residues.residue(self._formulas(), pole, varying))

    def series(self, symbol: Small, order: int, *, varying: Name | None = None) -> ClosedForm:
        """Expand in a Laurent series about symbol = 0, with the powers below `order`, as in SymPy.

        The `symbol` may be any pole that `residue` takes, and `varying` is as there.

        >>> from chy_symbolic import Process
        >>> Process(4).reduce(1324).series("s_1_2", 3).to_sympy()
        A_1234*s_1_2**2/s_1_4**2 - A_1234*s_1_2/s_1_4
        """
        from ..operations import residues

        return wrap(residues.series(self._formulas(), symbol, order, varying))

    def soft_limit(
        self, *particles: int, order: int | None = None, symbol: Name = "epsilon"
    ) -> ClosedForm:
        """Return the leading term of each entry as the momenta of the `particles` are scaled by the
        small `symbol`, or with `order` all powers below that. Momentum is conserved on the way. In
        a formula with spinor brackets, one spinor of each particle is scaled.

        >>> from chy_symbolic import Process
        >>> Process(5).kernel().soft_limit(3)[12345, 12345]
        -epsilon*s_1_2*(s_1_3 + s_2_3)
        """
        from ..operations.series import kinematic_limits

        return wrap(kinematic_limits.soft_limit(self._formulas(), particles, order, symbol))

    def collinear_limit(
        self,
        first: int,
        second: int,
        *,
        order: int | None = None,
        symbol: Name = "epsilon",
        fraction: object = "x",
    ) -> ClosedForm:
        """Do as `soft_limit`, with the angle between the particles `first` and `second` scaled by
        `symbol`, and so their invariant by its square. In the limit, the first has that `fraction`
        of their momentum.

        >>> from chy_symbolic import Process
        >>> Process(5).kernel().collinear_limit(2, 3)[12345, 13245]
        x*(s_1_2 + s_1_3)**2*(x - 1)
        """
        from ..operations.series import kinematic_limits

        pair = first, second
        return wrap(
            kinematic_limits.collinear_limit(self._formulas(), pair, order, symbol, fraction)
        )

    def compile(self, *, check: bool = True) -> PointFunction:
        """Return a fast numerical function. It takes a `Point`, a list of those, or an array of
        outgoing (E, px, py, pz) in label order along its last two axes. If the formula has other
        symbols, such as the punctures, a second array gives them in the order of the function's
        `other_variables`. Without spinor brackets, one array whose last axis runs over `variables`
        serves as well.

        It gives doubles that are good to 1e-9 of each point's largest result. At a pole it gives
        NaN and a warning, or for a single `Point` an error. `check=False` is faster, and may lose
        every digit near a pole of any step.

        >>> from chy_symbolic import Process
        >>> function = Process(4).kernel().compile()
        >>> function([2.0, 3.0]).tolist(), function({"1,3": 4, "1,4": 1}).tolist()
        ([[2.0]], [[-5.0]])
        """
        from ..operations.compiled.function import compiled

        return compiled(self._formulas(), check)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedForm) and self._document() == formulas_of(other)

    def __add__(self, other: object) -> ClosedForm:
        return self._combined("+", other)

    def __radd__(self, other: object) -> ClosedForm:
        return self._combined("+", other, is_right=True)

    def __sub__(self, other: object) -> ClosedForm:
        return self._combined("-", other)

    def __rsub__(self, other: object) -> ClosedForm:
        return self._combined("-", other, is_right=True)

    def __mul__(self, other: object) -> ClosedForm:
        return self._combined("*", other)

    def __rmul__(self, other: object) -> ClosedForm:
        return self._combined("*", other, is_right=True)

    def __truediv__(self, other: object) -> ClosedForm:
        return self._combined("/", other)

    def __rtruediv__(self, other: object) -> ClosedForm:
        return self._combined("/", other, is_right=True)

    def __pow__(self, exponent: int) -> ClosedForm:
        from ..operations import arithmetic

        return wrap(arithmetic.power(self._formulas(), exponent))

    def __neg__(self) -> ClosedForm:
        return self * -1

    def __pos__(self) -> ClosedForm:
        return self

    def __matmul__(self, other: ClosedForm) -> WordMatrix:
        from ..operations import arithmetic

        if not isinstance(other, ClosedForm):
            raise ChyError("@ takes two matrices that are indexed by words; use sympy.Matrix(...)")
        return WordMatrix(arithmetic.matrix_product(self._formulas(), self._operand(other)))

    def _combined(self, operator: str, other: object, is_right: bool = False) -> ClosedForm:
        from ..operations import arithmetic
        from ..operations.operands import is_operand

        if not isinstance(other, ClosedForm) and not is_operand(other):
            return NotImplemented
        pair = self._formulas(), self._operand(other)
        return wrap(arithmetic.entrywise(operator, *(pair[::-1] if is_right else pair)))

    def _operand(self, other: object) -> Formulas:
        from ..operations.operands import as_operand

        if isinstance(other, ClosedForm):
            return formulas_as_made(other)
        return as_operand(other, self._formulas())

    def __iter__(self) -> Iterator[sympy.Expr | ClosedForm]:
        """Give each entry as `WordMatrix` does: in SymPy, unless the form is nested."""
        if not self.nested:
            return iter(conversion.entries(self._document(), "sympy"))
        formulas = self._formulas()
        return (wrap(formulas.part(k)) for k in range(len(formulas.results)))

    def __array__(
        self, dtype: numpy.typing.DTypeLike | None = None, copy: bool | None = None
    ) -> numpy.ndarray:
        return conversion.as_array(self._document(), dtype, copy)

    def __float__(self) -> float:
        return conversion.as_number(self._document(), float).real

    def __complex__(self) -> complex:
        return conversion.as_number(self._document(), complex)

    def _sympy_(self) -> sympy.Expr | sympy.ImmutableMatrix:
        """SymPy's functions take a closed form this way, with every definition written out."""
        return conversion.for_sympify(self._document())

    def _symengine_(self) -> object:
        """SymEngine cannot read this, and so leaves the work to our operators."""
        return object()

    def _latex(self, printer: sympy.printing.latex.LatexPrinter) -> str:
        return conversion.for_sympy_latex(self._document(), printer)

    def __repr__(self) -> str:
        return summary.shown(self._to_show())

    def _repr_latex_(self) -> str:
        return summary.shown_in_notebook(self._to_show())

    def _to_show(self) -> Formulas:
        is_large = prod(self.shape) > summary.MOST_SHOWN
        return self._outlined() if is_large else self._document()


class WordMatrix(ClosedForm):
    """A closed form that is a matrix, with words for its rows and columns. Its operations give a
    `WordMatrix` again.

    `matrix[row, column]` is a SymPy expression or, if the form is nested, the same as `entry`.

    >>> from chy_symbolic import Process
    >>> f = Process(6, 3).bcj_matrix()
    >>> f.rows[2], f.columns[5], f[132546, 143256]
    (132546, 143256, s_1_4/s_4_6)
    """

    def __init__(
        self, outline: Formulas, build: Callable[[Formulas], Formulas] | None = None
    ) -> None:
        """`build` fills in the outline, or one that is cut down to an entry."""
        super().__init__(partial(build, outline) if build else outline)
        self._outline, self._build = outline, build

    if TYPE_CHECKING:

        def to_sympy(self) -> sympy.Matrix: ...
        def to_symengine(self) -> symengine.Matrix: ...
        def rewrite(self, variables: str, *, massive: MassiveLines | None = None) -> WordMatrix: ...
        def evaluate(self, at: PointLike, *, prime: int | None = None) -> WordMatrix: ...
        def subs(self, values: Substitution, new: object = None) -> WordMatrix: ...
        def diff(self, variable: Name) -> WordMatrix: ...
        def simplify(self) -> WordMatrix: ...
        def residue(self, pole: Small, *, varying: Name | None = None) -> WordMatrix: ...
        def series(
            self, symbol: Small, order: int, *, varying: Name | None = None
        ) -> WordMatrix: ...
        def soft_limit(
            self, *particles: int, order: int | None = None, symbol: Name = ...
        ) -> WordMatrix: ...
        def collinear_limit(
            self,
            first: int,
            second: int,
            *,
            order: int | None = None,
            symbol: Name = ...,
            fraction: object = ...,
        ) -> WordMatrix: ...
        def __add__(self, other: object) -> WordMatrix: ...
        def __radd__(self, other: object) -> WordMatrix: ...
        def __sub__(self, other: object) -> WordMatrix: ...
        def __rsub__(self, other: object) -> WordMatrix: ...
        def __mul__(self, other: object) -> WordMatrix: ...
        def __rmul__(self, other: object) -> WordMatrix: ...
        def __truediv__(self, other: object) -> WordMatrix: ...
        def __rtruediv__(self, other: object) -> WordMatrix: ...
        def __neg__(self) -> WordMatrix: ...
        @property
        def T(self) -> WordMatrix: ...

    def _outlined(self) -> Formulas:
        return self._outline

    @property
    def nested(self) -> bool:
        """Tell whether the definitions are too many to write out, without computing them.

        >>> from chy_symbolic import Process
        >>> Process(7, 3).coefficients().nested
        True
        """
        return self._outline.nested

    @property
    def rows(self) -> tuple[Word, ...]:
        """Return the words of the rows.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().rows
        (123456, 125346, 132546, 134256)
        """
        return self._outline.rows

    @property
    def columns(self) -> tuple[Word, ...]:
        """Return the words of the columns.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().columns
        (123456, 124356, 132456, 134256, 142356, 143256)
        """
        return self._outline.columns

    def entry(self, row: WordLike, column: WordLike) -> WordMatrix:
        """Return one entry with only the definitions that it needs. The rest is not computed.

        >>> from chy_symbolic import Process
        >>> Process(6, 3).bcj_matrix().entry(132546, 143256).to_sympy()
        Matrix([[s_1_4/s_4_6]])
        """
        whole = self._outline
        row, column = self._find(row, 0), self._find(column, 1)
        if self._build:
            return WordMatrix(self._build(whole.changed(Change.LABELS, words=((row,), (column,)))))
        place = self.rows.index(row) * len(self.columns) + self.columns.index(column)
        return WordMatrix(whole.part(place))

    def __getitem__(self, words: tuple[WordLike, WordLike]) -> sympy.Expr | WordMatrix:
        if not isinstance(words, tuple) or len(words) != 2:
            raise ChyError("index a matrix by two words, as in matrix['123465', '125346']")
        entry = self.entry(*words)
        return entry if self.nested else entry.to_sympy()[0, 0]

    def _find(self, given: WordLike, axis: int) -> Word:
        whole, words, what = self._outline, (self.rows, self.columns)[axis], ("row", "column")[axis]
        if is_numbered(words):
            by_number = {str(x): x for x in words}
            if str(given) not in by_number:
                raise ChyError(
                    f"the {what}s of this matrix are numbered, from {words[0]} to {words[-1]}"
                )
            return by_number[str(given)]
        word, kind = whole.alphabet.word(given), whole.subject.kind
        may_be_barred = whole.subject.may_be_barred[axis]
        if may_be_barred is False:
            may_be_barred = words[0][-1] != whole.points
        if may_be_barred and word not in words and barred(word) in words:
            return barred(word)
        if word not in words:
            raise ChyError(f"{word} is not a {what} of {kind}; the {what}s are {listed(words)}")
        return word


def wrap(formulas: Formulas) -> ClosedForm:
    """Return the formulas as a result: a `WordMatrix` if they have words."""
    return WordMatrix(formulas) if formulas.rows else ClosedForm(formulas)


def formulas_of(result: ClosedForm) -> Formulas:
    """Return a result's formulas as it shows them, with 0 for each statement that cancels."""
    return result._document()  # noqa: SLF001 - kept out of the public members


def formulas_as_made(result: ClosedForm) -> Formulas:
    """Return a result's formulas as they were made, which is where operations start."""
    return result._formulas()  # noqa: SLF001 - kept out of the public members
