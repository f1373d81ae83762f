"""The subject of a result of the double copy, and the sentences that explain its names."""

from collections.abc import Set
from dataclasses import dataclass

from ..amplitudes.formulas import OfHelicities
from ..bcj.legend import AMPLITUDE, BASIS, LABELS, PARKE_TAYLOR
from ..words.alphabet import Alphabet

_BASES_OF_GLUONS = (
    "$B$ is the set of words from 1 to $n$ that have $n-1$ before $n$, and $B'$ of those that have "
    "it after 1."
)
_MIRROR = "$B'$ is the same, but with a quark after 1 in place of that antiquark."
_ALLOWED = "A cubic graph is allowed if each of its edges is a gluon or carries one fermion line."
_M = (
    "$m(w|v)$ is the signed sum, over the allowed graphs that are planar in both words, of their "
    "propagators $1/s_I$."
)
_KERNEL = (
    "$Q_{u,v}$, for $u$ in $B$ and $v$ in $B'$, is an entry of the KLT kernel: the inverse of the "
    "flavoured double-ordered amplitude $m(v|u)$."
)

THEORY = (
    "$M$ is the double copy of QCD, with $\\kappa = 2$. Its gluons square to a graviton, a dilaton "
    "and an axion, and its quarks to vectors and scalars."
)

# By the head of a name, in the order in which they are explained.
_NAMES = {
    "m": f"{_ALLOWED} {_M}",
    "C": PARKE_TAYLOR,
    "X": "$X_{a,b}$ is a cross-ratio of the ends of the fermion lines $a$ and $b$.",
    "D": (
        "$D(w, z)$ is the Parke-Taylor factor of the punctures $z$, over a cross-ratio for each "
        "two lines whose quarks and antiquarks alternate in $w$, and 0 if lines cross."
    ),
    "U": "$U$ is the product of all $X_{a,b}$.",
    "Q": _KERNEL,
    "P": "$P_k$ is a step in applying the KLT kernel $Q$.",
    "AQ": "$(AQ)_v$ is the sum of $A(u) Q_{u,v}$ over $u$ in $B$, where $Q$ is the KLT kernel.",
    "Eklt": (
        "For every ordering $w$, $A(w)$ is the sum of $i J U D(w, z) E$ over the solutions, where "
        "$U$ is the product of all those cross-ratios."
    ),
    "N": (
        f"{_ALLOWED} Hung from the leg $n$, its edges have sets of legs below them, which are the "
        "indices of its numerator $N$. Each vertex is a commutator, with the lowest leg in front."
    ),
    "Asecond": "$A'(v)$ is the primitive amplitude of the second copy.",
}


@dataclass(frozen=True)
class DoubleCopy(OfHelicities):
    """The subject of any result of this folder."""

    uses_bases: bool = True
    uses_amplitudes: bool = False

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Return the sentences that explain the names in the result."""
        notes = super().notes(alphabet, heads) + ([LABELS] if alphabet.pairs else [])
        if self.uses_bases:
            notes += [BASIS, _MIRROR] if alphabet.pairs > 1 else [_BASES_OF_GLUONS]
        if self.uses_amplitudes:
            notes.append(AMPLITUDE)
        return notes + [sentence for head, sentence in _NAMES.items() if head in heads]

    def settings(self) -> dict[str, object]:
        """Return the keys of a saved result, which needs version 3."""
        return super().settings() | {"version": 3}
