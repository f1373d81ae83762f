"""The poles of a closed form, each called physical or spurious."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from ..algebra.rational_functions import Irreducible
from ..expressions.bridges import to_library
from ..expressions.expression import symbol
from ..expressions.variables import invariant
from ..formulas.constraints import consequences
from ..formulas.formulas import Formulas
from ..formulas.symbols import library_symbols
from ..kinematics.invariants import Subset, channels
from ..kinematics.sandwiches import is_bracket
from ..operations.brackets.poles import bracket_poles
from ..operations.rational.poles import Pole, PoleSearch, unsigned
from ..operations.rational.reducer import Reducer
from ..operations.rewriting import in_invariants
from ..operations.series.shared import require_expandable, require_off_pole
from ..operations.simplification import notation_for
from ..output.tables import FormulaCell, Table
from ..words.alphabet import Alphabet
from .result import TabularResult

if TYPE_CHECKING:
    import sympy

PHYSICAL, SPURIOUS, OTHER = "physical", "spurious", "other"
_HEADER = "order", "kind", "channel", "pole"
_NOTE = "A pole is physical if its channel is that of one gluon or one quark."


class Poles(TabularResult, dict["sympy.Expr", int]):
    """This dictionary maps each irreducible factor of the denominators, in SymPy, to the highest
    order of its pole in any entry.

    >>> from chy_symbolic import Process
    >>> poles = Process(6, 3).coefficients(inverse="recursive").poles()
    >>> dict(poles), poles.physical
    ({s_1_3_4 + s_2_4: 1}, {})
    """

    def __init__(self, table: Table, kinds: dict[sympy.Expr, tuple[int, str]]) -> None:
        TabularResult.__init__(self, table)
        self.update((pole, order) for pole, (order, _) in kinds.items())
        self._kinds = kinds

    @property
    def physical(self) -> dict[sympy.Expr, int]:
        """Return the poles at an s_I, or at a bracket that is a factor of one, that a gluon or
        quark propagator can carry: at most one fermion line leaves the set I.

        >>> from chy_symbolic import Process
        >>> Process(4).formula("1/s_12 + 1/(s_12 - s_23)").poles().physical
        {s_1_2: 1}
        """
        return {pole: order for pole, (order, kind) in self._kinds.items() if kind == PHYSICAL}

    @property
    def spurious(self) -> dict[sympy.Expr, int]:
        """Return all other poles in the invariants and spinor brackets alone.

        >>> from chy_symbolic import Process
        >>> Process(4).formula("1/s_12 + 1/(s_12 - s_23)").poles().spurious
        {s_1_2 - s_1_4: 1}
        """
        return {pole: order for pole, (order, kind) in self._kinds.items() if kind == SPURIOUS}


def poles(formulas: Formulas) -> Poles:
    """Return the table of the formulas' poles, shortest first."""
    require_expandable(formulas, "the search for poles")
    require_off_pole(formulas, "the search for poles")
    formulas = in_invariants(formulas)
    found = bracket_poles(formulas) if formulas.has_brackets else _in_invariants(formulas)
    rows = [
        (x.order, *_kind(formulas.alphabet, x), FormulaCell(formulas, x.expression)) for x in found
    ]
    rows.sort(key=lambda row: (len(text := str(row[-1])), text))
    record = {
        "points": formulas.points,
        "pairs": formulas.alphabet.pairs,
        "poles": [dict(zip(_HEADER, (*row, str(pole)), strict=True)) for *row, pole in rows],
    }
    title = f"Poles of {formulas.in_a_sentence()}"
    table = Table("poles", title, _HEADER, rows, record, [_NOTE if rows else "There are none."])
    library = import_module("sympy")
    convert = partial(to_library, library, known=library_symbols(formulas, library))
    return Poles(table, {convert(x.expression): (order, kind) for order, kind, _, x in rows})


def _in_invariants(formulas: Formulas) -> list[Pole]:
    search, writing = PoleSearch(formulas), notation_for(formulas)
    orders, sets = search.run(), _channels(formulas, search.reducer)
    return [Pole(unsigned(writing.factor(x)), k, sets.get(x, [])) for x, k in orders.items()]


def _channels(formulas: Formulas, reducer: Reducer) -> dict[Irreducible, list[Subset]]:
    """Find the s_I that each factor divides, after any substitution."""
    names = list(map(invariant, channels(formulas.points)))
    moved = consequences(formulas.points, dict(formulas.domain.substituted), names)
    found = defaultdict(list)
    for name, value in zip(
        names, reducer.reduce([moved.get(x, symbol(x)) for x in names]), strict=True
    ):
        for factor in (f for f, k in value.factors.items() if k > 0):
            found[factor].append(name.letters)
    return found


def _kind(alphabet: Alphabet, pole: Pole) -> tuple[str, str]:
    def leaving(letters: Subset) -> list[int]:
        lines = range(1, alphabet.pairs + 1)
        return [a for a in lines if (a in letters) != (alphabet.partner(a) in letters)]

    if not pole.channels:
        is_kinematic = all(x.is_invariant or is_bracket(x) for x in pole.expression.names())
        return SPURIOUS if is_kinematic else OTHER, "none"
    lines = min(map(leaving, pole.channels), key=len)
    if len(lines) > 1:
        return SPURIOUS, f"{len(lines)} quarks"
    return PHYSICAL, f"quark {lines[0]}" if lines else "gluon"
