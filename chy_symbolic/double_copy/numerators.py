"""The numerators of the allowed graphs, which obey the Jacobi relations of their colour factors."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from .. import limits
from ..expressions.expression import Expression, add, number
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..points.point import PointLike, as_point
from ..representation.in_brackets import refuse_masses_of_symbols
from ..representation.sums.trees import Tree
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .graphs import allowed_trees, numerator_name, sign_in
from .kernel import warn_of_spurious_pole
from .legend import DoubleCopy
from .sizes import point_of_kernel
from .weights import in_brackets, in_numbers, in_symbols

_N = DoubleCopy("numerators", "The numerators of the cubic graphs", uses_amplitudes=True)
SUBJECTS = (_N,)


def numerators(
    alphabet: Alphabet,
    at: PointLike | None,
    prime: int | None,
    helicities: str | None,
    massive: MassiveLines,
) -> ClosedForm:
    """Return N for each allowed graph: in the symbols A(w), in brackets, or as numbers."""
    limits.NUMERATORS.require(alphabet.points)
    point = None if at is None else as_point(at, alphabet.points, alphabet.pairs, prime)
    s = point_of_kernel(alphabet, point, prime)
    if helicities is None:
        refuse_masses_of_symbols(massive)
        recipe = partial(in_symbols, _written, alphabet, s)
        result = ClosedForm(recipe if s is None else recipe())
    elif point is None:
        result = ClosedForm(in_brackets(_written, alphabet, helicities, massive))
    else:
        result = ClosedForm(in_numbers(_written, alphabet, helicities, massive, point, prime))
    warn_of_spurious_pole(alphabet, "the numerators have")
    return result


def _written(alphabet: Alphabet, weights: Sequence[Expression], i: Expression) -> Formulas:
    terms = defaultdict[Tree, list[Expression]](list)
    for word, weight in zip(alphabet.mirror_basis, weights, strict=True):
        for tree in allowed_trees(alphabet, [word]):
            terms[tree].append(number(sign_in(word, tree)) * weight)
    results = tuple(
        (numerator_name(tree), -i * add(terms[tree])) for tree in allowed_trees(alphabet)
    )
    return Formulas(_N, Domain(alphabet), results)
