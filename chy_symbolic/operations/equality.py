"""Whether two closed forms are the same function, and how sure that is."""

from dataclasses import dataclass

from ..errors import ChyError, SizeLimitError
from ..formulas.formulas import Formulas
from .arithmetic import entrywise
from .rational.probing import probed_results
from .rational.reducer import exact_zeros
from .simplification import simplify


@dataclass(frozen=True, repr=False)
class Equality:
    """The answer of `ClosedForm.equals`. It is true if `equal` is. `proved` is false if the two
    hold spinor brackets or were too long to reduce, and only agree at a random point modulo a prime
    of 62 bits.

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
    single, other = sorted((left, right), key=lambda x: len(x.results))
    if len(single.results) == 1 < len(other.results) and single.results[0][1].terms:
        raise ChyError(
            "several entries can be compared with 0, or with as many; for the identity, give "
            "sympy.eye(size)"
        )
    difference = entrywise("-", left, right)
    if difference.rounded:
        raise ChyError("rounded numbers cannot be compared exactly; compare before you evaluate")
    if difference.prime:  # It may be too small for a random point to mean anything.
        return Equality(all(exact_zeros(difference)), proved=True)
    if any(probed_results(difference)):
        return Equality(equal=False, proved=True)
    if difference.has_brackets:
        return Equality(equal=True, proved=False)
    try:
        return Equality(
            equal=True, proved=not any(x.terms for _, x in simplify(difference).results)
        )
    except SizeLimitError:
        return Equality(equal=True, proved=False)
