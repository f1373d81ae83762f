"""Whether two closed forms are the same function, and how sure that is."""

import re
from contextlib import suppress
from dataclasses import dataclass
from warnings import warn

from ..errors import ChyError, PoleError, SizeLimitError
from ..expressions.expression import symbol
from ..expressions.printing import plain
from ..expressions.variables import Role
from ..formulas.constraints import Solved
from ..formulas.formulas import Formulas
from ..formulas.symbols import all_products
from ..kinematics.brackets import looks_like_bracket
from ..kinematics.sandwiches import sandwich_named
from .arithmetic import entrywise
from .operands import as_operand
from .probing import is_zero, is_zero_where
from .removable.driver import with_expressions
from .replacing import Replacements
from .simplification import simplify
from .substitution import on_each_branch

# The definitions of any topic: a head, and then a word or several indices, or a step's number.
_STEP = re.compile(
    r"(d[0-9]+)*(detPhi|(D|T|w|Pf)_[0-9]+|"
    r"(Aext|C|cA|det|F|FFT|Finv|G|k|L|minor|Phi|Psi|R|S|SA|SG|U|X|Y)_[0-9c]+_?[0-9c_]{2,})"
)


@dataclass(frozen=True, repr=False)
class Equality:
    """The answer of `ClosedForm.equals`, which is true if the two are equal.

    - `equal` says whether they are the same function.
    - `proved` is false if they hold spinor brackets or were too long to reduce, and only agree at a
      random point modulo a prime of 62 bits.

    >>> from chy_symbolic import Process
    >>> answer = Process(4).kernel().equals(0)
    >>> answer.equal, answer.proved
    (False, True)
    """

    equal: bool
    proved: bool

    def __bool__(self) -> bool:
        return self.equal

    def __repr__(self) -> str:
        if not self.equal:
            return "not equal (proof: the difference has a value that is not zero)"
        if self.proved:
            return "equal (proof: the difference reduces to zero)"
        return "equal (random check: the difference is zero at a random point modulo a prime)"


def equality(left: Formulas, right: Formulas) -> Equality:
    """Compare two results. If one is a residue, that is on its pole."""
    difference = _difference(left, right)
    if is_zero(difference):
        return _proof(difference)
    pole = dict(left.domain.unified(right.domain).pole)
    if not pole and all(map(_depends_on_what_varied, (left, right))):
        raise ChyError("the operands are residues on different poles, and cannot be compared")
    shared = left.domain.fixed_invariants if left.domain.has_same_equations(right.domain) else {}
    if answer := _equality_where(difference, shared, pole):
        return answer
    if answer := _equality_of_namesakes(difference, {}):
        return answer
    for side in (left, right):
        if is_zero_where(difference, fixed := side.domain.fixed_invariants):
            warn(f"the two agree where {_listed(fixed)}; substitute in both", stacklevel=3)
    return _UNEQUAL


def equality_with_expression(formulas: Formulas, value: object) -> Equality:
    """Compare a result with a number or with SymPy, which is taken on the result's own domain."""
    operand = as_operand(value, formulas)
    difference = _difference(formulas, operand)
    if is_zero(difference):
        return _proof(difference)
    domain = formulas.domain
    if answer := _equality_where(difference, domain.fixed_invariants, dict(domain.pole)):
        return answer
    if answer := _equality_of_namesakes(difference, domain.masses):
        return answer
    for name in map(str, set(operand.own_symbols) - set(formulas.own_symbols)):
        if looks_like_bracket(name) or sandwich_named(name) or _STEP.fullmatch(name):
            raise ChyError(
                f"{name} is a name of the package's, and this result does not define it; compare "
                "with the closed form that it comes from"
            )
    return _UNEQUAL


_UNEQUAL = Equality(equal=False, proved=True)


def _difference(left: Formulas, right: Formulas) -> Formulas:
    single, other = sorted((left, right), key=lambda x: len(x.results))
    if len(single.results) == 1 < len(other.results) and single.results[0][1].terms:
        raise ChyError(
            "several entries can be compared with 0, or with as many; for the identity, give "
            "sympy.eye(size)"
        )
    difference = entrywise("-", left, right)
    if difference.domain.rounded:
        raise ChyError("rounded numbers cannot be compared exactly; compare before you evaluate")
    return difference


def _proof(difference: Formulas) -> Equality:
    """Try to prove that a difference which vanishes at random is zero."""
    if not difference.has_brackets:
        with suppress(SizeLimitError):
            reduced = simplify(difference)
            return Equality(equal=True, proved=not any(x.terms for _, x in reduced.results))
    return Equality(equal=True, proved=False)


def _depends_on_what_varied(formulas: Formulas) -> bool:
    """Tell whether it is a residue that another choice of variable might have written otherwise."""
    domain = formulas.domain
    is_solved = any(value.names() for _, value in domain.pole) or bool(domain.pole_of_spinors)
    return bool(formulas.free_names) and is_solved


def _equality_where(difference: Formulas, substituted: Solved, pole: Solved) -> Equality:
    """Compare where the equations hold, given that the difference is not zero elsewhere."""
    if not substituted and not pole:
        return _UNEQUAL
    parts = [difference]
    try:
        for solved in filter(None, (substituted, pole)):
            parts = [y for x in parts for y in on_each_branch(x, solved)]
    except PoleError:
        return _UNEQUAL
    if not all(map(is_zero, parts)):
        return _UNEQUAL
    place = "on the pole of the residue" if pole else "after the substitution"
    warn(f"the two agree only {place}, where {_listed(pole or substituted)}", stacklevel=4)
    # On a pole of the spinors, the zeros were found at a random point.
    is_at_random = difference.has_brackets or difference.domain.has_brackets(pole)
    return Equality(equal=True, proved=not is_at_random and all(_proof(x).proved for x in parts))


def _equality_of_namesakes(difference: Formulas, known_masses: Replacements) -> Equality:
    """Compare once a user's symbols that are spelt as variables of ours are taken for those."""
    roles = (Role.MASS, Role.PUNCTURE, Role.AMPLITUDE)
    in_use = [x for x in difference.free_names if x.role in roles]
    ours = {str(x): symbol(x) for x in (*all_products(difference.points), *in_use)}
    ours |= {str(x): value for x, value in known_masses.items()}
    own = (x for x in difference.own_symbols if x.origin.is_plain and x in difference.used_names)
    meanings: Replacements = {x: ours[str(x)] for x in own if str(x) in ours}
    with suppress(PoleError):
        if meanings and is_zero(read := with_expressions(difference, meanings, difference.domain)):
            names = ", ".join(map(str, meanings))
            warn(f"the two agree once your symbol {names} is taken for ours", stacklevel=4)
            return _proof(read)
    return _UNEQUAL


def _listed(solved: Solved) -> str:
    return ", ".join(f"{name} = {plain(value)}" for name, value in solved.items())
