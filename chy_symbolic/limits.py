"""The size limit of each kind of work, and what to do past it."""

from .errors import ChyError, SizeLimitError, check_size

_LARGER = "G, c and E-hat go further with the inverse 'recursive'"
_ONE_ENTRY = "take one entry (--entry ROW COLUMN), or E-hat (chy integrand)"
_THE_RULE = "docs/recursive-inverse.md gives the formula for every n"

LIMITS = {
    "reading a word": (99, "take fewer points"),
    "listing words": (12, "use basis_size for the count, or chy rank for larger cases"),
    "the cyclic factor": (12, "reduce a shorter word; the number of terms grows factorially"),
    "the reduction to B": (8, "use the cyclic factor, which reduces to W3"),
    "a closed form": (8, f"{_LARGER}; or use --at POINT --prime P for n = 9"),
    "a matrix at a rational point": (8, f"{_LARGER}; or add a prime (--prime P) for n = 9"),
    "a matrix at a complex point": (7, "evaluate the closed form of the inverse 'recursive' there"),
    "a matrix modulo a prime": (9, f"{_LARGER}; chy rank needs only the diagonal blocks"),
    "an inverse by completion": (9, _LARGER),
    "all of the recursive c in closed form": (8, _ONE_ENTRY),
    "all of the recursive G in closed form": (9, _ONE_ENTRY),
    "all of the recursive c at a point": (9, _ONE_ENTRY),
    "all of the recursive G at a point": (9, _ONE_ENTRY),
    "E-hat by the recursion": (10, _THE_RULE),
    "one entry by the recursion": (10, "give a point (--at POINT)"),
    "one entry by the recursion at a point": (11, _THE_RULE),
    "a rank certificate": (14, "docs/recursive-inverse.md has a proof for every n"),
    "the rank at a point": (11, "leave the point out to get the generic rank"),
    "the plot or graph of the blocks": (
        10,
        "read the block sizes from the certificate (--format json)",
    ),
    "a symbolic determinant": (8, "use the certificate, which has them modulo a prime"),
    "a symbolic determinant at n_q = 3": (11, "use the product formula in docs/rank.md"),
    "writing the equations": (12, "take fewer points"),
    "symbolic elimination": (6, "give a point (--at POINT)"),
    "a symbolic trace or Groebner basis": (5, "give a point (at=...)"),
    "a sum over trees": (11, "take fewer points; the number of trees grows factorially"),
    "a sum with symbolic polarisations": (7, "give helicities and a point"),
    "a sum with helicities and no prime": (8, "add a prime (--prime P) for n = 9"),
    "the Pfaffian of Psi": (9, "take fewer points"),
    "elimination over the rationals": (8, "add a prime (--prime P) for n = 9, or use chy solve"),
    "elimination at a complex point": (6, "use chy solve for numerical solutions"),
    "a trace over the rationals": (7, "work modulo a prime (prime=...)"),
    "elimination modulo a prime": (9, "use chy solve for numerical solutions at n = 10"),
    "solving numerically": (10, "take fewer points; there are (n-3)! solutions"),
    "an amplitude": (8, "take fewer points; the CHY sum needs (n-3)! basis amplitudes"),
    "an amplitude in brackets": (8, "take fewer points; the number of terms grows exponentially"),
    "a massive amplitude in brackets": (6, "compute it at a point (chy amplitude --at POINT)"),
    "colour": (8, "take fewer points; the matrix has up to (n-2)! rows"),
    "a squared amplitude": (8, "take fewer points; it needs up to (n-2)! primitive amplitudes"),
    "an exact squared amplitude": (7, "compute it in doubles, without --exact"),
    "verification in characteristic zero": (6, "work modulo a prime (--prime P)"),
    "symbolic verification with 'paper' or a completion": (6, "use the inverse 'recursive'"),
    "symbolic verification": (7, "verify at a random point, without --symbolic"),
    "verification": (8, "take fewer points; all n! orderings are compared"),
}

MOST_WORDS = 500_000
MOST_TERMS = 500_000
MOST_TERMS_IN_ALL = 2_000_000
MOST_PRODUCTS = 1_000_000
MOST_PRODUCTS_IN_A_SUM = 100_000_000
MOST_COEFFICIENTS = 20_000_000
MOST_SYMBOLIC_COEFFICIENTS = 500_000
MOST_TREES = 20_000
MOST_TREES_DRAWN = 42
MOST_SERIES_TERMS = 32
MOST_NAMES_FOR_LIPS = 100_000
MOST_DIGITS = 10_000
MOST_AMPLITUDE_DIGITS = 300


def require_size(work: str, points: int) -> None:
    limit, instead = LIMITS[work]
    check_size(points, limit, work, instead)


def require_size_at_any_point(rational: str, modular: str, points: int, prime: int | None) -> None:
    """Before the point is read. It may bring a prime of its own, and so the wider limit."""
    if points > LIMITS[modular][0]:
        require_size(rational if prime is None else modular, points)


def require_digits(digits: int, limit: int) -> None:
    if type(digits) is not int or digits < 1:
        raise ChyError(f"the number of digits must be a positive integer, not {digits!r}")
    if digits > limit:
        raise SizeLimitError(
            f"the limit is {limit} digits; ask for fewer, or work exactly by elimination"
        )
