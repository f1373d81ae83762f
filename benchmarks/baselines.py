"""The plain ways to do the same work, and the package's way. Each runs as its own process:

python benchmarks/baselines.py NAME [POINT]
"""

import sys
from itertools import combinations
from random import Random

from chy_symbolic import Point, Process
from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.kinematics.invariants import mask_of, random_invariants
from chy_symbolic.points.point import reading_of
from chy_symbolic.words.alphabet import Alphabet


def sympy_coefficients() -> None:
    """c = S^T F^T (F F^T)^-1 at n = 6, n_q = 3, with DomainMatrix over Z(s)."""
    import sympy
    from sympy.polys.matrices import DomainMatrix

    process = Process(6, 3)
    field = sympy.ZZ.frac_field(*sympy.symbols(process.kernel().variables))

    def convert(matrix):
        rows = matrix.rewrite("independent").to_sympy().tolist()
        entries = [[field.from_sympy(x) for x in row] for row in rows]
        return DomainMatrix(entries, (len(rows), len(rows[0])), field)

    f, s = convert(process.bcj_matrix()), convert(process.kernel())
    print((s.transpose() * (f.transpose() * (f * f.transpose()).inv())).shape)


def sympy_eliminant(path: str) -> None:
    """Grevlex and then FGLM, which is far faster in SymPy than asking for lex."""
    import sympy

    s = reading_of(path).invariants()
    z = {2: 1, **{k: sympy.Symbol(f"z_{k}") for k in range(3, s.points)}}
    equations = [
        sum(
            sympy.Rational(str(s.of(mask_of((1, *letters))))) * sympy.prod(z[k] for k in letters)
            for letters in combinations(z, m)
        )
        for m in range(1, s.points - 2)
    ]
    basis = sympy.groebner(equations, *list(z.values())[1:], order="grevlex", domain="QQ")
    print(sympy.degree(basis.fglm("lex").exprs[-1]))


def eliminant(path: str) -> None:
    point = Point(path)
    print(len(Process(point.points).eliminate(at=point).eliminant.args) - 1)


def entry_by_entry_rank() -> None:
    """The whole of F by the plain formula, and FLINT's rank, for every case with n <= 10."""
    field = PrimeField(2**31 - 1)
    for n in range(4, 11):
        s = random_invariants(n, field, Random(1))
        for pairs in range(n // 2 + 1):
            alphabet = Alphabet(n, pairs)
            print(field.matrix(bcj_matrix(s, alphabet.basis, alphabet.gluon_basis)).rank())


if __name__ == "__main__":
    jobs = (sympy_coefficients, sympy_eliminant, eliminant, entry_by_entry_rank)
    {job.__name__: job for job in jobs}[sys.argv[1]](*sys.argv[2:])
