"""Operations on all of the recursive c, and SymPy's way to the same result. Each runs as its own
process, so that it finds no cache filled, and prints the seconds that it took:

    python benchmarks/operations.py NAME [sympy]
"""

import sys
import time

import sympy

from chy_symbolic import Process

POLE = "s_2_4 + s_1_3_4"
E, X = sympy.symbols("epsilon x")
S = {pair: sympy.Symbol("s_{}_{}".format(*pair)) for pair in ("13", "14", "24", "34", "45")}
SOFT = {S[pair]: E * S[pair] for pair in ("14", "24", "34", "45")}
NEAR_POLE = {S["34"]: X - S["13"] - S["14"] - S["24"]}

SIX = Process(6, 3)
C, G = SIX.coefficients(inverse="recursive"), SIX.right_inverse(inverse="recursive")
KERNEL = SIX.kernel()


def plain(result):
    return result.rewrite("independent").to_sympy()


def sympy_series(matrix, symbol, order):
    return matrix.applyfunc(lambda x: sympy.series(x, symbol, 0, order).removeO())


# For each: the package's call, and SymPy's on c, S and G in the independent invariants.
OPERATIONS = {
    "(c + c - 2*c).simplify()": (lambda: (C + C - 2 * C).simplify(), None),
    "c.simplify()": (C.simplify, lambda c, s, g: c.applyfunc(sympy.cancel)),
    "(S.T @ G).simplify()": (
        lambda: (KERNEL.T @ G).simplify(),
        lambda c, s, g: (s.T @ g).applyfunc(sympy.cancel),
    ),
    "(S.T @ G).equals(c)": (
        lambda: (KERNEL.T @ G).equals(C),
        lambda c, s, g: (s.T @ g - c).applyfunc(sympy.cancel),
    ),
    "c.poles()": (C.poles, lambda c, s, g: [sympy.factor_list(sympy.denom(x.cancel())) for x in c]),
    "c.residue(D)": (
        lambda: C.residue(POLE),
        lambda c, s, g: sympy_series(c.subs(NEAR_POLE), X, 0),
    ),
    "c.series(D, 2)": (
        lambda: C.series(POLE, 2),
        lambda c, s, g: sympy_series(c.subs(NEAR_POLE), X, 2),
    ),
    "c.soft_limit(4, order=3)": (
        lambda: C.soft_limit(4, order=3),
        lambda c, s, g: sympy_series(c.xreplace(SOFT), E, 3),
    ),
    "c.collinear_limit(3, 4)": (lambda: C.collinear_limit(3, 4), None),
    'c.export("latex-math")': (lambda: C.export("latex-math"), None),
}

if __name__ == "__main__":
    ours, theirs = OPERATIONS[sys.argv[1]]
    matrices = [plain(x) for x in (C, KERNEL, G)]
    start = time.perf_counter()
    if sys.argv[2:]:
        theirs(*matrices)
    else:
        result = ours()
        getattr(result, "export", str)()  # So that nothing lazy is left out.
    print(time.perf_counter() - start)
