"""The size limit of each kind of work, and what to do past it."""

from ..errors import check_size

_AT_A_POINT = "evaluate at a point modulo a prime (--at POINT --prime P) for n = 9"

LIMITS = {
    "reading a word": (99, "take fewer points"),
    "listing words": (12, "use basis_size for the count, or chy rank for larger cases"),
    "the cyclic factor": (12, "reduce a shorter word; the number of terms grows factorially"),
    "the reduction to B": (8, "use the cyclic factor, which reduces to W3"),
    "a closed form": (8, _AT_A_POINT),
    "a matrix at a rational point": (8, "add a prime (--prime P) for n = 9"),
    "a matrix modulo a prime": (9, "use chy rank, which needs only the diagonal blocks"),
    "a rank certificate": (14, "docs/induction.md has an argument for every n"),
    "the rank at a point": (11, "leave the point out to get the generic rank"),
    "the plot of the blocks": (10, "read the block sizes from the certificate (--format json)"),
    "a symbolic determinant": (8, "use the certificate, which has them modulo a prime"),
    "a symbolic determinant at n_q = 3": (11, "use the product formula in docs/rank.md"),
    "writing the equations": (12, "take fewer points"),
    "symbolic elimination": (6, "give a point (--at POINT)"),
    "a symbolic sum or Groebner basis": (5, "give a point (at=...)"),
    "elimination over the rationals": (8, "add a prime (--prime P) for n = 9, or use chy solve"),
    "a sum over the rationals": (7, "eliminate modulo a prime (prime=...)"),
    "elimination modulo a prime": (9, "use chy solve for numerical solutions at n = 10"),
    "solving numerically": (10, "take fewer points; there are (n-3)! solutions"),
    "an amplitude": (8, "take fewer points; the CHY sum needs (n-3)! basis amplitudes"),
    "verification in characteristic zero": (6, "work modulo a prime (--prime P)"),
    "verification": (8, "take fewer points; all n! orderings are compared"),
}

MOST_WORDS = 500_000
MOST_DIGITS = 10_000
MOST_AMPLITUDE_DIGITS = 300


def require_size(work: str, points: int) -> None:
    limit, instead = LIMITS[work]
    check_size(points, limit, work, instead)
