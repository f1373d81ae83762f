"""The sentences that explain the names in G, c and E-hat, so that a document stands alone."""

from collections.abc import Sequence, Set

from ..words.alphabet import Alphabet
from ..words.word import Word

LABELS = "Quark $a$ has the label $a$, its antiquark $n + 1 - a$, and gluons the labels between."
_GLUON_BASIS = (
    r"$B_0$ is the set of orderings, or words, that start with 1 and end with $n-1$, $n$."
)
BASIS = (
    "$B$ is the set of words from 1 to $n$ in which no fermion lines cross, "
    "each quark precedes its antiquark, and the letter before $n$ is an antiquark."
)
_BAR = r"$\bar{v}$ is the word $v$ with its last two letters exchanged."
AMPLITUDE = "$A(w)$ is the primitive amplitude of a word $w$ in $B$."
PARKE_TAYLOR = (
    "$C(w, z)$ is the Parke-Taylor factor of the punctures $z$: 1 over the product of "
    "$z_a - z_b$, for each letter $a$ of $w$ and the cyclically next $b$."
)
_EXTENDED = (
    r"$\tilde{A}(u)$ extends $A$ to the words $u$ of $B_0$, and is not a physical amplitude. "
    "It is $A(u)$ for $u$ in $B$, and 0 unless it is given below by a BCJ relation."
)
_G = "$G_{u,w}$, for $u$ in $B_0$ and $w$ in $B$, is an entry of a right inverse of the BCJ matrix."
_C = (
    r"$c_{\bar{v},w}$, for $v$ in $B_0$, is the coefficient of $-i C(\bar{v}, z) A(w)$ "
    r"in the CHY integrand $\hat{E}$."
)
_KERNEL_STEPS = (
    "${0}$ is a partial sum in applying the momentum kernel to {1}: "
    "the summed word ends in $t$, and $v$ is what is left of the row word."
)

# By the head of a definition's name, in the order in which they are explained.
_DEFINITIONS = {
    "Aext": _EXTENDED,
    "D": "$D_k$ is a denominator that several entries share.",
    "F": "$F_{w,u}$ is an entry of the BCJ matrix: the coefficient of $C(u, z)$ in $C(w, z)$.",
    "S": r"$S_{u,v}$ is the entry $S[u|\bar{v}]$ of the momentum kernel.",
    "k": "$k_{a,I}$ is the sum of $s_{ai}$ over the letters $i$ in $I$.",
    "minor": r"$\mathrm{minor}_{w,r,c}$ has the rows $r$ and columns $c$ of the block of $w$.",
    "det": r"$\mathrm{det}_w$ is the determinant of the diagonal block of $F$ with first row $w$.",
    "Finv": r"$\tilde{F}_{u,w}$ is an entry of the inverse of a diagonal block of $F$.",
    "R": "$R_{x,w}$ is the right-hand side at the row $x$, in solving for the column $w$.",
    "FFT": "$(FF^T)_{x,y}$ is an entry of that product, with the unit rows of $F$ split off.",
    "L": "$L_{x,y}$ is an entry of the lower triangular factor of the matrix that is inverted.",
    "U": "$U_{x,y}$ is an entry of the upper triangular factor of the matrix that is inverted.",
    "Y": "$Y_{x,w}$ is the forward substitution through those factors, for the column $w$.",
    "X": "$X_{x,w}$ is the back substitution through those factors, for the column $w$.",
    "G": _G,
    "SG": _KERNEL_STEPS.format("(SG)_{v,t,w}", "the column $w$ of $G$"),
    "SA": _KERNEL_STEPS.format("(SA)_{v,t}", r"$\tilde{A}$"),
    "c": _C,
    "cA": r"$(cA)_{\bar{v}}$, for $v$ in $B_0$, is the factor of $-i C(\bar{v}, z)$ in $\hat{E}$.",
}
# From four lines on, the recursion passes through words that are in neither B nor B_0.
_WITH_FOUR_LINES = {
    "Aext": (
        r"$\tilde{A}(u)$ extends $A$ to the words $u$ of $B_0$, by way of some that are in neither "
        "$B$ nor $B_0$, and is not a physical amplitude. It is $A(u)$ for $u$ in $B$. On any other "
        "word of $B_0$ it is 0 unless it is given below by a BCJ relation."
    ),
    "G": f"{_G} With any other $u$, it is a step on the way to those.",
}


def inverse_legend(
    kind: str, alphabet: Alphabet, vanish: Sequence[Word], heads: Set[str]
) -> list[str]:
    """Return the sentences for a result of that kind, whose definitions have those heads."""
    notes = [LABELS, _GLUON_BASIS] if alphabet.pairs else [_GLUON_BASIS]
    notes.append(BASIS if alphabet.pairs > 2 else "Here the amplitude basis $B$ is $B_0$.")
    if kind != "G":
        notes += [_BAR, AMPLITUDE]
    if kind == "c" or heads & {"C", "F"}:
        notes.append(PARKE_TAYLOR)
    if vanish:
        words = ", ".join(f"${word}$" for word in vanish)
        notes.append(f"$A$ is extended to all words by the relations of gluons, with 0 at {words}.")
    sentences = _DEFINITIONS | (_WITH_FOUR_LINES if alphabet.pairs > 3 else {})
    return notes + [sentence for head, sentence in sentences.items() if head in {kind, *heads}]
