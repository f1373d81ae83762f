"""The process, from which everything else is reached.

Each method is one call into the topic that owns the work, its checks and its result. A topic is
imported only by the work that needs it, as are NumPy, SymPy, SymEngine, NetworkX and Matplotlib.
Sections and appendices are those of the paper, arXiv:1508.06557.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, overload

from .errors import as_seed, check_choice
from .points.point import Masses, Point, PointLike
from .progress import Progress, silent
from .results.closed_form import ClosedForm, WordMatrix, wrap
from .words.alphabet import Alphabet, WordLike
from .words.massive_lines import MassiveLines
from .words.word import Word

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy
    from matplotlib.figure import Figure
    from networkx import DiGraph, Graph

    from .amplitudes.values import Amplitudes
    from .bcj.blocks import Sector
    from .bcj.inverses import InverseLike
    from .representation.elimination import Elimination
    from .representation.factors import CyclicFactor, Factor
    from .representation.sample import Sample
    from .representation.solutions import Solutions
    from .representation.verification import Verification
    from .scattering.many.result import ManySolutions


class Process:
    """A process of n = `points` particles, with n_q = `pairs` quarks and as many antiquarks, all of
    distinct flavours. The rest are gluons.

    Quark a has the label a, its antiquark n + 1 - a, and gluons the labels between. These arguments
    mean the same in every method that takes them:

    - `word` is an ordering of the labels, in any spelling that `Process.word` reads.
    - `at` is a `Point`, or anything that makes one. Without it, a formula is in closed form.
    - `prime` asks for exact values modulo that prime.
    - `inverse` chooses the right inverse G of F: `paper`, `recursive`, `compact`, or a list of
      words that complete the basis B to one of (n-3)! words.
    - `form` is `expanded` for fully reduced entries, `nested` for a chain of short definitions, or
      `auto` to choose by the size.
    - `helicities` has one sign for each outgoing particle, in label order, as in "--++".
    - `massive` is True if every quark line has a mass, or lists the lines that have one.
    - `seed` fixes a random choice, so that a run can be repeated.
    - `progress` is a function that is called with the task, the steps done and the steps in all.

    An integer may be of Python, NumPy, SymPy or FLINT. An argument that cannot change the result,
    such as `form` at a point, gets a warning.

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
        """Return n, the number of particles.

        >>> Process(6, 3).points
        6
        """
        return self._alphabet.points

    @property
    def pairs(self) -> int:
        """Return n_q, the number of quark pairs.

        >>> Process(6, 3).pairs
        3
        """
        return self._alphabet.pairs

    # Words

    @property
    def basis(self) -> tuple[Word, ...]:
        """Return the amplitude basis B (section 2.4): the Dyck words 1...n in which an antiquark
        stands before n, or the words 1...(n-1)n if n_q < 2.

        >>> Process(5, 2).basis
        (12345, 13245)
        """
        return self._alphabet.word_set("B")

    @property
    def basis_size(self) -> int:
        """Return N_basis = (n-3)! 2 (n_q - 1)/n_q!, or (n-3)! if n_q < 2 (section 2.4).

        >>> Process(12, 3).basis_size
        241920
        """
        return self._alphabet.basis_size

    def words(self, name: str) -> tuple[Word, ...]:
        """Return the set of words with that `name` (section 2.4), in lexicographic order: `W0` is
        all of them, `W1` those that start with 1, `W2` those 1...n, and `W3` its Dyck words; `B` is
        the basis, `B0` the basis for n_q <= 2, and `B'` the mirror image of B, in which a quark
        follows 1.

        >>> Process(4).words("W2")
        (1234, 1324)
        """
        return self._alphabet.word_set(name)

    def word(self, word: WordLike) -> Word:
        """Read an ordering (section 2.1) from labels or names: 153426, "1,5,3,4,2,6", "1 5 3 4 2 6"
        or "q1 qbar2 q3 qbar3 q2 qbar1".

        >>> Process(4, 1).word("q1 g2 g1 qbar1")
        1324
        """
        return self._alphabet.word(word)

    def names(self, word: WordLike) -> tuple[str, ...]:
        """Return the word's particles by name (section 2.1).

        >>> Process(4, 1).names(1324)
        ('q1', 'g2', 'g1', 'qbar1')
        """
        return tuple(map(self._alphabet.name, self.word(word)))

    def is_crossed(self, word: WordLike) -> bool:
        """Return whether two fermion lines cross, which makes A(word) = 0 (section 2.2).

        >>> Process(6, 3).is_crossed(132456)
        True
        """
        return self._alphabet.is_crossed(self.word(word))

    def is_dyck(self, word: WordLike) -> bool:
        """Return whether no lines cross, and each quark comes before its antiquark (section 2.3).

        >>> Process(4, 2).is_dyck(1324)
        False
        """
        return self._alphabet.is_dyck(self.word(word))

    def levels(self, word: WordLike) -> dict[int, int]:
        """Return the level of each fermion line, which is its number of steps across the disc from
        line 1 (section 2.3).

        >>> Process(6, 3).levels(123456)
        {1: 0, 2: 1, 3: 2}
        """
        return self._alphabet.levels(self.word(word))

    def nesting_graph(self, word: WordLike) -> DiGraph:
        """Return the fermion lines as a NetworkX tree, with an edge from each to those directly
        inside it and the attribute `level` (section 2.3).

        >>> list(Process(6, 3).nesting_graph(125346).edges)
        [(1, 2), (1, 3)]
        """
        from .words.disc import nesting_graph

        return nesting_graph(self._alphabet, self.word(word))

    def draw(self, word: WordLike) -> Figure:
        """Draw the word as a disc with its fermion lines (section 2.3), as a Matplotlib figure.

        >>> Process(6, 3).draw(132456).get_suptitle()
        '132456: crossed'
        """
        from .words.disc import draw_word

        return draw_word(self._alphabet, self.word(word))

    # The integrand

    def parke_taylor(self, word: WordLike) -> CyclicFactor:
        """Return the Parke-Taylor factor C(word, z) = 1/(z_{l1 l2} z_{l2 l3} ... z_{ln l1}), where
        l1, ..., ln are the letters of the word and z_ab = z_a - z_b (section 4.2).

        >>> Process(4).parke_taylor(1234).to_sympy()
        1/((-z_1 + z_4)*(z_1 - z_2)*(z_2 - z_3)*(z_3 - z_4))
        """
        from .representation.factors import CyclicFactor

        return CyclicFactor(self._alphabet, word, hatted=False)

    def cyclic_factor(self, word: WordLike) -> CyclicFactor:
        """Return C-hat(word, z): the sum of Parke-Taylor factors of W3 that the cyclic,
        Kleiss-Kuijf and orientation relations give for A(word), and 0 if lines cross (section 4.2).

        >>> Process(6, 3).cyclic_factor(124356).terms
        -123456
        """
        from .representation.factors import CyclicFactor

        return CyclicFactor(self._alphabet, word, hatted=True)

    def reduce(self, word: WordLike) -> ClosedForm:
        """Return the amplitude A(word) in terms of those of the basis, which are the symbols A_w
        for w in B. It uses the relations of section 2.2 and appendix B.

        >>> Process(4).reduce(1324).to_sympy()
        A_1234*s_1_2/s_1_3
        """
        from .bcj.reduction import reduction

        return reduction(self._alphabet, word)

    def bcj_matrix(
        self,
        *,
        rows: Sequence[WordLike] | None = None,
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """Return the matrix F of the BCJ relations (appendix B): on the solutions of the scattering
        equations, C(w) is the sum of F[w, u] C(u) over u in B0. Its `rows` are B, or any given
        words of W2.

        >>> Process(4).bcj_matrix(rows=[1324])[1324, 1234]
        s_1_2/s_1_3
        """
        from .bcj import matrices

        return matrices.plain_matrix(matrices.F, self._alphabet, at, prime, rows)

    def kernel(self, *, at: PointLike | None = None, prime: int | None = None) -> WordMatrix:
        """Return the momentum kernel S[u|v-bar] for u and v in B0 (section 4.3), where v-bar is v
        with its last two letters exchanged. It is (-1)^n times the product, over k = 2, ..., n-2,
        of the sum of s_jk over the j that precede k in both words.

        >>> Process(5).kernel()[12345, 13245]
        -s_1_2*s_1_3
        """
        from .bcj import matrices

        return matrices.plain_matrix(matrices.S, self._alphabet, at, prime)

    def right_inverse(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """Return the matrix G with F G = 1 (section 4.3), with rows in B0 and columns in B. From
        three quark lines on there are many, and `inverse` chooses one: `paper`, `recursive`,
        `compact`, or a list of words that complete B to a basis.

        >>> Process(6, 3).right_inverse(inverse="recursive")[142356, 123456]
        (s_4_5 + s_4_6)/s_1_4
        """
        from .bcj import matrices
        from .bcj.inverses import read_inverse

        return matrices.inverse_dependent_matrix(
            matrices.G, self._alphabet, read_inverse(self._alphabet, inverse), form, at, prime
        )

    def coefficients(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """Return the coefficients c = S^T G of the integrand (section 5). The rows are the words
        v-bar for v in B0, and the columns those of B. The arguments are those of `right_inverse`;
        `recursive` gives far shorter formulas than the default.

        >>> Process(6, 3).coefficients(inverse="recursive")["124365", "125346"]
        -s_1_2*s_1_2_5*s_3_4
        """
        from .bcj import matrices
        from .bcj.inverses import read_inverse

        return matrices.inverse_dependent_matrix(
            matrices.C, self._alphabet, read_inverse(self._alphabet, inverse), form, at, prime
        )

    def integrand(
        self,
        *,
        inverse: InverseLike = "paper",
        form: str = "auto",
        at: PointLike | None = None,
        prime: int | None = None,
        helicities: str | None = None,
        massive: MassiveLines = False,
    ) -> Factor:
        """Return E-hat = -i times the sum of c[v-bar, w] C(v-bar, z) A_w, over v in B0 and w in B
        (section 4.3). The basis amplitudes A_w are symbols. With `helicities`, each is defined in
        spinor brackets, as by `amplitude`.

        >>> Process(4).integrand().to_sympy()
        -I*A_1234*s_1_2/((-z_1 + z_3)*(z_1 - z_2)*(z_2 - z_4)*(-z_3 + z_4))
        """
        from .representation.in_brackets import integrand_for

        return integrand_for(self._alphabet, inverse, form, at, prime, helicities, massive)

    def pfaffian_psi(self, helicities: str | None = None) -> Factor:
        """Return the reduced Pfaffian Pf'Psi, the factor of gluons and gravitons. The polarisations
        e_a enter through the symbols ep_a_b = e_a.p_b and ee_a_b = e_a.e_b. With `helicities`, a
        sum takes their values from its point.

        >>> Process(4).pfaffian_psi().definitions[0]
        (Psi_3_4, s_3_4/(z_3 - z_4))
        """
        from .representation import pfaffian

        return pfaffian.theory_factor(pfaffian.PSI, self._alphabet, helicities)

    def pfaffian_a(self) -> Factor:
        """Return Pf'A = -Pf(A without rows and columns 1 and 2)/z_12, with A_ab = s_ab/z_ab. It is
        0 for odd n. Its square stands for one Parke-Taylor factor.

        >>> Process(4).pfaffian_a().to_sympy()
        -s_3_4/((z_1 - z_2)*(z_3 - z_4))
        """
        from .representation import pfaffian

        return pfaffian.theory_factor(pfaffian.A, self._alphabet)

    def w_factor(self, helicities: str | None = None) -> Factor:
        """Return W, the product over a of the sum over b of 2 e_a.p_b/z_ab: the factor of (DF)^2
        theory and conformal gravity. Polarisations are as in `pfaffian_psi`.

        >>> len(Process(4).w_factor().definitions)
        4
        """
        from .representation import pfaffian

        return pfaffian.theory_factor(pfaffian.W, self._alphabet, helicities)

    # Sums over the solutions

    def sum(
        self,
        *factors: ClosedForm | sympy.Expr | str | int | Fraction,
        at: PointLike | None = None,
        prime: int | None = None,
        progress: Progress = silent,
    ) -> sympy.Expr:
        """Return the sum over all solutions of the Jacobian J times the product of the `factors`
        (section 4), in SymPy: a rational function of the invariants, or its exact value at a point.

        A factor is a `Factor`, arithmetic on those, or a rational SymPy expression in z_1, ...,
        z_n, the invariants and your own symbols. It may be text too, as `chy sum` takes it.

        >>> four = Process(4)
        >>> four.sum(four.parke_taylor(1234), four.parke_taylor(1234))
        -1/s_1_4 - 1/s_1_2
        """
        from .representation.sums.summation import in_sympy, summed

        return in_sympy(summed(self._alphabet, factors, at, prime, progress, self._factors))

    def sum_formula(
        self,
        *factors: ClosedForm | sympy.Expr | str | int | Fraction,
        at: PointLike | None = None,
        prime: int | None = None,
        progress: Progress = silent,
    ) -> ClosedForm:
        """Return the same as `sum`, as a closed form: to export, or to take its poles and limits.

        >>> four = Process(4)
        >>> four.sum_formula(four.pfaffian_a() ** 4).export().splitlines()[-1]
        'M = s_1_2*s_1_3*s_1_4'
        """
        from .representation.sums.summation import summed

        return ClosedForm(summed(self._alphabet, factors, at, prime, progress, self._factors))

    def _factors(
        self, factors: Iterable[object], point: Point | None, has_jacobian: bool = False
    ) -> list[object]:
        """Return the factors of an integrand, with closed forms in place of those that are text."""
        factors = list(factors)
        if not any(isinstance(x, str) for x in factors):
            return factors
        from .typed.integrands import with_texts_read

        return with_texts_read(self._alphabet, factors, point, has_jacobian)

    def shared_trees(self, left: WordLike, right: WordLike) -> list[Graph]:
        """Return the cubic trees that are planar in the two words `left` and `right`, as NetworkX
        graphs. A leg is named by its label, and a vertex by the legs that it separates from the leg
        n.

        The sum over the solutions of the two Parke-Taylor factors has one term for each tree: its
        `sign`, divided by the `channel` of each inner edge.

        >>> (tree,) = Process(4).shared_trees(1234, 1243)
        >>> tree.graph, tree.edges[(1, 2), (1, 2, 3)]
        ({'sign': 1}, {'channel': 's_1_2'})
        """
        from .representation.sums.shared_trees import shared_trees

        return shared_trees(self._alphabet, left, right)

    def draw_trees(self, left: WordLike, right: WordLike) -> Figure:
        """Draw the trees of `shared_trees` in the disc of the first word, each with its term, as a
        Matplotlib figure.

        >>> Process(5).draw_trees(12345, 12354).get_suptitle()
        '12345 and 12354 share 2 trees'
        """
        from .representation.sums.shared_trees import draw_trees

        return draw_trees(self._alphabet, left, right)

    # The rank

    def rank(self, *, at: PointLike | None = None) -> int:
        """Return the rank of F at a generic point, or exactly at the given one. Section 4.3
        conjectures that the generic rank is N_basis; `certify_rank` gives the proof as a
        certificate.

        >>> Process(7, 3).rank()
        16
        """
        from .rank.ranks import rank_of

        return rank_of(self._alphabet, at)

    def sectors(self) -> tuple[dict[Word, Sector], dict[Word, Sector]]:
        """Return two dictionaries: the sector N(w) of each row w of F, and the sector N'(w') of
        each column w' (appendix C). F[w, w'] = 0 if N(w) < N'(w') in lexicographic order.

        N(w) counts the whole lines after the letter n-1, the other antiquarks there, and the gluons
        after n-1 or directly before it. A column has the sector of the row that it is paired with,
        or else (-1, -1, -1).

        >>> Process(6, 3).sectors()[0][1, 2, 5, 3, 4, 6]
        (1, 0, 0)
        """
        from .bcj.blocks import sectors

        return sectors(self._alphabet)

    def determinants(self, *, progress: Progress = silent) -> ClosedForm:
        """Return the factored determinant of each kind of diagonal block of F (appendix C).

        >>> Process(6, 3).determinants().to_sympy()["det_132546"]
        -(s_4_5 + s_4_6)/s_4_6
        """
        from .rank.symbolic import block_determinants

        return block_determinants(self._alphabet, progress)

    def block_graph(self) -> DiGraph:
        """Return the diagonal blocks of F (appendix C) as an acyclic NetworkX graph. A node is a
        block's first row, with the attributes `rows` and `columns`; an edge leads to each block
        whose columns those rows meet.

        >>> Process(6, 3).block_graph().has_edge((1, 2, 5, 3, 4, 6), (1, 2, 3, 4, 5, 6))
        True
        """
        from .rank.structure import block_graph

        return block_graph(self._alphabet)

    def plot_blocks(self) -> Figure:
        """Draw the block-triangular square minor of F (appendix C), as a Matplotlib figure.

        >>> figure = Process(7, 3).plot_blocks()
        """
        from .rank.structure import draw_blocks

        return draw_blocks(self._alphabet)

    # The scattering equations

    def equations(self, *, polynomial: bool = False) -> ClosedForm:
        """Return the scattering equations as their left sides f_i, the sum of s_ij/(z_i - z_j) over
        j (sections 3.1 and 3.2). With `polynomial`, return the equivalent polynomials h_1, ...,
        h_{n-3} in the gauge z_1 = infinity, z_2 = 1, z_n = 0.

        >>> Process(4).equations().to_sympy()["f_1"]
        s_1_2/(z_1 - z_2) + s_1_3/(z_1 - z_3) + s_1_4/(z_1 - z_4)
        """
        from .scattering import formulas

        return formulas.scattering_equations(self._alphabet, polynomial)

    def phi(self) -> ClosedForm:
        """Return the entries Phi_a_b = d f_a / d z_b (section 3.3).

        >>> Process(4).phi().to_sympy()["Phi_1_2"]
        s_1_2/(z_1 - z_2)**2
        """
        from .scattering import formulas

        return formulas.phi(self._alphabet)

    def jacobian(
        self, *, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None
    ) -> ClosedForm:
        """Return J = 1 / det' Phi (section 3.3). The reduced determinant det' leaves out three
        `rows` and three `columns` of Phi: 1, 2 and n unless given.

        >>> Process(4).jacobian(rows=[1, 2, 3]).definitions[0][0]
        Phi_4_3
        """
        from .scattering import formulas

        return formulas.jacobian(self._alphabet, rows, columns)

    def eliminate(
        self,
        *,
        at: PointLike | None = None,
        prime: int | None = None,
        progress: Progress = silent,
        parametrisation: bool = False,
    ) -> Elimination:
        """Reduce the scattering equations to one polynomial P in one variable t, the eliminant, and
        a Groebner basis. Sums over the solutions (section 4) are then exact. With
        `parametrisation`, the result lists each z_k as a ratio N_k(t)/P'(t) in place of the basis,
        which is far longer.

        >>> process = Process(4)
        >>> process.eliminate().sum(process.parke_taylor(1234), process.parke_taylor(1243))
        1/s_1_2
        """
        from .representation.elimination import Elimination

        return Elimination(self._alphabet, at, prime, progress, parametrisation, self._factors)

    def solve(self, *, at: PointLike, digits: int = 30, progress: Progress = silent) -> Solutions:
        """Return all (n-3)! solutions of f_i = 0 (section 3.1), certified, with every z_i - z_j
        right to `digits` digits.

        >>> len(Process(5).solve(at={"1,2": 2, "1,3": 3, "2,3": 7, "2,4": 11, "3,4": 17}))
        2
        """
        from .representation.solutions import Solutions

        return Solutions(
            self._alphabet, at, digits, progress, partial(self._factors, has_jacobian=True)
        )

    def solve_many(
        self, *, at: PointLike | Iterable[PointLike], digits: int = 8, progress: Progress = silent
    ) -> ManySolutions:
        """Return the solutions and J at many points, in doubles and not certified. `at` is an array
        of momenta or of the independent invariants, a list of points, or a source of events.

        A point takes the route of `solve` unless its (n-3)! solutions are distinct and satisfy the
        equations, with each z_i - z_j and J estimated to have `digits` correct digits. A point that
        is refused gets NaN and a `RuntimeWarning`; if all are refused, the first error is raised.

        >>> Process(5).solve_many(at=[[2, 3, 7, 11, 17], [1, -4, 9, 5, 2]]).jacobians.shape
        (2, 2)
        """
        from .scattering.many.run import solve_many

        return solve_many(self._alphabet, at, digits, progress)

    # Your own formulas

    def formula(
        self,
        source: str | sympy.Expr | sympy.MatrixBase | int | Fraction,
        *,
        massive: MassiveLines = False,
        convention: str | None = None,
        brackets: str | None = None,
    ) -> ClosedForm:
        r"""Return a closed form from text, or from a SymPy expression or matrix. The text may be in
        our names or exports, or as lips, S@M or LaTeX has it. It is never run as code.

        If a line is `massive`, s_{12} can mean two things, and `convention` must say which:
        `physical` for (p_1 + p_2)^2, or `hatted` for the paper's invariant. `brackets` chooses the
        signs of the spinor brackets in the text: `ours`, the default, or `lips`.

        >>> Process(5).formula(r"\frac{\langle 1|2+3|4]}{s_{12} [34]}").export().splitlines()[-1]
        'M = a_1_5*b_4_5/(s_1_2*b_3_4)'
        """
        from .typed.formula import FormulaReader

        reader = FormulaReader(self._alphabet, massive, convention, brackets)
        formulas = reader.read(source)
        reader.check_options()
        return wrap(formulas)

    # Points

    def random_point(
        self,
        kind: str | None = None,
        *,
        seed: int = 1,
        massive: MassiveLines = False,
        prime: int | None = None,
        masses: Masses | None = None,
        energy: float | str | Fraction | None = None,
        process: str | None = None,
    ) -> Point:
        """Return a random point in four dimensions.

        - `kind` is `physical`, the default, for an unweighted point of flat 2 -> n - 2 phase space.
          `rational` and `complex` points have exact spinors. With a `prime` the spinors lie in its
          field, and no kind is needed.
        - `masses`, such as {2: 173} or [0, 173], gives the quark lines their masses. With
          `massive` alone, they are chosen for you.
        - `energy` is the total energy of a physical point, 1000 unless given.
        - `process`, such as "u u~ > t t~ g", names the legs and chooses the beams. The masses may
          then be {"t": 173}.

        >>> process = Process(5, 2)
        >>> process.random_point(masses={2: 173}).momenta[0]
        (-500.0, 0.0, 0.0, -500.0)
        >>> process.rank(at=process.random_point("rational", seed=7))
        2
        """
        from .representation.sample import random_point

        seed = as_seed(seed)
        return random_point(self._alphabet, kind, seed, massive, prime, masses, energy, process)

    # Amplitudes

    @overload
    def amplitude(
        self, word: WordLike, helicities: str, *, at: None = None, massive: MassiveLines = ...
    ) -> ClosedForm: ...

    @overload
    def amplitude(
        self,
        word: WordLike,
        helicities: str = ...,
        *,
        at: PointLike,
        inverse: InverseLike = ...,
        digits: int = ...,
        progress: Progress = ...,
        massive: MassiveLines = ...,
        prime: int | None = ...,
    ) -> Amplitudes: ...

    def amplitude(
        self,
        word: WordLike,
        helicities: str = "all",
        *,
        at: PointLike | None = None,
        inverse: InverseLike = "paper",
        digits: int = 16,
        progress: Progress = silent,
        massive: MassiveLines = False,
        prime: int | None = None,
    ) -> ClosedForm | Amplitudes:
        """Return the primitive amplitude A(word) for the `helicities`. With no point it is a
        `ClosedForm` in the spinor brackets a_i_j = <ij> and b_i_j = [ij].

        At given momenta the result is `Amplitudes`, and the helicities may be "all". Each value is
        found twice, to `digits` digits or exactly modulo a prime: from the Berends-Giele recursion,
        and as i sum J C-hat E-hat (section 4.4).

        >>> Process(4).amplitude(1234, "--++").to_sympy()
        -I*a_1_2**3/(a_1_4*a_2_3*a_3_4)
        >>> momenta = [[-1, 0, 0, 1], [-1, 0, 0, -1], [1, 1, 0, 0], [1, -1, 0, 0]]
        >>> Process(4).amplitude(1234, "++++", at={"momenta": momenta})["++++"]
        (0j, 0j)
        """
        from .representation.numerical import amplitude_for

        return amplitude_for(
            self._alphabet, word, helicities, at, inverse, digits, progress, massive, prime
        )

    def sample(
        self,
        *,
        massive: MassiveLines = False,
        seed: int = 1,
        prime: int | None = None,
        gaussian: bool = False,
    ) -> Sample:
        """Return a random four-dimensional point at which amplitudes and CHY sums are exact. Its
        invariants are rational, unless `gaussian` asks for complex ones with rational parts, or a
        `prime` for its field.

        >>> Process(4).sample().amplitude(1234, "--++")
        4370908*I/4336171
        """
        from .representation.sample import Sample

        return Sample(self._alphabet, massive, as_seed(seed), prime, gaussian)

    def verify(
        self,
        *,
        inverse: InverseLike = "paper",
        massive: MassiveLines = False,
        seed: int = 1,
        prime: int | None = None,
        gaussian: bool = False,
        progress: Progress = silent,
        symbolic: bool = False,
        theorem: str = "paper",
    ) -> Verification:
        """Check the paper's theorem A(w) = i sum J C-hat(w) E-hat (section 4.4) exactly, for all n!
        orderings at a random point: in complex rational numbers for n <= 6, and modulo a prime
        beyond. `prime` and `gaussian` are as in `sample`.

        With `symbolic`, prove it as an identity of rational functions, in which the A(w) of B are
        symbols. With the `theorem` "klt", check A(w) = i sum J U D(w) E in the same ways.

        >>> Process(5, 2).verify(massive=True).mismatches
        0
        """
        from .representation.verification import verify_theorem

        check_choice("theorem", theorem, ("paper", "klt"))
        if theorem == "klt":
            from .double_copy.verification import verify_klt

            return verify_klt(
                self._alphabet, inverse, massive, as_seed(seed), prime, gaussian, progress, symbolic
            )
        if symbolic:
            from .representation.identity import verify_identity

            return verify_identity(
                self._alphabet, inverse, massive, as_seed(seed), prime, gaussian, progress
            )
        return verify_theorem(
            self._alphabet, inverse, massive, as_seed(seed), prime, gaussian, progress
        )

    # The double copy

    def double_ordered(
        self,
        *,
        rows: Sequence[WordLike] | None = None,
        columns: Sequence[WordLike] | None = None,
        at: PointLike | None = None,
        prime: int | None = None,
    ) -> WordMatrix:
        """Return the flavoured double-ordered amplitudes m(w|v): the signed sum of the propagators
        of those `allowed_graphs` that are planar in both words. The `rows` and `columns` are B, or
        any given orderings.

        >>> Process(4, 2).double_ordered()[1234, 1234]
        1/s_1_4
        """
        from .double_copy.matrices import flavoured_m

        return flavoured_m(self._alphabet, rows, columns, at, prime)

    def allowed_graphs(self, *words: WordLike) -> list[Graph]:
        """Return the cubic graphs in which no edge carries two flavours, as NetworkX graphs like
        those of `shared_trees`. With no `words`, these are all of them, in the order of
        `numerators`. With one word or two, they are those that are planar in each.

        The `sign` of a graph is that of its term in A(w), or in m(w|v). Each edge has its fermion
        `line`, which is 0 for a gluon.

        >>> [graph.graph for graph in Process(4, 2).allowed_graphs(1324)]
        [{'sign': -1, 'numerator': 'N_23'}]
        """
        from .double_copy.graphs import allowed_graphs

        return allowed_graphs(self._alphabet, words)

    def draw_graphs(self, left: WordLike, right: WordLike) -> Figure:
        """Draw the graphs of m(left|right) in the disc of the first word, each with its term, as a
        Matplotlib figure. Gluons are dashed.

        >>> Process(6, 3).draw_graphs(123456, 123456).get_suptitle()
        'm(123456|123456) has 2 graphs'
        """
        from .double_copy.graphs import draw_graphs

        return draw_graphs(self._alphabet, left, right)

    def klt_kernel(self, *, at: PointLike | None = None, prime: int | None = None) -> WordMatrix:
        """Return the KLT kernel Q, with rows in B and columns in B': the inverse of the flavoured m
        on B' x B. It is a polynomial for n_q <= 3, and needs a point beyond.

        >>> Process(5, 2).klt_kernel()[12345, 12345]
        s_2_3*s_3_4
        """
        from .double_copy.matrices import klt_kernel

        return klt_kernel(self._alphabet, at, prime)

    def flavoured_factor(self, word: WordLike) -> Factor:
        """Return D(word, z), which the double copy has in place of C-hat. It is C(word, z), divided
        by the cross-ratio X_ab of `flavour_weight` for each two fermion lines that are opposed in
        the word, and 0 if lines cross.

        >>> Process(6, 3).flavoured_factor(125346).export().splitlines()[-1]
        'D_125346 = C_125346/X_2_3'
        """
        from .double_copy.factors import FlavouredFactor

        return FlavouredFactor(self._alphabet, word)

    def flavour_weight(self) -> Factor:
        """Return U, the product of X_ab = z_ab z_a'b' / (z_ab' z_a'b) over the fermion lines a < b,
        where a' is the antiquark of a.

        >>> four = Process(4, 2)
        >>> four.sum(four.flavour_weight(), *[four.flavoured_factor(1234)] * 2)
        -1/s_1_4
        """
        from .double_copy.factors import FlavourWeight

        return FlavourWeight(self._alphabet)

    def klt_integrand(
        self,
        *,
        at: PointLike | None = None,
        prime: int | None = None,
        helicities: str | None = None,
        massive: MassiveLines = False,
    ) -> Factor:
        """Return E = i (-1)^n times the sum of A_u Q[u, v] D(v, z), with which the sum of
        i J U D(w) E is A(w). With `helicities`, each A_u is in brackets, or a number at the point.

        >>> four = Process(4, 2)
        >>> four.sum(four.flavour_weight(), four.flavoured_factor(1324), four.klt_integrand())
        I*A_1234
        """
        from .double_copy.integrand import klt_integrand

        return klt_integrand(self._alphabet, at, prime, helicities, massive)

    def numerators(
        self,
        *,
        at: PointLike | None = None,
        prime: int | None = None,
        helicities: str | None = None,
        massive: MassiveLines = False,
    ) -> ClosedForm:
        """Return the numerator N of each of the `allowed_graphs`, with the arguments of
        `klt_integrand`. They obey the Jacobi relations, and A(w) is i times the signed sum of N
        over its propagators, for the graphs that are planar in w.

        >>> Process(4, 1).numerators().to_sympy()
        {'N_12': 0, 'N_13': I*A_1234*s_1_4, 'N_23': -I*A_1234*s_1_4}
        """
        from .double_copy.numerators import numerators

        return numerators(self._alphabet, at, prime, helicities, massive)

    @overload
    def gravity(
        self,
        helicities: str,
        other: str | None = ...,
        *,
        at: None = None,
        massive: MassiveLines = ...,
    ) -> ClosedForm: ...

    @overload
    def gravity(
        self,
        helicities: str,
        other: str | None = ...,
        *,
        at: PointLike,
        prime: int | None = ...,
        massive: MassiveLines = ...,
    ) -> complex: ...

    def gravity(
        self,
        helicities: str,
        other: str | None = None,
        *,
        at: PointLike | None = None,
        prime: int | None = None,
        massive: MassiveLines = False,
    ) -> ClosedForm | complex:
        """Return the gravity amplitude M = i (-1)^n A Q A', with kappa = 2, in spinor brackets. A
        and A' are the primitive amplitudes of its two copies. Both have the `helicities`, unless
        `other` gives those of A'. At a point, return a complex number that the CHY sum has
        confirmed; modulo a prime, an exact SymPy number.

        >>> momenta = [[-1, 0, 0, 1], [-1, 0, 0, -1], [1, 1, 0, 0], [1, -1, 0, 0]]
        >>> abs(Process(4).gravity("--++", at={"momenta": momenta}))
        16.0
        """
        if at is None:
            from .double_copy.gravity import closed_gravity

            return closed_gravity(self._alphabet, helicities, other, prime, massive)
        from .double_copy.gravity_at_point import gravity_at

        return gravity_at(self._alphabet, helicities, other, at, prime, massive).number()

    # Colour

    def colour_factors(self) -> ClosedForm:
        """Return K_w for each word of W3, such that the full amplitude is g^(n-2) sum K_w A(w), for
        SU(N) with Tr(T^a T^b) = delta^ab (arXiv:1507.00332).

        >>> Process(4, 2).colour_factors().to_sympy()
        delta_1_3*delta_2_4 - delta_1_4*delta_2_3/N
        """
        from .colour import formulas as colour

        return colour.factors(self._alphabet)

    def colour_matrix(self) -> WordMatrix:
        """Return the sum over all colours of K_w* K_v, for w and v in W3, in the symbol N.

        >>> Process(4, 1).colour_matrix()[1234, 1234]
        (N**2 - 1)**2/N
        """
        from .colour import formulas as colour

        return colour.matrix(self._alphabet)
