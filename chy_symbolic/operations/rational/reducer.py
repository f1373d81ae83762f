"""Formulas as reduced and factored rational functions, within a limit of size.

The variables are the independent invariants, so momentum conservation is built in. A chain can
hide any number of terms. Its degrees on a line refuse the hopeless cases at once, and the
budget stops the rest.
"""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from math import comb

from flint import fmpq_mpoly

from ...algebra.rational_functions import RationalFunction
from ...algebra.sparse import SparsePolynomials
from ...budget import Budget
from ...expressions.definitions import Definition, needed
from ...expressions.expression import Expression, multiply, names_in, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Change, Formulas
from ...formulas.random_points import Line
from ...kinematics.invariants import Invariants, independent_invariants
from ...kinematics.notation import involved_invariants
from .budgeted import BudgetedFunctions, with_unit_squared_out

# Counting every monomial that the degrees allow. The longest entry of c at n = 7 has half of this,
# and 400,000 terms.
_MOST_MONOMIALS = 40_000_000

_REFUSAL = (
    "written out, this would have too many terms; take one entry, use the inverse "
    "'recursive', put in numbers for some invariants or a symbol for a high power, or compare "
    "with equals()"
)


class _WithUnit(BudgetedFunctions):
    """Rational functions whose last variable is i, so that its square is -1."""

    def from_polynomial(self, polynomial: fmpq_mpoly) -> RationalFunction:
        return super().from_polynomial(with_unit_squared_out(polynomial))


class Reducer:
    """A set of formulas as rational functions of its `variables`, with one budget for all its
    work."""

    def __init__(self, formulas: Formulas, outer: Set[Variable] = frozenset()) -> None:
        """The `outer` names stay apart, for `results_by_terms`."""
        self._outer = outer
        self._formulas, independent = formulas, independent_invariants(formulas.points)
        remembered = sorted(names_in(x for _, x in formulas.domain.substituted))
        free = dict.fromkeys([*formulas.free_names, *remembered])
        others = [x for x in free if not x.is_invariant and x not in {IMAGINARY_UNIT, *outer}]
        self.variables = [*independent, *others, IMAGINARY_UNIT]
        # FLINT takes only distinct ASCII names.
        spelt = [*independent, *(f"u{k}" for k in range(len(others) + 1))]
        self.field = _WithUnit(self.variables, spelt, Budget(_REFUSAL))
        self._values = dict(zip(self.variables, self.field.generators, strict=True))
        self._s = Invariants(formulas.points, self.field, self.field.generators[: len(independent)])

    def reduce(self, expressions: Sequence[Expression]) -> list[RationalFunction]:
        """Return each expression as a reduced and factored fraction, with the definitions put
        in."""
        chain = needed(self._formulas.definitions, expressions)
        if chain:
            self._require_low_degrees(chain, expressions)
        for name, x in chain:
            if name not in self._values:
                self._values[name] = x.evaluate(self._value, self.field)
        return [x.evaluate(self._value, self.field) for x in expressions]

    def results(self) -> list[RationalFunction]:
        """Return each result as a reduced and factored fraction."""
        return self.reduce([x for _, x in self._formulas.results])

    def results_by_terms(self) -> list[list[tuple[Expression, RationalFunction]]]:
        """Return each result as a sum over the products of the outer names. Raise `NotPolynomial`
        if it is no such sum."""
        formulas, ring = self._formulas, SparsePolynomials(self.field)
        if formulas.nested:
            self._require_low_degrees(formulas.definitions, [])
        values = {x: ring.collect([(((x, 1),), self.field.one)]) for x in self._outer}
        for name in {*formulas.free_names, IMAGINARY_UNIT} - self._outer:
            values[name] = ring.collect([((), self._value(name))])
        sums = (sorted(x.terms.items()) for x in formulas.results_at(values, ring))
        return [[(multiply(symbol(y) ** k for y, k in a), x) for a, x in terms] for terms in sums]

    def generator(self, name: Variable) -> fmpq_mpoly:
        """Return a variable as a polynomial."""
        return self.field.ring.gen(self.variables.index(name))

    def polynomial(self, expression: Expression) -> fmpq_mpoly:
        """Return the expression multiplied out. Raise `ZeroDivisionError` if it is no
        polynomial."""
        value = expression.evaluate(self._value, self.field)
        if min(value.factors.values(), default=0) < 0:
            raise ZeroDivisionError
        powers = (self.field.budget.power(f.polynomial, k) for f, k in value.factors.items())
        return reduce(self.field.times, powers, self.field.ring.constant(value.coefficient))

    def composed(self, polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
        """Return the polynomial with an image in place of each variable."""
        result = self.field.budget.composition(polynomial, images)
        self.field.budget.keep(len(result))
        return result % (self.generator(IMAGINARY_UNIT) ** 2 + 1)

    def _value(self, name: Variable) -> RationalFunction:
        return self._s.value(name) if name.is_invariant else self._values[name]

    def _require_low_degrees(self, chain: Sequence[Definition], ends: Sequence[Expression]) -> None:
        """Refuse a chain whose degrees, read off on a random line, allow too many monomials."""
        formulas, statements = self._formulas, [*chain, *((Variable(""), x) for x in ends)]
        used = names_in(x for _, x in statements)
        punctures = [x for x in used if x.role is Role.PUNCTURE]
        count = len(involved_invariants(formulas.points, used)) + len(punctures)
        line = Line(formulas.points, formulas.free_names, [*formulas.invariants, *punctures])
        monomials = 0
        for name, x in statements:
            value = line.values[name] = line.value(x)
            if _adds_steps(x) and (degree := value.above.degree()) > 0:
                monomials += comb(degree + count - 1, degree)
            self.field.budget.require(monomials <= _MOST_MONOMIALS)

    def with_real_divisor(self, value: RationalFunction) -> RationalFunction:
        """Return the function with i at most once, in the numerator. That makes its form unique
        over Q(i) too."""
        field, ring = self.field, self.field.ring
        *others, unit = ring.gens()
        real = {f: k for f, k in value.factors.items() if not f.polynomial.degrees()[-1]}
        rest, above = RationalFunction(field, value.coefficient, real), ring.constant(1)
        for factor in value.factors.keys() - real.keys():
            polynomial, exponent = factor.polynomial, value.factors[factor]
            if exponent < 0:
                polynomial = polynomial.compose(*others, -unit)
                norm = field.times(polynomial, factor.polynomial)
                rest = rest * field.from_polynomial(norm) ** exponent
            # The powers of i do not count, since they are reduced at each step.
            field.budget.require_power(polynomial.subs({len(others): 1}), abs(exponent))
            for _ in range(abs(exponent)):
                above = field.times(above, polynomial) % (unit**2 + 1)
        return rest if above.is_one() else rest * field.from_polynomial(above)


def reducer_for(formulas: Formulas, expressions: Iterable[Expression]) -> Reducer:
    """Return a reducer with only the names that those expressions need. Thousands of amplitudes
    would slow every step."""
    results = [(Variable(""), x) for x in expressions]
    return Reducer(formulas.changed(Change.SETTLED, results, words=((), ())))


def _adds_steps(x: Expression) -> bool:
    """Return whether a sum in it holds a definition. A product stays factored, and costs
    nothing."""
    if len(x.terms) > 1:
        return any(name.role is Role.DEFINITION for name in x.names())
    return any(_adds_steps(y) for y, _ in x.as_term()[1] if not isinstance(y, str))
