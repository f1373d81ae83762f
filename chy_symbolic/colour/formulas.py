"""The colour factors of W3 and their matrix, as closed forms in N."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import partial

from flint import fmpz_poly

from .. import limits
from ..expressions.definitions import Definition
from ..expressions.expression import ZERO, Expression, add, multiply, number, symbol
from ..expressions.variables import (
    Origin,
    Role,
    Variable,
    colour_string,
    defined,
    entry_names,
    user_symbol,
)
from ..formulas.domain import Domain
from ..formulas.formulas import Change, Formulas, Legend, Subject
from ..results.closed_form import ClosedForm, WordMatrix
from ..words.alphabet import Alphabet
from ..words.word import Word
from .factors import colour_factor

_N = symbol(user_symbol(Origin("N")))

_NOTES = (
    r"At $g = 1$, the full amplitude is the sum of $K_w A(w)$ over the words $w$ of W3.",
    r"The group is SU($N$), with $\mathrm{Tr}(T^a T^b) = \delta^{ab}$.",
)
_MATRIX = r"$(KK)_{w,v}$ is the sum over all colours of $K_w^* K_v$."
_STRINGS = (
    r"$(T^{a_3} T^{a_4})_{i_1 j_6}$ is the product of the generators of the gluons 3 and 4, from "
    r"the quark 1 to the antiquark 6, and $\delta_{i_1 j_6}$ has none; likewise for other labels."
)
_TRACES = (
    r"$\mathrm{Tr}(T^{a_1} T^{a_2})$ is the trace of the generators of the gluons 1 and 2, and "
    "likewise with more."
)


def _explain_strings(alphabet: Alphabet, names: list[Variable]) -> list[str]:
    return [_STRINGS if alphabet.pairs else _TRACES]


_LEGEND = Legend(Role.COLOUR, _explain_strings, is_last=True)


@dataclass(frozen=True)
class _Colour(Subject):
    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        return [*_NOTES, _MATRIX] if "KK" in heads else [*_NOTES]

    def settings(self) -> dict[str, object]:
        return {"version": 2, "inverse": None}


_FACTORS = _Colour("K", "The colour factors", legends=(_LEGEND,))
_PRODUCTS = _Colour("KK", "The colour matrix")
_BOTH = _Colour("colour", "The colour factors and their matrix", legends=(_LEGEND,))
SUBJECTS = (_FACTORS, _PRODUCTS, _BOTH)


def factors(alphabet: Alphabet) -> ClosedForm:
    """Return the colour factor K_w of each word of W3."""
    return ClosedForm(partial(_factors, alphabet, _words(alphabet)))


def matrix(alphabet: Alphabet) -> WordMatrix:
    """Return the sum over all colours of K_w* K_v, for w and v in W3."""
    words = _words(alphabet)
    return WordMatrix(Formulas(_PRODUCTS, Domain(alphabet), rows=words, columns=words), _matrix)


def factors_and_matrix(alphabet: Alphabet) -> ClosedForm:
    """Return the colour factors and then the entries of their matrix, as one result."""
    words = _words(alphabet)
    results = _factors(alphabet, words).results + _entries(alphabet, words, words)
    return ClosedForm(Formulas(_BOTH, Domain(alphabet), results))


def _words(alphabet: Alphabet) -> tuple[Word, ...]:
    limits.COLOUR.require(alphabet.points)
    return alphabet.word_set("W3")


def _factors(alphabet: Alphabet, words: tuple[Word, ...]) -> Formulas:
    def written(word: Word) -> Expression:
        terms = sorted(colour_factor(alphabet, word).items(), key=lambda term: term[0][1])
        return add(
            multiply([number(c), *(symbol(colour_string(alphabet, x)) for x in strings), _N**-k])
            for (strings, k), c in terms
        )

    return Formulas(_FACTORS, Domain(alphabet), tuple((defined("K", w), written(w)) for w in words))


def _matrix(outline: Formulas) -> Formulas:
    return outline.changed(
        Change.SETTLED, _entries(outline.alphabet, outline.rows, outline.columns)
    )


def _entries(
    alphabet: Alphabet, rows: tuple[Word, ...], columns: tuple[Word, ...]
) -> tuple[Definition, ...]:
    from .matrix import colour_matrix

    words = {word: k for k, word in enumerate(dict.fromkeys(rows + columns))}
    found = colour_matrix(alphabet, list(words))
    places = found.places[[words[x] for x in rows]][:, [words[x] for x in columns]]
    written = list(map(_factored, found.distinct))
    entries = (written[k] for k in places.ravel().tolist())
    return tuple(zip(entry_names(_PRODUCTS.kind, rows, columns), entries, strict=True))


def _factored(entry: Mapping[int, int]) -> Expression:
    """Return an entry factored in N^2, since its powers of N are all even or all odd."""
    if not entry:
        return ZERO
    lowest = min(entry)
    assert not any((power - lowest) % 2 for power in entry)
    content, parts = fmpz_poly([entry.get(k, 0) for k in range(lowest, max(entry) + 1, 2)]).factor()
    brackets = [
        add(number(c) * _N ** (2 * k) for k, c in reversed(list(enumerate(part.coeffs())))) ** power
        for part, power in sorted(parts, key=lambda x: (x[0].degree(), x[0].coeffs()))
    ]
    return multiply([number(content), _N**lowest, *brackets])
