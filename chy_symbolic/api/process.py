"""The process, from which everything else is reached.

NumPy, SymPy and SymEngine are imported only by the work that needs them.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from typing import TYPE_CHECKING, Any
from warnings import warn

from ..algebra.fields import LARGE_PRIME
from ..bcj.blocks import column_sectors, row_sector
from ..bcj.inverses import RECURSIVE, InverseLike
from ..errors import ChyError, SizeLimitError, check_choice
from ..formats import plots
from ..kinematics.invariants import Invariants
from ..progress import Progress, silent
from ..representation.verification import compare_all_orderings
from ..words.alphabet import Alphabet, WordLike
from ..words.relations import reduce_to_dyck
from ..words.word import Word
from . import equations, factors, ranks
from .amplitudes import Amplitudes, Verification, helicity_choices
from .closed_form import ClosedForm, WordMatrix
from .elimination import Elimination
from .limits import MOST_AMPLITUDE_DIGITS, MOST_DIGITS, MOST_WORDS, chosen_inverse, require_size
from .matrices import word_matrix
from .point import PointLike, as_point
from .sample import Sample, exact_field

if TYPE_CHECKING:
    from .solutions import Solutions

WORD_SETS = ("B", "B0", "W0", "W1", "W2", "W3")


class Process:
    """n particles, of which n_q are quarks and n_q their antiquarks, all flavours distinct.

    Quark a has the label a, its antiquark n + 1 - a, and gluons the labels between. Where a method
    takes `at`, that is a `Point` or anything that makes one; with `prime`, values are residues.

    >>> process = Process(points=6, pairs=3)
    >>> process.basis
    (123456, 125346, 132546, 134256)
    >>> process.cyclic_factor("153426").terms
    123456
    """

    def __init__(self, points: int, pairs: int = 0) -> None:
        self._alphabet = Alphabet(points, pairs)

    def __repr__(self) -> str:
        return f"Process(points={self.points}, pairs={self.pairs})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Process) and self._alphabet == other._alphabet

    def __hash__(self) -> int:
        return hash(self._alphabet)

    @property
    def points(self) -> int:
        """n."""
        return self._alphabet.points

    @property
    def pairs(self) -> int:
        """n_q."""
        return self._alphabet.pairs

    # Words

    @property
    def basis(self) -> tuple[Word, ...]:
        """The amplitude basis B."""
        return self.words("B")

    @property
    def basis_size(self) -> int:
        """N_basis, from the paper's formula."""
        return self._alphabet.basis_size

    def words(self, name: str) -> tuple[Word, ...]:
        """The set `B`, `B0` (the basis for n_q <= 2), `W0`, `W1`, `W2` or `W3`, in lexicographic
        order."""
        check_choice("set of words", name, WORD_SETS)
        require_size("listing words", self.points)
        if name[0] == "B":
            return self._alphabet.basis if name == "B" else self._alphabet.gluon_basis
        stage = int(name[1])
        size = factorial(self.points - min(stage, 2)) // factorial(self.pairs if stage == 3 else 0)
        if size > MOST_WORDS:
            raise SizeLimitError(
                f"{name} has {size} words, and the limit is {MOST_WORDS}; list B instead"
            )
        return tuple(self._alphabet.words(stage))

    def word(self, word: WordLike) -> Word:
        """Read an ordering: 153426, "1,5,3,4,2,6", "1 5 3 4 2 6" or "q1 qbar2 q3 ..."."""
        return self._word(word, "reading a word")

    def names(self, word: WordLike) -> tuple[str, ...]:
        """The word's particles by name."""
        return tuple(map(self._alphabet.name, self.word(word)))

    def is_crossed(self, word: WordLike) -> bool:
        """Whether two fermion lines cross."""
        return self._alphabet.is_crossed(self.word(word))

    def is_dyck(self, word: WordLike) -> bool:
        """Whether no lines cross, and each quark comes before its antiquark."""
        return self._alphabet.is_dyck(self.word(word))

    def levels(self, word: WordLike) -> dict[int, int]:
        """The level of each fermion line."""
        return self._alphabet.levels(self.word(word))

    def draw(self, word: WordLike) -> Any:
        """The word as a disc with its fermion lines, as a Matplotlib figure."""
        return plots.draw_word(self._alphabet, self.word(word))

    # The integrand

    def parke_taylor(self, word: WordLike) -> factors.CyclicFactor:
        """C(word, z)."""
        return factors.CyclicFactor(self._alphabet, self._word(word, "the cyclic factor"), None)

    def cyclic_factor(self, word: WordLike) -> factors.CyclicFactor:
        """C-hat(word, z), as a sum of Parke-Taylor factors of W3."""
        letters = self._word(word, "the cyclic factor")
        return factors.CyclicFactor(
            self._alphabet, letters, reduce_to_dyck(self._alphabet, letters)
        )

    def reduce(self, word: WordLike) -> ClosedForm:
        """A(word) in terms of the symbols A_w for w in B."""
        letters = self._word(word, "the reduction to B")
        return ClosedForm(lambda: factors.reduction(self._alphabet, letters))

    def bcj_matrix(
        self,
        *,
        rows: Sequence[WordLike] | None = None,
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """F, with columns in B0. Its rows are B, or any given words of W2."""
        s = self._matrix_point(at, prime)
        if isinstance(rows, str):
            raise ChyError(f"rows is a list of words, such as ['{rows}']")
        words = list(dict.fromkeys(map(self.word, rows or ())))
        if stray := [word for word in words if (word[0], word[-1]) != (1, self.points)]:
            raise ChyError(
                f"{stray[0]} is not in W2: a row of F starts with 1 and ends with {self.points}"
            )
        return word_matrix("F", self._alphabet, s, rows=words)

    def kernel(self, *, at: PointLike | None = None, prime: int | None = None) -> WordMatrix:
        """S[u|v-bar], with rows u and columns v in B0."""
        return word_matrix("S", self._alphabet, self._matrix_point(at, prime))

    def right_inverse(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """G, with F G = 1. `inverse` is `paper`, `compact`, `recursive`, or a list of words that
        complete B to a basis; `form` is `auto`, `expanded` or `nested`."""
        s = self._matrix_point(at, prime, inverse)
        return word_matrix("G", self._alphabet, s, chosen_inverse(self._alphabet, inverse), form)

    def coefficients(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """c, with rows v-bar and columns in B.

        >>> Process(6, 3).coefficients(inverse="recursive")["124365", "125346"]
        -s_1_2*s_1_2_5*s_3_4
        """
        s = self._matrix_point(at, prime, inverse)
        return word_matrix("c", self._alphabet, s, chosen_inverse(self._alphabet, inverse), form)

    def integrand(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> factors.Factor:
        """E-hat, in terms of C(v-bar, z) and the symbols A_w."""
        if _is_recursive(inverse):
            require_size("E-hat by the recursion", self.points)
        elif self.points != 9:  # There it can still be summed modulo a prime.
            require_size("a closed form", self.points)
        chosen = chosen_inverse(self._alphabet, inverse)
        return factors.integrand(
            self._alphabet, lambda: self._matrix_point(at, prime, inverse), chosen, form
        )

    # The rank

    def rank(self, *, at: PointLike | None = None) -> int:
        """The rank of F: generic, or exactly at a point. `certify_rank` gives the proof."""
        if at is None:
            return int(ranks.certify_rank([self]).cases[0]["rank"])
        require_size("the rank at a point", self.points)
        return int(ranks.ranks_at([self], as_point(at, self.points, self.pairs)).cases[0]["rank"])

    def sectors(self) -> tuple[dict[Word, tuple[int, int, int]], dict[Word, tuple[int, int, int]]]:
        """N(w) for each w in B, and N'(w') for each w' in B0."""
        return {w: row_sector(self._alphabet, w) for w in self.basis}, column_sectors(
            self._alphabet
        )

    def determinants(self, *, progress: Progress = silent) -> ClosedForm:
        """The factored determinant of each kind of diagonal block."""
        require_size("a symbolic determinant" + " at n_q = 3" * (self.pairs == 3), self.points)
        return ClosedForm(lambda: ranks.determinants(self._alphabet, progress))

    def plot_blocks(self) -> Any:
        """The block-triangular square minor of F, as a Matplotlib figure."""
        require_size("the plot of the blocks", self.points)
        return plots.draw_blocks(self._alphabet, ranks.block_pattern(self._alphabet))

    # The scattering equations

    def equations(self, *, polynomial: bool = False) -> ClosedForm:
        """f_1, ..., f_n, or the polynomials h_1, ..., h_{n-3} with z_1 = infinity, z_2 = 1, z_n =
        0."""
        require_size("writing the equations", self.points)
        form = equations.polynomial_form if polynomial else equations.rational_form
        return ClosedForm(lambda: form(self._alphabet))

    def phi(self) -> ClosedForm:
        """The entries Phi_a_b."""
        require_size("writing the equations", self.points)
        return ClosedForm(lambda: equations.phi(self._alphabet))

    def jacobian(
        self, *, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None
    ) -> ClosedForm:
        """J = 1 / det' Phi, with three rows and three columns deleted: 1, 2 and n unless given."""
        require_size("writing the equations", self.points)
        formulas = equations.jacobian(self._alphabet, rows, columns)
        return ClosedForm(lambda: formulas)

    def eliminate(
        self, *, at: PointLike | None = None, prime: int | None = None, progress: Progress = silent
    ) -> Elimination:
        """The eliminant and Groebner basis, through which sums over the solutions are exact.

        >>> process = Process(4)
        >>> process.eliminate().sum(process.parke_taylor(1234), process.parke_taylor(1243))
        1/s_1_2
        """
        over = "over the rationals" if prime is None else "modulo a prime"
        require_size("symbolic elimination" if at is None else f"elimination {over}", self.points)
        return Elimination(
            self._alphabet, self._invariants(at, prime, self.pairs or None), progress
        )

    def solve(self, *, at: PointLike, digits: int = 30, progress: Progress = silent) -> Solutions:
        """All solutions, certified, with every z_i - z_j right to `digits` digits."""
        require_size("solving numerically", self.points)
        _check_digits(digits, MOST_DIGITS)
        from .solutions import Solutions

        s = as_point(at, self.points, self.pairs or None)._invariants(digits=digits + 30)
        return Solutions(s, digits, progress)

    # Amplitudes

    def amplitude(
        self,
        word: WordLike,
        helicities: str = "all",
        *,
        at: PointLike,
        inverse: InverseLike = "paper",
        digits: int = 16,
        progress: Progress = silent,
    ) -> Amplitudes:
        """A(word) at real momenta, from the recursion and from the CHY sum."""
        letters, choices = (
            self._word(word, "an amplitude"),
            helicity_choices(self.points, helicities),
        )
        chosen = chosen_inverse(self._alphabet, inverse)
        _check_digits(digits, MOST_AMPLITUDE_DIGITS)
        momenta = as_point(at, self.points, self.pairs)._momenta
        if momenta is None:
            raise ChyError("an amplitude needs momenta, and this point has only invariants")
        if momenta.alphabet != self._alphabet:
            raise ChyError(
                f"the point does not state its quark pairs; read it with pairs={self.pairs}"
            )
        from ..representation.numerical import amplitudes

        values = amplitudes(momenta, letters, choices, chosen, digits, progress)
        if values.rank_drop:
            warn(
                f"{values.rank_drop}. Only the recursion has a value", RuntimeWarning, stacklevel=2
            )
        return Amplitudes(momenta, letters, choices, values, digits, chosen)

    def sample(
        self,
        *,
        massive: bool = False,
        seed: int = 1,
        prime: int | None = None,
        gaussian: bool = False,
    ) -> Sample:
        """A random four-dimensional point with exact amplitudes. Its invariants are rational
        unless `gaussian` asks for fully complex ones."""
        require_size("an amplitude", self.points)
        return Sample(self._alphabet, massive, seed, prime, gaussian)

    def verify(
        self,
        *,
        inverse: InverseLike = "paper",
        massive: bool = False,
        seed: int = 1,
        prime: int | None = None,
        gaussian: bool = False,
        progress: Progress = silent,
    ) -> Verification:
        """Compare the CHY sum with the recursion exactly, for all n! orderings at a random point:
        over Q(i) for n <= 6, and modulo a prime beyond."""
        require_size("verification", self.points)
        if gaussian:
            require_size("verification in characteristic zero", self.points)
        elif prime is None and self.points > 6:
            prime = LARGE_PRIME
        field = exact_field(prime, gaussian)
        chosen = chosen_inverse(self._alphabet, inverse)
        comparison = compare_all_orderings(self._alphabet, field, massive, chosen, seed, progress)
        settings = {
            "field": f"modulo {prime}" if prime else "Q(i)",
            "massive": massive,
            **chosen.record,
            "seed": seed,
        }
        return Verification(self._alphabet, comparison, settings)

    def _word(self, word: WordLike, work: str) -> Word:
        require_size(work, self.points)
        return self._alphabet.word(word)

    def _matrix_point(
        self, at: PointLike | None, prime: int | None, inverse: InverseLike = ""
    ) -> Invariants | None:
        if _is_recursive(inverse):
            require_size(
                "one entry by the recursion" + " at a point" * (at is not None), self.points
            )
        else:
            where = "at a rational point" if prime is None else "modulo a prime"
            require_size("a closed form" if at is None else f"a matrix {where}", self.points)
        return self._invariants(at, prime, self.pairs)

    def _invariants(
        self, at: PointLike | None, prime: int | None, pairs: int | None
    ) -> Invariants | None:
        """`pairs` is None where the work does not depend on them, so that any point will do."""
        if at is None and prime is not None:
            raise ChyError("a prime needs a point to reduce; give one as well")
        return None if at is None else as_point(at, self.points, pairs)._invariants(prime)


def _is_recursive(inverse: InverseLike) -> bool:
    return isinstance(inverse, str) and inverse == RECURSIVE.name


def _check_digits(digits: int, limit: int) -> None:
    if type(digits) is not int or digits < 1:
        raise ChyError(f"the number of digits must be a positive integer, not {digits!r}")
    if digits > limit:
        raise SizeLimitError(
            f"the limit is {limit} digits; ask for fewer, or work exactly by elimination"
        )
